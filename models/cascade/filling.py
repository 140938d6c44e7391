"""What a cascade loses while one new reservoir first fills: at that dam, and at every plant below it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..operation.filling import MOST_YEARS
from ..reservoir import balance
from .rule import JointRule
from .simulator import Simulator

MOST_STARTS = 12
SAME_STORAGE = 1e-3
"""Of the new reservoir's full storage. A cascade this near to its normal path has joined it."""


@dataclass(frozen=True)
class FillingLoss:
    """Means over starting years that are spread through the record."""

    lost_gwh: Floats
    """By operating year; firm and surplus; and month from January. The last year holds for any later ones."""
    years_to_first_power: float | None


def filling_loss(simulator: Simulator, rule: JointRule, name: str) -> FillingLoss:
    """Follow the rule with the plant's reservoir empty, and the others as usual, until all are as usual."""
    normal, stages, row = rule.run(simulator), rule.stages(simulator), simulator.names.index(name)
    opening_mcm = np.array([normal.plants[each].opening_mcm for each in simulator.names])
    total, years = normal.total, len(simulator.steps) // 12
    normal_gwh, target_gwh = np.array([total.firm_gwh, total.energy_gwh]), total.target_gwh
    tolerance_mcm = SAME_STORAGE * simulator.schemes[row].reservoir.full_mcm
    starts = np.unique(np.linspace(0, years, MOST_STARTS, endpoint=False).astype(int))
    lost_gwh, idle_months, longest = np.zeros((MOST_YEARS, 2, 12)), dict[int, int](), 1
    for start in starts:
        storage_mcm = opening_mcm[:, 12 * start].copy()
        storage_mcm[row] = 0
        for age in range(MOST_YEARS):
            first = 12 * ((start + age) % years)
            year = slice(first, first + 12)
            simulator.river.out[:, balance.END, year] = np.nan
            storage_mcm = simulator.advance(stages, storage_mcm, first, first + 12)
            energy_gwh = simulator.energy_gwh[year]
            lost_gwh[age] += normal_gwh[:, year] - [np.minimum(energy_gwh, target_gwh[year]), energy_gwh]
            if (is_running := simulator.river.out[row, balance.ENERGY, year] > 0).any():
                idle_months.setdefault(start, 12 * age + int(np.argmax(is_running)))
            longest = max(longest, age + 2)
            if np.abs(storage_mcm - opening_mcm[:, (first + 12) % (12 * years)]).sum() <= tolerance_mcm:
                break
    lost_gwh[:, 1] -= lost_gwh[:, 0]
    return FillingLoss(
        np.roll(lost_gwh[:longest], simulator.steps.month[0], axis=2) / len(starts),
        float(np.mean(list(idle_months.values()))) / 12 if len(idle_months) == len(starts) else None,
    )

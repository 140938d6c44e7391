"""First filling: what a new reservoir gives in its early years, from empty, by the one water balance."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..reservoir.balance import END, ENERGY, LOWEST, TOP
from ..reservoir.runs import PackedTables, run_steps
from ..reservoir.segments import compiled
from .operation import Operation
from .scheme import Scheme
from .storage_change import firm_and_surplus_gwh

MOST_YEARS = 100
SAME_STORAGE = 1e-6
"""Of the full storage. A reservoir this near to its normal path has joined it."""


@dataclass(frozen=True)
class FillingOutput:
    """Means over the record's starting years. Energy is firm and surplus, by month from January."""

    early_gwh: Floats
    """For each operating year. The last holds for any later ones."""
    normal_gwh: Floats
    years_to_first_power: float | None
    """None where some start gives no power in `MOST_YEARS`."""


def fill_from_empty(
    scheme: Scheme, normal: Operation, early_months: int = 0, *, holds_back: bool = False
) -> FillingOutput:
    """Follow the rule of `normal`, a run in months, from an empty reservoir until it joins that run.

    The plant is ready at the start of each water year in turn, and the record's first year follows its last.
    For `early_months` before that, all is stored but the losses and the mandatory releases. The plant then
    runs as soon as the water allows, or if it `holds_back`, only on water above the normal run's storage.
    Until first power, the river's diversion is taken to pass the mandatory releases at any level.
    """
    storing = normal.rule_table.copy()
    storing[LOWEST] = storing[TOP]
    generating = normal.rule_table.copy()
    if holds_back:
        generating[LOWEST] = np.clip(normal.storage_mcm, generating[LOWEST], generating[TOP])
    tables, steps = scheme.packed_tables, scheme.steps.table
    diverting = (*scheme.tables._replace(dead_mcm=0.0),)
    stored_mcm = np.zeros(len(scheme.steps) // 12)
    if early_months:
        _store_early(diverting, steps, storing, scheme.new_results(), early_months, stored_mcm)
    # Filling ends on the normal path: an early start is not to earn more than a filled reservoir does.
    opening_mcm = np.minimum(stored_mcm, normal.opening_mcm[::12])
    tolerance_mcm = SAME_STORAGE * scheme.reservoir.full_mcm
    lost_gwh, idle_months = np.zeros((MOST_YEARS, 2, 12)), np.full(len(opening_mcm), -1.0)
    years = _lose_energy(
        diverting, tables, steps, generating, normal.results, normal.target_gwh, opening_mcm, tolerance_mcm,
        scheme.new_results(), lost_gwh, idle_months,
    )  # fmt: skip
    normal_gwh = firm_and_surplus_gwh(normal)
    early_gwh = normal_gwh - np.roll(lost_gwh[:years], scheme.steps.month[0], axis=2)
    years_to_first_power = float(idle_months.mean()) / 12 if idle_months.min() >= 0 else None
    return FillingOutput(np.maximum(early_gwh, 0.0), normal_gwh, years_to_first_power)


@compiled
def _store_early(
    tables: PackedTables, steps: Floats, storing: Floats, out: Floats, months: int, storages_mcm: Floats
) -> None:
    """Raise the storage at the start of each water year, by filling for so many months before it."""
    count = steps.shape[1]
    for year in range(len(storages_mcm)):
        for month in range(12 * year - months, 12 * year):
            t = month % count
            storages_mcm[year] = run_steps(tables, steps, storing, out, storages_mcm[year], t, t + 1)


@compiled
def _lose_energy(
    diverting: PackedTables, tables: PackedTables, steps: Floats, rule_table: Floats,
    normal: Floats, target_gwh: Floats, opening_mcm: Floats, tolerance_mcm: float,
    out: Floats, lost_gwh: Floats, idle_months: Floats,
) -> int:  # fmt: skip
    """Add to `lost_gwh` the mean firm and surplus energy lost, by operating year and month of the water year.

    Each start's months before first power replace its -1 in `idle_months`. It returns the years to keep.
    """
    starts, years = len(opening_mcm), 1
    for start in range(starts):
        storage_mcm = opening_mcm[start]
        for age in range(MOST_YEARS):
            first = 12 * ((start + age) % starts)
            for month in range(12):
                t = first + month
                outlets = diverting if idle_months[start] < 0 else tables
                storage_mcm = run_steps(outlets, steps, rule_table, out, storage_mcm, t, t + 1)
                firm_gwh = min(normal[ENERGY, t], target_gwh[t]) - min(out[ENERGY, t], target_gwh[t])
                lost_gwh[age, 0, month] += firm_gwh / starts
                lost_gwh[age, 1, month] += (normal[ENERGY, t] - out[ENERGY, t] - firm_gwh) / starts
                if idle_months[start] < 0 and out[ENERGY, t] > 0:
                    idle_months[start] = 12 * age + month
            years = max(years, age + 2)
            if idle_months[start] >= 0 and abs(storage_mcm - normal[END, first + 11]) <= tolerance_mcm:
                break
    return years

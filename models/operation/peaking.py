"""What a run makes by time of day, and the capacity that it can promise for the peak."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..units import MWH_PER_GWH
from .firm_power import Reliability
from .load_blocks import LoadBlocks, dispatch, fill_dearest_blocks
from .operation import Operation
from .scheme import Scheme
from .storage_change import firm_and_surplus_gwh

FIRM_CAPACITY = 2
"""Its row in `PeakTerms.sold`: after those of firm and surplus energy, and before the load blocks'."""


@dataclass(frozen=True)
class Peaking:
    """What timing adds to a run. Any other energy of the same plant is taken to come round the clock."""

    shifted_gwh: Floats | None = None
    """By water year, month from January and load block: its energy, less what a steady flow would give it.
    A month's sum is what peaking loses, at a worse load or head."""
    firm_capacity_mw: float | None = None


@dataclass(frozen=True)
class PeakTerms:
    """What a study pays for besides a month's energy. A run given to it may be by month or by day."""

    blocks: LoadBlocks | None
    capacity_hours: float | None
    """The hours a day for which firm capacity must be held. None where it is not asked for."""
    reliability: Reliability

    def measure(self, scheme: Scheme, run: Operation) -> Peaking:
        return self.measure_together([(scheme, run)])

    def measure_together(self, runs: Sequence[tuple[Scheme, Operation]]) -> Peaking:
        """Of plants that are run on the same steps, and that promise their capacity together."""
        shifted_gwh = capacity_mw = None
        if blocks := self.blocks:
            shifts_gwh = [
                dispatch(scheme, blocks, run).energy_gwh - np.outer(run.energy_gwh, blocks.time_shares)
                for scheme, run in runs
            ]
            shifted_gwh = by_year_and_month(runs[0][1], np.sum(shifts_gwh, axis=0))
        if self.capacity_hours:
            capacity_mw = firm_capacity_mw(runs, self.capacity_hours, self.reliability)
        return Peaking(shifted_gwh, capacity_mw)

    def sold(self, scheme: Scheme, run: Operation) -> Floats:
        """The mean year by month, in rows: firm and surplus GWh, firm MW, and each block's shifted GWh."""
        peaking = self.measure(scheme, run)
        rows = [firm_and_surplus_gwh(run), np.full((1, 12), peaking.firm_capacity_mw or 0.0)]
        if peaking.shifted_gwh is not None:
            rows.append(peaking.shifted_gwh.mean(axis=0).T)
        return np.concatenate(rows)


def by_year_and_month(run: Operation, amounts: Floats) -> Floats:
    """Amounts by step and block, summed by water year, month from January and block."""
    monthly = np.add.reduceat(amounts, run.steps.first_of_months)
    return np.roll(monthly.reshape(-1, 12, amounts.shape[1]), run.steps.month[0], axis=1)


def firm_capacity_mw(
    runs: Sequence[tuple[Scheme, Operation]], peak_hours: float, reliability: Reliability
) -> float:
    """The dependable capacity: the mean power that can be held through each day's peak, with a reliability.

    A year, or a month on that basis, holds the least of its steps. Of N such periods the lowest
    floor((1 - R) N) may fail, as for firm power.
    """
    blocks, steps = LoadBlocks.peak_first(peak_hours), runs[0][1].steps
    peak_gwh = sum(fill_dearest_blocks(scheme, blocks, run).energy_gwh[:, 0] for scheme, run in runs)
    peak_mw = peak_gwh * MWH_PER_GWH / (steps.hours * blocks.time_shares[0])
    monthly_mw = np.minimum.reduceat(peak_mw, steps.first_of_months)
    held_mw = monthly_mw if reliability.monthly else monthly_mw.reshape(-1, 12).min(axis=1)
    failures = min(reliability.allowed_failures(len(monthly_mw)), len(held_mw) - 1)
    return float(np.sort(held_mw)[failures])

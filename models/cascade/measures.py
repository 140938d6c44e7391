"""Figures of one plant's operation in a cascade, and of what a new plant adds to the cascade's."""

import math
from dataclasses import replace

from ..arrays import Ints
from ..operation.operation import Operation
from ..operation.peaking import Peaking
from ..units import MWH_PER_GWH


def spill_share(run: Operation) -> float:
    """Spill over spill and turbine release together. NaN where no water passes."""
    passed_mcm = float((run.spill_mcm + run.turbine_mcm).sum())
    return float(run.spill_mcm.sum()) / passed_mcm if passed_mcm else math.nan


def mean_mw(run: Operation, months: Ints) -> float:
    """The energy of some months over their hours. NaN where there are none."""
    if not len(months):
        return math.nan
    return float(run.energy_gwh[months].sum() * MWH_PER_GWH / run.steps.hours[months].sum())


def added_operation(after: Operation, before: Operation | None, share: float) -> Operation:
    """A share s of what a cascade makes with new plants beyond what it made without: s (after - before).

    Firm energy is differenced too, so surplus energy that becomes firm counts as added firm energy.
    """
    results, firm_gwh = after.results, after.firm_gwh
    if before is not None:
        results, firm_gwh = results - before.results, firm_gwh - before.firm_gwh
    return replace(after, results=share * results, daily_firm_gwh=share * firm_gwh)


def added_peaking(after: Peaking, before: Peaking, share: float) -> Peaking:
    """The same for the energy that is shifted among the hours, and for the firm capacity."""
    shifted_gwh, capacity_mw = after.shifted_gwh, after.firm_capacity_mw
    if shifted_gwh is not None:
        shifted_gwh = share * (shifted_gwh - (0 if before.shifted_gwh is None else before.shifted_gwh))
    if capacity_mw is not None:
        capacity_mw = share * (capacity_mw - (before.firm_capacity_mw or 0.0))
    return Peaking(shifted_gwh, capacity_mw)

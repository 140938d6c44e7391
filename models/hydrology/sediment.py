"""How fast a pool fills with sediment."""

import numpy as np
from scipy.special import wrightomega

from ..arrays import Floats

BRUNE_A, BRUNE_B = 0.012, 1.02


def brune_trap_efficiency(capacity_mcm: float, annual_inflow_mcm: float) -> float:
    """Brune's (1953) median curve: r / (0.012 + 1.02 r), with r = capacity / annual inflow."""
    return capacity_mcm / (BRUNE_A * annual_inflow_mcm + BRUNE_B * capacity_mcm) if capacity_mcm > 0 else 0.0


def years_to_fill(
    share: float, capacity_mcm: float, annual_inflow_mcm: float, yield_mcm: float, trap: float | None = None
) -> float:
    """Years until a share of the capacity is lost, with a fixed trap efficiency or else Brune's.

    With Brune's curve, dC/dt = -S C / (a I + b C), so t = (a I ln(C0 / C) + b (C0 - C)) / S.
    """
    if trap is not None:
        return share * capacity_mcm / (trap * yield_mcm)
    if capacity_mcm <= 0:
        return 0.0
    return float(-BRUNE_A * annual_inflow_mcm * np.log1p(-share) + BRUNE_B * share * capacity_mcm) / yield_mcm


def deposit_mcm(
    years: Floats, capacity_mcm: float, annual_inflow_mcm: float, yield_mcm: float, trap: float | None = None
) -> Floats:
    """The deposit after each number of years: the inverse of `years_to_fill`."""
    if trap is not None or capacity_mcm <= 0 or annual_inflow_mcm <= 0:
        return np.minimum((1 / BRUNE_B if trap is None else trap) * yield_mcm * years, capacity_mcm)
    unit_mcm = BRUNE_A * annual_inflow_mcm / BRUNE_B
    start = capacity_mcm / unit_mcm
    left = wrightomega(start + np.log(start) - yield_mcm * years / (BRUNE_B * unit_mcm))
    return np.where(yield_mcm * years > 0, np.clip(capacity_mcm - unit_mcm * left, 0, capacity_mcm), 0.0)


def live_deposit_mcm(deposit: Floats, dead_storage_mcm: float, live_share: float) -> Floats:
    """The deposit in live storage: a share of the whole, or all that dead storage cannot hold if more."""
    return np.maximum(live_share * deposit, deposit - dead_storage_mcm)

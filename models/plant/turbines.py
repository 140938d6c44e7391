"""Power from water, the choice of turbine, and efficiency at part load (CANMET / RETScreen 2004)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..units import GRAVITY_M_S2

MANUFACTURE_COEFFICIENT = 4.5
PELTON_JETS = 2
LOWEST_LIKELY_PEAK = 0.7
HIGHEST_PELTON_PEAK = 0.92
"""The Pelton formula rises without limit as the flow shrinks, and passes 1 at about two litres a second."""
LARGE_PELTON_PEAK = 0.91
"""Assumed: the low end of what is usual for large units with several jets."""
LARGE_UNIT_MW = (10, 30)
"""Of water power. Between these a unit passes from small hydro to large."""
BLEND_HEAD_RATIO = 1.2
"""Assumed: one type gives way to the next between the border's head and this multiple of it."""
KAPLAN_UP_TO_M = 40
CROSSFLOW_BELOW_MW = 0.5
PELTON_BELOW_SPECIFIC_SPEED = 20
CHOICE_SPEED_RPM = 1000
"""The speed at which that specific speed is reckoned."""

Quantity = TypeVar("Quantity", float, Floats)


@dataclass(frozen=True)
class TurbineType:
    lowest_head_m: float
    highest_head_m: float
    lowest_flow_share: float
    """Of one unit's design flow."""


TURBINES = {
    "francis": TurbineType(10, 700, 0.40),
    "kaplan": TurbineType(2, 80, 0.20),
    "pelton": TurbineType(50, 1000, 0.11),
    "crossflow": TurbineType(4, 100, 0.10),
}


@dataclass(frozen=True)
class EfficiencyCurve:
    """The turbines' efficiency alone, with the best number of units running."""

    flow_share: Floats
    """0 to 1 of the whole plant's design flow, in 101 even steps."""
    efficiency: Floats
    """Zero below the lowest flow."""
    peak: float
    lowest_flow_share: float
    warnings: tuple[str, ...] = ()


def power_mw(flow_m3s: Quantity, net_head_m: Quantity | float, efficiency: Quantity | float) -> Quantity:
    """P = g Q H e / 1000 in MW, for a flow Q, a net head H and an efficiency e from 0 to 1."""
    return flow_m3s * net_head_m * efficiency * GRAVITY_M_S2 / 1000


def specific_speed(speed_rpm: float, flow_m3s: float, head_m: float) -> float:
    """nq = n Q^0.5 / H^0.75."""
    return float(speed_rpm * flow_m3s**0.5 / head_m**0.75)


def suggest_turbine(head_m: float, flow_m3s: float) -> str:
    """The usual type for a net head and one unit's design flow: a key of TURBINES.

    A Pelton suits a high head with too little flow for a Francis, whose specific speed at 1,000 rpm would
    be under 20. Below 500 kW the simple cross-flow is usual. Otherwise a Kaplan serves up to 40 m.
    """
    pelton, crossflow = TURBINES["pelton"], TURBINES["crossflow"]
    if head_m > TURBINES["francis"].highest_head_m:
        return "pelton"
    if (
        head_m >= pelton.lowest_head_m
        and specific_speed(CHOICE_SPEED_RPM, flow_m3s, head_m) < PELTON_BELOW_SPECIFIC_SPEED
    ):
        return "pelton"
    is_small = power_mw(flow_m3s, head_m, 0.8) < CROSSFLOW_BELOW_MW
    if is_small and crossflow.lowest_head_m <= head_m <= crossflow.highest_head_m:
        return "crossflow"
    return "kaplan" if head_m <= KAPLAN_UP_TO_M else "francis"


def type_weights(head_m: float, flow_m3s: float) -> dict[str, float]:
    """Each type's share of the heads from H / 1.2 to H, on a log scale, for which it is the usual one."""
    borders_m = [
        KAPLAN_UP_TO_M,
        CROSSFLOW_BELOW_MW / power_mw(max(flow_m3s, 1e-9), 1.0, 0.8),
        (specific_speed(CHOICE_SPEED_RPM, flow_m3s, 1) / PELTON_BELOW_SPECIFIC_SPEED) ** (4 / 3),
    ]
    for limits in TURBINES.values():
        borders_m += [limits.lowest_head_m, limits.highest_head_m]
    from_m = head_m / BLEND_HEAD_RATIO
    heads_m = [from_m, *sorted(border for border in borders_m if from_m < border < head_m), head_m]
    weights: dict[str, float] = {}
    for low_m, high_m in pairwise(heads_m):
        kind = suggest_turbine((low_m + high_m) / 2, flow_m3s)
        weights[kind] = weights.get(kind, 0.0) + math.log(high_m / low_m, BLEND_HEAD_RATIO)
    return weights


def _reaction_peak(base: float, speed_loss: float, size_gain: float, design_flow_m3s: float) -> float:
    """The peak efficiency of a Francis or a Kaplan turbine (CANMET 2004).

    ep = base - a + (size_gain + a) (1 - 0.789 d^-0.2) - 0.0305 + 0.005 Rm, for a loss a to specific speed and
    a runner of diameter d = 0.46 Qd^0.473 m. From 1.8 m, 0.41 takes the place of 0.46.
    """
    diameter_m = 0.46 * design_flow_m3s**0.473
    if diameter_m >= 1.8:
        diameter_m *= 0.41 / 0.46
    gain = (size_gain + speed_loss) * (1 - 0.789 * diameter_m**-0.2)
    return float(base - speed_loss + gain - 0.0305 + 0.005 * MANUFACTURE_COEFFICIENT)


def francis_efficiency(load: Floats, head_m: float, design_flow_m3s: float) -> Floats:
    """At each load x = Q / Qd from 0.4 to 1, for a rated head H of 10 to 700 m (CANMET 2004).

    With nq = 600 / H^0.5, the peak ep is at xp = 0.65 nq^0.05.
    Below it e = ep (1 - 1.25 ((xp - x) / xp)^(3.94 - 0.0195 nq)).
    Above it e = ep (1 - 0.0072 nq^0.4 ((x - xp) / (1 - xp))^2).
    """
    speed = 600 / head_m**0.5
    peak = _reaction_peak(0.919, ((speed - 56) / 256) ** 2, 0.081, design_flow_m3s)
    best = 0.65 * speed**0.05
    below = 1.25 * (np.maximum(best - load, 0) / best) ** (3.94 - 0.0195 * speed)
    above = 0.0072 * speed**0.4 * (np.maximum(load - best, 0) / (1 - best)) ** 2
    return np.asarray(peak * (1 - below - above))


def kaplan_efficiency(load: Floats, head_m: float, design_flow_m3s: float) -> Floats:
    """At each load x = Q / Qd from 0.2 to 1, for a rated head H of 2 to 80 m (CANMET 2004).

    e = ep (1 - 3.5 ((0.75 - x) / 0.75)^6), with the peak ep at nq = 800 / H^0.5.
    """
    speed = 800 / head_m**0.5
    peak = _reaction_peak(0.905, ((speed - 170) / 700) ** 2, 0.095, design_flow_m3s)
    return peak * (1 - 3.5 * ((0.75 - load) / 0.75) ** 6)


def pelton_efficiency(load: Floats, head_m: float, design_flow_m3s: float) -> Floats:
    """At each load x = Q / Qd from 0.11 to 1, for a rated head H of 50 to 1,000 m (CANMET 2004).

    With j jets the runner turns at n = 31 (H Qd / j)^0.5 rpm, with diameter d = 49.4 H^0.5 j^0.02 / n m.
    e = 0.864 d^0.04 (1 - (1.31 + 0.025 j) (|xp - x| / xp)^(5.6 + 0.4 j)), with xp = 0.662 + 0.001 j.
    """
    jets = PELTON_JETS
    rpm = 31 * (head_m * design_flow_m3s / jets) ** 0.5
    diameter_m = 49.4 * head_m**0.5 * jets**0.02 / rpm
    peak = min(0.864 * diameter_m**0.04, HIGHEST_PELTON_PEAK)
    best = 0.662 + 0.001 * jets
    off_peak = np.abs(best - load) / best
    return np.asarray(peak * (1 - (1.31 + 0.025 * jets) * off_peak ** (5.6 + 0.4 * jets)))


def large_pelton_gain(head_m: float, design_flow_m3s: float) -> float:
    """The factor on the small-hydro Pelton curve, which falls with size where real units improve.

    1 + w (0.91 / ep - 1), for the formula's peak ep, with w rising from 0 at 10 MW of water power to 1 at 30.
    """
    weight = np.interp(power_mw(design_flow_m3s, head_m, 1.0), LARGE_UNIT_MW, (0, 1))
    peak = pelton_efficiency(np.linspace(0, 1, 101), head_m, design_flow_m3s).max()
    return float(1 + weight * (LARGE_PELTON_PEAK / peak - 1))


def crossflow_efficiency(load: Floats, head_m: float, design_flow_m3s: float) -> Floats:
    """At each load x = Q / Qd from 0.1 to 1, whatever the size, for heads of 4 to 100 m (CANMET 2004).

    e = 0.79 - 0.15 (1 - x) - 1.37 (1 - x)^14
    """
    return 0.79 - 0.15 * (1 - load) - 1.37 * (1 - load) ** 14


_FORMULAS = {
    "francis": francis_efficiency,
    "kaplan": kaplan_efficiency,
    "pelton": pelton_efficiency,
    "crossflow": crossflow_efficiency,
}


def _formula_warnings(kind: str, rated_head_m: float, used_head_m: float, peak: float) -> tuple[str, ...]:
    limits = TURBINES[kind]
    name = kind if kind == "crossflow" else kind.capitalize()
    warnings = []
    if used_head_m != rated_head_m:
        warnings.append(
            f"The head is outside the range of a {name} turbine ({limits.lowest_head_m:g} to "
            f"{limits.highest_head_m:g} m), so its efficiency at {used_head_m:g} m is used. "
            "Choose another type, or give the maker's efficiency curve."
        )
    if peak < LOWEST_LIKELY_PEAK:
        warnings.append(
            f"The formula for a {name} turbine peaks under {LOWEST_LIKELY_PEAK:.0%} for so small a unit "
            "at this head, and is not to be trusted. Choose another type, or give the maker's curve."
        )
    return tuple(warnings)


def _checked_points(points: Sequence[Sequence[float]]) -> tuple[Floats, Floats]:
    if len(points) < 2 or any(len(point) != 2 for point in points):
        raise InputError(
            "An efficiency curve needs at least two [flow share, efficiency] pairs, "
            "such as [[0.3, 0.75], [1.0, 0.9]]."
        )
    loads, efficiencies = np.array(points, dtype=np.float64).T
    if loads[0] < 0 or np.any(np.diff(loads) <= 0) or loads[-1] != 1:
        raise InputError("The flow shares of an efficiency curve must rise, and end at 1: the design flow.")
    if efficiencies.min() < 0 or not 0 < efficiencies.max() <= 1:
        raise InputError("Give the efficiencies of an efficiency curve as shares from 0 to 1: 0.9, not 90.")
    return loads, efficiencies


def efficiency_curve(
    kind: str,
    rated_head_m: float,
    design_flow_m3s: float,
    units: int = 1,
    user_points: Sequence[Sequence[float]] | None = None,
    small_hydro: bool = False,
) -> EfficiencyCurve:
    """The efficiency of `units` equal turbines that share the plant's design flow.

    `user_points` are (share of one unit's design flow, efficiency) pairs that replace the built-in formula;
    the first is the unit's lowest flow. Outside its range of heads a formula is used at the range's end.
    With `small_hydro`, a large Pelton is left on the published formula.
    """
    share = np.linspace(0, 1, 101)
    running = np.arange(1, units + 1)[:, None]
    offered = share * units / running
    load = np.minimum(offered, 1)
    warnings: tuple[str, ...] = ()
    if user_points is not None:
        loads, efficiencies = _checked_points(user_points)
        lowest = float(loads[0])
        unit_efficiency = np.interp(load, loads, efficiencies)
    elif kind in TURBINES:
        limits = TURBINES[kind]
        head_m = min(max(rated_head_m, limits.lowest_head_m), limits.highest_head_m)
        lowest = limits.lowest_flow_share
        # A dry river has no design flow, and the formulas divide by it.
        unit_m3s = max(design_flow_m3s / units, 1e-3)
        unit_efficiency = _FORMULAS[kind](load, head_m, unit_m3s)
        if kind == "pelton" and not small_hydro:
            unit_efficiency = unit_efficiency * large_pelton_gain(head_m, unit_m3s)
        warnings = _formula_warnings(kind, rated_head_m, head_m, unit_efficiency.max())
    else:
        raise InputError(f"There is no turbine type {kind!r}. Use one of: {', '.join(TURBINES)}.")
    # Water beyond what the running units can take passes them by, and counts against the efficiency.
    used = 1 / np.maximum(offered, 1)
    runs = (load >= lowest - 1e-9) & (load > 0)
    efficiency = np.where(runs, np.maximum(unit_efficiency, 0) * used, 0).max(axis=0)
    return EfficiencyCurve(share, efficiency, float(efficiency.max()), lowest / units, warnings)


def blended_curve(rated_head_m: float, design_flow_m3s: float, units: int = 1) -> EfficiencyCurve:
    """The usual type's curve. Just above a border, where either type may be built, it is a weighted mean."""
    unit_m3s = design_flow_m3s / units
    usual = efficiency_curve(suggest_turbine(rated_head_m, unit_m3s), rated_head_m, design_flow_m3s, units)
    weights = type_weights(rated_head_m, unit_m3s)
    if len(weights) == 1:
        return usual
    curves = [efficiency_curve(kind, rated_head_m, design_flow_m3s, units) for kind in weights]
    efficiency = np.average([curve.efficiency for curve in curves], axis=0, weights=list(weights.values()))
    lowest_share = min(curve.lowest_flow_share for curve in curves)
    return EfficiencyCurve(
        usual.flow_share, efficiency, float(efficiency.max()), lowest_share, usual.warnings
    )

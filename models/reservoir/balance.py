"""The one water balance, compiled. A time step is a month or a day. Volumes are in Mm3 and levels in m.

Continuity:

    end = start + inflow - losses - environmental flow - withdrawal - draft - spill

The order of events in a time step (`step`):

1. The inflow arrives, and the mandatory release is set aside: environmental flow, then withdrawals. The rule
   sets the target, hedged if the reservoir opens low (`_open_step`).
2. Water above the rule curve is turbined, if that meets the target (`_draft_to_rule_curve`).
3. Otherwise the draft is the least that meets the target (`_draft_for_target`), or failing that all the water
   above the minimum operating level.
4. What the turbines cannot pass is stored, and spills once the reservoir is full (`_store_or_spill`). A flow
   too small to turn them spills too.
5. With no water to turbine, the mandatory release goes on down to dead storage (`_release_without_power`).
6. If the river has less than its minimum release, more is let out: through the turbines as far as they can
   pass it, and otherwise as spill, down to dead storage (`_meet_minimum_release`).
7. Losses and energy are reckoned (`_close_step`).

Losses and head are taken at the step's mean storage, so every event allows for them: segments.py solves for
that exactly. runs.py strings the steps together, and network.py the plants of a cascade.
"""

import math
from typing import NamedTuple

from ..arrays import Floats
from ..units import MCM_PER_M3S_HOUR
from .segments import (
    AREA,
    AREA_SLOPE,
    LEVEL,
    LEVEL_SLOPE,
    ROUNDING,
    Water,
    end_after_losses,
    inlined,
    most_rain,
    outflow,
    segment_of,
    smallest_draft,
)

# Tables are plain arrays, since Numba passes them quickest. These constants name their rows.
# Time steps. DEPTH is evaporation + seepage - rain, in m; SEEPAGE is a share of the mean storage.
# MANDATORY, and MANDATORY_SHARE of the inflow, are released before any power is made.
# MINIMUM is the minimum release less the fixed environmental flow, which counts toward it.
# BACKWATER is the level of a pool below, under which the tailwater cannot fall.
INFLOW, HOURS, DEPTH, SEEPAGE, MANDATORY, MANDATORY_SHARE, MINIMUM, BACKWATER = range(8)
# The rule table: what a rule asks of each step. GUIDE is the rule curve, and LOWEST and TOP are the least and
# the most storage. FIRM_MW is what the rule is judged against, and is not read here.
TARGET_MW, GUIDE, SURPLUS_SHARE, HEDGE_BELOW, HEDGE_SHARE, LOWEST, TOP, FIRM_MW = range(8)
# Turbines, by share of the design flow: GWh per Mm3 and m, head lost in m, and the flow while running.
RATE, HEAD_LOSS, RUNNING_M3S = range(3)
# Results. RELEASED is what was met of the mandatory release; ASKED is the target in GWh after hedging.
END, DRAFT, SPILL, ENERGY, RELEASED, LOSS, MEAN_AREA, ASKED, REASON = range(9)

REASONS = ("target", "surplus", "hedging", "capacity", "empty", "minimum_release")
TARGET, SURPLUS, HEDGING, CAPACITY, EMPTY, MINIMUM_RELEASE = range(6)

OVERSHOOT = 1e-7
"""A smaller share of a draft is rounding."""

StepResults = tuple[float, float, float, float, float, float, float, float, float]


class SchemeTables(NamedTuple):
    """A reservoir, its waterway and its plant, as the compiled code takes them."""

    curve: Floats
    turbines: Floats
    tailwater: Floats
    """A row of total outflows in m3/s, and a row of their levels."""
    dead_mcm: float
    design_flow_m3s: float
    lowest_share: float
    """Of the design flow: below it the turbines stop."""
    steady_share: float
    """Of the design flow: up to it their efficiency and head loss do not change."""


class _Limits(NamedTuple):
    """What the rule asks of one time step, and the storages that it may end between."""

    target_gwh: float
    is_hedged: bool
    surplus_share: float
    lowest: float
    guide: float
    highest: float
    """No higher than `top`, nor than the water at hand can fill."""
    top: float


class _Turbines(NamedTuple):
    """The turbines in one time step. Their operating point is the same for any draft up to `steady_draft`."""

    mcm_per_m3s: float
    most_draft: float
    steady_draft: float
    steady_rate: float
    steady_base_m: float
    backwater_m: float


@inlined
def operating_point(
    table: Floats, tailwater: Floats, share: float, other_m3s: float, backwater_m: float
) -> tuple[float, float]:
    """GWh per Mm3 and m, and the base level that net head is measured from, at a share of the design flow.

    base = max(tailwater level at the total outflow, backwater) + head loss
    """
    place = (min(share, 1.0) if share > 0 else 0.0) * (table.shape[1] - 1)
    j = min(int(place), table.shape[1] - 2)
    weight = place - j
    rate = table[RATE, j] + weight * (table[RATE, j + 1] - table[RATE, j])
    loss_m = table[HEAD_LOSS, j] + weight * (table[HEAD_LOSS, j + 1] - table[HEAD_LOSS, j])
    base_m = loss_m + tailwater[1, 0]
    if tailwater.shape[1] > 1:
        flow_m3s = other_m3s + table[RUNNING_M3S, j] * (1 - weight) + table[RUNNING_M3S, j + 1] * weight
        for k in range(1, tailwater.shape[1]):
            if flow_m3s <= tailwater[0, k - 1]:
                break
            passed = (flow_m3s - tailwater[0, k - 1]) / (tailwater[0, k] - tailwater[0, k - 1])
            base_m += min(passed, 1.0) * (tailwater[1, k] - tailwater[1, k - 1])
    return rate, max(base_m, loss_m + backwater_m)


@inlined
def _point_at(scheme: SchemeTables, turbines: _Turbines, draft: float, other: float) -> tuple[float, float]:
    """`operating_point` for a step's draft, and the other water that reaches the tailwater."""
    share, other_m3s = draft / turbines.most_draft, other / turbines.mcm_per_m3s
    return operating_point(scheme.turbines, scheme.tailwater, share, other_m3s, turbines.backwater_m)


@inlined
def _open_step(
    scheme: SchemeTables, steps: Floats, rule_table: Floats, t: int, start: float, inflow: float
) -> tuple[Water, _Limits, _Turbines]:
    mandatory = steps[MANDATORY, t] + steps[MANDATORY_SHARE, t] * inflow
    water = Water(start, start + inflow, mandatory, steps[DEPTH, t], steps[SEEPAGE, t])

    is_hedged = start < rule_table[HEDGE_BELOW, t]
    target_gwh = rule_table[TARGET_MW, t] * steps[HOURS, t] * 1e-3
    if is_hedged:
        target_gwh *= rule_table[HEDGE_SHARE, t]
    top, lowest = rule_table[TOP, t], rule_table[LOWEST, t]
    guide = max(min(rule_table[GUIDE, t], top), lowest)
    highest = min(top, water.available - mandatory + most_rain(scheme.curve, water))
    limits = _Limits(target_gwh, is_hedged, rule_table[SURPLUS_SHARE, t], lowest, guide, highest, top)

    mcm_per_m3s = steps[HOURS, t] * MCM_PER_M3S_HOUR
    most_draft = scheme.design_flow_m3s * mcm_per_m3s
    table, tailwater, backwater_m = scheme.turbines, scheme.tailwater, steps[BACKWATER, t]
    rate, base_m = table[RATE, 0], table[HEAD_LOSS, 0] + max(tailwater[1, 0], backwater_m)
    if tailwater.shape[1] > 1:
        rate, base_m = operating_point(table, tailwater, 0.0, mandatory / mcm_per_m3s, backwater_m)
    steady_draft = scheme.steady_share * most_draft
    return water, limits, _Turbines(mcm_per_m3s, most_draft, steady_draft, rate, base_m, backwater_m)


@inlined
def _draft_to_rule_curve(
    scheme: SchemeTables, water: Water, limits: _Limits, turbines: _Turbines, segment: int
) -> tuple[float, float, int]:
    """The draft that ends on the rule curve, or infinity if it misses the target; and the most allowed."""
    curve, most = scheme.curve, turbines.most_draft
    draft, segment = outflow(curve, water, water.available - water.mandatory, limits.guide, segment)
    rate, base_m = turbines.steady_rate, turbines.steady_base_m
    if draft > turbines.steady_draft:
        rate, base_m = _point_at(scheme, turbines, draft, water.mandatory)
    level_m = curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * (water.start + limits.guide) / 2
    gwh_per_mcm = rate * (level_m - base_m)
    if not (draft > 0 and (draft >= most or draft * gwh_per_mcm >= limits.target_gwh)):
        return math.inf, most, segment
    if limits.surplus_share < 1 and gwh_per_mcm > 0:
        return draft, min(most, max(limits.surplus_share * most, limits.target_gwh / gwh_per_mcm)), segment
    return draft, most, segment


@inlined
def _draft_for_target(
    scheme: SchemeTables, water: Water, limits: _Limits, turbines: _Turbines, segment: int
) -> tuple[float, float, int]:
    """The least draft that meets the target, or infinity if none does; and its end storage.

    Past the best point efficiency falls as the draft grows. So each round finds the draft needed at the
    operating point of a trial draft, and that is the next trial. The gap between them shrinks slowly near
    full load, so a trial may leap ahead by the secant method.
    """
    rate, base_m = turbines.steady_rate, turbines.steady_base_m
    needed, end_needed = 0.0, limits.lowest
    trial = last_trial = last_gap = 0.0
    longest_leap = turbines.most_draft / (scheme.turbines.shape[1] - 1)
    for _ in range(200):
        work = limits.target_gwh / rate
        draft, end, segment = smallest_draft(
            scheme.curve, water, limits.lowest, limits.highest, base_m, work, segment
        )
        gap = draft - trial
        if trial > needed and gap < -ROUNDING * trial:
            # The leap went too far.
            trial, longest_leap = needed, (trial - needed) / 2
        elif draft < trial * (1 - OVERSHOOT):
            # With little pondage efficiency can rise again. The last draft then more than met the target.
            return needed, end_needed, segment
        elif draft <= turbines.steady_draft or draft > turbines.most_draft or gap <= ROUNDING * draft:
            break
        else:
            leap = 0.0
            if last_trial > 0 and gap < last_gap:
                leap = gap * (trial - last_trial) / (last_gap - gap) - gap
            needed, end_needed, last_trial, last_gap = draft, end, trial, gap
            trial = min(draft + max(min(leap, longest_leap), 0.0), turbines.most_draft)
        rate, base_m = _point_at(scheme, turbines, trial, water.mandatory)
    return draft, end, segment


@inlined
def _store_or_spill(
    curve: Floats, water: Water, draft: float, top: float, segment: int
) -> tuple[float, float, int]:
    """The spill and the end storage after a given draft. Nothing spills while there is room."""
    held = water.available - water.mandatory - draft
    spill, segment = outflow(curve, water, held, top, segment)
    if spill < 0:
        end, segment = end_after_losses(curve, water, held, top, segment)
        return 0.0, end, segment
    return spill, top, segment


@inlined
def _release_without_power(
    curve: Floats, water: Water, dead: float, lowest: float, segment: int
) -> tuple[float, float, int]:
    """As much of the mandatory release as lies above dead storage, and the end storage."""
    end = min(dead, lowest)
    above_dead, segment = outflow(curve, water, water.available, end, segment)
    released = min(max(above_dead, 0.0), water.mandatory)
    if released != above_dead:
        end, segment = end_after_losses(curve, water, water.available - released, lowest, segment)
    return released, end, segment


@inlined
def least_outflow(steps: Floats, t: int, inflow: float) -> float:
    """What the environmental flow leaves of the minimum release, for the draft and the spill to make up."""
    return float(steps[MINIMUM, t] - steps[MANDATORY_SHARE, t] * inflow)


@inlined
def _meet_minimum_release(
    scheme: SchemeTables, water: Water, limits: _Limits, least: float, most_draft: float, segment: int
) -> tuple[float, float, float, int]:
    """The draft, the outflow and the end storage when `least` is let out, or all above dead storage."""
    curve, held = scheme.curve, water.available - water.mandatory
    end = min(scheme.dead_mcm, limits.lowest)
    total, segment = outflow(curve, water, held, end, segment)
    if total > least:
        total = least
        end, segment = end_after_losses(curve, water, held - total, limits.top, segment)
    above_lowest, segment = outflow(curve, water, held, limits.lowest, segment)
    return max(min(total, most_draft, above_lowest), 0.0), total, end, segment


@inlined
def _close_step(
    scheme: SchemeTables, water: Water, turbines: _Turbines,
    end: float, draft: float, spill: float, released: float, segment: int,
) -> tuple[float, float, float, int]:  # fmt: skip
    """The energy in GWh, the net loss, and the mean area in km2.

    energy = draft x rate x (level at mean storage - base level)
    """
    curve, mean = scheme.curve, (water.start + end) / 2
    segment = segment_of(curve, mean, segment)
    rate, base_m = turbines.steady_rate, turbines.steady_base_m
    if draft > turbines.steady_draft or (spill > 0 and scheme.tailwater.shape[1] > 1):
        rate, base_m = _point_at(scheme, turbines, draft, released + spill)
    area_km2 = curve[AREA, segment] + curve[AREA_SLOPE, segment] * mean
    loss = min(water.loss_depth_m * area_km2 + water.seepage_share * mean, water.available)
    head_m = max(curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * mean - base_m, 0.0)
    return draft * rate * head_m, loss, area_km2, segment


@inlined
def step(
    scheme: SchemeTables, steps: Floats, rule_table: Floats, t: int, start: float, inflow: float, segment: int
) -> tuple[StepResults, int]:
    """One time step, in the order of events at the top of this file."""
    water, limits, turbines = _open_step(scheme, steps, rule_table, t, start, inflow)

    draft, allowed, end, reason = math.inf, turbines.most_draft, limits.guide, SURPLUS
    if limits.highest >= limits.guide:
        draft, allowed, segment = _draft_to_rule_curve(scheme, water, limits, turbines, segment)
    can_draw_down = (
        limits.highest >= limits.lowest and limits.lowest < limits.top and turbines.steady_rate > 0
    )
    if draft == math.inf and can_draw_down:
        draft, end, segment = _draft_for_target(scheme, water, limits, turbines, segment)
        reason = HEDGING if limits.is_hedged else TARGET
    if draft == math.inf:
        end, reason = limits.lowest, EMPTY
        draft, segment = outflow(scheme.curve, water, water.available - water.mandatory, end, segment)

    spill, released = 0.0, water.mandatory
    if draft > allowed:
        draft = allowed
        if allowed == turbines.most_draft:
            reason = CAPACITY
        spill, end, segment = _store_or_spill(scheme.curve, water, draft, limits.top, segment)
    elif draft < 0:
        draft = 0.0
        released, end, segment = _release_without_power(
            scheme.curve, water, scheme.dead_mcm, limits.lowest, segment
        )
    elif draft < scheme.lowest_share * turbines.most_draft:
        draft, spill, reason = 0.0, draft, EMPTY

    if steps[MINIMUM, t] > 0 and end > scheme.dead_mcm and draft + spill < least_outflow(steps, t, inflow):
        least = least_outflow(steps, t, inflow)
        draft, total, end, segment = _meet_minimum_release(scheme, water, limits, least, allowed, segment)
        if draft < scheme.lowest_share * turbines.most_draft:
            draft = 0.0
        spill = max(total - draft, 0.0)
        if reason <= SURPLUS:
            reason = MINIMUM_RELEASE

    energy, loss, area_km2, segment = _close_step(
        scheme, water, turbines, end, draft, spill, released, segment
    )
    return (end, draft, spill, energy, released, loss, area_km2, limits.target_gwh, float(reason)), segment

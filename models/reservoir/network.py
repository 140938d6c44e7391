"""The one water balance, run down a tree of plants that share a target. Compiled; volumes are in Mm3.

A joint rule gives each reservoir a rule curve for each of several stages, from the highest to the lowest. The
order of events in a time step:

1. Each tailwater is raised to the opening level of the pool below, and each plant is asked for what the
   withdrawals, losses and least flows below it lack (`_prepare`).
2. From the top of the river down, each plant takes a step of balance.py toward its curve for stage 0, and
   passes its outflow on (`_release`).
3. If together they miss the target, all go on to the same later stage: the first, in any fraction, that
   meets it, or else the last (`_draw_down`).

A negative inflow is a loss. It takes the water that comes down the reach, and then that in the pool.
"""

import math
from typing import NamedTuple

from ..arrays import Floats, Ints
from ..units import MCM_PER_M3S_HOUR
from . import balance
from .balance import DRAFT, END, ENERGY, GUIDE, INFLOW, LOWEST, MANDATORY, RELEASED, SPILL, TOP, SchemeTables
from .segments import AREA, LEVEL, LEVEL_SLOPE, compiled, inlined, segment_of

NOWHERE = -1
# Where each plant's water goes, and whose pool may raise its tailwater. RATED is 1 with a rating curve.
RIVER, TAILRACE, POOL_BELOW, RATED = range(4)
# What is known of each plant in the current step. ARRIVING is from the plants above. SUPPLY is the most that
# could leave, SUPPLY_ABOVE that of the plants that discharge into it, and ASKED what those below must have.
# EARLIER_END is the step's end storage on the run before.
START, ARRIVING, MOST_LOSS, SUPPLY, SUPPLY_ABOVE, LACKING, ASKED, EARLIER_END = range(8)

CLOSE_ENOUGH = 1e-8
"""The share by which the plants together may pass their target."""
MOST_TRIALS = 60


class NetworkArrays(NamedTuple):
    """Every array has a row for each plant, from the top of the river down."""

    curves: Floats
    turbines: Floats
    ratings: Floats
    levels: Floats
    """The tailwater table of a plant with no rating curve."""
    figures: Floats
    """The rest of `SchemeTables`."""
    links: Ints
    pool_curves: Floats
    """As `curves`, but with true levels where those hold a fixed head."""
    local: Floats
    environmental: Floats
    """Its fixed part."""
    tops: Floats
    steps: Floats
    """A run writes the whole inflow and the backwater here."""
    rule_tables: Floats
    """A run writes the rule curve and the top that each plant was held to here."""
    out: Floats
    state: Floats
    segments: Ints


class Stages(NamedTuple):
    """By plant, stage and column."""

    curves: Floats
    outlets_m3s: Floats
    """What turbines and outlets together may pass to reach the curve. Less than the turbines' is theirs."""
    column: Ints
    """Of each time step."""


@inlined
def _environmental(river: NetworkArrays, plant: int, t: int, inflow: float) -> float:
    return float(river.environmental[plant, t] + river.steps[plant, balance.MANDATORY_SHARE, t] * inflow)


@compiled
def _prepare(river: NetworkArrays, t: int) -> None:
    """Set the backwaters, and share what each plant lacks among those above, by what they could supply."""
    state, steps, count = river.state, river.steps, len(river.links)
    for plant in range(count):
        state[plant, SUPPLY_ABOVE] = 0.0
    for plant in range(count):
        start, below = state[plant, START], river.links[plant, POOL_BELOW]
        if below != NOWHERE:
            curve, storage = river.pool_curves[below], state[below, START]
            segment = segment_of(curve, storage, river.segments[below])
            steps[plant, balance.BACKWATER, t] = curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * storage
        from_surface = max(steps[plant, balance.DEPTH, t], 0.0) * river.curves[plant, AREA, -1]
        state[plant, MOST_LOSS] = from_surface + steps[plant, balance.SEEPAGE, t] * river.tops[plant, t]
        taken = steps[plant, MANDATORY, t] - river.environmental[plant, t] + state[plant, MOST_LOSS]
        own = start - river.rule_tables[plant, LOWEST, t] + river.local[plant, t] - taken
        state[plant, LACKING], state[plant, SUPPLY] = -own, max(own + state[plant, SUPPLY_ABOVE], 0.0)
        if river.links[plant, TAILRACE] != NOWHERE:
            state[river.links[plant, TAILRACE], SUPPLY_ABOVE] += state[plant, SUPPLY]
    for plant in range(count - 1, -1, -1):
        asked, below = 0.0, river.links[plant, TAILRACE]
        if below != NOWHERE and state[below, LACKING] > 0 and state[plant, SUPPLY] > 0:
            asked = state[plant, SUPPLY] * min(state[below, LACKING] / state[below, SUPPLY_ABOVE], 1.0)
            if below == river.links[plant, RIVER]:
                asked -= river.environmental[plant, t]
        state[plant, ASKED] = asked
        least = river.environmental[plant, t] + max(asked, steps[plant, balance.MINIMUM, t], 0.0)
        state[plant, LACKING] += least


@inlined
def _between(table: Floats, plant: int, column: int, stage: float) -> float:
    whole = min(int(stage), table.shape[1] - 2)
    here = table[plant, whole, column]
    return float(here + (stage - whole) * (table[plant, whole + 1, column] - here))


@inlined
def _tables_of(river: NetworkArrays, plant: int) -> SchemeTables:
    tailwater = river.ratings[plant] if river.links[plant, RATED] else river.levels[plant]
    figures = river.figures[plant]
    return SchemeTables(
        river.curves[plant], river.turbines[plant], tailwater, figures[0], figures[1], figures[2], figures[3]
    )


@compiled
def _release(river: NetworkArrays, stages: Stages, t: int, stage: float) -> float:
    """Step every plant toward its curve for a stage, and return their energy."""
    state, column, energy = river.state, stages.column[t], 0.0
    for plant in range(len(state)):
        state[plant, ARRIVING] = 0.0
    for plant in range(len(state)):
        scheme, steps, rule_table = _tables_of(river, plant), river.steps[plant], river.rule_tables[plant]
        start, mcm_per_m3s = state[plant, START], steps[balance.HOURS, t] * MCM_PER_M3S_HOUR
        inflow = max(river.local[plant, t] + state[plant, ARRIVING], -start)
        held = start + inflow - steps[MANDATORY, t] - steps[balance.MANDATORY_SHARE, t] * inflow
        guide, top = _between(stages.curves, plant, column, stage), river.tops[plant, t]
        outlets = _between(stages.outlets_m3s, plant, column, stage) * mcm_per_m3s
        if state[plant, ASKED] > 0:
            guide = min(guide, held - state[plant, MOST_LOSS] - state[plant, ASKED])
            outlets = max(outlets, state[plant, ASKED] + state[plant, MOST_LOSS])
        if outlets > rule_table[balance.SURPLUS_SHARE, t] * scheme.design_flow_m3s * mcm_per_m3s:
            top = min(top, max(guide, rule_table[LOWEST, t], held - outlets))
        steps[INFLOW, t], rule_table[GUIDE, t], rule_table[TOP, t] = inflow, guide, top

        results, segment = balance.step(scheme, steps, rule_table, t, start, inflow, river.segments[plant])
        river.segments[plant] = segment
        for row in range(len(results)):
            river.out[plant, row, t] = results[row]
        energy += results[ENERGY]
        if river.links[plant, TAILRACE] != NOWHERE:
            state[river.links[plant, TAILRACE], ARRIVING] += results[DRAFT]
        if river.links[plant, RIVER] != NOWHERE:
            environmental = min(results[RELEASED], _environmental(river, plant, t, inflow))
            state[river.links[plant, RIVER], ARRIVING] += results[SPILL] + environmental
    return energy


@compiled
def _draw_down(
    river: NetworkArrays, stages: Stages, t: int, target: float, at_first: float, near: float
) -> tuple[float, float]:
    """The stage that meets the target, sought from the stage `near`, and the energy there.

    It is bracketed a stage at a time, and then found by false position with the Illinois rule.
    """
    aim, last = target * (1 + CLOSE_ENOUGH / 2), stages.curves.shape[1] - 1.0
    low, low_miss, high = 0.0, at_first - aim, near if near > 0 else 1.0
    energy = _release(river, stages, t, high)
    while energy < target:
        if high == last:
            return high, energy
        low, low_miss, high = high, energy - aim, math.floor(high) + 1.0
        energy = _release(river, stages, t, high)
    high_miss, kept_side = energy - aim, 0
    for _ in range(MOST_TRIALS):
        if target <= energy <= target * (1 + CLOSE_ENOUGH) or high - low < CLOSE_ENOUGH**1.5:
            break
        stage = low + (high - low) * low_miss / (low_miss - high_miss)
        if abs(kept_side) > 2:
            # Energy is level until a curve meets its pool, and jumps where a weir starts.
            stage = (low + high) / 2
        energy = _release(river, stages, t, stage)
        if energy < target:
            low, low_miss, kept_side = stage, energy - aim, max(kept_side, 0) + 1
            high_miss /= 2 if kept_side > 1 else 1
        else:
            high, high_miss, kept_side = stage, energy - aim, min(kept_side, 0) - 1
            low_miss /= 2 if kept_side < -1 else 1
    return high, _release(river, stages, t, high) if energy < target else energy


@compiled
def run_network(
    river: NetworkArrays, stages: Stages, target_gwh: Floats, energy_gwh: Floats, stage_of: Floats,
    first: int, last: int,
) -> None:  # fmt: skip
    """Run steps `first` to `last` - 1 from the storages in `state`, and leave the final storages there.

    The run stops where it meets a path already in `out`, as the rest is then the same.
    """
    state, out, stage = river.state, river.out, 0.0
    for t in range(first, last):
        _prepare(river, t)
        for plant in range(len(state)):
            state[plant, EARLIER_END] = out[plant, END, t]
        energy, near, stage = _release(river, stages, t, 0.0), stage, 0.0
        if energy < target_gwh[t]:
            stage, energy = _draw_down(river, stages, t, target_gwh[t], energy, near)
        met_path = stage == stage_of[t]
        energy_gwh[t], stage_of[t] = energy, stage
        for plant in range(len(state)):
            met_path &= out[plant, END, t] == state[plant, EARLIER_END]
            state[plant, START] = out[plant, END, t]
        if met_path:
            for plant in range(len(state)):
                state[plant, START] = out[plant, END, last - 1]
            return

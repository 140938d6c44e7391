"""The safe floors: the least storages from which a run's deliveries can all still be made. Compiled.

Each is found by bisection, which is written out since compiled code cannot call bisection.py. A few secant
steps first close in on the floor, so that most of the bisection's trials need not be simulated.
"""

from typing import NamedTuple

from ..arrays import Floats
from .balance import ASKED, DRAFT, END, ENERGY, HEDGE_BELOW, INFLOW, LOWEST, RELEASED, SPILL, least_outflow
from .runs import PackedTables, run_steps
from .segments import ROUNDING, compiled, inlined

HALVINGS = 21
MOST_SECANT_STEPS = 8
NEAR = 2.0 ** -(HALVINGS + 3)
"""As a share of the first bracket: a small part of the last one."""


class _Duty(NamedTuple):
    """What one time step must deliver, and the least storage that it may end with."""

    energy_gwh: float
    released_mcm: float
    outflow_mcm: float
    end_mcm: float


@compiled
def safe_floors(
    tables: PackedTables, steps: Floats, rule_table: Floats, done: Floats, out: Floats, floors: Floats
) -> float:
    """Work back from `floors[-1]` to the least storages from which the deliveries in `done` can be made.

    It returns the opening one, or -1 where it meets floors already there, as the rest are then the same.
    """
    floor = 0.0
    for t in range(len(floors) - 1, -1, -1):
        energy_gwh = min(done[ENERGY, t], done[ASKED, t]) * (1 - ROUNDING)
        outflow_mcm = min(done[DRAFT, t] + done[SPILL, t], least_outflow(steps, t, steps[INFLOW, t]))
        duty = _Duty(energy_gwh, done[RELEASED, t], outflow_mcm * (1 - ROUNDING), floors[t])

        high, spare = done[END, t - 1], _spare_mcm(done, rule_table, t, duty)
        known = -1.0, high
        # Where a rule hedges, more water may end with less, so one trial tells nothing of another.
        if rule_table[HEDGE_BELOW, t] <= 0:
            known = _close_in(tables, steps, rule_table, out, t, duty, high, spare)
        floor = _bisect(tables, steps, rule_table, out, t, duty, high, known)
        if t > 0:
            if floors[t - 1] == floor:
                return -1.0
            floors[t - 1] = floor
    return floor


@inlined
def _close_in(
    tables: PackedTables, steps: Floats, rule_table: Floats, out: Floats,
    t: int, duty: _Duty, high: float, spare_at_high: float,
) -> tuple[float, float]:  # fmt: skip
    """An opening storage that is too little, or else -1, and one that is enough: by the secant method."""
    too_little, enough, near = -1.0, high, NEAR * high
    last_trial, last_spare, slope = high, spare_at_high, 1.0
    trial = high - spare_at_high
    for _ in range(MOST_SECANT_STEPS):
        trial = max(min(max(trial, too_little + near), enough - near), 0.0)
        run_steps(tables, steps, rule_table, out, trial, t, t + 1)
        is_enough, spare = _is_done(out, t, duty), _spare_mcm(out, rule_table, t, duty)
        too_little, enough = (too_little, trial) if is_enough else (trial, enough)
        if enough - max(too_little, 0.0) <= 4 * near:
            break
        if (spare - last_spare) * (trial - last_trial) > 0:
            slope = (spare - last_spare) / (trial - last_trial)
        last_trial, last_spare = trial, spare
        # A little past the floor, so that the next trial falls on its other side.
        trial -= spare / slope + (near if is_enough else -near)
    return too_little, enough


@inlined
def _bisect(
    tables: PackedTables, steps: Floats, rule_table: Floats, out: Floats,
    t: int, duty: _Duty, high: float, known: tuple[float, float],
) -> float:  # fmt: skip
    """The least opening storage, from zero to `high`, from which step `t` does its duty."""
    too_little, enough = known
    low = trial = 0.0
    for _ in range(1 + HALVINGS):
        is_enough = trial >= enough
        if too_little < trial < enough:
            run_steps(tables, steps, rule_table, out, trial, t, t + 1)
            is_enough = _is_done(out, t, duty)
        low, high = (low, trial) if is_enough else (trial, high)
        if high == 0:
            break
        trial = (low + high) / 2
    return high


@inlined
def _is_done(out: Floats, t: int, duty: _Duty) -> bool:
    releases = out[RELEASED, t] >= duty.released_mcm and out[DRAFT, t] + out[SPILL, t] >= duty.outflow_mcm
    return bool(releases and out[END, t] >= duty.end_mcm and out[ENERGY, t] >= duty.energy_gwh)


@inlined
def _spare_mcm(out: Floats, rule_table: Floats, t: int, duty: _Duty) -> float:
    """About how much more water the step had than its duty needs. It only guides the search."""
    lowest = rule_table[LOWEST, t]
    # The rule keeps no water above the minimum operating level until it has met its whole target.
    needed_gwh = out[ASKED, t] if duty.end_mcm > lowest else duty.energy_gwh
    needed_end = max(duty.end_mcm, lowest) if needed_gwh > 0 else duty.end_mcm
    spare_draft = out[DRAFT, t] * (1 - needed_gwh / out[ENERGY, t]) if out[ENERGY, t] > 0 else 0.0
    if out[ENERGY, t] < duty.energy_gwh and out[END, t] > needed_end:
        # The turbines lack head, not water.
        return float(spare_draft)
    return float(
        spare_draft + out[END, t] - needed_end + out[SPILL, t] + out[RELEASED, t] - duty.released_mcm
    )

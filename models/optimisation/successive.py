"""The most energy that a design can give with perfect foresight, by successive linear programming.

Area, head and efficiency are nonlinear in storage and flow. Each round makes them linear about a path, solves
the linear programme, and follows its storages with the exact physics to get the next path. A step limit on
storage shrinks whenever the programme promises much more than the physics gives. Every figure reported comes
from the exact physics.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Floats
from ..compiling import kernel
from ..operation.goal import Goal
from ..operation.operation import Operation
from ..operation.scheme import Scheme
from ..operation.system import ONLY_DAM, System
from ..reservoir import balance
from .linearisation import linear_energy_gwh, linearise, with_load_blocks
from .problem import Constraints, Parameters, Problem, Schedule, Solution
from .tiled_solver import HIGHS_OPTIONS, TiledSolver

ENOUGH = 1e-4
"""The search stops when a round gains less than this share of the objective."""
MOST_ROUNDS = 30
PINNED = 1e-5
"""A month's storage is fixed where its limits are closer than this share of it."""
FIRM_SLACK = 1e-7
"""The share by which the programme may miss a firm delivery, so that rounding cannot make it infeasible."""


@dataclass(frozen=True)
class Optimum:
    operation: Operation
    linear_energy_gwh: float
    """The yearly energy that the last LP promised. NaN if HiGHS failed on it: more may be possible."""
    rounds: int
    step_limit_mcm: float
    """The last round's."""


@dataclass(frozen=True)
class Linearisation:
    """Makes the linear programme of one design about any path: the only place where it is made."""

    scheme: Scheme
    standard: Operation
    goal: Goal
    floors_mcm: Floats

    @classmethod
    def of(cls, scheme: Scheme, standard: Operation, goal: Goal) -> "Linearisation":
        return cls(scheme, standard, goal, scheme.safe_floors_mcm(standard))

    def about(self, path: Operation, step_limit_mcm: float = np.inf) -> Problem:
        """Storage lies between the safe floors and the standard rule's, and within the step limit of `path`.

        Where those limits meet, in a drought, the storage is fixed. Left free, a run of such months magnifies
        rounding until the programme looks infeasible.
        """
        parameters = _parameters(self.scheme, path, self.goal)
        storage_mcm, standard_mcm = path.storage_mcm, self.standard.storage_mcm
        floors_mcm = np.minimum(self.floors_mcm, storage_mcm)
        lowest_mcm = np.maximum.reduce([parameters.lowest_mcm, floors_mcm, storage_mcm - step_limit_mcm])
        highest_mcm = np.minimum.reduce([parameters.highest_mcm, standard_mcm, storage_mcm + step_limit_mcm])
        is_pinned = highest_mcm - lowest_mcm < PINNED * standard_mcm
        bounded = replace(
            parameters,
            lowest_mcm=np.where(is_pinned, storage_mcm, lowest_mcm),
            highest_mcm=np.where(is_pinned, storage_mcm, np.maximum(highest_mcm, storage_mcm)),
            firm_gwh=parameters.firm_gwh * (1 - FIRM_SLACK),
        )
        return one_dam_problem(self.scheme, bounded, self.goal.dry_share)


def _parameters(scheme: Scheme, path: Operation, goal: Goal) -> Parameters:
    return with_load_blocks(linearise(scheme, path, goal.prices(scheme)), scheme, path, goal.blocks)


def one_dam_problem(scheme: Scheme, parameters: Parameters, dry_share: float | None = None) -> Problem:
    return Problem(System.of_one(scheme), {ONLY_DAM: parameters}, dry_share)


def solver(
    extend: Constraints | None, options: Mapping[str, Any] = HIGHS_OPTIONS
) -> Callable[[Problem, Operation | None], Solution]:
    """The fast path, unless a user's `extend` needs the Pyomo model."""
    if extend is None:
        return TiledSolver(options).solve
    from .pyomo_solver import PyomoSolver

    return PyomoSolver(extend).solve


def optimise(
    scheme: Scheme, standard: Operation, goal: Goal, extend: Constraints | None = None
) -> Optimum | None:
    """Improve on `standard`, a run of the standard rule. None where added constraints cannot hold."""
    linearisation = Linearisation.of(scheme, standard, goal)
    solve = solver(extend)
    prices, step_limit_mcm = goal.prices(scheme), scheme.reservoir.full_mcm
    path, is_guess = _first_guess(linearisation), True
    for rounds in range(1, MOST_ROUNDS + 1):
        problem = linearisation.about(path, step_limit_mcm)
        solution = solve(problem, path)
        # The first guess knows nothing of added constraints, so it is no yardstick for them.
        is_constrained = solution.has_added_constraints
        is_valid = not (is_guess and is_constrained)
        if not solution.schedules:
            return Optimum(path, np.nan, rounds, step_limit_mcm) if is_valid else None

        schedule = solution.schedules[ONLY_DAM]
        followed = _follow(linearisation, schedule, strictly=is_constrained)
        promised_gwh = linear_energy_gwh(problem.only_dam, schedule.storage_mcm, schedule.turbine_mcm)
        step_mcm = float(np.abs(schedule.storage_mcm - path.storage_mcm).max())
        before = goal.worth(scheme, path)
        promised = float(prices @ promised_gwh) + schedule.peaking_gain
        reached = goal.worth(scheme, followed)
        enough = ENOUGH * before
        agrees = abs(promised - reached) <= 10 * enough
        if not followed.delivers_as(standard):
            reached = -np.inf
        elif reached > before * (1 + 1e-12) or not is_valid or (is_constrained and agrees):
            path, is_guess = followed, False

        promises_no_more = abs(promised - before) <= enough
        # With a fixed head only the losses are nonlinear, and a programme that they do not belie is final.
        is_exact = not np.any(problem.only_dam.head_gain) and abs(promised - reached) <= enough
        has_settled = agrees and 0 <= reached - before <= enough
        if promises_no_more or is_exact or has_settled:
            break
        if reached - before < (promised - before) / 2:
            step_limit_mcm = min(step_limit_mcm, step_mcm) / 3
    if is_guess and is_constrained:
        return None
    return Optimum(path, path.yearly(promised_gwh), rounds, step_limit_mcm)


def _follow(linearisation: Linearisation, schedule: Schedule, strictly: bool) -> Operation:
    """Run the exact physics down to the schedule's storages, but never below what later deliveries need.

    Followed strictly, water that the schedule spills is spilled, since a constraint may have asked for that.
    """
    scheme, rule_table = linearisation.scheme, linearisation.standard.rule_table.copy()
    rule_table[balance.GUIDE] = np.maximum(schedule.storage_mcm, linearisation.floors_mcm)
    if strictly:
        spills = schedule.spill_mcm > 1e-9 * scheme.reservoir.full_mcm
        guide_mcm = np.clip(rule_table[balance.GUIDE], rule_table[balance.LOWEST], rule_table[balance.TOP])
        rule_table[balance.TOP, spills] = guide_mcm[spills]
        rule_table[balance.SURPLUS_SHARE] = schedule.turbine_mcm / np.maximum(scheme.most_draft_mcm, 1e-300)
    return scheme.run(rule_table)


def _first_guess(linearisation: Linearisation) -> Operation:
    """The best of a few simple uses of foresight, which leaves the programme few steps to take.

    One keeps the reservoir as low as is safe. The others keep it as high as they can while making room for
    what the turbines, at full or at part load, could not pass.
    """
    scheme, standard, floors_mcm = linearisation.scheme, linearisation.standard, linearisation.floors_mcm
    worth = partial(linearisation.goal.worth, scheme)
    guides_mcm = [floors_mcm]
    for load in (1.0, 0.8):
        guides_mcm.append(np.maximum(scheme.reservoir.full_mcm - _flood_room_mcm(scheme, load), floors_mcm))
    best = standard
    for guide_mcm in guides_mcm:
        rule_table = standard.rule_table.copy()
        rule_table[balance.GUIDE] = guide_mcm
        path = scheme.run(rule_table)
        if path.delivers_as(standard) and worth(path) > worth(best) * (1 + 1e-12):
            best = path
    return best


def _flood_room_mcm(scheme: Scheme, load: float) -> Floats:
    """The room that each month must end with if turbines at the share `load` are to let nothing spill.

    room[t-1] = room[t] + inflow[t] - mandatory release[t] - turbine flow[t], from zero to full storage.
    """
    steps, full_mcm = scheme.steps, scheme.reservoir.full_mcm
    excess_mcm = steps.inflow_mcm - steps.mandatory_release_mcm - load * scheme.most_draft_mcm
    room_mcm = np.zeros(len(steps))
    _add_up_backward(excess_mcm, float(full_mcm), room_mcm)
    return room_mcm


@kernel()
def _add_up_backward(excess_mcm: Floats, full_mcm: float, room_mcm: Floats) -> None:
    for t in range(len(room_mcm) - 1, 0, -1):
        room_mcm[t - 1] = min(max(room_mcm[t] + excess_mcm[t], 0.0), full_mcm)


def water_values(scheme: Scheme, optimum: Operation, goal: Goal) -> Floats:
    """What one more Mm3 in each calendar month would add to the objective, with firm power held.

    Each is a small finite difference of the programme. Its duals would be arbitrary wherever the reservoir
    runs just empty, since one Mm3 less is then infeasible. The search's limits on storage are left out, as
    they belong to the river without the added water.
    """
    steps, solve = scheme.steps, TiledSolver().solve
    parameters = replace(_parameters(scheme, optimum, goal), hold_bonus=np.zeros(len(steps)))
    nudge_mcm = 1e-4 * max(float(steps.inflow_mcm.mean()), 1e-9)

    def objective(added_mcm: Floats) -> float:
        wetter = replace(parameters, inflow_mcm=parameters.inflow_mcm + added_mcm)
        return solve(one_dam_problem(scheme, wetter, goal.dry_share), optimum).objective

    base = objective(np.zeros(len(steps)))
    gains = [objective(nudge_mcm * (steps.month == month)) - base for month in range(12)]
    return np.maximum(gains, 0) / (nudge_mcm * len(steps) / 12)

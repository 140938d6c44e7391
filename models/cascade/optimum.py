"""The most firm power, and then the most energy, that a cascade can give with perfect foresight.

It is found by successive linear programming, as for one dam. Each round follows the programme's storages with
the exact physics, drawing further wherever they would miss the target. So every figure reported is one that
the plants can deliver. The months that fail are those of the joint rule.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..bisection import largest
from ..errors import InputError
from ..optimisation.linearisation import linearise_in_cascade
from ..optimisation.problem import Constraints, JointFirm, Problem, Schedule
from ..optimisation.successive import solver
from ..reservoir import balance
from ..reservoir.network import Stages
from ..units import MCM_PER_M3S_HOUR, MWH_PER_GWH
from .fitting import Duty
from .simulator import JointOperation, Simulator

FIRM_WEIGHT = 100.0
STEP_LIMITS = (1, 0.3, 0.1, 0.03, 0.01, 0.003)
"""The share of its active storage by which a reservoir may leave the last path, in each round."""
SPARE_ROOM = 0.1
"""Of a reservoir's empty room: what it may keep above the programme's storage, where the target allows."""
SCHEDULED = ("storage_mcm", "turbine_mcm", "spill_mcm", "energy_gwh")
HIGHS_OPTIONS: dict[str, Any] = {"output_flag": False}


@dataclass(frozen=True)
class JointOptimum:
    operation: JointOperation
    p2_mw: float
    is_settled: bool = True
    """False where HiGHS failed on a programme, so that more may be possible."""

    @property
    def energy_gwh(self) -> float:
        return self.operation.total.annual_energy_gwh


@dataclass(frozen=True)
class JointLinearisation:
    """Makes the linear programme of a cascade about any path."""

    simulator: Simulator
    duty: Duty
    firm: JointFirm

    @classmethod
    def of(cls, simulator: Simulator, duty: Duty, start: JointOperation) -> "JointLinearisation":
        total = start.total
        firm = JointFirm(
            gwh_per_firm_mw=duty.pattern[total.steps.month] * total.steps.hours / MWH_PER_GWH,
            share_met=1 - total.shortfall_share,
            most_p2_mw=duty.most_p2_mw,
            firm_weight=FIRM_WEIGHT,
        )
        return cls(simulator, duty, firm)

    def about(self, path: JointOperation, step_limit: float = 1.0) -> Problem:
        system, parameters = self.simulator.system, {}
        for name, scheme in system.schemes.items():
            run, below = path.plants[name], system.pool_below(name)
            own = linearise_in_cascade(
                scheme,
                run,
                self.duty.goal.prices(scheme),
                None if below is None else (system.schemes[below], path.plants[below]),
                is_fed=bool(system.links.upstream_of(name) or system.links.discharging_into(name)),
            )
            step_mcm = step_limit * scheme.reservoir.active_mcm
            parameters[name] = replace(
                own,
                inflow_mcm=run.steps.inflow_mcm - path.from_above_mcm(system.links, name),
                lowest_mcm=np.maximum(own.lowest_mcm, run.storage_mcm - step_mcm),
                highest_mcm=np.minimum(own.highest_mcm, run.storage_mcm + step_mcm),
            )
        return Problem(system, parameters, self.duty.goal.dry_share, self.firm)

    def target_gwh(self, p2_mw: float) -> Floats:
        return p2_mw * self.firm.share_met * self.firm.gwh_per_firm_mw

    def worth(self, optimum: JointOptimum) -> float:
        """The programme's objective."""
        total = optimum.operation.total
        firm_gwh = optimum.p2_mw * float(self.firm.gwh_per_firm_mw.sum())
        return (
            float(self.duty.goal.prices(self.simulator.schemes[0]) @ total.energy_gwh)
            + FIRM_WEIGHT * firm_gwh
        )


def optimise_cascade(
    simulator: Simulator,
    duty: Duty,
    start: JointOptimum,
    extend: Constraints | None = None,
) -> JointOptimum:
    """Improve on `start`, a run that holds its firm power. `extend` may add constraints to the model."""
    linearisation = JointLinearisation.of(simulator, duty, start.operation)
    solve = solver(extend, HIGHS_OPTIONS)
    is_constrained = extend is not None or bool(duty.goal.dry_share)
    # The rule knows nothing of added constraints, so it is no yardstick for them.
    best, path = None if is_constrained else start, start
    for step_limit in STEP_LIMITS:
        solution = solve(linearisation.about(path.operation, step_limit), None)
        if not solution.schedules:
            if best is None:
                raise InputError(
                    "No operation of the cascade meets your constraints, or design.min_dry_energy_share, "
                    "together with its water balance and its mandatory releases. Loosen them."
                )
            best = replace(best, is_settled=False)
            break
        followed = _follow(linearisation, solution.schedules, solution.p2_mw, strictly=is_constrained)
        if followed is None:
            continue
        path, worth = followed, linearisation.worth(followed)
        if best is None or is_constrained or worth > linearisation.worth(best):
            best = path
    if best is None:
        raise InputError(
            "The exact physics cannot follow a schedule that meets your constraints. Loosen them."
        )
    if best.p2_mw < start.p2_mw and not is_constrained:
        return replace(_with_firm_power_of(linearisation, start, best), is_settled=best.is_settled)
    return best


def _follow(
    linearisation: JointLinearisation, schedules: Mapping[str, Schedule], p2_mw: float, strictly: bool
) -> JointOptimum | None:
    """The exact physics on the schedules, at the most firm power up to `p2_mw` that they hold."""
    replay = _Replay(linearisation, schedules, p2_mw, strictly)
    held_mw = largest(lambda trial_mw: not replay.short_months(trial_mw).any(), p2_mw, p2_mw)
    return None if replay.short_months(held_mw).any() else replay.as_optimum(held_mw)


def _with_firm_power_of(
    linearisation: JointLinearisation, start: JointOptimum, best: JointOptimum
) -> JointOptimum:
    """`best`, but as `start` before each month that would miss its firm power, for as long as that takes."""
    as_start, months = np.zeros(len(start.operation.total.steps), dtype=bool), 1
    while not as_start.all():
        schedules = {
            name: Schedule(
                *(
                    np.where(as_start, getattr(run, key), getattr(best.operation.plants[name], key))
                    for key in SCHEDULED
                )
            )
            for name, run in start.operation.plants.items()
        }
        replay = _Replay(linearisation, schedules, start.p2_mw, strictly=False)
        is_short = replay.short_months(start.p2_mw)
        if not is_short.any():
            mended = replay.as_optimum(start.p2_mw)
            return max(mended, start, key=linearisation.worth)
        as_start[(np.flatnonzero(is_short)[:, None] - np.arange(months + 1)) % len(as_start)] = True
        months *= 2
    return start


class _Replay:
    """Followed strictly, no plant turbines more than its schedule: a constraint may have asked for that."""

    def __init__(
        self,
        linearisation: JointLinearisation,
        schedules: Mapping[str, Schedule],
        p2_mw: float,
        strictly: bool,
    ) -> None:
        self._linearisation, self._simulator = linearisation, Simulator(linearisation.simulator.system)
        planned = [schedules[name] for name in self._simulator.names]
        self._stages = _stages(linearisation, planned, p2_mw, strictly)
        if strictly:
            most_mcm = np.maximum([scheme.most_draft_mcm for scheme in self._simulator.schemes], 1e-300)
            self._simulator.river.rule_tables[:, balance.SURPLUS_SHARE] = [
                plan.turbine_mcm for plan in planned
            ] / most_mcm

    def short_months(self, p2_mw: float) -> Bools:
        simulator = self._simulator
        simulator.run(
            self._stages, self._linearisation.target_gwh(p2_mw) * MWH_PER_GWH / simulator.steps.hours
        )
        return simulator.shortfall_gwh > 0

    def as_optimum(self, p2_mw: float) -> JointOptimum:
        """The last run."""
        pattern = self._linearisation.duty.pattern[self._simulator.steps.month]
        return JointOptimum(self._simulator.operation(p2_mw * pattern), p2_mw)


def _stages(
    linearisation: JointLinearisation, planned: list[Schedule], p2_mw: float, strictly: bool
) -> Stages:
    """The schedule is the middle stage. Above it is what a month with no surplus can spare; below it, all."""
    simulator = linearisation.simulator
    storage_mcm = np.array([plan.storage_mcm for plan in planned])
    spill_mcm = np.array([plan.spill_mcm for plan in planned])
    outflow_mcm = spill_mcm + [plan.turbine_mcm for plan in planned]
    top_mcm, lowest_mcm = simulator.river.tops, simulator.river.rule_tables[:, balance.LOWEST]
    energy_gwh = sum(plan.energy_gwh for plan in planned)
    has_no_surplus = energy_gwh <= linearisation.target_gwh(p2_mw) * (1 + 1e-6)
    spare_mcm = 0 if strictly else SPARE_ROOM * has_no_surplus * (top_mcm - storage_mcm)
    spills = spill_mcm > 1e-9 * np.maximum(outflow_mcm, top_mcm)
    outlets_m3s = np.where(spills, 1.1 * outflow_mcm, 0) / (simulator.steps.hours * MCM_PER_M3S_HOUR)
    fully_open_m3s = np.maximum(outlets_m3s, simulator.useful_spill_m3s[:, None])
    return Stages(
        curves=np.stack([storage_mcm + spare_mcm, storage_mcm, lowest_mcm, lowest_mcm], axis=1),
        outlets_m3s=np.stack([outlets_m3s, outlets_m3s, outlets_m3s, fully_open_m3s], axis=1),
        column=np.arange(len(simulator.steps)),
    )

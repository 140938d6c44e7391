"""The most firm power, and then the most energy, that a cascade can give with perfect foresight.

It is found by successive linear programming, as for one dam. Each round follows the programme's storages with
the exact physics, drawing further wherever they would miss the target. So every figure reported is one that
the plants can deliver. The months that fail are those of the joint rule.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..bisection import largest
from ..errors import InputError
from ..optimisation.linearisation import linearise_in_cascade
from ..optimisation.problem import JointFirm, Problem
from ..optimisation.solvers import PyomoSolver, Schedule, TiledSolver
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
            may_fail=total.is_short,
            least_gwh=total.firm_gwh * (1 - 1e-6),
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
        return np.where(self.firm.may_fail, self.firm.least_gwh, p2_mw * self.firm.gwh_per_firm_mw)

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
    extend: Callable[[Any], None] | None = None,
) -> JointOptimum:
    """Improve on `start`, a run that holds its firm power. `extend` may add constraints to the model."""
    linearisation = JointLinearisation.of(simulator, duty, start.operation)
    solver = TiledSolver(HIGHS_OPTIONS) if extend is None else PyomoSolver(extend)
    is_constrained = extend is not None or bool(duty.goal.dry_share)
    # The rule knows nothing of added constraints, so it is no yardstick for them.
    best, path = None if is_constrained else start, start
    for step_limit in STEP_LIMITS:
        solution = solver.solve(linearisation.about(path.operation, step_limit))
        if not solution.schedules:
            if best is None:
                raise InputError(
                    "No operation of the cascade meets your constraints, or design.min_dry_energy_share, "
                    "together with its water balance and its mandatory releases. Loosen them."
                )
            return replace(best, is_settled=False)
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
    return best


def _follow(
    linearisation: JointLinearisation, schedules: Mapping[str, Schedule], p2_mw: float, strictly: bool
) -> JointOptimum | None:
    """The exact physics on the schedules, at the most firm power up to `p2_mw` that they hold.

    Followed strictly, no plant turbines more than its schedule, since a constraint may have asked for that.
    """
    simulator = Simulator(linearisation.simulator.system)
    planned = [schedules[name] for name in simulator.names]
    stages, hours = _stages(linearisation, planned, p2_mw, strictly), simulator.steps.hours
    if strictly:
        for rule_table, scheme, plan in zip(
            simulator.river.rule_tables, simulator.schemes, planned, strict=True
        ):
            rule_table[balance.SURPLUS_SHARE] = plan.turbine_mcm / np.maximum(scheme.most_draft_mcm, 1e-300)

    def holds(trial_mw: float) -> bool:
        simulator.run(stages, linearisation.target_gwh(trial_mw) * MWH_PER_GWH / hours)
        return not simulator.shortfall_gwh.any()

    held_mw = largest(holds, p2_mw, p2_mw)
    if not holds(held_mw):
        return None
    return JointOptimum(
        simulator.operation(held_mw * linearisation.duty.pattern[simulator.steps.month]), held_mw
    )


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

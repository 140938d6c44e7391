"""What a cascade gives when each owner runs their own plant for their own firm power."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..bisection import largest
from ..operation.operation import Operation
from ..operation.system import System
from ..units import MWH_PER_GWH
from .fitting import Duty, fit_joint_rule
from .simulator import JointOperation, Simulator, from_above_mcm, joined


@dataclass(frozen=True)
class OwnersAlone:
    operation: JointOperation
    """Judged against `p2_mw`."""
    own_p2_mw: Mapping[str, float]
    """What each holds by itself, on the water that those above let through."""
    p2_mw: float
    """The firm power of their summed output. It passes the sum of their own, as their droughts differ."""


def run_each_alone(
    system: System, duty: Duty, most_mw: Mapping[str, float], *, keeps_full: bool = False
) -> OwnersAlone:
    """Each plant has the cascade's ratio and reliability, a rule fitted as the joint one is, and `most_mw`.

    A backwater depends on the owner below, whose water depends on the owner above. So the levels are those of
    a first run, in which the pools below are taken as full.
    """
    runs: dict[str, Operation] = {}
    if any(system.pool_below(name) for name in system.schemes):
        runs, _ = _run_in_turn(system, duty, most_mw, runs, keeps_full=True)
    runs, own_p2_mw = _run_in_turn(system, duty, most_mw, runs, keeps_full)
    steps = next(iter(runs.values())).steps
    energy_gwh, pattern = np.sum([run.energy_gwh for run in runs.values()], axis=0), duty.pattern[steps.month]

    def holds(p2_mw: float) -> bool:
        target_gwh = p2_mw * pattern * steps.hours / MWH_PER_GWH
        return duty.is_met(np.maximum(target_gwh - energy_gwh, 0), target_gwh)

    p2_mw = largest(holds, duty.most_p2_mw, duty.most_p2_mw)
    return OwnersAlone(joined(runs, p2_mw * pattern), own_p2_mw, p2_mw)


def _run_in_turn(
    system: System,
    duty: Duty,
    most_mw: Mapping[str, float],
    earlier: Mapping[str, Operation],
    keeps_full: bool,
) -> tuple[dict[str, Operation], dict[str, float]]:
    runs: dict[str, Operation] = {}
    own_p2_mw = {}
    for name in system.links.from_the_top:
        scheme = system.schemes[name]
        inflow_mcm = scheme.steps.inflow_mcm + from_above_mcm(runs, system.links, name, len(scheme.steps))
        steps = replace(scheme.steps, inflow_mcm=inflow_mcm, backwater_m=_backwater_m(system, name, earlier))
        simulator = Simulator(System({name: scheme.on(steps)}))
        rule = fit_joint_rule(simulator, replace(duty, most_mw=most_mw[name]), keeps_full=keeps_full)
        runs[name], own_p2_mw[name] = rule.run(simulator).plants[name], duty.p2_of(rule)
    return runs, own_p2_mw


def _backwater_m(system: System, name: str, runs: Mapping[str, Operation]) -> Floats | None:
    below = system.pool_below(name)
    if below is None:
        return None
    scheme = system.schemes[below]
    storage_mcm = runs[below].opening_mcm if runs else scheme.top_mcm[scheme.steps.month]
    return scheme.reservoir.curve.levels_at_volumes(storage_mcm)

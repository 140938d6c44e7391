"""The Pyomo models that users are handed, to extend and solve themselves."""

from typing import Any

import pyomo.core as pyo

from ..errors import InputError
from ..operation.firm_power import Reliability
from ..operation.goal import Goal
from ..operation.operation import Operation
from ..operation.scheme import Scheme
from .linearisation import left_open
from .milp import firm_power_model
from .pyomo_solver import energy_model
from .successive import Linearisation, Optimum, one_dam_problem


def energy_lp(scheme: Scheme, standard: Operation, optimum: Optimum | None, goal: Goal) -> Any:
    """The LP that `optimise` solves, made linear about its optimum.

    The step limit of its last round is there but switched off, as in its first round. It can be a few percent
    of the storage, too little for many an added constraint.
    """
    linearisation = Linearisation.of(scheme, standard, goal)
    if optimum is None:
        return energy_model(linearisation.about(standard))
    model = energy_model(linearisation.about(optimum.operation))
    limited = linearisation.about(optimum.operation, optimum.step_limit_mcm).only_dam
    lowest_mcm, highest_mcm = limited.lowest_mcm.tolist(), limited.highest_mcm.tolist()
    model.step_limit = pyo.Constraint(
        model.months, rule=lambda m, t: (lowest_mcm[t], m.storage[t], highest_mcm[t])
    )
    model.step_limit.deactivate()
    model.hand_over()
    return model


def firm_power_milp(
    scheme: Scheme,
    standard: Operation,
    ratio_range: tuple[float, float],
    reliability: Reliability,
    load_factor: float | None,
) -> Any:
    """The MILP that finds the firm power of the scheme's plant."""
    equipment = scheme.plant.equipment
    if equipment.head_m is None or equipment.efficiency is None or scheme.waterway.loses_head:
        raise InputError("The full MILP needs plant.head_m and plant.efficiency, and no head losses.")
    if scheme.steps.has_minimum_release:
        raise InputError(
            "The full MILP cannot hold reservoir.minimum_release_m3s. Use the LP (integer=False), or remove "
            "that key."
        )
    problem = one_dam_problem(scheme, left_open(scheme, standard))
    return firm_power_model(problem, ratio_range, reliability, load_factor)

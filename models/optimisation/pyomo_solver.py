"""The linear programme built in full in Pyomo, and solved by HiGHS. Slow to import, so it is loaded late."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..arrays import Floats
from ..operation.operation import Operation
from . import formulation
from .problem import Constraints, Parameters, Problem, Schedule, Solution
from .pyomo_model import ReservoirModel, by_month
from .released import add_derived_coefficients
from .user_constraints import add_user_constraints, refuse_if_unsolvable


def energy_model(problem: Problem) -> ReservoirModel:
    """The Pyomo model. One dam's components are on the model itself; a cascade's are on `m.schemes[name]`."""
    m = ReservoirModel(problem.month_count)
    formulation.formulate(m, problem)
    if problem.has_blocks:
        m.index_by_plant()
    else:
        add_derived_coefficients(m, problem)
    m.hand_over()
    return m


def quiet_highs() -> Any:
    from pyomo.contrib.solver.solvers.highs import Highs  # slow to import, and seldom needed

    highs = Highs()
    # HiGHS would print a warning for every coefficient that is updated to zero.
    highs.config.solver_options["output_flag"] = False
    highs.config.load_solutions = False
    highs.config.raise_exception_on_nonoptimal_result = False
    return highs


def _is_solved(model: Any) -> bool:
    return bool(quiet_highs().solve(model).solution_status.name == "optimal")


class PyomoSolver:
    """Builds the model once, lets `extend` add to it, and from then on only updates its parameters."""

    def __init__(self, extend: Constraints | None = None) -> None:
        self._extend = extend
        self._model: Any = None
        self._components: dict[str, dict[str, Any]] = {}
        self._shared: dict[str, Any] = {}
        self._highs = quiet_highs()
        # Only parameters change between solves, and looking for other changes is slow.
        self._highs.config.auto_updates.update_constraints = False
        self._highs.config.auto_updates.update_named_expressions = False

    def solve(self, problem: Problem, near: Operation | None = None) -> Solution:
        is_first = self._model is None
        if is_first:
            self._build(problem)
        else:
            self._update(problem)
        result = self._highs.solve(self._model)
        if result.solution_status.name != "optimal":
            if is_first and self._extend is not None:
                is_unbounded = "unbounded" in result.termination_condition.name.lower()
                built_in = [*self._components.values(), self._shared]
                refuse_if_unsolvable(self._model, built_in, _is_solved, is_unbounded)
                self._model = None
            return Solution(np.nan, {}, has_added_constraints=True)
        result.solution_loader.load_vars()
        schedules = {name: _schedule(components) for name, components in self._components.items()}
        p2_mw = pyo.value(self._shared["p2"]) if problem.joint_firm else np.nan
        return Solution(result.incumbent_objective, schedules, True, p2_mw)

    def _build(self, problem: Problem) -> None:
        self._model = energy_model(problem)
        # Taken before `extend` runs, since it may give their names to components of its own.
        for name, dam in formulation.blocks_of(self._model, problem).items():
            self._components[name] = dict(dam.component_map())
        self._shared = dict(self._model.component_map())
        if self._extend is not None:
            add_user_constraints(self._model, self._extend)
            # Later rounds overwrite any parameter that `extend` changed, so the first does too.
            self._update(problem)

    def _update(self, problem: Problem) -> None:
        for name, parameters in problem.parameters.items():
            _set_parameters(self._components[name], parameters)


def _set_parameters(components: Mapping[str, Any], parameters: Parameters) -> None:
    for field in fields(parameters):
        value = getattr(parameters, field.name)
        if not field.metadata["mutable"] or value is None:
            continue
        if isinstance(value, np.ndarray):
            components[field.name].store_values(by_month(value), check=False)
        else:
            components[field.name].set_value(value)


def _schedule(components: Mapping[str, Any]) -> Schedule:
    def solved(name: str) -> Floats:
        return np.array([pyo.value(month) for month in components[name].values()])

    gain = float(solved("peaking_gain").sum()) if "peaking_gain" in components else 0.0
    return Schedule(solved("storage"), solved("turbine"), solved("spill"), solved("energy"), gain)

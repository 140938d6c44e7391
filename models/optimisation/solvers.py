"""Two ways to hand the linear programme to HiGHS.

`PyomoSolver` builds the model in full, and can solve anything. `TiledSolver` is the fast path: it passes
HiGHS the arrays of tiling.py, and hands any model that cannot be tiled to `PyomoSolver`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import highspy
import numpy as np
import pyomo.core as pyo

from ..arrays import Floats
from ..operation.operation import Operation
from . import peaking
from .formulation import blocks_of, energy_model
from .model import BY_PLANT, by_month
from .problem import Parameters, Problem
from .symbols import evaluated
from .tiling import TiledProgramme, prefix, tile
from .user_constraints import add_user_constraints, refuse_if_unsolvable

# The LP is a chain, already scaled: presolve, scaling and steepest-edge pricing cost more than they save.
HIGHS_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 0,
}

SIMULATED_CONSTRAINTS = frozenset({"continuity", "minimum_release", "firm"}) | peaking.FAMILIES
"""The constraints that a simulation which makes the firm deliveries meets of itself."""


@dataclass(frozen=True)
class Schedule:
    """What one scheme does in each month."""

    storage_mcm: Floats
    turbine_mcm: Floats
    spill_mcm: Floats
    energy_gwh: Floats
    peaking_gain: float = 0.0
    """Over the record, in GWh at the mean price."""


@dataclass(frozen=True)
class Solution:
    objective: float
    schedules: Mapping[str, Schedule]
    """By the scheme's name. Empty, and the objective NaN, where the constraints cannot all hold."""
    has_added_constraints: bool
    """Whether the model may ask more of a path than `SIMULATED_CONSTRAINTS`."""
    p2_mw: float = np.nan
    """A cascade's firm power."""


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

    def __init__(self, extend: Callable[[Any], None] | None = None) -> None:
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
        for name, dam in blocks_of(self._model, problem).items():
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


class TiledSolver:
    """Solves one design's programmes, each starting from the basis of the one before."""

    def __init__(self, options: Mapping[str, Any] = HIGHS_OPTIONS) -> None:
        self._highs: Any = highspy.Highs()
        for option, value in options.items():
            self._highs.setOptionValue(option, value)
        self._basis: Any = None
        self._has_added_constraints = False

    def solve(self, problem: Problem, near: Operation | None = None) -> Solution:
        """`near` is the path that one dam's `problem` is linear about. The first solve starts from it."""
        lp = tile(problem)
        if lp is None:
            # Built anew each time, since the model's very form may depend on its parameters.
            return PyomoSolver().solve(problem)
        families = {constraint.rpartition(".")[2].partition("[")[0] for constraint in lp.constraints}
        self._has_added_constraints |= not families <= SIMULATED_CONSTRAINTS
        # HiGHS's tolerances are absolute, so a brook and a great river are brought to one size.
        unit_mcm = max(float(np.abs(lp.net_inflow_mcm).mean()), 1e-12) / 10
        self._pass_model(lp, unit_mcm)
        if self._basis is not None:
            self._highs.setBasis(self._basis)
        elif near is not None:
            columns = _columns_of(near, lp, problem.only_dam)
            # A family may also have been tightened under its old name.
            self._has_added_constraints |= not lp.is_met_by(columns)
            start = highspy.HighsSolution()
            start.col_value = (columns / unit_mcm).tolist()
            self._highs.setSolution(start)
        if not self._run():
            return Solution(np.nan, {}, self._has_added_constraints)
        self._basis = self._highs.getBasis()
        columns = np.array(self._highs.getSolution().col_value) * unit_mcm
        solved = {name: columns[own] for name, own in lp.variables.items()}
        schedules = {
            name: _tiled_schedule(lp, solved, prefix(place) if problem.has_blocks else "")
            for place, name in enumerate(problem.system.schemes)
        }
        p2_mw = float(solved["p2"][0]) if problem.joint_firm else np.nan
        return Solution(float(lp.cost @ columns) + lp.offset, schedules, self._has_added_constraints, p2_mw)

    def _pass_model(self, lp: TiledProgramme, unit_mcm: float) -> None:
        row_count, column_count = lp.matrix.shape
        largest_cost = max(float(np.abs(lp.cost).max()), 1e-12)
        is_integer = np.zeros(column_count, dtype=np.int32)
        self._highs.passModel(
            column_count, row_count, lp.matrix.nnz, highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMaximize, 0.0, lp.cost / largest_cost,
            lp.lower / unit_mcm, lp.upper / unit_mcm, lp.row_lower / unit_mcm, lp.row_upper / unit_mcm,
            lp.matrix.indptr, lp.matrix.indices, lp.matrix.data, is_integer,
        )  # fmt: skip

    def _run(self) -> bool:
        """A long drought with varying head is ill-conditioned, and can defeat the quick options."""
        self._highs.run()
        for method in ("simplex", "ipm"):
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                break
            self._highs.clearSolver()
            self._highs.resetOptions()
            self._highs.setOptionValue("output_flag", False)
            self._highs.setOptionValue("solver", method)
            self._highs.run()
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _tiled_schedule(lp: TiledProgramme, solved: Mapping[str, Floats], scheme: str) -> Schedule:
    """`scheme` is the prefix of its names."""
    storage, turbine, spill, energy = (evaluated(lp.expressions[scheme + name], solved) for name in BY_PLANT)
    gain = lp.expressions.get(f"{scheme}peaking_gain")
    gain_gwh = 0.0 if gain is None else float(evaluated(gain, solved).sum())
    return Schedule(storage, turbine, spill, energy, gain_gwh)


def _columns_of(path: Operation, lp: TiledProgramme, parameters: Parameters) -> Floats:
    efficient_mcm = np.minimum(path.turbine_mcm, parameters.efficient_mcm)
    known = {
        "storage": path.storage_mcm,
        "efficient": efficient_mcm,
        "extra": path.turbine_mcm - efficient_mcm,
        "spill": path.spill_mcm,
    }
    if parameters.block_share is not None:
        # A steady flow, which needs no pond.
        for block, share in enumerate(parameters.block_share.T):
            known[f"block_turbine[{block}]"] = share * path.turbine_mcm
    return np.concatenate([known.get(name, np.zeros(len(path.steps))) for name in lp.variables])

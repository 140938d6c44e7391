"""The fast path to HiGHS: it passes the arrays of tiling.py, and never loads Pyomo.

Any model that cannot be tiled is handed to `PyomoSolver`, which builds it in full and can solve anything.
"""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from ..arrays import Floats
from ..operation.operation import Operation
from . import peaking
from .model import BY_PLANT
from .problem import Parameters, Problem, Schedule, Solution
from .symbols import evaluated
from .tiling import TiledProgramme, prefix, tile

# The LP is a chain, already scaled: presolve, scaling and steepest-edge pricing cost more than they save.
HIGHS_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 0,
}

SIMULATED_CONSTRAINTS = frozenset({"continuity", "minimum_release", "firm"}) | peaking.FAMILIES
"""The constraints that a simulation which makes the firm deliveries meets of itself."""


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
            from .pyomo_solver import PyomoSolver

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

"""The formulation as arrays, without a Python loop over the months.

`tile` runs the formulation's own functions on a stand-in for the Pyomo model. Each rule is called once, with
a symbolic month (symbols.py), and its row is repeated down the record. The stand-in knows only what is sure
to tile, and refuses all else. The one thing asked of a rule is that it learn of the month from its argument
alone, and not by counting its own calls or by testing the argument's type.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import partial
from itertools import compress
from typing import Any, NoReturn

import numpy as np
from scipy.sparse import coo_array

from ..arrays import Floats
from . import formulation
from .model import MAXIMISE, BlockBounds, Bounds, Declaration, Month, Term
from .problem import JointFirm, Parameters, Problem
from .symbols import (
    AllMonths,
    ByBlock,
    CannotTileError,
    EveryMonth,
    Linear,
    Monthly,
    Relation,
    Total,
    as_linear,
    rolled,
)


@dataclass(frozen=True)
class TiledProgramme:
    """Maximise cost . x + offset, with lower <= x <= upper and row_lower <= matrix x <= row_upper.

    Columns run through the months of each variable in turn, and rows through those of each constraint. One
    that is indexed by load block too has an entry for each, named as in `pond[3]`. In a cascade each name
    starts with its scheme's `prefix`, and a variable for the whole record has one column.
    """

    variables: dict[str, slice]
    """The columns of each."""
    constraints: tuple[str, ...]
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    matrix: Any
    row_lower: Floats
    row_upper: Floats
    expressions: dict[str, Linear]
    """Each monthly component, in terms of the variables."""
    net_inflow_mcm: Floats
    """The right-hand side of continuity, which gives the problem's size."""

    def is_met_by(self, columns: Floats) -> bool:
        """Whether these values keep every bound and row, but for rounding."""
        rows = self.matrix @ columns
        misses = (self.lower - columns, columns - self.upper, self.row_lower - rows, rows - self.row_upper)
        return bool(max(miss.max() for miss in misses) <= 1e-6 * np.abs(columns).max())


def prefix(place: int) -> str:
    """Of the names of a cascade's scheme, by its place in the system."""
    return f"{place}."


def tile(problem: Problem) -> TiledProgramme | None:
    """The programme as arrays, or None if it cannot be tiled."""
    declared = _Declared(problem.month_count)
    try:
        formulation.formulate(_StandIn(declared), problem)
        return declared.programme()
    except Exception:
        # Pyomo and NumPy reject the symbols with errors of their own. A real fault recurs in the full model.
        return None


class _Declared:
    """What the formulation has declared so far."""

    def __init__(self, month_count: int) -> None:
        self.month_count = month_count
        self.readable: dict[str, Any] = {"months": AllMonths()}
        self.bounds: dict[str, tuple[Floats, Floats]] = {}
        self.constraints: dict[str, Relation] = {}
        self.objectives: dict[str, Total] = {}

    def add(self, kind: dict[str, Any], name: str, component: object) -> None:
        if name in self.readable or name in self.constraints or name in self.objectives:
            raise CannotTileError(f"{name} is declared twice.")
        kind[name] = component

    def each_month(self, coefficient: Floats | float) -> Floats:
        return np.full(self.month_count, coefficient, dtype=np.float64)

    def programme(self) -> TiledProgramme:
        (objective,) = self.objectives.values()
        cost, offset = self._summed(objective)
        ends = np.cumsum([len(lower) for lower, _ in self.bounds.values()]).tolist()
        variables = dict(zip(self.bounds, map(slice, [0, *ends], ends), strict=False))
        entries: list[tuple[Any, Any, Any]] = []
        row_lower, row_upper = [], []
        first_row = 0
        for relation in self.constraints.values():
            row_entries, constants = self._rows(relation.left, first_row, variables)
            entries += row_entries
            row_lower.append(relation.least - constants)
            row_upper.append(relation.most - constants)
            first_row += len(constants)
        values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
        matrix = coo_array((values, (rows, columns)), shape=(first_row, len(cost))).tocsc()
        matrix.eliminate_zeros()
        is_continuity = [name.endswith("continuity") for name in self.constraints]
        return TiledProgramme(
            variables=variables,
            constraints=tuple(self.constraints),
            cost=cost,
            offset=offset,
            lower=np.concatenate([lower for lower, _ in self.bounds.values()]),
            upper=np.concatenate([upper for _, upper in self.bounds.values()]),
            matrix=matrix,
            row_lower=np.concatenate(row_lower),
            row_upper=np.concatenate(row_upper),
            expressions={
                name: each[EveryMonth()] for name, each in self.readable.items() if isinstance(each, Monthly)
            },
            net_inflow_mcm=np.concatenate(list(compress(row_lower, is_continuity))),
        )

    def _rows(
        self, left: Linear | Total, first_row: int, variables: dict[str, slice]
    ) -> tuple[list[tuple[Any, Any, Any]], Floats]:
        """The values, rows and columns of one constraint's entries, and each row's constant."""
        if isinstance(left, Total):
            values, constant = self._summed(left)
            return [(values, np.full(len(values), first_row), np.arange(len(values)))], np.array([constant])
        months, entries = np.arange(self.month_count), []
        for (name, lag), coefficient in left.terms.items():
            own = variables[name]
            columns = own.start + (months - lag) % (own.stop - own.start)
            entries.append((self.each_month(coefficient), first_row + months, columns))
        return entries, self.each_month(left.offset)

    def _summed(self, total: Total) -> tuple[Floats, float]:
        """A sum's coefficient for every column, and its constant."""
        coefficients = {name: np.zeros(self.month_count) for name in self.bounds}
        for (name, lag), coefficient in total.summand.terms.items():
            coefficients[name] += rolled(coefficient, -lag)
        by_column = [
            each if len(lower) == len(each) else each.sum(keepdims=True)
            for each, (lower, _) in zip(coefficients.values(), self.bounds.values(), strict=True)
        ]
        return np.concatenate(by_column), float(self.each_month(total.summand.offset).sum())


@dataclass(frozen=True)
class _StandIn:
    """A `Model` that takes declarations for every month or for the whole record, and nothing else."""

    _declared: _Declared
    _prefix: str = ""

    def __getattr__(self, name: str) -> Any:
        name = name if name == "months" else self._prefix + name
        if name not in self._declared.readable:
            raise CannotTileError(f"{name} is not a parameter, variable or expression.")
        return self._declared.readable[name]

    def add_blocks(self, names: Sequence[str]) -> None:
        blocks = {name: _StandIn(self._declared, prefix(place)) for place, name in enumerate(names)}
        self._add_readable("schemes", blocks)

    def add_parameters(self, parameters: Parameters | JointFirm) -> None:
        if isinstance(parameters, Parameters) and parameters.block_share is not None:
            self._add_readable("blocks", range(parameters.block_share.shape[1]))
        for field in fields(parameters):
            value = getattr(parameters, field.name)
            if isinstance(value, np.ndarray) and value.ndim == 2:
                self._add_readable(field.name, ByBlock(tuple(Monthly(Linear({}, each)) for each in value.T)))
            elif isinstance(value, np.ndarray):
                self._add_readable(field.name, Monthly(Linear({}, value.astype(np.float64, copy=False))))
            elif value is not None:
                self._add_readable(field.name, as_linear(value))

    def add_variable(self, name: str, bounds: Bounds, doc: str) -> None:
        lower, upper = bounds(EveryMonth())
        self._add_readable(name, Monthly(Linear({(self._prefix + name, 0): 1.0})))
        self._declared.bounds[self._prefix + name] = self._bound(lower, -np.inf), self._bound(upper, np.inf)

    def add_single_variable(self, name: str, bounds: tuple[Term, Term], doc: str) -> None:
        lower, upper = self._bound(bounds[0], -np.inf), self._bound(bounds[1], np.inf)
        self._add_readable(name, Linear({(self._prefix + name, 0): 1.0}))
        self._declared.bounds[self._prefix + name] = lower[:1], upper[:1]

    def add_block_variable(self, name: str, bounds: BlockBounds, doc: str) -> None:
        for block in self.blocks:
            self.add_variable(f"{name}[{block}]", partial(_in_block, bounds, block), doc)
        self._add_readable(name, ByBlock(tuple(getattr(self, f"{name}[{block}]") for block in self.blocks)))

    def total(self, term: Callable[[Month], Term]) -> Total:
        return Total(as_linear(term(EveryMonth())))

    def Expression(self, *index: Any, doc: str = "") -> Declaration:
        def declare(rule: Callable[..., Term]) -> None:
            self._add_readable(rule.__name__, Monthly(as_linear(self._for_every_month(rule, index))))

        return declare

    def Constraint(self, *index: Any, doc: str = "") -> Declaration:
        def declare(rule: Callable[..., Term]) -> None:
            name = rule.__name__
            if len(index) == 2 and index[0] is self.months and index[1] is self.blocks:
                relations = {f"{name}[{block}]": rule(self, EveryMonth(), block) for block in self.blocks}
            else:
                relations = {name: self._for_every_month(rule, index) if index else rule(self)}
            for name, relation in relations.items():
                if not isinstance(relation, Relation) or not isinstance(
                    relation.left, Linear if index else Total
                ):
                    _refuse(rule, "is not a linear relation")
                self._declared.add(self._declared.constraints, self._prefix + name, relation)

        return declare

    def Objective(self, *, sense: Any, doc: str = "") -> Declaration:
        def declare(rule: Callable[..., Term]) -> None:
            total = rule(self)
            if sense != MAXIMISE or not isinstance(total, Total):
                _refuse(rule, "does not maximise a sum over the record")
            self._declared.add(self._declared.objectives, rule.__name__, total)

        return declare

    def _add_readable(self, name: str, component: object) -> None:
        self._declared.add(self._declared.readable, self._prefix + name, component)

    def _for_every_month(self, rule: Callable[..., Term], index: tuple[Any, ...]) -> Term:
        if len(index) != 1 or index[0] is not self.months:
            _refuse(rule, "is not indexed by the months")
        return rule(self, EveryMonth())

    def _bound(self, bound: Term, unbounded: float) -> Floats:
        linear = as_linear(unbounded if bound is None else bound)
        if linear.terms:
            raise CannotTileError("A bound holds a variable.")
        return self._declared.each_month(linear.offset)


def _in_block(bounds: BlockBounds, block: int, month: Month) -> tuple[Term, Term]:
    return bounds(month, block)


def _refuse(rule: Callable[..., Term], why: str) -> NoReturn:
    raise CannotTileError(f"{rule.__name__} {why}.")

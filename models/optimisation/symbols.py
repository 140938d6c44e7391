"""Linear algebra on a month that stands for every month at once.

A rule that is given this month can index components with it and step back from it. Whatever else it tries,
such as comparing it, counting the months or reading a parameter's value, raises an error. So a rule that
returns at all has said the same thing of every month.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from ..arrays import Floats

Coefficient = Floats | float
"""One for each month, or one for all."""


class CannotTileError(Exception):
    """The model does something that may differ from month to month, or that only Pyomo understands."""


class Opaque:
    """Refuses the questions that Python would otherwise answer by default."""

    __array_ufunc__ = None

    def _refuse(self, *_: Any) -> NoReturn:
        raise CannotTileError(f"A {type(self).__name__} has no value until the model is built in full.")

    __bool__ = __eq__ = __ne__ = __hash__ = __iter__ = __repr__ = __getattr__ = _refuse


@dataclass(frozen=True, eq=False, repr=False)
class EveryMonth(Opaque):
    _lag: int = 0


class AllMonths(Opaque):
    """Stands in for the model's set of months."""

    def prevw(self, month: EveryMonth, step: int = 1) -> EveryMonth:
        """As Pyomo's: the month `step` before, wrapping round from the first to the last."""
        return EveryMonth(month._lag + step)


@dataclass(frozen=True, eq=False, repr=False)
class Linear(Opaque):
    """offset[t] + the sum of coefficient[t] x variable[t - lag], for every month t."""

    terms: dict[tuple[str, int], Coefficient]
    """By the variable's name and its lag."""
    offset: Coefficient = 0.0

    def __add__(self, other: object) -> "Linear":
        other = as_linear(other)
        terms = dict(self.terms)
        for key, coefficient in other.terms.items():
            terms[key] = terms[key] + coefficient if key in terms else coefficient
        return Linear(terms, self.offset + other.offset)

    def __mul__(self, other: object) -> "Linear":
        other = as_linear(other)
        if self.terms and other.terms:
            raise CannotTileError("A product of variables is not linear.")
        expression, factor = (self, other.offset) if self.terms else (other, self.offset)
        terms = {key: coefficient * factor for key, coefficient in expression.terms.items()}
        return Linear(terms, expression.offset * factor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Linear":
        return self * (1 / divisor)

    def __neg__(self) -> "Linear":
        return self * -1.0

    def __sub__(self, other: object) -> "Linear":
        other = as_linear(other)
        terms = dict(self.terms)
        for key, coefficient in other.terms.items():
            terms[key] = terms.get(key, 0.0) - coefficient
        return Linear(terms, self.offset - other.offset)

    def __rsub__(self, other: object) -> "Linear":
        return as_linear(other) - self

    def __le__(self, other: object) -> "Relation":
        return Relation(self - other, -np.inf, 0.0)

    def __ge__(self, other: object) -> "Relation":
        return Relation(self - other, 0.0, np.inf)

    def __eq__(self, other: object) -> "Relation":  # type: ignore[override]
        return Relation(self - other, 0.0, 0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Total(Opaque):
    """A linear expression summed over the record. It can only be compared with a number."""

    summand: Linear

    def __le__(self, limit: float) -> "Relation":
        return Relation(self, -np.inf, float(limit))

    def __ge__(self, limit: float) -> "Relation":
        return Relation(self, float(limit), np.inf)


@dataclass(frozen=True, eq=False, repr=False)
class Relation(Opaque):
    """least <= left <= most."""

    left: Linear | Total
    least: float
    most: float


@dataclass(frozen=True, eq=False, repr=False)
class Monthly(Opaque):
    """Stands in for a parameter, variable or expression that is indexed by month."""

    _linear: Linear

    def __getitem__(self, month: object) -> Linear:
        if not isinstance(month, EveryMonth):
            raise CannotTileError("One month is singled out.")
        if month._lag == 0:
            return self._linear
        terms = {
            (name, lag + month._lag): rolled(coefficient, month._lag)
            for (name, lag), coefficient in self._linear.terms.items()
        }
        return Linear(terms, rolled(self._linear.offset, month._lag))


@dataclass(frozen=True, eq=False, repr=False)
class ByBlock(Opaque):
    """Stands in for a parameter or variable that is indexed by month and load block."""

    _blocks: tuple[Monthly, ...]

    def __getitem__(self, index: tuple[object, int]) -> Linear:
        month, block = index
        return self._blocks[block][month]


def rolled(coefficient: Coefficient, lag: int) -> Coefficient:
    """For each month, the coefficient of `lag` months before."""
    if lag and isinstance(coefficient, np.ndarray):
        # As np.roll, which takes several times as long.
        split = -lag % len(coefficient)
        return np.concatenate((coefficient[split:], coefficient[:split]))
    return coefficient


def evaluated(linear: Linear, variables: Mapping[str, Floats]) -> Floats:
    """An expression's value in each month, given those of the variables."""
    terms = (coefficient * rolled(variables[name], lag) for (name, lag), coefficient in linear.terms.items())
    return np.asarray(sum(terms, start=linear.offset))


def as_linear(value: object) -> Linear:
    if isinstance(value, Linear):
        return value
    if isinstance(value, int | float):
        return Linear({}, float(value))
    raise CannotTileError(f"A {type(value).__name__} is neither a number nor a linear expression.")

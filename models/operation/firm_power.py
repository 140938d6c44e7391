"""The largest firm power that the standard rule holds at a given reliability.

The standard rule keeps as much water as any rule that meets the same targets can, so nothing that may fall
short only when the pool is empty holds more.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..bisection import TOLERANCE, largest
from ..reservoir import balance
from .operation import MISSED_BY, SHORT_BY, Operation
from .scheme import Scheme


@dataclass(frozen=True)
class Reliability:
    """The least share of years, or of months, in which the targets must be met; and how far they may fail."""

    share: float
    monthly: bool = False
    max_shortfall: float = 1.0
    """The share of its target by which any month may fall short. 1 is no limit."""

    @property
    def limits_shortfall(self) -> bool:
        return self.max_shortfall < 1

    def _periods(self, months: int) -> int:
        return months if self.monthly else months // 12

    def allowed_failures(self, months: int) -> int:
        """floor((1 - R) N), for a reliability R and N years or months."""
        return math.floor((1 - self.share) * self._periods(months) + 1e-9)

    def failures(self, is_short: Bools) -> int:
        """One short month fails its year."""
        if self.monthly:
            return int(np.count_nonzero(is_short))
        return int(np.count_nonzero(np.bincount(is_short.nonzero()[0] // 12)))

    def of(self, is_short: Bools) -> float:
        """The reliability reached: 1 - failures / N."""
        return 1 - self.failures(is_short) / self._periods(len(is_short))

    def holds(self, is_short: Bools) -> bool:
        return self.failures(is_short) <= self.allowed_failures(len(is_short))

    def within_limit(self, firm_gwh: Floats, target_gwh: Floats, rounding: float = SHORT_BY) -> bool:
        """Whether every month makes at least (1 - max_shortfall) of its target."""
        if not self.limits_shortfall:
            return True
        return bool(np.all(firm_gwh >= (1 - self.max_shortfall - rounding) * target_gwh))

    def is_met_by(self, run: Operation) -> bool:
        """Whether a run fails neither too often nor too far."""
        return self.holds(run.is_short) and self.within_limit(run.firm_gwh, run.target_gwh)


def seasonal_pattern(wet_months: tuple[int, ...], ratio: float) -> Floats:
    """Twelve targets, January first, as multiples of the dry-season power P2."""
    return np.where(np.isin(np.arange(1, 13), wet_months), float(ratio), 1.0)


def is_firm(scheme: Scheme, rule_table: Floats, reliability: Reliability) -> bool:
    """Whether the targets are met often and nearly enough, and missed only with an empty pool."""
    return _is_firm(scheme.run(rule_table), reliability)


def _is_firm(run: Operation, reliability: Reliability) -> bool:
    out, short = run.results, run.misses_target
    if not reliability.holds(short):
        return False
    above_empty = out[balance.END][short] > run.rule_table[balance.LOWEST][short]
    is_within_limit = reliability.within_limit(out[balance.ENERGY], out[balance.ASKED], rounding=MISSED_BY)
    return not above_empty.any() and is_within_limit


def turbines_limit(scheme: Scheme, target_mw: Floats) -> bool:
    """Whether a little more firm power would fall short with water in the pool."""
    run = scheme.run(scheme.rule_table(1.001 * target_mw))
    return bool(np.any(run.results[balance.REASON][run.is_short] == balance.CAPACITY))


def firm_power_mw(
    scheme: Scheme,
    pattern: Floats,
    reliability: Reliability,
    load_factor: float | None = None,
    rule_table: Callable[[Floats], Floats] | None = None,
    tolerance: float = TOLERANCE,
) -> float:
    """The largest multiple of `pattern` that a given plant holds: P2, for a seasonal pattern.

    `rule_table` turns twelve targets into a rule table, by default that of the standard rule.
    """
    rule_table = rule_table or scheme.rule_table
    limit = scheme.plant.most_firm_mw(load_factor) / float(pattern.max())
    holds = scheme.shortfall_test(lambda run: _is_firm(run, reliability))
    return largest(lambda scale_mw: holds(rule_table(scale_mw * pattern)), limit, limit, tolerance)

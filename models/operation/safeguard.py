"""Keep a fitted rule from leaning on the luck of one record.

A curve fitted to a record draws the pool just as low as that record's droughts allow, and other droughts then
find it too low. So the rule must also be about as reliable as the standard rule on a long synthetic record.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats
from ..bisection import bisect
from ..hydrology.climate import change_variability
from ..hydrology.record import Record
from ..hydrology.synthetic import synthetic_inflows
from ..reservoir import balance
from ..reservoir.steps import TimeSteps
from .firm_power import Reliability
from .operation import SHORT_BY, Operation
from .rules import Rule
from .scheme import Scheme

SYNTHETIC_YEARS = 500
VARIABILITY_FACTOR = 1.25
"""On each month's spread. A record may understate it, and the years that only just hold decide the curve:
with the record's own spread they are so few that the curve hangs on the seed."""
SEED = 2**64
"""Beyond any seed that a study file can hold, so the synthetic trial never sees these years."""
FEWEST_YEARS = 5
"""Fewer than a range of firm power needs: these years only ever make a rule safer."""
ALLOWED_LOSS = 0.1
"""On the synthetic years, a rule may fail more often than the standard rule by this share of the failures
that the reliability allows: one year in a hundred at 90%."""
QUANTILE_TOLERANCE = 1 / 256


def synthetic_steps(record: Record, steps: TimeSteps) -> TimeSteps | None:
    """One long record like `record`, with the losses and releases of its `steps`. None if it is too short."""
    if record.years < FEWEST_YEARS:
        return None
    varied_mcm, _ = change_variability(record.months, record.inflow_mcm, VARIABILITY_FACTOR)
    inflow_mcm = synthetic_inflows(replace(record, inflow_mcm=varied_mcm), 1, SYNTHETIC_YEARS, SEED)[0]
    return steps.take(np.arange(len(inflow_mcm)) % len(steps)).with_inflow(inflow_mcm)


def safe_floors_mcm(scheme: Scheme, standard: Operation, reliability: Reliability) -> Floats:
    """The least storage at each month's end that fails no year (or month) that the standard rule meets.

    Those that it fails may fall as far short as the reliability allows.
    """
    failed = standard.is_short
    if not reliability.monthly:
        failed = np.repeat(failed.reshape(-1, 12).any(axis=1), 12)
    results = standard.results.copy()
    results[balance.ASKED, failed] = (1 - reliability.max_shortfall) * standard.target_gwh[failed]
    return scheme.safe_floors_mcm(replace(standard, results=results))


@dataclass(frozen=True)
class Safeguard:
    """A rule that keeps the pool as full as it can, on synthetic years: the yardstick for a fitted one."""

    scheme: Scheme
    plain: Rule
    standard: Operation
    reliability: Reliability

    @classmethod
    def of(cls, scheme: Scheme, synthetic: TimeSteps, plain: Rule, reliability: Reliability) -> Self:
        scheme = scheme.on(synthetic)
        return cls(scheme, plain, plain.run(scheme), reliability)

    def passes(self, rule: Rule) -> bool:
        """Whether `rule` falls short, and passes any limit on shortfall, about as seldom as the yardstick."""
        return self._passes(rule.run(self.scheme, self.standard.start_mcm))

    @cached_property
    def _standard_reliability(self) -> float:
        return self.reliability.of(self.standard.is_short)

    def _passes(self, run: Operation) -> bool:
        reliability, standard = self.reliability, self.standard
        loss = self._standard_reliability - reliability.of(run.is_short)
        if reliability.limits_shortfall:
            deepest = reliability.max_shortfall + SHORT_BY
            within_limit = reliability.of(run.shortfall_share > deepest)
            loss = max(loss, reliability.of(standard.shortfall_share > deepest) - within_limit)
        return loss <= ALLOWED_LOSS * (1 - reliability.share) + 1e-9

    @cached_property
    def lowest_curve_mcm(self) -> Floats:
        """The lowest rule curve that passes, among the quantiles of each calendar month's safe floors.

        A curve above it keeps more water, so a search that stays above it need not run these years again.
        """
        scheme, standard = self.scheme, self.standard
        floors_mcm = np.sort(standard.by_year(safe_floors_mcm(scheme, standard, self.reliability)), axis=0)

        def curve_mcm(exceedance: float) -> Floats:
            rank = round((1 - exceedance) * (len(floors_mcm) - 1))
            return np.asarray(np.clip(floors_mcm[rank], scheme.lowest_mcm, scheme.top_mcm))

        table_passes = scheme.shortfall_test(self._passes, standard.start_mcm)

        def passes(exceedance: float) -> bool:
            return table_passes(replace(self.plain, curve_mcm=curve_mcm(exceedance)).rule_table(scheme))

        exceedance, _ = bisect(passes, 0.0, 1.0, absolute=QUANTILE_TOLERANCE)
        return curve_mcm(exceedance)

"""An adaptive rule: the rule curve moves with a forecast of the coming months, made from past inflows."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..reservoir.steps import TimeSteps
from .firm_power import Reliability
from .goal import Goal
from .rule_fitting import climb, scorer
from .rules import SAFETY_MARGINS, Rule
from .safeguard import Safeguard
from .scheme import Scheme

LEAD_MONTHS = 3
MEMORY_MONTHS = 2
MOST_GAIN = 2.0


@dataclass(frozen=True)
class Forecast:
    """For each calendar month, a regression of the next three months' inflow on the last two months'."""

    usual_mcm: Floats
    slope: Floats
    gain: Floats
    """The share of the forecast excess by which the curve is lowered."""

    def shift_mcm(self, scheme: Scheme) -> Floats:
        month = scheme.steps.month
        excess_mcm = self.slope[month] * (_recent_mcm(scheme.steps) - self.usual_mcm[month])
        return np.nan_to_num(-self.gain[month] * excess_mcm)


def _recent_mcm(steps: TimeSteps) -> Floats:
    """The inflow of the months just before each one; unknown at the record's start."""
    sums = np.convolve(steps.inflow_mcm, np.ones(MEMORY_MONTHS), "valid")
    return np.append(np.full(MEMORY_MONTHS, np.nan), sums[:-1])


def fit_forecast(steps: TimeSteps) -> Forecast:
    """Least squares for each calendar month: slope = cov(recent, coming) / var(recent)."""
    recent = _recent_mcm(steps)
    coming = np.convolve(steps.inflow_mcm, np.ones(LEAD_MONTHS), "valid")
    coming = np.append(coming, np.full(LEAD_MONTHS - 1, np.nan))
    usual, slope = np.zeros(12), np.zeros(12)
    for month in range(12):
        known = (steps.month == month) & np.isfinite(recent + coming)
        x, y = recent[known], coming[known]
        if len(x) > 2 and x.std() > 1e-9 * x.mean():
            usual[month], slope[month] = x.mean(), np.cov(x, y)[0, 1] / x.var(ddof=1)
    return Forecast(usual, slope, np.zeros(12))


def fit_adaptive_rule(
    scheme: Scheme, curve_rule: Rule, reliability: Reliability, goal: Goal, safeguard: Safeguard | None = None
) -> Rule:
    """Add a forecast to a fitted rule curve, and refit the curve together with each month's gain.

    A forecast can draw the pool below any curve, so the result is moved back toward `curve_rule` until the
    safeguard passes it.
    """
    forecast = fit_forecast(scheme.steps)
    score = scorer(scheme, Rule(curve_rule.target_mw).run(scheme), reliability, goal)

    def rule_of(values: Floats) -> Rule:
        return replace(curve_rule, curve_mcm=values[:12], adjustment=replace(forecast, gain=values[12:]))

    curve_mcm = scheme.top_mcm if curve_rule.curve_mcm is None else curve_rule.curve_mcm
    start = np.append(curve_mcm, np.zeros(12))
    low = np.append(safeguard.lowest_curve_mcm if safeguard else scheme.lowest_mcm, np.zeros(12))
    high = np.append(scheme.top_mcm, np.full(12, MOST_GAIN))
    best = climb(start, lambda values: score(rule_of(values).run(scheme)), low, high)
    if safeguard is None:
        return rule_of(best)
    for margin in SAFETY_MARGINS:
        rule = rule_of((1 - margin) * best + margin * start)
        if score(rule.run(scheme)) > -np.inf and safeguard.passes(rule):
            break
    return rule

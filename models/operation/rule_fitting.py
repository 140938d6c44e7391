"""Fit a rule curve, which needs no foresight."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from ..arrays import Floats
from ..reservoir import balance
from .firm_power import Reliability
from .goal import Goal
from .operation import Operation
from .rules import Rule
from .safeguard import Safeguard, safe_floors_mcm
from .scheme import Scheme

SHORTFALL_WEIGHT = 4
"""The kWh of surplus that a fitted rule must gain for each further kWh by which it falls short."""
WORTH_HAVING = 1e-5
"""A change must gain this share of the score, or the curve stays where it is, which is the safer."""


def scorer(
    scheme: Scheme, standard: Operation, reliability: Reliability, goal: Goal
) -> Callable[[Operation], float]:
    """Score a rule's run by its energy or revenue, less its shortfalls.

    The deduction keeps a rule from trading firm energy for a little surplus. A rule scores -inf if it fails
    more often than both the standard rule and the reliability allow, falls further short than its limit,
    falls short unrationed with water in the pool, or takes water that the standard rule leaves to the river
    and to other users.
    """
    allowed = max(reliability.allowed_failures(len(scheme.steps)), reliability.failures(standard.is_short))
    prices, target_gwh, is_dry = goal.prices(scheme), standard.target_gwh, ~scheme.steps.is_wet
    least_gwh, has_releases = target_gwh * (1 - 1e-7), scheme.steps.has_releases

    def score(run: Operation) -> float:
        energy_gwh = run.energy_gwh
        short = energy_gwh < least_gwh
        if reliability.failures(short) > allowed:
            return -np.inf
        if not reliability.within_limit(energy_gwh, target_gwh):
            return -np.inf
        if not {balance.EMPTY, balance.HEDGING}.issuperset(run.results[balance.REASON][short].tolist()):
            return -np.inf
        if has_releases and not run.releases_as(standard):
            return -np.inf
        worth = float(prices @ energy_gwh)
        if goal.blocks:
            worth += float(goal.peaking_gain(scheme, run).sum())
        if goal.dry_share:
            # Wet-season energy beyond what the share allows will be given up.
            worth *= min(1.0, energy_gwh[is_dry].sum() / max(goal.dry_share * energy_gwh.sum(), 1e-300))
        return worth - SHORTFALL_WEIGHT * float((target_gwh - energy_gwh)[short].sum())

    return score


def climb(
    start: Floats, score: Callable[[Floats], float], low: Floats, high: Floats, halvings: int = 6
) -> Floats:
    """Coordinate search: move one value at a time between `low` and `high`, with strides that halve."""
    best, best_score = start, score(start)
    for stride in (0.5**n for n in range(1, halvings + 1)):
        for _ in range(4):
            before = best_score
            for i, sign in product(range(len(start)), (1, -1)):
                trial = best.copy()
                trial[i] = min(max(best[i] + sign * stride * (high[i] - low[i]), low[i]), high[i])
                if trial[i] == best[i]:
                    continue
                trial_score = score(trial)
                if trial_score > best_score + WORTH_HAVING * abs(trial_score):
                    best, best_score = trial, trial_score
            if best_score == before:
                break
    return best


def fit_rule_curve(
    scheme: Scheme,
    plain: Rule,
    optimum: Operation | None,
    reliability: Reliability,
    goal: Goal,
    safeguard: Safeguard | None = None,
) -> Rule:
    """Add to `plain` the twelve storages above which to turbine surplus, at the same reliability.

    The search starts from the best of several percentiles of the optimum's storage paths, each raised to
    the safe floors. It stays above the lowest curve that the safeguard passes.
    """
    standard = plain.run(scheme)
    score = scorer(scheme, standard, reliability, goal)
    safe = standard.by_year(safe_floors_mcm(scheme, standard, reliability)).max(axis=0)
    starts: Iterable[Floats] = [safe]
    if optimum is not None:
        starts = np.percentile(optimum.by_year(optimum.storage_mcm), [100, 90, 75, 50, 25, 0], axis=0)
    lowest_mcm = safeguard.lowest_curve_mcm if safeguard else scheme.lowest_mcm
    curves = [scheme.top_mcm]
    for start in starts:
        curves.append(np.clip(np.maximum(start, safe), lowest_mcm, scheme.top_mcm))

    # The search tries many curves twice, and each new one differs from the best so far in a month or two.
    scores: dict[bytes, float] = {}
    best_run, best_score = standard, -np.inf

    def score_curve(curve_mcm: Floats) -> float:
        nonlocal best_run, best_score
        key = curve_mcm.tobytes()
        if key not in scores:
            run = scheme.run_with_curve(best_run, curve_mcm)
            scores[key] = score(run)
            if scores[key] > best_score:
                best_run, best_score = run, scores[key]
        return scores[key]

    curve = climb(max(curves, key=score_curve), score_curve, lowest_mcm, scheme.top_mcm)
    return replace(plain, curve_mcm=curve)

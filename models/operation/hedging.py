"""Hedging: ration power while the pool is low, so that a drought's shortfall is spread over more months.

A rationed month is a short month, and counts against the reliability like any other.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from ..arrays import Floats, Ints
from ..bisection import bisect, largest
from ..reservoir import balance, runs
from .firm_power import Reliability
from .operation import SHORT_BY
from .rules import Rule
from .scheme import Scheme

TOLERANCE = 1e-3
"""Of the firm power, and of the active storage for a trigger."""
FLOOR_ROUNDING = 1e-5
"""Safe floors are found from above, and may be too high by this share."""
JUST_BELOW = 1 - 1e-9
"""A factor on triggers, so that a pool that stands exactly at one, as a full pool may, is not rationed."""


def fit_hedging(scheme: Scheme, target_mw: Floats) -> Rule:
    """Ration when the pool opens a month unusually low, so that shortfalls are more frequent but shallower.

    The trigger is a percentile of the standard rule's opening storages. It and the ration are chosen for
    the least sum of squared shortfalls.
    """
    plain = Rule(target_mw)
    standard = plain.run(scheme)
    triggers = np.percentile(standard.by_year(standard.opening_mcm), [2, 5, 10, 15, 20, 30, 50], axis=0)
    rules = [
        replace(plain, hedge_below_mcm=trigger * JUST_BELOW, hedge_share=share)
        for trigger, share in product(triggers, (0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5))
    ]
    return min(rules, key=lambda rule: float((rule.run(scheme).shortfall_share ** 2).sum()))


def hedge_within_limit(scheme: Scheme, target_mw: Floats, max_shortfall: float) -> Rule:
    """Ration by `max_shortfall`, as late as still lets the ration be made through every drought on record.

    A month is at risk where the standard rule falls further short than that, or ends it with less than the
    ration will need from then on. Each calendar month's trigger is the least opening storage that would put
    none of its months at risk.
    """
    share = 1 - max_shortfall
    rationed, standard = Rule(share * target_mw).run(scheme), Rule(target_mw).run(scheme)
    floors_mcm, ration_gwh = scheme.safe_floors_mcm(rationed), rationed.firm_gwh
    ends_low = standard.storage_mcm < floors_mcm * (1 - FLOOR_ROUNDING)
    is_at_risk = ends_low | (standard.energy_gwh < ration_gwh * (1 - SHORT_BY))
    triggers_mcm = np.zeros(12)
    for month in np.unique(scheme.steps.month[is_at_risk]):
        at_risk = np.flatnonzero(is_at_risk & (scheme.steps.month == month))
        triggers_mcm[month] = _trigger_mcm(scheme, target_mw, at_risk, floors_mcm, ration_gwh)
    return Rule(target_mw, hedge_below_mcm=triggers_mcm * JUST_BELOW, hedge_share=share)


def _trigger_mcm(
    scheme: Scheme, target_mw: Floats, at_risk: Ints, floors_mcm: Floats, ration_gwh: Floats
) -> float:
    """The least opening storage at which these steps, unrationed, make the ration and keep their floors."""
    trials = scheme.on(scheme.steps.take(at_risk))
    rule_table, out = trials.rule_table(target_mw), trials.new_results()

    def is_too_low(opening_mcm: float) -> bool:
        openings_mcm = np.full(len(at_risk), opening_mcm)
        runs.separate_steps(trials.packed_tables, trials.steps.table, rule_table, out, openings_mcm)
        ends_low = out[balance.END] < floors_mcm[at_risk]
        return bool(np.any(ends_low | (out[balance.ENERGY] < ration_gwh[at_risk])))

    highest_opening_mcm = float(scheme.top_mcm[trials.steps.month[0] - 1])
    return bisect(is_too_low, 0.0, highest_opening_mcm, absolute=TOLERANCE * scheme.reservoir.active_mcm)[1]


def hedged_targets_mw(
    scheme: Scheme, standard_mw: Floats, reliability: Reliability, load_factor: float | None
) -> Floats:
    """The standard rule's firm power, raised as far as `hedge_within_limit` keeps the reliability.

    The standard rule runs the pool dry, so a limit on shortfall holds its firm power near what never fails.
    Rationing early lets the periods that may fail do so within the limit.
    """
    if not (standard_mw.any() and scheme.stores):
        return standard_mw

    def holds(factor: float) -> bool:
        if factor <= 1:
            return True
        run = hedge_within_limit(scheme, factor * standard_mw, reliability.max_shortfall).run(scheme)
        lacks_turbines = np.any(run.results[balance.REASON][run.is_short] == balance.CAPACITY)
        return not lacks_turbines and reliability.is_met_by(run)

    most = scheme.plant.most_firm_mw(load_factor) / float(standard_mw.max())
    return standard_mw * largest(holds, 1.0, max(most, 1.0), TOLERANCE)

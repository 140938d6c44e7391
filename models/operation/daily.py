"""Run a monthly rule on the record's shorter steps, to catch the spill and the dry spells that months hide.

They are days or ten-day periods. Here both are called days.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints
from ..bisection import largest
from ..hydrology.record import PERIODS_A_MONTH, Record, ten_day_lengths
from ..reservoir import balance
from ..reservoir.steps import TimeSteps
from .firm_power import Reliability
from .operation import Operation
from .rules import Rule
from .scheme import Scheme

LEAST_SHARE = 1e-3
MOST_RATIONING_ROUNDS = 36


def _daily_rule_table(scheme: Scheme, monthly: Operation, days: TimeSteps) -> Floats:
    """The rule table of `monthly`, for each day, with no rationing.

    Limits are set for the month's end. A rule curve or flood limit that falls, and a minimum that rises,
    move there evenly through the month; one that gives more room applies from the first day.
    """
    counts = np.diff(days.first_of_months, append=len(days))
    rule_table = monthly.rule_table.copy()
    rule_table[balance.HEDGE_BELOW] = 0
    rule_table[balance.GUIDE] = np.clip(
        rule_table[balance.GUIDE], rule_table[balance.LOWEST], rule_table[balance.TOP]
    )
    daily = np.repeat(rule_table, counts, axis=1)
    month_hours = monthly.steps.hours
    hours_gone = np.cumsum(days.hours) - np.repeat(np.cumsum(month_hours) - month_hours, counts)
    share_to_go = 1 - hours_gone / np.repeat(month_hours, counts)
    for row, only in ((balance.GUIDE, np.maximum), (balance.TOP, np.maximum), (balance.LOWEST, np.minimum)):
        fall_mcm = np.roll(rule_table[row], 1) - rule_table[row]
        daily[row] += share_to_go * np.repeat(only(fall_mcm, 0), counts)
    if not scheme.stores:
        daily[balance.LOWEST] = daily[balance.TOP]
    return daily


def _monthly_reasons(daily: Operation, first_days: Ints) -> Floats:
    """A month is known by what made it fall short, or else by what set most of its days."""
    reasons = daily.results[balance.REASON]
    has_reason = reasons == np.arange(len(balance.REASONS))[:, None]
    usual = np.add.reduceat(has_reason, first_days, axis=1, dtype=int).argmax(axis=0)
    fault = np.maximum.reduceat(reasons * daily.is_short, first_days)
    return np.where(fault > 0, fault, usual)


def run_day_by_day(scheme: Scheme, monthly: Operation, days: TimeSteps) -> Operation:
    """The days of `run_daily`, before they are summed.

    Each month is rationed, or not, by the storage that it opens with on these steps. The monthly run gives a
    first guess of those months. Each round then settles at least one more month of every drought, since a
    month's opening storage depends only on the months before it.
    """
    daily_scheme, rule_table = scheme.on(days), _daily_rule_table(scheme, monthly, days)
    first_days, triggers_mcm = days.first_of_months, monthly.rule_table[balance.HEDGE_BELOW]
    counts = np.diff(first_days, append=len(days))
    is_rationed = monthly.opening_mcm < triggers_mcm
    for _ in range(MOST_RATIONING_ROUNDS):
        rule_table[balance.HEDGE_BELOW] = np.repeat(np.where(is_rationed, np.inf, 0), counts)
        run = daily_scheme.run(rule_table)
        opens_low = run.opening_mcm[first_days] < triggers_mcm
        if np.array_equal(opens_low, is_rationed):
            break
        is_rationed = opens_low
    return run


def run_daily(scheme: Scheme, monthly: Operation, days: TimeSteps) -> Operation:
    """The rule table of `monthly` run on the days of the same months, summed back to months."""
    first_days = days.first_of_months
    last_days = np.append(first_days[1:], len(days)) - 1
    run = run_day_by_day(scheme, monthly, days)
    results = np.add.reduceat(run.results, first_days, axis=1)
    results[balance.END] = run.storage_mcm[last_days]
    area_days = np.add.reduceat(run.results[balance.MEAN_AREA] * days.days, first_days)
    results[balance.MEAN_AREA] = area_days / monthly.steps.days
    results[balance.REASON] = _monthly_reasons(run, first_days)
    firm_gwh = np.add.reduceat(run.firm_gwh, first_days)
    return Operation(monthly.steps, run.start_mcm, monthly.rule_table, results, firm_gwh)


def share_held_by_day(scheme: Scheme, rule: Rule, days: TimeSteps, reliability: Reliability) -> float:
    """The share of a rule's targets that holds when one short day fails its month. Hedging is left aside.

    Monthly steps count on water that comes late in the month, and on floods that in truth spill.
    """
    daily_scheme, first_days = scheme.on(days), days.first_of_months
    rule_table = _daily_rule_table(scheme, replace(rule, hedge_below_mcm=None).run(scheme), days)
    full_mw = rule_table[balance.TARGET_MW].copy()

    def holds(share: float) -> bool:
        rule_table[balance.TARGET_MW] = rule_table[balance.FIRM_MW] = share * full_mw
        run = daily_scheme.run(rule_table)
        if not reliability.holds(np.logical_or.reduceat(run.is_short, first_days)):
            return False
        firm_gwh, target_gwh = np.add.reduceat([run.firm_gwh, run.target_gwh], first_days, axis=1)
        return reliability.within_limit(firm_gwh, target_gwh)

    return _largest_share(holds)


def rationed_share_held_by_day(
    scheme: Scheme, rule: Rule, days: TimeSteps, reliability: Reliability
) -> float:
    """The share of a hedging rule's targets that holds by day, with its triggers as they are."""

    def holds(share: float) -> bool:
        monthly = replace(rule, target_mw=share * rule.target_mw).run(scheme)
        return reliability.is_met_by(run_daily(scheme, monthly, days))

    return _largest_share(holds)


def _largest_share(holds: Callable[[float], bool]) -> float:
    if not holds(LEAST_SHARE):
        return 0.0
    return largest(holds, guess=1.0, limit=1.0, tolerance=1e-3)


def by_day(months: TimeSteps, inflow_mcm: Floats) -> TimeSteps:
    """The same months as days."""
    return _divided(months, inflow_mcm, months.days, np.full(len(inflow_mcm), 24.0))


def by_ten_days(months: TimeSteps, inflow_mcm: Floats) -> TimeSteps:
    """The same months as three periods each."""
    return _divided(months, inflow_mcm, PERIODS_A_MONTH, 24 * ten_day_lengths(months.days).astype(np.float64))


def _divided(months: TimeSteps, inflow_mcm: Floats, counts: Ints | int, hours: Floats) -> TimeSteps:
    """Each month as `counts` steps of these lengths, with its losses and releases spread evenly."""
    days = months.take(np.repeat(np.arange(len(months)), counts))
    part = hours / days.hours
    return replace(
        days,
        inflow_mcm=inflow_mcm,
        hours=hours,
        evaporation_m=days.evaporation_m * part,
        seepage_m=days.seepage_m * part,
        rain_m=days.rain_m * part,
        seepage_share=days.seepage_share * part,
        fixed_environmental_mcm=days.fixed_environmental_mcm * part,
        withdrawal_mcm=days.withdrawal_mcm * part,
    )


def steps_within_months(months: TimeSteps, record: Record) -> TimeSteps | None:
    """None where the record has only months."""
    if record.ten_daily_mcm is not None:
        return by_ten_days(months, record.ten_daily_mcm)
    return None if record.daily_mcm is None else by_day(months, record.daily_mcm)

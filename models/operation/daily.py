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


def _steps_per_month(days: TimeSteps) -> Ints:
    return np.diff(days.first_of_months, append=len(days))


def limit_by_day(limit_mcm: Floats, days: TimeSteps, *, is_ceiling: bool = True) -> Floats:
    """A limit on storage that is set for each month's end (the last axis), for each day.

    A ceiling that falls, and a floor that rises, move there evenly through the month. One that gives more
    room applies from the first day.
    """
    counts = _steps_per_month(days)
    month_hours = np.add.reduceat(days.hours, days.first_of_months)
    hours_gone = np.cumsum(days.hours) - np.repeat(np.cumsum(month_hours) - month_hours, counts)
    share_to_go = 1 - hours_gone / np.repeat(month_hours, counts)
    fall_mcm = np.roll(limit_mcm, 1, axis=-1) - limit_mcm
    tightening_mcm = np.maximum(fall_mcm, 0) if is_ceiling else np.minimum(fall_mcm, 0)
    still_allowed_mcm = share_to_go * np.repeat(tightening_mcm, counts, axis=-1)
    return np.asarray(np.repeat(limit_mcm, counts, axis=-1) + still_allowed_mcm)


def daily_rule_table(scheme: Scheme, monthly_table: Floats, days: TimeSteps) -> Floats:
    """A monthly rule table for each day, with no rationing."""
    rule_table = monthly_table.copy()
    rule_table[balance.HEDGE_BELOW] = 0
    rule_table[balance.GUIDE] = np.clip(
        rule_table[balance.GUIDE], rule_table[balance.LOWEST], rule_table[balance.TOP]
    )
    daily = np.repeat(rule_table, _steps_per_month(days), axis=1)
    for row in (balance.GUIDE, balance.TOP, balance.LOWEST):
        daily[row] = limit_by_day(rule_table[row], days, is_ceiling=row != balance.LOWEST)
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
    daily_scheme, rule_table = scheme.on(days), daily_rule_table(scheme, monthly.rule_table, days)
    first_days, triggers_mcm = days.first_of_months, monthly.rule_table[balance.HEDGE_BELOW]
    counts = _steps_per_month(days)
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
    return summed_to_months(run_day_by_day(scheme, monthly, days), monthly.steps, monthly.rule_table)


def summed_to_months(run: Operation, months: TimeSteps, rule_table: Floats) -> Operation:
    days = run.steps
    first_days = days.first_of_months
    last_days = np.append(first_days[1:], len(days)) - 1
    results = np.add.reduceat(run.results, first_days, axis=1)
    results[balance.END] = run.storage_mcm[last_days]
    area_days = np.add.reduceat(run.results[balance.MEAN_AREA] * days.days, first_days)
    results[balance.MEAN_AREA] = area_days / months.days
    results[balance.REASON] = _monthly_reasons(run, first_days)
    firm_gwh = np.add.reduceat(run.firm_gwh, first_days)
    return Operation(months, run.start_mcm, rule_table, results, firm_gwh)


def share_held_by_day(scheme: Scheme, rule: Rule, days: TimeSteps, reliability: Reliability) -> float:
    """The share of a rule's targets that holds when one short day fails its month. Hedging is left aside.

    Monthly steps count on water that comes late in the month, and on floods that in truth spill.
    """
    daily_scheme, first_days = scheme.on(days), days.first_of_months
    rule_table = daily_rule_table(scheme, replace(rule, hedge_below_mcm=None).run(scheme).rule_table, days)
    full_mw = rule_table[balance.TARGET_MW].copy()

    def holds(share: float) -> bool:
        rule_table[balance.TARGET_MW] = rule_table[balance.FIRM_MW] = share * full_mw
        run = daily_scheme.run(rule_table)
        if not reliability.holds(np.logical_or.reduceat(run.is_short, first_days)):
            return False
        firm_gwh, target_gwh = np.add.reduceat([run.firm_gwh, run.target_gwh], first_days, axis=1)
        return reliability.within_limit(firm_gwh, target_gwh)

    return largest_share(holds)


def rationed_share_held_by_day(
    scheme: Scheme, rule: Rule, days: TimeSteps, reliability: Reliability
) -> float:
    """The share of a hedging rule's targets that holds by day, with its triggers as they are."""

    def holds(share: float) -> bool:
        monthly = replace(rule, target_mw=share * rule.target_mw).run(scheme)
        return reliability.is_met_by(run_daily(scheme, monthly, days))

    return largest_share(holds)


def largest_share(holds: Callable[[float], bool]) -> float:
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

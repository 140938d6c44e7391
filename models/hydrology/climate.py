"""Climate cases: a record with its mean, its seasons or its variability changed."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..bisection import bisect
from .record import Months, calendar_months, days_in, ten_day_lengths

STEEPEST_POWER = 50.0


def _respread(values: Floats, factor: float) -> Floats:
    """The same mean with `factor` times the sd, or as near to it as flows can come without going negative.

    x' = mean + factor (x - mean). Where that would be negative, x' = a x^b, fitted to the mean and sd.
    """
    mean = values.mean()
    stretched = mean + factor * (values - mean)
    if stretched.min() >= 0:
        return np.asarray(stretched)

    def raised(power: float) -> Floats:
        shape = (values / values.max()) ** power
        return np.asarray(shape * mean / shape.mean())

    wanted_sd = factor * values.std()

    def is_too_even(power: float) -> bool:
        return bool(raised(power).std() <= wanted_sd)

    if is_too_even(STEEPEST_POWER):
        return raised(STEEPEST_POWER)
    # Every run comes here, and SciPy's root finders take a quarter of a second to load.
    power, _ = bisect(is_too_even, 1.0, STEEPEST_POWER, relative=1e-13)
    return raised(power)


def change_variability(months: Months, inflow_mcm: Floats, factor: float) -> tuple[Floats, list[int]]:
    """Scale each calendar month's sd about its mean. Also returns the months (1 to 12) that fell short."""
    changed = inflow_mcm.copy()
    short = []
    for month in range(12):
        rows = (calendar_months(months) == month) & ~np.isnan(inflow_mcm)
        if rows.any():
            changed[rows] = _respread(inflow_mcm[rows], factor)
            if changed[rows].std() < 0.99 * factor * inflow_mcm[rows].std() - 1e-12:
                short.append(month + 1)
    return changed, short


def rescale_days(months: Months, daily_mcm: Floats, old_mcm: Floats, new_mcm: Floats) -> Floats:
    """Days that sum to the new months and keep their pattern. Water added to a dry month is spread evenly."""
    days = days_in(months)
    old = np.repeat(old_mcm, days)
    pattern = np.divide(daily_mcm, old, out=np.repeat(1 / days, days), where=old > 0)
    return np.asarray(pattern * np.repeat(new_mcm, days))


def rescale_ten_days(months: Months, ten_daily_mcm: Floats, old_mcm: Floats, new_mcm: Floats) -> Floats:
    """As `rescale_days`, for ten-day periods."""
    lengths = ten_day_lengths(days_in(months))
    daily_mcm = rescale_days(months, np.repeat(ten_daily_mcm / lengths, lengths), old_mcm, new_mcm)
    return np.add.reduceat(daily_mcm, np.cumsum(lengths) - lengths)


def monthly_factors(
    wet_months: Sequence[int],
    mean_factor: float,
    wet_factor: float,
    dry_factor: float,
    by_month: Sequence[float] | None,
) -> Floats:
    """The factor on each calendar month's flow, January first: the product of all that apply to it."""
    by_season = np.where(np.isin(np.arange(1, 13), wet_months), wet_factor, dry_factor)
    return np.asarray(mean_factor * by_season * np.array(by_month or 1))

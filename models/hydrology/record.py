"""An inflow record in whole water years."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints
from ..units import MCM_PER_M3S_DAY

Months = NDArray[np.datetime64]

PERIODS_A_MONTH = 3
"""In a ten-daily record."""


def calendar_months(months: Months) -> Ints:
    """0 for January to 11 for December."""
    return months.astype(np.int64) % 12


def days_in(months: Months) -> Ints:
    ends = (months + 1).astype("datetime64[D]")
    return np.asarray(ends - months.astype("datetime64[D]")).astype(np.int64)


def ten_day_lengths(month_days: Ints) -> Ints:
    """The days in each period of these months: ten, ten, and the rest of the month."""
    tens = np.full(len(month_days), 10)
    return np.column_stack([tens, tens, month_days - 20]).ravel()


def monthly_means(months: Months, values: Floats) -> Floats:
    """The mean of each calendar month, January first, leaving out NaN. NaN where a month has no value."""
    known = ~np.isnan(values)
    month = calendar_months(months)[known]
    counts = np.bincount(month, minlength=12)
    return np.bincount(month, values[known], minlength=12) / np.where(counts > 0, counts, np.nan)


def years_to_see_failures(failures: int, reliability: float) -> int:
    """The years in which so many are expected to fail: N = n / (1 - R), rounded up. 0 where none may."""
    return math.ceil(failures / (1 - reliability) - 1e-9) if reliability < 1 else 0


@dataclass(frozen=True)
class Record:
    """Monthly inflows in whole water years, each starting with the wet season.

    Years dropped for gaps are left out, so `months` may jump by whole years.
    """

    months: NDArray[np.datetime64]
    """datetime64[M]."""
    inflow_mcm: Floats
    wet_months: tuple[int, ...]
    """Calendar months, January being 1, from the first month of the water year."""
    daily_mcm: Floats | None = None
    """Every day of those months, in order, where the source was daily."""
    ten_daily_mcm: Floats | None = None
    """Three periods for each of those months, where the source was ten-daily."""

    def monthly_part(self, which: slice) -> "Record":
        """Some of its water years, without their shorter steps."""
        return Record(self.months[which], self.inflow_mcm[which], self.wet_months)

    def each_month(self, amount: float | tuple[float, ...]) -> Floats:
        """Twelve monthly amounts, January first, or one a year that is spread by days."""
        if isinstance(amount, tuple):
            return np.array(amount)[self.calendar_month]
        year_days = np.repeat(self.days.reshape(-1, 12).sum(axis=1), 12)
        return np.asarray(amount * self.days / year_days)

    @property
    def years(self) -> int:
        return len(self.months) // 12

    @cached_property
    def calendar_month(self) -> Ints:
        """0 for January to 11 for December."""
        return calendar_months(self.months)

    @cached_property
    def days(self) -> Ints:
        return days_in(self.months)

    @cached_property
    def hours(self) -> Floats:
        return self.days.astype(np.float64) * 24

    @cached_property
    def is_wet(self) -> Bools:
        return np.isin(self.calendar_month + 1, self.wet_months)

    @property
    def mean_annual_mcm(self) -> float:
        return float(self.inflow_mcm.sum()) / self.years

    @property
    def mean_flow_m3s(self) -> float:
        return float(self.inflow_mcm.sum() / self.days.sum()) / MCM_PER_M3S_DAY

    @cached_property
    def flow_m3s(self) -> Floats:
        return self.inflow_mcm / self.days / MCM_PER_M3S_DAY

    @cached_property
    def annual_mcm(self) -> Floats:
        return np.asarray(self.inflow_mcm.reshape(-1, 12).sum(axis=1))

    @cached_property
    def start_years(self) -> Ints:
        """The calendar year in which each water year begins."""
        return self.months[::12].astype(np.int64) // 12 + 1970

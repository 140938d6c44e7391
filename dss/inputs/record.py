"""From the river's inflows to the record that the designs are tried on."""

import calendar
from collections.abc import Sequence
from dataclasses import replace

from ...models.arrays import Floats
from ...models.errors import InputError
from ...models.hydrology import seasons, synthetic
from ...models.hydrology.climate import change_variability, monthly_factors, rescale_days, rescale_ten_days
from ...models.hydrology.record import Months, Record, calendar_months, years_to_see_failures
from ...models.hydrology.trend import mann_kendall
from ..figures import first_few, plural
from ..notes import Notes
from ..study.climate import ClimateSection
from ..study.synthetic import SyntheticSection
from .inflow import River

TREND_SIGNIFICANCE = 0.05
FAILURES_TO_SEE = 2
"""A record should be long enough to hold this many failing years at the reliability asked."""
SHORT_RECORD_YEARS = 20
MOST_YEARS_NAMED = 12


def _month_names(months: Sequence[int]) -> str:
    return ", ".join(calendar.month_name[month] for month in months)


def wet_season(river: River, wet_months: Sequence[int] | None, notes: Notes) -> tuple[int, ...]:
    """The wet months in water-year order: those given, or the record's run of months above its mean."""
    if wet_months:
        return seasons.in_water_year_order(wet_months)
    if absent := river.absent_months:
        raise InputError(
            f"{river.file}: the record has no whole {', '.join(absent)}. Give at least one whole year."
        )
    wet = seasons.default_wet_months(river.months, river.inflow_mcm)
    note = "The record's run of months with more than its mean flow."
    if not wet:
        wet = tuple(int(month) + 1 for month in calendar_months(river.months[:6]))
        note = "The river has no seasons, so the record's first six months stand for the wet one."
    notes.assume("design.wet_months", list(wet), note)
    return wet


def with_climate(river: River, climate: ClimateSection, wet_months: Sequence[int], notes: Notes) -> River:
    """The river under a climate case. Its shorter steps still sum to its months."""
    changes = [name for name, value in climate if value not in (1, None)]
    if not changes:
        return river
    notes.use("climate", climate, *changes)
    inflow_mcm = river.inflow_mcm
    if climate.variability_factor != 1:
        inflow_mcm, short = change_variability(river.months, inflow_mcm, climate.variability_factor)
        if short:
            notes.warn(
                f"The flows of {_month_names(short)} cannot be made {climate.variability_factor:g} times as "
                "variable without going negative. They are as variable as their mean allows."
            )
    factors = monthly_factors(
        wet_months, climate.mean_factor, climate.wet_factor, climate.dry_factor, climate.monthly_factors
    )
    inflow_mcm = inflow_mcm * factors[calendar_months(river.months)]
    daily = river.daily_mcm
    if daily is not None:
        daily = rescale_days(river.months, daily, river.inflow_mcm, inflow_mcm)
    ten_daily = river.ten_daily_mcm
    if ten_daily is not None:
        ten_daily = rescale_ten_days(river.months, ten_daily, river.inflow_mcm, inflow_mcm)
    return replace(river, inflow_mcm=inflow_mcm, daily_mcm=daily, ten_daily_mcm=ten_daily)


def _warn_of_gaps(record: Record, dropped: Months, notes: Notes) -> None:
    named = first_few(dropped.astype(str).tolist(), MOST_YEARS_NAMED)
    total = record.years + len(dropped)
    notes.warn(
        f"Gaps in the record leave out {len(dropped)} of its {total} water years, starting {named}. "
        "The years on either side are run as if one followed the other.",
        serious=len(dropped) > total / 4,
    )


def _warn_if_short(record: Record, reliability: float, notes: Notes) -> None:
    wanted = max(years_to_see_failures(FAILURES_TO_SEE, reliability), SHORT_RECORD_YEARS)
    if record.years < wanted:
        years = plural(record.years, "whole water year")
        notes.warn(
            f"The record is short: {years}, where a reliability of {100 * reliability:g}% calls for {wanted} "
            "or more. It may well miss the drought that decides the design.",
            serious=record.years < wanted / FAILURES_TO_SEE,
            bias="either",
        )


def _warn_of_trend(record: Record, notes: Notes) -> None:
    trend = mann_kendall(record.start_years, record.annual_mcm)
    if trend and trend.p_value < TREND_SIGNIFICANCE and trend.slope_mcm_per_year:
        per_decade = 10 * trend.slope_mcm_per_year / record.mean_annual_mcm
        chance = "p < 0.001" if trend.p_value < 0.001 else f"p = {trend.p_value:.3f}"
        notes.warn(
            f"The annual inflow has a {'rising' if per_decade > 0 else 'falling'} trend of "
            f"{abs(per_decade):.1%} of its mean a decade (Mann-Kendall, {chance}), so the past may mislead. "
            "Try the recent years alone, or a [climate] case.",
            bias="either",
        )


def water_years(
    river: River, climate: ClimateSection, wet_months: Sequence[int] | None, reliability: float, notes: Notes
) -> Record:
    """Apply the climate case and cut the river to whole water years.

    The default wet months come from the river as recorded, so that climate cases stay comparable.
    """
    wet = wet_season(river, wet_months, notes)
    river = with_climate(river, climate, wet, notes)
    record, dropped = seasons.whole_water_years(
        river.months, river.inflow_mcm, river.daily_mcm, wet, river.ten_daily_mcm
    )
    if not record.years:
        raise InputError(
            f"{river.file}: from {river.months[0]} to {river.months[-1]} there is no whole water year: "
            f"twelve months without a gap from {calendar.month_name[wet[0]]}. Give a longer record, "
            "or fill its gaps."
        )
    notes.assume(
        "inflow.water_years",
        f"{record.months[0]} to {record.months[-1]}",
        f"The {record.years} whole water years used. Months before and after them are left out.",
    )
    if len(dropped):
        _warn_of_gaps(record, dropped, notes)
    _warn_if_short(record, reliability, notes)
    _warn_of_trend(record, notes)
    return record


def synthetic_records(section: SyntheticSection, record: Record, notes: Notes) -> Floats | None:
    """Synthetic inflows, a row for each record. None where they are turned off or the record is too short."""
    if not section.records:
        return None
    if record.years < synthetic.FEWEST_YEARS:
        notes.warn(
            f"Synthetic records need {synthetic.FEWEST_YEARS} whole years to copy, "
            "so firm power has no confidence range."
        )
        return None
    notes.use("synthetic", section)
    return synthetic.synthetic_inflows(record, section.records, None, section.seed)

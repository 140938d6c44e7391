"""The inflows at the dam, from a gauge or from rainfall."""

import calendar
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...models.arrays import Bools, Floats, Ints
from ...models.errors import InputError
from ...models.hydrology import runoff
from ...models.hydrology.record import PERIODS_A_MONTH, Months, days_in, monthly_means
from ...models.units import MCM_PER_MM_KM2
from ..notes import Notes
from ..readers.records import read_flows, read_rainfall
from ..study.inflow import InflowSection, RecordFileSection, RegressionSection

FEWEST_FIT_MONTHS = 12
WEAK_R_SQUARED = 0.7
TRANSFER_RANGE = (0.5, 1.5)
CATCHMENT_MISMATCH = 0.1
BELIEVABLE_RUNOFF_MM = (5.0, 6000.0)
"""Mean yearly runoff, from desert rivers to the wettest monsoon slopes."""


@dataclass(frozen=True)
class River:
    """Inflows at the dam, in consecutive months."""

    months: Months
    inflow_mcm: Floats
    """NaN where a month is missing."""
    daily_mcm: Floats | None
    """Every day of those months, where the source is a daily gauge."""
    file: str
    method: Literal["gauge", "transfer", "rational", "regression"]
    catchment_km2: float | None = None
    synthetic: bool = False
    regression: runoff.RunoffFit | None = None
    ten_daily_mcm: Floats | None = None
    """Three periods for each of those months, where the source is a ten-daily gauge."""

    @property
    def monthly_mean_mcm(self) -> Floats:
        """Over every whole month, January first."""
        return monthly_means(self.months, self.inflow_mcm)

    @property
    def absent_months(self) -> list[str]:
        """The names of the calendar months that are never whole."""
        means = zip(calendar.month_name[1:], self.monthly_mean_mcm, strict=True)
        return [name for name, mean in means if np.isnan(mean)]

    def scaled(self, factor: float) -> "River":
        """With its flows multiplied, at every time step that it has."""
        return replace(
            self,
            inflow_mcm=self.inflow_mcm * factor,
            daily_mcm=None if self.daily_mcm is None else self.daily_mcm * factor,
            ten_daily_mcm=None if self.ten_daily_mcm is None else self.ten_daily_mcm * factor,
        )

    def during(self, is_inside: Bools) -> "River":
        """Only these of its months, at every time step that it has."""

        def cut(values: Floats | None, steps_a_month: Ints | int) -> Floats | None:
            return None if values is None else values[np.repeat(is_inside, steps_a_month)]

        return replace(
            self,
            months=self.months[is_inside],
            inflow_mcm=self.inflow_mcm[is_inside],
            daily_mcm=cut(self.daily_mcm, days_in(self.months)),
            ten_daily_mcm=cut(self.ten_daily_mcm, PERIODS_A_MONTH),
        )


def _options(section: RecordFileSection, *, rainfall: bool = False) -> dict[str, Any]:
    names = set(RecordFileSection.model_fields) - ({"negatives"} if rainfall else set())
    return {name: getattr(section, name) for name in names}


def _months(series: pd.Series) -> Months:
    return np.asarray(np.datetime64(str(series.index[0]), "M") + np.arange(len(series)))


def _catchment_km2(
    section: InflowSection, site_km2: float | None, complete: bool | None, notes: Notes
) -> float | None:
    from_dem_km2 = None if complete is False else site_km2
    if section.catchment_km2 is not None:
        notes.use("inflow", section, "catchment_km2")
        if from_dem_km2 and abs(section.catchment_km2 / from_dem_km2 - 1) > CATCHMENT_MISMATCH:
            notes.warn(
                f"[inflow] catchment_km2 is {section.catchment_km2:,g}, but the DEM drains "
                f"{from_dem_km2:,.1f} km2 to the dam. The study's figure is used; check it and the dam "
                "point.",
                bias="either",
            )
        return section.catchment_km2
    if from_dem_km2:
        notes.assume("inflow.catchment_km2", from_dem_km2, "Area that the DEM drains to the dam, km2.")
    elif section.rainfall or section.gauge_catchment_km2:
        why = "there is no DEM to measure it on"
        if site_km2 is not None:
            why = f"it runs off the edge of the DEM, which holds only {site_km2:,.1f} km2 of it"
        raise InputError(
            f"{section.rainfall or section.file}: inflows from this record need the dam's catchment, "
            f"and {why}. Set catchment_km2 in [inflow]."
        )
    return from_dem_km2


def _regressed_mm(
    section: RegressionSection, rain: pd.Series, gauge_km2: float, notes: Notes
) -> tuple[Floats, runoff.RunoffFit]:
    gauge = read_flows(
        section.file, notes, catchment_km2=gauge_km2, section="inflow.regression", **_options(section)
    ).monthly
    rain_mm = rain.to_numpy(dtype=np.float64)
    gauged_mm = gauge.reindex(rain.index).to_numpy(dtype=np.float64) / gauge_km2 / MCM_PER_MM_KM2
    shared = runoff.shared_months(rain_mm, gauged_mm, section.lag_months)
    if shared < FEWEST_FIT_MONTHS:
        raise InputError(
            f"{section.file}: only {shared} of its months ({gauge.index[0]} to {gauge.index[-1]}) are in "
            f"the rainfall ({rain.index[0]} to {rain.index[-1]}); a regression needs {FEWEST_FIT_MONTHS}. "
            "Give records that overlap, or use runoff_coefficient."
        )
    fit = runoff.fit_runoff(rain_mm, gauged_mm, section.lag_months)
    if sum(fit.slopes) <= 0 or fit.r_squared <= 0:
        raise InputError(
            f"{section.file}: its flow does not rise with the rainfall, so no runoff can be fitted. Check "
            "that the two records belong together, or set lag_months in [inflow.regression]."
        )
    notes.use("inflow.regression", section, "lag_months")
    fitted_mm = fit.runoff_mm(rain_mm)
    runoff_mm = np.maximum(fitted_mm, 0)
    if fit.r_squared < WEAK_R_SQUARED:
        notes.warn(
            f"Rainfall explains only {fit.r_squared:.0%} of the variance in {fit.months} gauged months, so "
            "the inflows are uncertain and too even, which flatters firm power. Try [inflow.regression] "
            "lag_months.",
            serious=True,
        )
    if negative := int((fitted_mm < 0).sum()):
        added = np.nansum(runoff_mm - fitted_mm) / np.nansum(runoff_mm)
        notes.warn(
            f"The runoff regression is negative in {negative} months. They are set to zero, "
            f"which supplies {added:.1%} of the inflow."
        )
    if np.nanmax(rain_mm) > 1.5 * fit.wettest_month_mm:
        notes.warn(
            f"The runoff regression was fitted to months of up to {fit.wettest_month_mm:,.0f} mm of rain, "
            f"and is used up to {np.nanmax(rain_mm):,.0f} mm."
        )
    if np.nanmean(runoff_mm) > np.nanmean(rain_mm):
        notes.warn(
            "The fitted runoff is more than the rainfall. Check the gauge's unit and catchment, and that "
            "the rain gauge stands for the catchment.",
            serious=True,
        )
    return runoff_mm, fit


def _from_source(section: InflowSection, catchment_km2: float | None, notes: Notes) -> River:
    """Flows at the gauge, or at the dam where there is no gauge."""
    area_km2 = section.gauge_catchment_km2 or catchment_km2
    if section.file:
        flows = read_flows(section.file, notes, catchment_km2=area_km2, **_options(section))
        daily = None if flows.daily is None else flows.daily.to_numpy(dtype=np.float64)
        ten_daily = None if flows.ten_daily is None else flows.ten_daily.to_numpy(dtype=np.float64)
        monthly = flows.monthly.to_numpy(dtype=np.float64)
        method: Literal["transfer", "gauge"] = "transfer" if section.gauge_catchment_km2 else "gauge"
        return River(
            _months(flows.monthly), monthly, daily, str(section.file), method, ten_daily_mcm=ten_daily
        )
    assert section.rainfall
    assert area_km2
    # Daily rain is not daily flow: the catchment smooths it, so only the months are kept.
    rain = read_rainfall(section.rainfall, notes, **_options(section, rainfall=True)).monthly
    if section.regression:
        runoff_mm, fit = _regressed_mm(section.regression, rain, area_km2, notes)
        inflow_mcm = runoff_mm * area_km2 * MCM_PER_MM_KM2
        return River(_months(rain), inflow_mcm, None, str(section.rainfall), "regression", regression=fit)
    assert section.runoff_coefficient
    notes.use("inflow", section, "runoff_coefficient")
    notes.assume(
        "inflow.method",
        "rational",
        "Each month's rain runs off in that month, so the river has no base flow and no snowmelt.",
    )
    inflow_mcm = runoff.rational_mcm(rain.to_numpy(dtype=np.float64), area_km2, section.runoff_coefficient)
    return River(_months(rain), inflow_mcm, None, str(section.rainfall), "rational")


def _in_period(river: River, section: InflowSection, notes: Notes) -> River:
    notes.use("inflow", section, "first", "last")
    first = np.datetime64(section.first or river.months[0], "M")
    last = np.datetime64(section.last or river.months[-1], "M")
    inside = (river.months >= first) & (river.months <= last)
    span = f"{river.months[0]} to {river.months[-1]}"
    if np.isnan(river.inflow_mcm[inside]).all():
        raise InputError(
            f"{river.file}: the record runs from {span}, and has no whole month in the period asked for. "
            "Change first and last."
        )
    if first < river.months[0] or last > river.months[-1]:
        notes.warn(f"The period asked for is {first} to {last}, but the record runs only from {span}.")
    return river.during(inside)


def _transfer_factor(section: InflowSection, catchment_km2: float | None, notes: Notes) -> float:
    if section.gauge_catchment_km2 is None or catchment_km2 is None:
        return 1.0
    notes.use("inflow", section, "gauge_catchment_km2", "transfer_exponent")
    ratio = catchment_km2 / section.gauge_catchment_km2
    if not TRANSFER_RANGE[0] <= ratio <= TRANSFER_RANGE[1]:
        notes.warn(
            f"The dam's catchment is {ratio:.2g} times the gauge's. Moving flows by area is usually trusted "
            f"only from {TRANSFER_RANGE[0]} to {TRANSFER_RANGE[1]} times.",
            bias="either",
        )
    return runoff.transfer_factor(catchment_km2, section.gauge_catchment_km2, section.transfer_exponent)


def catchment_warnings(section: InflowSection, site_km2: float | None, complete: bool | None) -> list[str]:
    """Those of `read_river`'s warnings that set the dam's catchment against the study's or the gauge's."""
    notes = Notes()
    _transfer_factor(section, _catchment_km2(section, site_km2, complete, notes), notes)
    return notes.warnings


def check_runoff_depth(mean_annual_mcm: float, catchment_km2: float, notes: Notes) -> None:
    """Warn where the mean flow, spread over the catchment, is a depth that rivers seldom have."""
    depth_mm = mean_annual_mcm / catchment_km2 / MCM_PER_MM_KM2
    low, high = BELIEVABLE_RUNOFF_MM
    if not low <= depth_mm <= high:
        notes.warn(
            f"A mean flow of {mean_annual_mcm:,.5g} Mm3 a year from {catchment_km2:,.6g} km2 is a runoff "
            f"depth of {depth_mm:,.{0 if depth_mm > high else 2}f} mm a year, and few rivers lie outside "
            f"{low:,.0f} to {high:,.0f} mm. Check the unit of the flows and the area of the catchment.",
            serious=True,
        )


def read_river(
    section: InflowSection,
    notes: Notes,
    site_catchment_km2: float | None = None,
    catchment_complete: bool | None = None,
) -> River:
    """Read the inflows. The DEM's catchment is used only where it is whole and the study gives none."""
    catchment_km2 = _catchment_km2(section, site_catchment_km2, catchment_complete, notes)
    river = _in_period(_from_source(section, catchment_km2, notes), section, notes)
    factor = section.scale * _transfer_factor(section, catchment_km2, notes)
    if section.scale != 1:
        notes.use("inflow", section, "scale")
    if section.synthetic:
        notes.use("inflow", section, "synthetic")
        notes.warn("The inflow record is synthetic: it was made up, not measured.", bias="either")
    river = replace(river.scaled(factor), catchment_km2=catchment_km2, synthetic=section.synthetic)
    if catchment_km2 and not river.absent_months:
        check_runoff_depth(float(river.monthly_mean_mcm.sum()), catchment_km2, notes)
    return river

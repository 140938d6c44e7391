"""The [flood] table."""

from dataclasses import replace

import numpy as np

from ...gis.site import Site
from ...models.arrays import Floats
from ...models.errors import InputError
from ...models.hydrology import floods
from ...models.hydrology.design_flood import RISING_SHARE, DesignFlood, triangular_hydrograph
from ...models.hydrology.record import Record
from ...models.hydrology.routing import lacey_width_m, route_flood
from ...models.works.freeboard import (
    DEFAULT_SHARE_OF_HEIGHT,
    SPILLWAY_SHARE_OF_DAM,
    Freeboard,
    default_freeboard_m,
    flood_freeboard_m,
)
from ..notes import Notes
from ..study.flood import ESTIMATE_KEYS, FloodSection

FEWEST_FLOODS = 10
FLASHY_PEAK_FACTOR = 1.4


def _given(section: FloodSection, notes: Notes) -> tuple[Floats, Floats] | None:
    if section.hydrograph:
        notes.use("flood", section, "hydrograph")
        hours, flows = np.array(section.hydrograph, dtype=np.float64).T
        return hours, flows
    if section.peak_m3s is None:
        return None
    notes.use("flood", section, "peak_m3s", "duration_h", "time_to_peak_h")
    rise_h = section.time_to_peak_h or RISING_SHARE * section.duration_h
    if section.time_to_peak_h is None:
        notes.assume("flood.time_to_peak_h", rise_h, "3/8 of the flood's duration, as in the SCS triangle.")
    return triangular_hydrograph(section.peak_m3s, rise_h, section.duration_h)


def _estimated(section: FloodSection, record: Record, notes: Notes) -> tuple[Floats, Floats] | None:
    maxima = np.empty(0)
    if record.daily_mcm is not None:
        maxima = floods.daily_flow_m3s(record)[floods.flood_days(record)]
    if np.count_nonzero(maxima) < FEWEST_FLOODS:
        if asked := [key for key in ESTIMATE_KEYS if key in section.model_fields_set]:
            raise InputError(
                f"[flood] {asked[0]} needs a record of daily flows with {FEWEST_FLOODS} or more whole years "
                "in which the river ran. Give one in [inflow], or give the flood as peak_m3s or hydrograph."
            )
        return None
    notes.use("flood", section, *ESTIMATE_KEYS)
    period = section.return_period_years
    fits = {name: flood(maxima, period) for name, flood in floods.FLOOD_DISTRIBUTIONS.items()}
    daily_m3s = fits[section.distribution]
    if daily_m3s <= 0:
        raise InputError(
            f"[flood] the {section.distribution} fit gives no flow at a return period of {period:g} years. "
            "Raise return_period_years, or give the flood as peak_m3s."
        )
    factor = section.peak_factor or floods.sangal_peak_factor(record)
    if section.peak_factor is None:
        notes.assume("flood.peak_factor", factor, "Peak over highest daily mean, by Sangal's (1983) method.")
    warning = (
        f"The {period:,.0f}-year flood, {daily_m3s * factor:,.0f} m3/s, is estimated from {record.years} "
        f"years of daily means; three distributions give {min(fits.values()) * factor:,.0f} to "
        f"{max(fits.values()) * factor:,.0f} m3/s. "
    )
    if section.peak_factor is None and factor > FLASHY_PEAK_FACTOR:
        warning += "Floods here pass within a day, so the true peak may be several times higher. "
    if daily_m3s < maxima.max():
        warning += "The record itself holds a larger flood. "
    notes.warn(warning + "It serves to compare heights, not to design a spillway.")
    return floods.scaled_hydrograph(record, daily_m3s, factor)


def design_flood(section: FloodSection, record: Record, notes: Notes) -> DesignFlood | None:
    """The study's flood, or one estimated from daily flows. None where there is neither."""
    given = _given(section, notes)
    hydrograph = given or _estimated(section, record, notes)
    notes.use("flood", section, "wave_allowance_m" if section.freeboard_m is None else "freeboard_m")
    if hydrograph is None:
        if section.freeboard_m is None:
            notes.assume(
                "flood.freeboard_m",
                f"{DEFAULT_SHARE_OF_HEIGHT:.0%} of the height, at least {section.wave_allowance_m:g} m",
                "No flood is given, and none can be estimated without ten years of daily flows.",
                "default",
            )
        if section.model_fields_set & {"spillway_length_m", "discharge_coefficient", "gate_height_m"}:
            notes.warn("[flood] describes a spillway but no flood, so none is routed. Give peak_m3s.")
        return None
    hours, flows = hydrograph
    length_m = section.spillway_length_m or lacey_width_m(float(flows.max()))
    notes.use("flood", section, "spillway_length_m", "discharge_coefficient", "gate_height_m")
    if section.gate_height_m:
        notes.warn(
            "Every spillway gate is taken to open in the flood, and the default costs hold no gates. "
            "Price the spillway with them, as costs.items.spillway.cost.",
            bias="optimistic",
        )
    if section.spillway_length_m is None:
        about = "Lacey's river width for the flood's peak, m. A dam in a narrower valley gets what fits."
        notes.assume("flood.spillway_length_m", length_m, about)
    return DesignFlood(
        source="given" if given else "estimated",
        return_period_years=None if given else section.return_period_years,
        spillway_length_m=length_m,
        hours=hours,
        inflow_m3s=flows,
    )


def freeboard(section: FloodSection, flood: DesignFlood | None, site: Site, height_m: float) -> Freeboard:
    """The freeboard of a dam of this height. A spillway that the study does not size is made to fit."""
    if flood is None:
        default_m = default_freeboard_m(height_m, section.wave_allowance_m)
        return Freeboard(default_m if section.freeboard_m is None else section.freeboard_m)
    curve, gate_m = site.curve, min(section.gate_height_m or 0.0, height_m)
    length_m = flood.spillway_length_m
    if section.spillway_length_m is None:
        length_m = min(length_m, SPILLWAY_SHARE_OF_DAM * site.room_for_spillway_m(height_m, gate_m))
    level_m = curve.bed_level_m + height_m
    routed = route_flood(
        flood.hours, flood.inflow_m3s, curve, level_m, length_m, section.discharge_coefficient, gate_m
    )
    needed_m = flood_freeboard_m(routed.surcharge_m, section.wave_allowance_m)
    crest = Freeboard(needed_m, routed.surcharge_m, routed.peak_outflow_m3s, length_m, gate_m)
    if section.freeboard_m is not None:
        return replace(crest, freeboard_m=section.freeboard_m)
    surveyed_m = float(curve.level_m[-1]) - level_m - 1e-6
    if site.terrain and needed_m > surveyed_m:
        return replace(crest, freeboard_m=surveyed_m, is_beyond_survey=True)
    return crest

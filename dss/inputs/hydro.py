"""The [reservoir] table, and all else that a design's water and energy depend on."""

import numpy as np

from ...gis.site import Site
from ...models.designs.hydro import HydroInputs, StorageLimits
from ...models.errors import InputError
from ...models.hydrology import environmental_flow
from ...models.hydrology.record import Record
from ...models.reservoir.steps import TimeSteps
from ..figures import figure
from ..notes import Notes
from ..study.reservoir import ReservoirSection
from ..study.study import Study
from .goal import read_goal
from .operation import read_policy, read_reliability
from .plant import read_equipment
from .read import Inputs
from .record import synthetic_records, water_years
from .sediment import read_sediment
from .waterway import read_layouts, with_loss_worth

LEAST_LIKELY_EVAPORATION_MM = 100
BYPASSED_FLOW_SHARE = 0.1
"""Of the mean flow: the least that keeps a river alive (Tennant 1976)."""


def _with_bypassed_flow(study: Study, site: Site, record: Record, notes: Notes) -> ReservoirSection:
    """A waterway would leave the river below the dam dry, so it has an environmental flow by default."""
    section = study.reservoir
    if not study.has_waterway or any(
        key.startswith("environmental_flow") for key in section.model_fields_set
    ):
        return section
    if not (study.waterway.has_lengths or any(place.alignments for place in site.powerhouses)):
        return section
    flow_m3s = BYPASSED_FLOW_SHARE * record.mean_flow_m3s
    about = f"{BYPASSED_FLOW_SHARE:.0%} of the mean flow, for the reach that the waterway bypasses."
    notes.assume("reservoir.environmental_flow_m3s", round(flow_m3s, 4), about, "default")
    notes.warn(
        f"A bypassed reach is assumed to keep {figure(flow_m3s)} m3/s, a tenth of the mean flow. Set "
        "reservoir.environmental_flow_m3s to what the law there asks.",
        bias="either",
    )
    return section.model_copy(update={"environmental_flow_m3s": flow_m3s})


def _steps(section: ReservoirSection, record: Record) -> TimeSteps:
    method = section.environmental_flow_method
    if method == "variable_monthly":
        environmental_mcm = environmental_flow.variable_monthly_flow_mcm(record)
    elif method:
        environmental_mcm = environmental_flow.tennant_mcm(record, method.removeprefix("tennant_"))
    else:
        environmental_mcm = environmental_flow.fixed_flow_mcm(record, section.environmental_flow_m3s)
    return TimeSteps(
        inflow_mcm=record.inflow_mcm,
        hours=record.hours,
        month=record.calendar_month,
        is_wet=record.is_wet,
        evaporation_m=record.each_month(section.evaporation_mm) / 1000,
        seepage_m=record.each_month(section.seepage_mm) / 1000,
        rain_m=record.each_month(section.rain_mm) / 1000,
        seepage_share=record.each_month(section.seepage_share),
        environmental_share=np.full(len(record.months), section.environmental_flow_share or 0.0),
        fixed_environmental_mcm=environmental_mcm,
        withdrawal_mcm=environmental_flow.fixed_flow_mcm(record, section.withdrawal_m3s),
        minimum_release_m3s=np.full(12, section.minimum_release_m3s, dtype=np.float64),
    )


def _storage_limits(section: ReservoirSection, lowest_head_share: float) -> StorageLimits:
    return StorageLimits(
        dead_mcm=section.dead_storage_mcm,
        lowest_level_m=section.lowest_level_m,
        lowest_head_share=lowest_head_share,
        min_storage_mcm=section.min_storage_mcm,
        flood_storage_mcm=section.flood_storage_mcm,
    )


def _check_units(study: Study, bed_m: float, notes: Notes) -> None:
    """Catch heights given for levels, and metres for millimetres."""
    reservoir, plant = study.reservoir, study.plant
    if reservoir.lowest_level_m is not None and reservoir.lowest_level_m < bed_m:
        raise InputError(
            f"reservoir.lowest_level_m = {reservoir.lowest_level_m:g} is below the river bed, at "
            f"{bed_m:g} m. Give a level on the curve's datum, not a height."
        )
    tailwater_m = plant.tailwater_rating[0][1] if plant.tailwater_rating else plant.tailwater_m
    if tailwater_m is not None and bed_m > 100 and tailwater_m < 0.1 * bed_m:
        notes.warn(
            f"The tailwater, at {tailwater_m:g} m, is {bed_m - tailwater_m:,.0f} m below the river "
            "bed, and all that counts as head. It is a level on the curve's datum, not a height above the "
            "bed.",
            serious=True,
        )
    yearly_mm = float(np.sum(reservoir.evaporation_mm))
    if 0 < yearly_mm < LEAST_LIKELY_EVAPORATION_MM:
        notes.warn(
            f"reservoir.evaporation_mm comes to {yearly_mm:g} mm a year, where most lakes lose 500 to "
            "2,500. It is a depth in mm for the year, or for each month.",
            serious=True,
        )


def hydro_inputs(study: Study, inputs: Inputs, notes: Notes) -> HydroInputs:
    site, river, design = inputs.site, inputs.river, study.design
    record = water_years(river, study.climate, design.wet_months, design.reliability, notes)
    _check_units(study, site.curve.bed_level_m, notes)
    notes.use("reservoir", study.reservoir)
    if "evaporation_mm" not in study.reservoir.model_fields_set:
        notes.warn(
            "No evaporation is deducted, since the study gives none. Set reservoir.evaporation_mm.",
            bias="optimistic",
        )
    life_years = inputs.economics.life_years
    sediment = read_sediment(study.sediment, record, river.catchment_km2, life_years, notes)
    if study.reservoir.dead_storage_mcm is None:
        key = "reservoir.dead_storage_mcm"
        if sediment:
            notes.assume(key, f"{life_years} years of sediment", "Sized for each height.", "default")
        else:
            notes.assume(key, 0, "No sediment is given.", "default")
    plant_deducts_own_use = study.plant.efficiency is None and study.plant.own_use_share
    if plant_deducts_own_use and "own_use" in study.economics.model_fields_set:
        notes.warn(
            "The station's own use is deducted twice: by plant.own_use_share and by economics.own_use.",
            bias="pessimistic",
        )
    policy = read_policy(study, notes)
    reservoir = _with_bypassed_flow(study, inputs.site, record, notes)
    steps = _steps(reservoir, record)
    if study.waterway.dam_unit and not steps.environmental_mcm.any():
        notes.warn("waterway.dam_unit has no water, since the study has no environmental flow.")
    equipment = read_equipment(study.plant, site.curve, notes)
    layouts = read_layouts(study, site, inputs.economics, equipment.waterway, notes)
    if layouts:
        equipment = with_loss_worth(equipment, inputs.economics, steps, notes)
    return HydroInputs(
        record=record,
        steps=steps,
        synthetic_mcm=synthetic_records(study.synthetic, record, notes),
        curve=site.curve,
        error_curves=site.error_curves,
        limits=_storage_limits(study.reservoir, study.plant.lowest_head_share),
        sediment=sediment,
        equipment=equipment,
        load_factor=study.plant.load_factor,
        ratio_range=design.ratio_range,
        reliability=read_reliability(study),
        goal=read_goal(study, inputs.economics),
        policy=policy,
        layouts=layouts,
        steps_at_foot=None if reservoir is study.reservoir else _steps(study.reservoir, record),
    )

"""The [plant] table."""

from ...models.plant.electrical import electrical_efficiency
from ...models.plant.plant import Equipment
from ...models.plant.waterway import Conduit, Waterway
from ...models.reservoir.curve import Curve
from ..notes import Notes
from ..study.plant import EFFICIENCY_PARTS, PlantSection


def read_equipment(plant: PlantSection, curve: Curve, notes: Notes) -> Equipment:
    unused = {"penstock_roughness_mm"} if plant.penstock_length_m is None else set()
    if plant.efficiency is not None:
        unused |= {*EFFICIENCY_PARTS, "small_hydro_curves"}
        if not plant.lowest_flow_share:
            unused.add("least_pondage_hours")
    if plant.head_m is not None:
        unused.add("lowest_head_share")
    notes.use("plant", plant, *(key for key in PlantSection.model_fields if key not in unused))
    return Equipment(
        head_m=plant.head_m,
        waterway=_read_waterway(plant, curve),
        efficiency=plant.efficiency,
        turbine=plant.turbine,
        units=plant.units,
        efficiency_points=plant.efficiency_curve,
        electrical_efficiency=electrical_efficiency(
            plant.generator_efficiency, plant.transformer_loss_share, plant.own_use_share
        ),
        availability=1 - plant.outage_share if plant.efficiency is None else 1.0,
        lowest_flow_share=plant.lowest_flow_share,
        least_pondage_hours=plant.least_pondage_hours,
        small_hydro_curves=plant.small_hydro_curves,
    )


def _read_waterway(plant: PlantSection, curve: Curve) -> Waterway:
    tailwater_m = 0.0 if plant.head_m else plant.tailwater_m
    if tailwater_m is None:
        tailwater_m = curve.bed_level_m
    conduits: tuple[Conduit, ...] = ()
    if plant.penstock_length_m and plant.penstock_diameter_m:
        pipe = plant.penstock_length_m, plant.penstock_diameter_m, plant.penstock_roughness_mm
        conduits = (Conduit("penstock", *pipe),)
    return Waterway(plant.tailwater_rating or ((0.0, tailwater_m),), plant.head_loss_share, conduits)

"""The side effects that a study values, each as the drivers of the cash-flow engine, in the study's unit."""

from collections.abc import Mapping

from ....models.economics import social
from ....models.economics.project import PlantOutput, Project
from ....models.errors import InputError
from ....models.impacts.emissions import (
    ReservoirEmissions,
    avoided_emissions_t,
    steady_emissions,
    tier1_emissions,
)
from ....models.uncertainty.amounts import Amount
from ....models.units import HA_PER_KM2, KWH_PER_GWH
from .assumptions import EconomicAssumptions, needs_capacity

Streams = dict[str, dict[str, Amount]]
"""The drivers of each stream that is valued."""


def social_streams(economics: EconomicAssumptions, output: PlantOutput) -> Streams:
    section, per_gwh = economics.section, KWH_PER_GWH / economics.scale
    streams: Streams = {}
    if section.growth:
        keys = economics.under("economics.growth")
        streams["growth"] = {
            "unserved_per_gwh": keys["value_per_kwh"] * per_gwh,
            "shortage_share": keys["shortage_share"],
            "shortage_decay": keys["shortage_decay"],
        }
    if section.clean_power:
        keys = economics.under("economics.clean_power")
        damage_per_kwh = social.clean_power_benefit_per_kwh(
            keys["coal_share"], keys["coal_damage_per_kwh"], keys["gas_damage_per_kwh"]
        )
        streams["clean_power"] = {"damage_per_gwh": damage_per_kwh * per_gwh}
    if section.tourism:
        keys = economics.under("economics.tourism")
        lost = social.tourism_loss_per_year(
            keys["lost_share"], keys["visitors_per_year"], keys["spending_per_visitor"]
        )
        streams["tourism"] = {"tourism_per_year": lost / economics.scale}
    if section.accidents:
        keys = economics.under("economics.accidents")
        streams["accidents"] = {}
        for phase in ("building", "operating"):
            cost = social.accident_cost_per_year(
                needs_capacity(output.installed_mw, "economics.accidents"),
                deaths_per_gw_year=keys[f"{phase}_deaths_per_gw_year"],
                injuries_per_gw_year=keys[f"{phase}_injuries_per_gw_year"],
                cost_per_death=keys["cost_per_death"],
                cost_per_injury=keys["cost_per_injury"],
            )
            streams["accidents"][f"{phase}_accidents_per_year"] = cost / economics.scale
    return streams | _carbon_streams(economics, output)


def _carbon_streams(economics: EconomicAssumptions, output: PlantOutput) -> Streams:
    keys = economics.under("economics.carbon")
    if "price_per_t" not in keys:
        return {}
    price_per_t = keys["price_per_t"] / economics.scale
    streams: Streams = {}
    if "grid_t_per_mwh" in keys:
        avoided_t_per_gwh = avoided_emissions_t(keys["grid_t_per_mwh"], delivered_gwh=1.0)
        streams["carbon_avoided"] = {"carbon_per_gwh": avoided_t_per_gwh * price_per_t}
    if emissions := reservoir_emissions(economics, output.area_km2):
        streams["pool_emissions"] = {"pool_emissions_per_year": emissions.old_t_per_year * price_per_t}
        if "pool_t_per_km2_year" not in keys:
            extra_t = emissions.young_t_per_year - emissions.old_t_per_year
            streams["pool_emissions"]["young_pool_emissions_per_year"] = extra_t * price_per_t
    return streams


def reservoir_emissions(economics: EconomicAssumptions, area_km2: float | None) -> ReservoirEmissions | None:
    """From the study's own flux, or else from its climate zone. None where it gives neither."""
    section = economics.section.carbon
    flux = economics.amounts.get("economics.carbon.pool_t_per_km2_year")
    if flux is not None:
        return steady_emissions(flux, _needs_area(area_km2, "pool_t_per_km2_year"))
    if section is None or section.climate_zone is None:
        return None
    return tier1_emissions(_needs_area(area_km2, "climate_zone"), section.climate_zone, section.trophic_state)


def _needs_area(area_km2: float | None, key: str) -> float:
    if area_km2 is None:
        raise InputError(f"economics.carbon.{key} needs an area. Give economics.plant.pool_km2.")
    return area_km2


def inundation_stream(
    economics: EconomicAssumptions, project: Project | None, replaced: Mapping[str, float]
) -> Streams:
    key = "economics.inundation.loss_per_ha_year"
    losses = {name.casefold(): loss for name, loss in (*economics.under(key).items(), *replaced.items())}
    lump_sum = economics.amounts.get("economics.inundation.loss_per_year")
    if not losses and lump_sum is None:
        return {}
    by_class = social.inundation_loss_per_year(hectares(project, losses, key), losses)
    return {"inundation": {"inundation_per_year": by_class + (lump_sum or 0.0)}}


def hectares(project: Project | None, classes: Mapping[str, object], key: str) -> dict[str, float]:
    """The flooded area of each class that a table of the study names."""
    flooded = project.footprint.land if project else None
    if classes and flooded is None:
        raise InputError(
            f"{key} names land-use classes, but the study has no land use. Add it, or remove this."
        )
    areas = {land.name.casefold(): land.area_km2 * HA_PER_KM2 for land in flooded or ()}
    for name in classes:
        if name.casefold() not in areas:
            raise InputError(f"{key}: {name} is not one of the site's land-use classes: {', '.join(areas)}.")
    return {name: areas[name.casefold()] for name in classes}

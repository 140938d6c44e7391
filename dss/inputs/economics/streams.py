"""The side effects that a study values, each as the drivers of the cash-flow engine, in the study's unit."""

from collections.abc import Mapping

from ....models.economics import social
from ....models.economics.project import PlantOutput, Project
from ....models.errors import InputError
from ....models.impacts.emissions import avoided_emissions_t, reservoir_emissions_t_per_year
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
    if section.carbon and section.carbon.price_per_t is not None:
        keys = economics.under("economics.carbon")
        price_per_t = keys["price_per_t"] / economics.scale
        avoided_t_per_gwh = avoided_emissions_t(keys["grid_t_per_mwh"], delivered_gwh=1.0)
        streams["carbon_avoided"] = {"carbon_per_gwh": avoided_t_per_gwh * price_per_t}
        emitted_t = reservoir_emissions(economics, output)
        if emitted_t is not None:
            streams["pool_emissions"] = {"pool_emissions_per_year": emitted_t * price_per_t}
    return streams


def reservoir_emissions(economics: EconomicAssumptions, output: PlantOutput) -> Amount | None:
    """Tonnes a year, where the study gives the flux."""
    flux = economics.amounts.get("economics.carbon.pool_t_per_km2_year")
    if flux is None:
        return None
    if output.area_km2 is None:
        raise InputError("economics.carbon.pool_t_per_km2_year needs an area. Give economics.plant.pool_km2.")
    return reservoir_emissions_t_per_year(flux, output.area_km2)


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

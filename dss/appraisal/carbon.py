"""What a reservoir emits for each kWh, and the carbon account."""

from ...models.economics.project import PlantOutput, Project
from ...models.impacts.emissions import (
    CLIMATE_ZONES,
    ReservoirEmissions,
    avoided_emissions_t,
    emission_intensity_g_per_kwh,
    tier1_emissions,
)
from ...models.uncertainty.amounts import central
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.investment import Investment
from ..inputs.economics.streams import reservoir_emissions
from ..notes import Notes
from ..results.appraisal import Carbon, PoolEmissions

DESIGN_COLUMNS = ("pool_g_per_kwh", "pool_low_g_per_kwh", "pool_high_g_per_kwh")


def _intensity(emissions: ReservoirEmissions, delivered_gwh: float) -> float | None:
    return emission_intensity_g_per_kwh(central(emissions.mean_t_per_year), delivered_gwh)


def _pool_emissions(economics: EconomicAssumptions, area_km2: float, energy_gwh: float) -> PoolEmissions:
    section = economics.section.carbon
    delivered_gwh = energy_gwh * central(economics.delivered_share)
    emissions = reservoir_emissions(economics, area_km2)
    if emissions is not None:
        assert section is not None
        return PoolEmissions(
            climate_zone=section.climate_zone if section.pool_t_per_km2_year is None else None,
            pool_g_per_kwh=_intensity(emissions, delivered_gwh),
            first_20_years_t_per_year=central(emissions.young_t_per_year),
            later_t_per_year=central(emissions.old_t_per_year),
        )
    by_zone_t = [central(tier1_emissions(area_km2, zone).mean_t_per_year) for zone in CLIMATE_ZONES]
    return PoolEmissions(
        pool_low_g_per_kwh=emission_intensity_g_per_kwh(min(by_zone_t), delivered_gwh),
        pool_high_g_per_kwh=emission_intensity_g_per_kwh(max(by_zone_t), delivered_gwh),
    )


def design_emissions(economics: EconomicAssumptions, project: Project) -> dict[str, float | None]:
    """A design's columns. They need no cost and no price."""
    energy_gwh = project.energy_gwh * central(project.terrain_scale)
    emissions = _pool_emissions(economics, project.footprint.area_km2, energy_gwh)
    return {name: getattr(emissions, name) for name in DESIGN_COLUMNS}


def assess_pool_emissions(economics: EconomicAssumptions, output: PlantOutput) -> PoolEmissions | None:
    """None where the reservoir's area is not known."""
    if output.area_km2 is None:
        return None
    return _pool_emissions(economics, output.area_km2, output.energy_gwh)


def assess_carbon(economics: EconomicAssumptions, investment: Investment, notes: Notes) -> Carbon | None:
    section = economics.section.carbon
    if section is None:
        return None
    delivered_gwh = investment.case.delivered_gwh
    avoided = None
    if section.grid_t_per_mwh is not None:
        grid_t_per_mwh = economics.amounts["economics.carbon.grid_t_per_mwh"]
        avoided = central(avoided_emissions_t(grid_t_per_mwh, delivered_gwh))
    elif section.price_per_t is not None:
        notes.warn(
            "The NPV pays for what the pool emits, and gains nothing for the plants that the dam displaces. "
            "Give economics.carbon.grid_t_per_mwh.",
            bias="pessimistic",
        )
    emissions = reservoir_emissions(economics, investment.output.area_km2)
    if emissions is None:
        notes.warn(
            "What the pool emits is not counted. Give economics.carbon.climate_zone, or pool_t_per_km2_year."
        )
        return Carbon(avoided, None, None, None)
    if section.climate_zone and section.pool_t_per_km2_year is not None:
        notes.warn("economics.carbon.pool_t_per_km2_year is given, so climate_zone is not used.")
    emitted = central(emissions.mean_t_per_year)
    net = None if avoided is None else avoided - emitted
    return Carbon(avoided, emitted, net, _intensity(emissions, delivered_gwh))

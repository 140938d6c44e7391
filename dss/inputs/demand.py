"""The [demand] table."""

from ...models.impacts.demand import Demand, grown_demand_gwh, required_power_mw
from ...models.impacts.demand_forecast import SectorDemand, regional_demand
from ..notes import Notes
from ..study.demand import DemandSection


def read_demand(section: DemandSection, notes: Notes) -> Demand | None:
    """The region's demand at the planning horizon. None where the study gives none."""
    if not section.sectors and section.fuelwood_gwh is None:
        return None
    years, fuelwood_gwh = section.years_ahead, None
    if section.fuelwood_gwh is not None:
        notes.use("demand", section, "fuelwood_gwh", "fuelwood_growth_rate", "fuelwood_electric_share")
        fuelwood_gwh = grown_demand_gwh(section.fuelwood_gwh, section.fuelwood_growth_rate, years)
    sectors = [
        SectorDemand(grown_demand_gwh(sector.energy_gwh, sector.growth_rate, years), sector.dry_season_factor)
        for sector in section.sectors.values()
    ]
    return regional_demand(
        sectors,
        fuelwood_gwh,
        section.fuelwood_electric_share,
        section.electricity_per_fuelwood,
        section.network_loss_share,
    )


def dry_power_floor_mw(section: DemandSection, demand: Demand | None, notes: Notes) -> float | None:
    """The mean power that the plant must hold in the dry months. None where no electricity is asked for."""
    if demand is None or not (section.sectors or section.fuelwood_electric_share):
        return None
    notes.use("demand", section, "years_ahead", "supply_share", "network_loss_share")
    for name, sector in section.sectors.items():
        notes.use(f"demand.sectors.{name}", sector)
    if section.fuelwood_electric_share:
        notes.use("demand", section, "electricity_per_fuelwood")
    floor_mw = required_power_mw(demand.dry_season_gwh, section.supply_share, demand.network_loss_share)
    notes.assume(
        "demand.dry_power_floor_mw", floor_mw, "Mean dry-season power that the demand calls for, MW."
    )
    return floor_mw

"""The region's demand: the lean-season power floor, and the hydro-plus-biomass view."""

from dataclasses import dataclass

from ...models.hydrology.record import DAYS_PER_YEAR
from ..notes import Notes
from ..study.demand import DemandSection

GWH_PER_MW_YEAR = 24 * DAYS_PER_YEAR / 1000


@dataclass(frozen=True)
class RegionView:
    """Energy a year at the planning horizon. Thermal figures are heat; the others are electricity."""

    hydro_gwh: float
    spared_biomass_gwh: float | None
    """What the spared land's growth would give in a power station."""
    hydro_plus_biomass_gwh: float | None
    electricity_demand_gwh: float | None
    """The sectors, and the fuelwood that electricity replaces."""
    demand_met_share: float | None
    """Hydro energy, less network losses, over that demand."""
    fuelwood_demand_gwh_thermal: float | None
    """What is still burnt once electricity has replaced its share."""
    flooded_biomass_gwh_thermal: float | None
    spared_biomass_gwh_thermal: float | None
    flooded_fuelwood_share: float | None
    spared_fuelwood_share: float | None
    """The spared land's growth over the fuelwood demand. It can be burnt at home or for power, not both."""


def _grown(value: float, rate: float, section: DemandSection) -> float:
    return float(value * (1 + rate) ** section.years_ahead)


def _fuelwood_gwh(section: DemandSection) -> float:
    return _grown(section.fuelwood_gwh or 0, section.fuelwood_growth_rate, section)


def _electricity_gwh(section: DemandSection, *, at_dry_season_load: bool) -> float:
    sectors = sum(
        _grown(sector.energy_gwh, sector.growth_rate, section)
        * (sector.dry_season_factor if at_dry_season_load else 1)
        for sector in section.sectors.values()
    )
    return (
        sectors + _fuelwood_gwh(section) * section.fuelwood_electric_share * section.electricity_per_fuelwood
    )


def _share(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def dry_power_floor_mw(section: DemandSection, notes: Notes) -> float | None:
    """The mean power that the plant must hold in the dry months. None where no electricity is asked for."""
    if section.fuelwood_gwh is not None:
        notes.use("demand", section, "fuelwood_gwh", "fuelwood_growth_rate", "fuelwood_electric_share")
    if not section.sectors and not section.fuelwood_electric_share:
        return None
    notes.use("demand", section, "years_ahead", "supply_share", "network_loss_share")
    for name, sector in section.sectors.items():
        notes.use(f"demand.sectors.{name}", sector)
    if section.fuelwood_electric_share:
        notes.use("demand", section, "electricity_per_fuelwood")
    load_mw = _electricity_gwh(section, at_dry_season_load=True) / GWH_PER_MW_YEAR
    floor_mw = load_mw * section.supply_share / (1 - section.network_loss_share)
    notes.assume(
        "demand.dry_power_floor_mw", floor_mw, "Mean dry-season power that the demand calls for, MW."
    )
    return floor_mw


def region_view(
    section: DemandSection,
    hydro_gwh: float,
    flooded_biomass_gwh_thermal: float | None,
    spared_biomass_gwh_thermal: float | None,
    conversion_efficiency: float,
) -> RegionView | None:
    """Set a design, and the land that it spares, against the demand. None where the study gives no demand."""
    if not section.sectors and section.fuelwood_gwh is None:
        return None
    electricity = _electricity_gwh(section, at_dry_season_load=False) or None
    fuelwood = None
    if section.fuelwood_gwh is not None:
        fuelwood = _fuelwood_gwh(section) * (1 - section.fuelwood_electric_share)
    spared = (
        None if spared_biomass_gwh_thermal is None else spared_biomass_gwh_thermal * conversion_efficiency
    )
    return RegionView(
        hydro_gwh=hydro_gwh,
        spared_biomass_gwh=spared,
        hydro_plus_biomass_gwh=None if spared is None else hydro_gwh + spared,
        electricity_demand_gwh=electricity,
        demand_met_share=_share(hydro_gwh * (1 - section.network_loss_share), electricity),
        fuelwood_demand_gwh_thermal=fuelwood,
        flooded_biomass_gwh_thermal=flooded_biomass_gwh_thermal,
        spared_biomass_gwh_thermal=spared_biomass_gwh_thermal,
        flooded_fuelwood_share=_share(flooded_biomass_gwh_thermal, fuelwood),
        spared_fuelwood_share=_share(spared_biomass_gwh_thermal, fuelwood),
    )

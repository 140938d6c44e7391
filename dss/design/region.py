"""A design set against its region's demand."""

from ...models.impacts.biomass import biomass_loss_gwh
from ...models.impacts.demand import Demand
from ..results.run import RegionView


def _share(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def region_view(
    demand: Demand,
    hydro_gwh: float,
    flooded_heat_gwh: float | None,
    spared_heat_gwh: float | None,
    conversion_efficiency: float,
) -> RegionView:
    """`spared_heat_gwh` is the biomass of the land that the design leaves dry, and another would flood."""
    spared_gwh = together_gwh = None
    if spared_heat_gwh is not None:
        spared_gwh = biomass_loss_gwh(spared_heat_gwh, conversion_efficiency)
        together_gwh = hydro_gwh + spared_gwh
    return RegionView(
        hydro_gwh=hydro_gwh,
        spared_biomass_gwh=spared_gwh,
        hydro_plus_biomass_gwh=together_gwh,
        electricity_demand_gwh=demand.electricity_gwh or None,
        demand_met_share=_share(demand.delivered_gwh(hydro_gwh), demand.electricity_gwh),
        fuelwood_demand_gwh_thermal=demand.fuelwood_gwh_thermal,
        flooded_biomass_gwh_thermal=flooded_heat_gwh,
        spared_biomass_gwh_thermal=spared_heat_gwh,
        flooded_fuelwood_share=_share(flooded_heat_gwh, demand.fuelwood_gwh_thermal),
        spared_fuelwood_share=_share(spared_heat_gwh, demand.fuelwood_gwh_thermal),
    )

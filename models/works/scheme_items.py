"""The rows of the bill for the works that carry water, and for the road and the line."""

from collections.abc import Callable

from ..plant.diameters import penstock_diameter_m
from ..plant.layout import cavern_volume_m3
from ..plant.surge import surge_tank
from ..plant.waterway import Conduit
from ..uncertainty.amounts import central
from ..units import KW_PER_MW
from . import civil_rates as usd
from .bill import BillItem, at_average_rate
from .flood_works import diversion_tunnel_m, spillway_concrete_m3
from .footprint import Dimensions, Hydraulics
from .rates import GERNAAT, GRASS, SMALL_POWERHOUSE_SHARE, CostRates, equipment_usd

NVE = "NVE (2012)"
ASSUMED = "Assumed"
ROAD_KM, LINE_KM = 10.0, 20.0
PENSTOCK_OVER_HEIGHT = 1.5
"""The length of the penstock to a powerhouse at the dam's foot. Like the road and the line, it is assumed."""


def spillway(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    volume_m3 = spillway_concrete_m3(flows.flood_m3s, design.footprint.height_m, rates.dam_type)
    rate = rates.usd_2010_rate * usd.STRUCTURAL_CONCRETE_USD_PER_M3
    return [BillItem("spillway", volume_m3, "m3", rate, ASSUMED)]


def diversion(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """The river's way past the dam while it is built."""
    length_m, diameter_m = diversion_tunnel_m(flows.flood_m3s, design.footprint.height_m, rates.dam_type)
    rate = rates.usd_2010_rate * usd.tunnel_cost(length_m).per_m(diameter_m)
    return [BillItem("diversion", length_m, "m", rate, NVE)]


def intake(_design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    cost = rates.usd_2010_rate * usd.intake_usd(flows.design_flow_m3s)
    return [at_average_rate("intake", flows.design_flow_m3s, "m3/s", cost, NVE)]


def conduits(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """Those of the waterway, or else a penstock through the dam."""
    diameter_m = penstock_diameter_m(flows.design_flow_m3s, flows.gross_head_m)
    through_dam = Conduit("penstock", PENSTOCK_OVER_HEIGHT * design.footprint.height_m, diameter_m)
    rows = []
    for conduit in flows.waterway.conduits or (through_dam,):
        rate = rates.usd_2010_rate * usd.conduit_cost(conduit.kind, conduit.length_m).per_m(
            conduit.diameter_m
        )
        source = ASSUMED if conduit.kind == "canal" else NVE
        rows.append(BillItem(conduit.kind, conduit.length_m, "m", rate, source))
    return rows


def surge(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """It is dug as a cavern is."""
    tank = surge_tank(flows.waterway, flows.design_flow_m3s, flows.gross_head_m)
    if tank is None:
        return []
    volume_m3 = tank.volume_m3(drawdown_m=design.footprint.height_m)
    return [BillItem("surge_tank", volume_m3, "m3", rates.usd_2010_rate * usd.CAVERN_USD_PER_M3, NVE)]


def building(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """The powerhouse. NVE's floor is too dear for a small plant, which takes a share of its equipment."""
    large_usd = usd.surface_powerhouse_usd(flows.design_flow_m3s)
    small_usd = SMALL_POWERHOUSE_SHARE * equipment_usd(design.installed_mw, design.head_m)
    cost, source = min((large_usd, NVE), (small_usd, GRASS))
    installed_kw = design.installed_mw * KW_PER_MW
    return [at_average_rate("powerhouse", installed_kw, "kW", rates.usd_2010_rate * cost, source)]


def cavern(_design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    if not flows.waterway.has_cavern:
        return []
    volume_m3 = cavern_volume_m3(flows.gross_head_m, flows.design_flow_m3s, flows.units)
    return [BillItem("cavern", volume_m3, "m3", rates.usd_2010_rate * usd.CAVERN_USD_PER_M3, NVE)]


def dam_unit(design: Dimensions, flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """The unit that turbines the environmental flow, with its building."""
    if not flows.dam_unit_mw:
        return []
    cost_usd = (1 + SMALL_POWERHOUSE_SHARE) * equipment_usd(flows.dam_unit_mw, design.footprint.height_m)
    installed_kw = flows.dam_unit_mw * KW_PER_MW
    return [at_average_rate("dam_unit", installed_kw, "kW", rates.usd_2010_rate * cost_usd, GERNAAT)]


def roads(design: Dimensions, _flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    return [
        BillItem("roads", ROAD_KM, "km", rates.usd_2010_rate * usd.road_usd_per_km(design.installed_mw), NVE)
    ]


def line(design: Dimensions, _flows: Hydraulics, rates: CostRates) -> list[BillItem]:
    """The user's length, where there is one, sets the voltage too."""
    own = rates.by_item.get("line")
    length_km = LINE_KM if own is None or own.quantity is None else central(own.quantity)
    rate = rates.usd_2010_rate * usd.line_usd_per_km(design.installed_mw, length_km)
    return [BillItem("line", length_km, "km", rate, NVE)]


Item = Callable[[Dimensions, Hydraulics, CostRates], list[BillItem]]
ABOVE_THE_TURBINES: tuple[Item, ...] = (spillway, diversion, intake, conduits, surge, cavern)
BESIDE_THE_PLANT: tuple[Item, ...] = (dam_unit, roads, line)

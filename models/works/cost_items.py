"""The cost items of a scheme: one function for each, which gives its rows of the bill of quantities.

A new cost item is one more function here, called by `measured_works`, or in scheme_items.py.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..uncertainty.amounts import central
from ..units import HA_PER_KM2, KW_PER_MW
from . import scheme_items as scheme
from .bill import Bill, BillItem, at_average_rate, lump_sum, total_cost
from .civil_rates import EARTHWORK_USD_PER_M3, MASS_CONCRETE_USD_PER_M3
from .footprint import Dimensions, Footprint, Wall
from .rates import (
    CONTINGENCY_SHARE,
    GERNAAT,
    CostRates,
    OwnFigures,
    concrete_dam_usd,
    dam_volume_m3,
    equipment_usd,
    scaled_equipment_cost,
)

GIVEN, SCALED = "Given", "Scaled from a given plant"
SHARE_UNITS = ("equipment cost", "cost of the works", "default costs")


def civil(_design: Dimensions, rates: CostRates) -> list[BillItem]:
    """All the civil works as one sum, in place of the dam and the saddle dams."""
    if rates.civil is None:
        return []
    return [lump_sum("civil", rates.civil, GIVEN)]


def dam(design: Dimensions, rates: CostRates) -> list[BillItem]:
    if rates.civil is not None:
        return []
    if design.footprint.dam is None:
        raise ValueError("A dam whose size is not known needs a sum for its civil works.")
    return [_walls("dam", [design.footprint.dam], rates)]


def saddle_dams(design: Dimensions, rates: CostRates) -> list[BillItem]:
    if rates.civil is not None or not design.footprint.saddles:
        return []
    return [_walls("saddle_dams", design.footprint.saddles, rates)]


def foundations(design: Dimensions, rates: CostRates) -> list[BillItem]:
    """What the dam and its saddle dams need below the ground."""
    if rates.civil is not None or design.footprint.dam is None:
        return []
    volume_m3 = sum(
        dam_volume_m3(wall.with_foundations, rates.dam_type) - dam_volume_m3(wall, rates.dam_type)
        for wall in (design.footprint.dam, *design.footprint.saddles)
    )
    return [_by_volume("foundations", volume_m3, rates)]


def _by_volume(item: str, volume_m3: float, rates: CostRates) -> BillItem:
    if rates.dam_per_m3 is not None:
        return BillItem(item, volume_m3, "m3", rates.dam_per_m3, GIVEN)
    if rates.dam_type == "concrete":
        return BillItem(item, volume_m3, "m3", rates.usd_2010_rate * MASS_CONCRETE_USD_PER_M3, GERNAAT)
    return BillItem(item, volume_m3, "m3", rates.usd_2010_rate * EARTHWORK_USD_PER_M3, scheme.ASSUMED)


def _walls(item: str, walls: Sequence[Wall], rates: CostRates) -> BillItem:
    if rates.dam_per_m3 is not None or rates.dam_type == "embankment":
        return _by_volume(item, sum(dam_volume_m3(wall, rates.dam_type) for wall in walls), rates)
    crest_m = sum(wall.crest_length_m for wall in walls)
    cost = rates.usd_2010_rate * sum(concrete_dam_usd(wall) for wall in walls)
    return at_average_rate(item, crest_m, "m of crest", cost, GERNAAT)


def equipment(design: Dimensions, rates: CostRates) -> list[BillItem]:
    """Turbines and electrical works."""
    installed_kw = design.installed_mw * KW_PER_MW
    if rates.equipment_per_kw is not None:
        return [BillItem("equipment", installed_kw, "kW", rates.equipment_per_kw, GIVEN)]
    if rates.reference_plant is not None:
        cost = scaled_equipment_cost(
            rates.reference_plant, design.installed_mw, design.head_m, design.efficiency
        )
        return [at_average_rate("equipment", installed_kw, "kW", cost, SCALED)]
    if rates.equipment is not None:
        return [lump_sum("equipment", rates.equipment, GIVEN)]
    cost = rates.usd_2010_rate * equipment_usd(design.installed_mw, design.head_m)
    return [at_average_rate("equipment", installed_kw, "kW", cost, GERNAAT)]


def powerhouse_as_share(design: Dimensions, rates: CostRates) -> list[BillItem]:
    """Powerhouse and intake together, as a share of the equipment's cost."""
    share = rates.powerhouse_share
    if share is None or share.value == 0:
        return []
    equipment_cost = total_cost(with_own_figures(equipment(design, rates), rates))
    return [BillItem("powerhouse", equipment_cost, "equipment cost", share.value, share.source)]


def measured_works(design: Dimensions, rates: CostRates) -> list[BillItem]:
    """The items that are measured from a design, in the order that the water meets them."""
    rows = [row for item in (civil, dam, saddle_dams, foundations) for row in item(design, rates)]
    flows, as_share = design.hydraulics, powerhouse_as_share(design, rates)
    if flows is None:
        return rows + equipment(design, rates) + as_share
    rows += [row for item in scheme.ABOVE_THE_TURBINES for row in item(design, flows, rates)]
    rows += equipment(design, rates)
    rows += scheme.building(design, flows, rates) if rates.powerhouse_share is None else as_share
    return rows + [row for item in scheme.BESIDE_THE_PLANT for row in item(design, flows, rates)]


def with_own_figures(rows: Sequence[BillItem], rates: CostRates) -> list[BillItem]:
    """The rows with the user's figures in place of their own, and without those that are left out."""
    kept, none_given = [], OwnFigures()
    for row in rows:
        own = rates.by_item.get(row.item, none_given)
        if row.item in rates.left_out and not own.has_price:
            continue
        if own.cost is not None:
            row = lump_sum(row.item, own.cost, GIVEN)
        if own.rate is not None:
            row = replace(row, rate=own.rate, source=GIVEN)
        if own.quantity is not None:
            row = replace(row, quantity=own.quantity)
        kept.append(row)
    return kept


def other(rates: CostRates) -> list[BillItem]:
    """Tunnels, penstocks, roads and transmission, as one sum."""
    if rates.other is None:
        return []
    return [lump_sum("other", rates.other, GIVEN)]


def is_priced_by_default(row: BillItem) -> bool:
    """Whether its rate is one of the default curves, and so neither the user's nor a share of other rows."""
    return row.source not in (GIVEN, SCALED) and row.unit not in SHARE_UNITS


def contingency(works: Sequence[BillItem], rates: CostRates) -> list[BillItem]:
    """The user's share is of all the works. The default leaves the user's own figures as they are."""
    share, base = rates.contingency_share, "cost of the works"
    if share == CONTINGENCY_SHARE:
        works, base = [row for row in works if is_priced_by_default(row)], "default costs"
    if share.value == 0 or not works:
        return []
    return [BillItem("contingency", total_cost(works), base, share.value, share.source)]


def owner(works: Sequence[BillItem], rates: CostRates) -> list[BillItem]:
    """Engineering and owner's costs, as a share of the works before contingency."""
    share = rates.owner_share
    if share.value == 0:
        return []
    return [BillItem("owner", total_cost(works), "cost of the works", share.value, share.source)]


def land(footprint: Footprint | None, rates: CostRates) -> list[BillItem]:
    """One sum, or else the flooded hectares of each class that has a value."""
    if rates.land is not None:
        return [lump_sum("land", rates.land, GIVEN)]
    if footprint is None:
        return []
    if footprint.land is None:
        if rates.land_per_ha is None:
            return []
        return [BillItem("land", footprint.area_km2 * HA_PER_KM2, "ha", rates.land_per_ha, GIVEN)]
    rows = []
    for flooded in footprint.land:
        value_per_ha = rates.value_per_ha(flooded)
        if value_per_ha is not None:
            area_ha = flooded.area_km2 * HA_PER_KM2
            rows.append(BillItem("land", area_ha, f"ha of {flooded.name}", value_per_ha, GIVEN))
    return rows


def resettlement(footprint: Footprint | None, rates: CostRates) -> list[BillItem]:
    people = footprint.people if footprint else None
    if rates.resettlement_per_person is not None and people is not None:
        return [BillItem("resettlement", people, "person", rates.resettlement_per_person, GIVEN)]
    if rates.resettlement is not None:
        return [lump_sum("resettlement", rates.resettlement, GIVEN)]
    return []


def bill_of_quantities(design: Dimensions | None, rates: CostRates) -> Bill:
    """The capital estimate of a design. With no design, only the lump sums and the owner's share apply."""
    works = []
    if rates.construction is not None:
        works.append(lump_sum("construction", rates.construction, GIVEN))
    elif design is not None:
        works += with_own_figures(measured_works(design, rates), rates)
    works += other(rates)
    if rates.factor != 1:
        works = [replace(row, rate=row.rate * rates.factor) for row in works]
    works += contingency(works, rates) + owner(works, rates)
    footprint = design.footprint if design else None
    return Bill(tuple(works), tuple(land(footprint, rates)), tuple(resettlement(footprint, rates)))


def cost_follows_plant_size(design: Dimensions, rates: CostRates) -> bool:
    """Whether a larger plant would cost more. Under a lump sum, or a rate of nothing, it would be free."""
    if rates.construction is not None:
        return False
    larger = replace(design, installed_mw=2 * design.installed_mw)
    smaller_cost, larger_cost = (
        central(total_cost(with_own_figures(equipment(each, rates), rates))) for each in (design, larger)
    )
    return larger_cost > smaller_cost

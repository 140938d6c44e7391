"""The fields of the search of a basin."""

from . import units
from .appraisal import BC_THRESHOLD, MONEY
from .designs import DESIGN
from .site import CATCHMENT, PLACE
from .units import Field
from .works import KM

TARIFF = Field("Tariff", units.PRICE_PER_KWH)
FLOODED = units.Measure("quantity", "km2")
CONNECTIVITY = Field("Connectivity index", units.Measure("quantity", "0 to 100", decimals=0))
TOTALS = {
    **{key: DESIGN[key] for key in ("installed_mw", "people", "cost", "npv")},
    "area_km2": Field("Area under water", FLOODED),
    "energy_gwh": Field("Energy", units.GWH_A_YEAR),
    "net_energy_gwh": Field("Net energy", units.GWH_A_YEAR),
}
SET_OF_SCHEMES = TOTALS | {
    "schemes": Field("Schemes", units.COUNT),
    "river_used_km": Field("River drowned or bypassed", KM),
    "connectivity": CONNECTIVITY,
}
BASIN = {
    "area_km2": Field("Area searched", units.KM2),
    "river_km": Field("Length of river", KM),
    "schemes_screened": Field("Schemes screened", units.COUNT),
    "connectivity": CONNECTIVITY,
}
SITES = {
    **TOTALS,
    **PLACE,
    **{key: DESIGN[key] for key in ("design_flow_m3s", "storage_mcm", "unit_cost", "bc_ratio")},
    "rank": Field("Site", units.COUNT),
    **{key: DESIGN[key] for key in ("powerhouse_lon", "powerhouse_lat")},
    "kind": Field("Kind"),
    "height_m": Field("Dam height", units.HEIGHT, "Dam"),
    "gross_head_m": Field("Gross head", units.LENGTH, "Head"),
    "waterway_km": Field("Waterway", units.Measure("quantity", "km", decimals=1)),
    "has_canal": Field("Has a canal"),
    "below_lake": Field("Just below a lake"),
    "catchment_km2": CATCHMENT,
    "incomplete": Field("Catchment runs off the DEM"),
    "edge_lon": Field("Longitude where a river may enter", units.COORDINATE),
    "edge_lat": Field("Latitude where a river may enter", units.COORDINATE),
    "road_and_line_cost": Field("Cost of the road and the line", units.SUM),
    "mean_flow_m3s": Field("Mean flow", units.M3S),
    "chosen": Field("Chosen"),
    "study": Field("Study"),
    "cascade": Field("Cascade file"),
    "surveyed_storage_mcm": Field("Storage by the survey", units.MCM),
    "surveyed_area_km2": Field("Area under water by the survey", FLOODED),
    "surveyed_head_m": Field("Gross head by the survey", units.LENGTH),
    "surveyed_waterway_km": Field("Waterway by the survey", units.Measure("quantity", "km", decimals=1)),
    "survey_note": Field("The survey's doubts"),
    "run_energy_gwh": Field("Energy by the full run", units.GWH_A_YEAR),
    "run_cost": Field("Capital cost by the full run", units.SUM),
    "run_npv": Field("NPV by the full run", units.SUM),
    "run_bc_ratio": Field("B/C by the full run", units.COEFFICIENT),
    "run_note": Field("Why the full run failed"),
}
SEARCH = MONEY | {
    "objective": Field("Objective"),
    "tariff_per_kwh": TARIFF,
    "bc_threshold": BC_THRESHOLD,
    "basin": Field("The basin", parts=BASIN),
    "chosen": Field("The chosen set", parts=SET_OF_SCHEMES),
    "sites": Field("Sites", parts=SITES),
    "supply_curve": Field("Supply curve", parts=SET_OF_SCHEMES | {"tariff_per_kwh": TARIFF}),
    "trade_off": Field("Trade-off", parts=SET_OF_SCHEMES | {"spared": Field("What is spared")}),
    "files": Field("The sites' studies and cascade files"),
}

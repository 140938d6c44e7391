"""The fields of the works and their costs."""

from . import units
from .site import GROUND, PLACE
from .units import Field, Measure

VELOCITY = Measure("quantity", "m/s", decimals=2)
KM = Measure("quantity", "km")
M2 = Measure("quantity", "m2")

COST_ITEM_NAMES = {
    "construction": "Construction",
    "civil": "Civil works",
    "dam": "Dam",
    "saddle_dams": "Saddle dams",
    "foundations": "Foundations",
    "spillway": "Spillway",
    "diversion": "River diversion",
    "intake": "Intake and desander",
    "canal": "Headrace canal",
    "tunnel": "Headrace tunnel",
    "siphon": "Pipe across valleys",
    "shaft": "Pressure shaft",
    "penstock": "Penstock",
    "tailrace": "Tailrace tunnel",
    "surge_tank": "Surge tank",
    "cavern": "Cavern",
    "equipment": "Equipment",
    "powerhouse": "Powerhouse",
    "dam_unit": "Unit at the dam",
    "roads": "Roads",
    "line": "Transmission line",
    "contingency": "Contingency",
    "other": "Other works",
    "owner": "Engineering and owner's costs",
    "land": "Land",
    "resettlement": "Resettlement",
    "listed": "Listed cash flows",
    "in all": "In all",
}

BILL = {
    "item": Field("Item"),
    "quantity": Field("Quantity", Measure("quantity", "units")),
    "unit": Field("Unit"),
    "rate": Field("Rate", Measure("price", "per unit")),
    "cost": Field("Cost", units.SUM),
    "source": Field("Source of the rate", short="Source"),
}
WATERWAY = {
    "gross_head_m": Field("Gross head at full supply", units.M, "Gross head"),
    "waterway_km": Field("Length of the waterway", KM, "Conduit"),
    "headrace_diameter_m": Field("Diameter of the headrace", units.M),
    "penstock_diameter_m": Field("Diameter of the penstock", units.M),
    "powerhouse_lon": Field("Longitude of the powerhouse", units.COORDINATE),
    "powerhouse_lat": Field("Latitude of the powerhouse", units.COORDINATE),
    "dam_unit_gwh": Field("Energy of the unit at the dam", units.GWH_A_YEAR),
}
CONDUIT = {
    "kind": Field("Conduit"),
    "length_m": Field("Length", units.LENGTH),
    "diameter_m": Field("Diameter", units.M),
    "velocity_m_s": Field("Velocity", VELOCITY),
    "loss_m": Field("Head lost", units.M),
}
LAYOUT = {
    "tailwater_m": Field("Tailwater level", units.LEVEL),
    "underground": Field("Powerhouse in a cavern"),
    "bypassed_km": Field("River bypassed", KM),
    "surge_tank_m2": Field("Area of the surge tank", M2),
    "upsurge_m": Field("Upsurge", units.M),
    "dam_unit_mw": Field("Unit at the dam", units.MW),
    "conduits": Field("Conduits at design flow", parts=CONDUIT),
}
LONG_SECTION = {
    "chainage_m": Field("Distance from the intake", units.LENGTH),
    "kind": CONDUIT["kind"],
    **PLACE,
    "east_m": Field("East of the dam", units.LENGTH),
    "north_m": Field("North of the dam", units.LENGTH),
    "ground_level_m": GROUND,
    "conduit_level_m": Field("Level of the conduit", units.LEVEL),
    "grade_level_m": Field("Hydraulic grade line", units.LEVEL),
}

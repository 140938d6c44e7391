"""The fields of a cascade."""

from . import units
from .appraisal import APPRAISAL, CHOICE, LOSS, MONEY, NPV_DRAWS, PAYING_TERMS
from .designs import DESIGN
from .operation import MONTHS_RUN, OPERATOR_TABLE, PERFORMANCE
from .units import Field, Fields
from .works import BILL

STAGES = (1, 2, 3)
"""Of drawdown, between the surplus level and the minimum operating level."""
PLANT = Field("Plant")
PROPOSAL = Field("Proposed plant", short="Plant")
OWN_SIZE = {
    "height_m": Field("Dam height", units.HEIGHT, "Dam"),
    "installed_mw": Field("Installed power", units.MW, "Turbines"),
    "area_km2": Field("Area under water", units.KM2, "Area"),
}
BY_RULE = {
    "rule_p1_mw": Field("Wet-season firm power by rule", units.MW, "P1"),
    "rule_p2_mw": Field("Dry-season firm power by rule", units.MW, "P2"),
    "rule_energy_gwh": Field("Energy by rule", units.GWH_A_YEAR, "Energy"),
}
OPTIMUM_ENERGY = Field("Energy with foresight", units.GWH_A_YEAR, "Optimum")
SPILL_SHARE = Field("Water spilled", units.SHARE, "Spilled")
ALONE_ENERGY = Field("Energy, each owner alone", units.GWH_A_YEAR, "Energy alone")
OWN_FIRM_POWER = Field("Its own P2, each owner alone", units.MW, "P2 alone")
LEVELS = {
    "level_m": DESIGN["level_m"],
    "lowest_level_m": Field("Minimum operating level", units.LEVEL),
    "bed_level_m": Field("Bed level", units.LEVEL),
    "tailwater_m": Field("Tailwater level", units.LEVEL),
}
PLANTS = {
    **OWN_SIZE,
    **{key: DESIGN[key] for key in ("design_flow_m3s", "gross_head_m", "waterway_km")},
    "name": PLANT,
    "downstream": Field("Next on the river"),
    "returns_to": Field("Turbines discharge to"),
    "proposed": Field("Proposed"),
    "built": Field("Exists or is chosen"),
    **LEVELS,
    "active_storage_mcm": DESIGN["active_storage_mcm"],
    "inactive_storage_mcm": Field("Storage below the minimum operating level", units.MCM),
    "natural_flow_m3s": Field("Mean natural flow", units.M3S),
    "biomass_loss_gwh": DESIGN["biomass_loss_gwh"],
    "energy_gwh": OPTIMUM_ENERGY,
    "rule_energy_gwh": BY_RULE["rule_energy_gwh"],
    "energy_share": Field("Share of the energy", units.SHARE, "Energy share"),
    "critical_mw": Field("Mean output in the critical period", units.MW),
    "firm_share": Field("Share of the firm power", units.SHARE, "Firm share"),
    "spill_share": SPILL_SHARE,
    "backwater_m": Field("Mean backwater", units.LEVEL),
    "alone_energy_gwh": ALONE_ENERGY,
    "own_p2_mw": OWN_FIRM_POWER,
    "natural_p2_mw": Field("Its own P2 on the natural river", units.MW),
}
RATIOS = BY_RULE | {key: DESIGN[key] for key in ("ratio", "feasible", "recommended")}
CRITICAL_PERIOD = {
    "first": Field("First month"),
    "last": Field("Last month"),
    "months": Field("Months", units.COUNT),
    "mean_mw": Field("Mean output", units.MW),
}
JOINT_GAIN = {
    "joint_p2_mw": Field("Dry-season firm power, run jointly", units.MW),
    "alone_p2_mw": Field("Dry-season firm power of the owners' summed output", units.MW),
    "own_p2_mw": Field("Sum of the owners' own firm powers", units.MW),
    "natural_p2_mw": Field("Sum of the plants' firm powers on the natural river", units.MW),
    "joint_energy_gwh": Field("Energy, run jointly", units.GWH_A_YEAR),
    "alone_energy_gwh": ALONE_ENERGY,
}
JOINT_RULE = {
    **OPERATOR_TABLE,
    **{f"stage_{stage}_level_m": Field(f"Stage {stage}", units.LEVEL) for stage in STAGES},
    "plant": PLANT,
    "target_mw": Field("Firm power of the cascade", units.MW),
    "turbine_flow_m3s": Field("Most flow by the turbines", units.M3S),
    "outlet_flow_m3s": Field("Most flow by turbines and outlets", units.M3S),
    "outlets_open_early": Field("Outlets open at every stage"),
}
ADDED = {
    "label": DESIGN["label"],
    "added_energy_gwh": Field("Energy added to the cascade", units.GWH_A_YEAR, "Added energy"),
    "added_p2_mw": Field("Dry-season firm power added", units.MW, "Added P2"),
    **{key: DESIGN[key] for key in ("cost", "bc_ratio", "npv")},
}
PLAN = ADDED | {
    "plans_tried": Field("Plans tried", units.COUNT),
    "is_exhaustive": Field("Every plan was tried"),
}
ADDED_BY_DESIGN = {
    **OWN_SIZE,
    **ADDED,
    "own_energy_gwh": Field("Its own energy", units.GWH_A_YEAR, "Own energy"),
    "added_net_energy_gwh": Field("Net energy added", units.GWH_A_YEAR),
    "unit_cost": DESIGN["unit_cost"],
    "alone_bc_ratio": Field("B/C by itself on the natural river", units.COEFFICIENT, "B/C alone"),
    "reason": DESIGN["reason"],
}
PROPOSALS = {
    **ADDED_BY_DESIGN,
    **LEVELS,
    "name": PROPOSAL,
    "verdict": Field("Verdict"),
    "built": DESIGN["recommended"],
    "npv_p5": NPV_DRAWS["npv_p5"],
    "npv_p95": NPV_DRAWS["npv_p95"],
    "probability_of_loss": Field(LOSS.label, LOSS.measure, "Chance of loss"),
    **PAYING_TERMS,
}
DESIGNS = {
    **ADDED_BY_DESIGN,
    **{key: DESIGN[key] for key in ("feasible", "oversized", "recommended")},
    "plant": PROPOSAL,
}
AFFECTED = {
    "energy_gwh": Field("Energy", units.GWH_A_YEAR),
    "dry_season_mw": Field("Mean dry-season power", units.MW, "Dry power"),
    "spill_share": SPILL_SHARE,
    "alone_energy_gwh": ALONE_ENERGY,
    "own_p2_mw": OWN_FIRM_POWER,
}
"""What a new dam may change at another plant."""
EFFECTS = {"proposal": PROPOSAL, "plant": PLANT, "is_below": Field("Lies below it", short="Below")}
for _key, _field in AFFECTED.items():
    for _case in ("without", "with"):
        EFFECTS[f"{_key}_{_case}"] = Field(f"{_field.label}, {_case} it", _field.measure)

MONTHS_BY_PLANT = MONTHS_RUN | {"plant": PLANT}
CASCADE: Fields = {
    **MONEY,
    **BY_RULE,
    **CHOICE,
    "ratio": DESIGN["ratio"],
    "reliability": Field("Reliability asked for", units.SHARE),
    "reliability_basis": Field("Basis of the reliability"),
    "installed_mw": DESIGN["installed_mw"],
    "p1_mw": DESIGN["optimum_p1_mw"],
    "p2_mw": DESIGN["optimum_p2_mw"],
    "energy_gwh": OPTIMUM_ENERGY,
    "net_energy_gwh": DESIGN["net_energy_gwh"],
    "rule_net_energy_gwh": DESIGN["rule_net_energy_gwh"],
    "performance": Field("On the record", parts=PERFORMANCE),
    "plants": Field("Plants", parts=PLANTS),
    "ratios": Field("Ratios tried", parts=RATIOS),
    "critical_period": Field("Critical period", parts=CRITICAL_PERIOD),
    "joint_gain": Field("Joint operation", parts=JOINT_GAIN),
    "operator_table": Field("Operator's table", parts=JOINT_RULE),
    "operation": Field("Operation", parts=MONTHS_BY_PLANT),
    "optimum_operation": Field("Operation with foresight", parts=MONTHS_BY_PLANT),
    "plan": Field("The plan", parts=PLAN),
    "proposals": Field("Proposed plants", parts=PROPOSALS),
    "designs": Field("Designs", parts=DESIGNS),
    "effects": Field("Effects on other plants", parts=EFFECTS),
    "bill": Field("Bill of quantities", parts=BILL | {"plant": PROPOSAL}),
    "appraisals": Field("Appraisal", parts=APPRAISAL, by_plant=True),
}

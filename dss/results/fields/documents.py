"""The fields of each kind of result, from the top of its document."""

from . import appraisal, cascade, operation, site, sites, units, works
from .designs import DESIGN
from .units import Field, Fields

ASSUMPTIONS = {
    "key": Field("Key"),
    "value": Field("Value"),
    "source": Field("Source"),
    "note": Field("Meaning"),
}
INPUTS = {
    "role": Field("Role"),
    "file": Field("File"),
    "sha256": Field("SHA-256"),
    "column": Field("Columns"),
    "unit": Field("Units"),
    "period": Field("Period"),
    "form": Field("Read as"),
    "repairs": Field("Changes"),
}
EVERY_RESULT = {
    "kind": Field("Kind"),
    "headpond_version": Field("Headpond version"),
    "name": Field("Name"),
    "study": Field("Study"),
    "command": Field("Command"),
    "findings": Field("Findings"),
    "warnings": Field("Warnings"),
    "serious_warnings": Field("Serious warnings"),
    "assumptions": Field("Assumptions", parts=ASSUMPTIONS),
    "inputs": Field("Input files", parts=INPUTS),
}
VERDICT = {"verdict": Field("Verdict"), "verdict_reasons": Field("Reasons for the verdict")}
RUN = {
    **VERDICT,
    **appraisal.CHOICE,
    **site.TERRAIN,
    **site.HYDROLOGY,
    **operation.OPERATION,
    **appraisal.MONEY,
    "designs": Field("Designs", parts=DESIGN),
    "energy_basis": Field("Energy basis"),
    "reasons": Field("Reasons"),
    "best": Field("Design studied", parts=DESIGN),
    "best_by_objective": Field("First by the objective", parts=DESIGN),
    "nearest_to_paying": Field("Nearest to paying", parts=DESIGN),
    **appraisal.PAYING_TERMS,
    "best_by_npv": Field("First by NPV", parts=DESIGN),
    "best_at_ratio_1": Field("First at ratio 1", parts=DESIGN),
    "land_saved_km2": Field("Land saved", units.KM2),
    "land_saved_same_plant_km2": Field("Land saved with the same plant on every dam", units.KM2),
    "break_even_height_m": Field("Break-even height", units.HEIGHT),
    "bill": Field("Bill of quantities", parts=works.BILL),
    "layout": Field("The layout", parts=works.LAYOUT),
    "long_section": Field("Long section of the waterway", parts=works.LONG_SECTION),
    "performance": Field("On the record", parts=operation.PERFORMANCE),
    "synthetic": Field("On synthetic monthly records", parts=operation.SYNTHETIC),
    "terrain_energy_shares": Field("Energy within the terrain's error", units.SHARE),
    "flood": Field("The design flood", parts=site.FLOOD),
    "sediment": Field("Sediment", parts=site.SEDIMENT),
    "region": Field("The region", parts=site.REGION),
    "appraisal": Field("Appraisal", parts=appraisal.APPRAISAL),
    "appraised_designs": Field("The leading designs", parts=appraisal.APPRAISED_DESIGNS),
}
SURVEY = site.TERRAIN | {"freeboard_m": site.FREEBOARD, "fits": Field("Fits", parts=site.CURVE_FIT)}
FLOWS = {
    **site.RECORD,
    **site.HYDROLOGY,
    "monthly_mean_mcm": Field("Mean inflow of month", units.MCM),
    "missing_months": Field("Months missing", units.COUNT),
    "method": Field("Method"),
    "synthetic": Field("Synthetic"),
    "catchment_km2": site.CATCHMENT,
    "series": Field("Monthly flows", parts={"month": site.MONTH, "inflow_mcm": site.INFLOW}),
}
COMPARE = operation.OPERATION | {
    "design": Field("Design", parts=DESIGN),
    "optimum_energy_gwh": DESIGN["energy_gwh"],
    "optimum": Field("With perfect foresight", parts=operation.PERFORMANCE),
    "rules": Field("Rules", parts=operation.COMPARED_RULES),
    "chosen_rule": Field("Chosen rule"),
    "currency": appraisal.MONEY["currency"],
}

METRICS = {
    "net_energy": units.GWH_A_YEAR,
    "dry_power": units.MW,
    "npv": units.SUM,
    "bc_ratio": units.COEFFICIENT,
    "unit_cost": units.PRICE_PER_KWH,
    "revenue": units.PLAIN_SUM_A_YEAR,
}
"""The measure of each metric of a sweep. Its name takes the place of {metric} in a label."""
SCENARIOS = {
    **DESIGN,
    **{key: cascade.BY_RULE[key] for key in ("rule_p1_mw", "rule_p2_mw")},
    **{key: cascade.ADDED[key] for key in ("added_energy_gwh", "added_p2_mw")},
    "plan": Field("Chosen plan", short="Plan"),
    "least_bc_ratio": Field("Lowest B/C of the plan and its plants", units.COEFFICIENT),
    **appraisal.NPV_DRAWS,
    "scenario": Field("Scenario", units.COUNT, "#"),
    "verdict": VERDICT["verdict"],
    "status": Field("Status"),
    "irr": appraisal.IRR,
    "probability_of_loss": appraisal.LOSS,
    "score": Field("Score, {metric}", units.METRIC),
    "passes": Field("Passes"),
    "reason": Field("Reason"),
}
ROBUSTNESS = {
    **{key: DESIGN[key] for key in ("label", "height_m", "ratio", "installed_mw")},
    "flow_multiple": Field("Design flow over mean flow", units.RATIO),
    "least_installed_mw": Field("Least installed power", units.MW),
    "most_installed_mw": Field("Most installed power", units.MW),
    "feasible_share": Field("Feasible", units.CHANCE),
    "pass_share": Field("Passes", units.CHANCE),
    "oversized_share": Field("Plant oversized", units.CHANCE),
    "recommended_share": Field("Chosen by a run", units.CHANCE, "Chosen"),
    "worst": Field("Worst {metric}", units.METRIC, "Worst"),
    "mean": Field("Mean {metric}", units.METRIC, "Mean"),
    "max_regret": Field("Largest regret", units.METRIC),
    "mean_regret": Field("Mean regret", units.METRIC),
    "worst_scenario": Field("Worst scenario", units.COUNT),
    "mean_cost": Field("Mean capital cost", units.SUM),
    "most_robust": Field("Most robust"),
}
INFLUENCE = {
    "output": Field("Result"),
    "input": Field("Key"),
    "variance_share": Field("Variance explained alone", units.SHARE),
    "swing": Field("Swing, in the result's unit", units.NUMBER),
}
HEIGHT_CHANGES = {
    "input": INFLUENCE["input"],
    "from_value": Field("From value"),
    "to_value": Field("To value"),
    "from_height_m": Field("From height", units.HEIGHT),
    "to_height_m": Field("To height", units.HEIGHT),
    "cases": Field("Cases", units.COUNT),
    "of_cases": Field("Of cases", units.COUNT),
}
SWEEP = appraisal.MONEY | {
    "method": Field("Method"),
    "varied": Field("Varied"),
    "metric": Field("Metric"),
    "metric_name": Field("Name of the metric"),
    "thresholds": Field("Thresholds"),
    "computed": Field("Scenarios computed", units.COUNT),
    "most_robust": Field("Most robust", parts=ROBUSTNESS),
    "scenarios": Field("Scenarios", parts=SCENARIOS),
    "robustness": Field("Robustness", parts=ROBUSTNESS),
    "influence": Field("Influence", parts=INFLUENCE),
    "height_changes": Field("Changes of height", parts=HEIGHT_CHANGES),
}

DOCUMENTS: dict[str, Fields] = {
    "run": EVERY_RESULT | RUN,
    "survey": EVERY_RESULT | SURVEY,
    "flows": EVERY_RESULT | FLOWS,
    "compare": EVERY_RESULT | COMPARE,
    "appraise": EVERY_RESULT | appraisal.APPRAISAL | {"feasible": DESIGN["feasible"]} | VERDICT,
    "sweep": EVERY_RESULT | SWEEP,
    "sites": EVERY_RESULT | sites.SEARCH,
    "cascade": {**EVERY_RESULT, **VERDICT, **cascade.CASCADE},
}

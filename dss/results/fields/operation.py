"""The fields of how a design is run."""

from . import units
from .designs import FIRM_POWER, RELIABILITY, REVENUE, RULE
from .peaking import PEAK_FIGURES
from .site import INFLOW, MONTH, STORAGE
from .units import Field, Measure

FIRM_CAPACITY = PEAK_FIGURES["firm_capacity_mw"]
SURPLUS_LEVEL = Field("Turbine surplus above level", units.LEVEL, "Turbine surplus above")
PERFORMANCE = RELIABILITY | {
    "energy_gwh": Field("Energy", units.GWH_A_YEAR),
    "firm_energy_gwh": Field("Firm energy", units.GWH_A_YEAR),
    "dependable_energy_gwh": Field("Energy in 9 years of 10", units.GWH_A_YEAR, "9 years in 10"),
    "dry_energy_share": Field("Energy made in the dry season", units.SHARE, "Dry share"),
    "volumetric_reliability": Field("Firm energy delivered", units.SHARE, "Volume"),
    "resilience": Field("Resilience", units.COEFFICIENT, "Resil."),
    "vulnerability": Field("Vulnerability", units.SHARE),
    "shortfall_gwh": Field(
        "Firm energy undelivered", Measure("quantity", "GWh a year", "MWh a year"), "Short"
    ),
    "spill_mcm": Field("Spill", units.MCM_A_YEAR),
    "loss_mcm": Field("Evaporation and seepage", units.MCM_A_YEAR, "Losses"),
    "environmental_shortfall_mcm": Field("Shortfall of environmental flow", units.MCM_A_YEAR),
    "withdrawal_shortfall_mcm": Field("Shortfall of withdrawals", units.MCM_A_YEAR),
}
COMPARED_RULES = {
    **FIRM_POWER,
    **PERFORMANCE,
    "name": Field("Rule"),
    "revenue": REVENUE,
    "firm_capacity_mw": FIRM_CAPACITY,
    "share_of_optimum": Field("Share of perfect foresight", units.SHARE, "Of the optimum"),
    "unseen_share_of_optimum": Field("Share of foresight on unseen years", units.SHARE, "On unseen years"),
    "unseen_reliability": Field("Reliability on unseen years", units.SHARE),
    "daily_p2_mw": Field("Dry-season firm power on sub-monthly steps", units.MW),
    "daily_reliability": Field("Reliability on sub-monthly steps", units.SHARE),
    "daily_energy_gwh": Field("Energy on sub-monthly steps", units.GWH_A_YEAR),
}
SYNTHETIC = {
    "records": Field("Records tried", units.COUNT),
    "p2_low_mw": Field("Dry-season firm power, 5th percentile", units.MW),
    "p2_median_mw": Field("Dry-season firm power, median", units.MW),
    "p2_high_mw": Field("Dry-season firm power, 95th percentile", units.MW),
    "energy_low_gwh": Field("Energy, 5th percentile", units.GWH_A_YEAR),
    "energy_mean_gwh": Field("Mean energy", units.GWH_A_YEAR),
    "energy_high_gwh": Field("Energy, 95th percentile", units.GWH_A_YEAR),
    "reliability_low": Field("Reliability, 5th percentile", units.SHARE),
    "reliability_mean": Field("Mean reliability", units.SHARE),
    "share_of_records_reliable": Field("Records that meet the reliability asked for", units.SHARE),
}

BY_RULE_AND_MONTH = {"rule": RULE, "month": MONTH}
OPERATOR_TABLE = BY_RULE_AND_MONTH | {
    "target_mw": Field("Firm power", units.MW),
    "target_flow_m3s": Field("Flow for firm power", units.M3S, "Its flow"),
    "environmental_m3s": Field("Environmental flow", units.M3S, "Leave in river"),
    "minimum_release_m3s": Field("Minimum release, turbines included", units.M3S, "Release at least"),
    "stop_level_m": Field("Stop below (minimum operating level)", units.LEVEL, "Stop below"),
    "hedge_level_m": Field("Ration below level", units.LEVEL, "Ration below"),
    "hedge_mw": Field("Rationed power", units.MW, "Ration power"),
    "surplus_level_m": SURPLUS_LEVEL,
    "surplus_flow_m3s": Field("Most flow with surplus", units.M3S, "Most flow"),
    "spill_level_m": Field("Spill above level", units.LEVEL, "Spill above"),
    "usual_recent_inflow_mcm": Field("Usual recent inflow", units.MCM),
    "drawdown_per_extra_mcm": Field("Drawdown for extra inflow", Measure("quantity", "Mm3 per Mm3")),
}
STORAGE_BANDS = BY_RULE_AND_MONTH | {"mean_energy_gwh": Field("Mean energy", units.GWH)}
_BANDS = {"min": "least", "p10": "10th percentile", "p50": "median", "p90": "90th percentile", "max": "most"}
for _key, _band in _BANDS.items():
    STORAGE_BANDS[f"storage_{_key}_mcm"] = Field(f"Storage, {_band}", units.MCM)
    STORAGE_BANDS[f"level_{_key}_m"] = Field(f"Level, {_band}", units.LEVEL)
MONTHS_RUN = BY_RULE_AND_MONTH | {
    "inflow_mcm": INFLOW,
    "rain_mcm": Field("Rain on the pool", units.MCM),
    "turbine_mcm": Field("Turbine release", units.MCM),
    "spill_mcm": Field("Spill", units.MCM),
    "evaporation_mcm": Field("Evaporation", units.MCM),
    "seepage_mcm": Field("Seepage", units.MCM),
    "environmental_mcm": Field("Environmental flow", units.MCM),
    "withdrawal_mcm": Field("Withdrawal", units.MCM),
    "storage_mcm": STORAGE,
    "level_m": Field("Level", units.LEVEL),
    "energy_gwh": Field("Energy", units.GWH),
    "target_gwh": Field("Firm energy target", units.GWH),
    "set_by": Field("Release set by"),
}
POLICY = {
    "month": MONTH,
    "last_inflow_from_mcm": Field("Last month's inflow from", units.MCM),
    "last_inflow_to_mcm": Field("Last month's inflow to", units.MCM),
    "opening_level_m": Field("Opening level", units.LEVEL),
    "surplus_level_m": SURPLUS_LEVEL,
}
WATER_VALUES = {
    "month": MONTH,
    "gwh_per_mcm": Field("Worth of water", Measure("quantity", "GWh per Mm3")),
    "value_per_mcm": Field("Worth of water", units.PRICE_PER_MCM),
    "full_share": Field("Full pool", units.SHARE),
    "empty_share": Field("Empty pool", units.SHARE),
    "capacity_share": Field("Turbine capacity", units.SHARE),
    "firm_share": Field("Firm power", units.SHARE),
}
LOAD_BLOCKS = {
    "month": MONTH,
    "block": Field("Load block", short="Block"),
    "hours": Field("Hours", Measure("number", decimals=0)),
    "price_per_kwh": Field("Price", units.PRICE_PER_KWH),
    "turbine_m3s": Field("Turbine flow", units.M3S, "Flow"),
    "power_mw": Field("Power", units.MW),
    "energy_gwh": Field("Energy", units.GWH),
    "revenue": REVENUE,
}
PEAK_POWER = {
    "steady_revenue": Field("Revenue at a steady flow", units.PLAIN_SUM_A_YEAR),
    "peaking_gain": Field("Gain from peaking", units.PLAIN_SUM_A_YEAR),
    "capacity_payment": Field("Payment for firm capacity", units.PLAIN_SUM_A_YEAR),
    "firm_capacity_mw": FIRM_CAPACITY,
    "mean_price_per_kwh": Field("Mean price round the clock", units.PRICE_PER_KWH),
    "earned_per_kwh": PEAK_FIGURES["earned_per_kwh"],
    "lost_gwh": Field("Energy lost by peaking", units.GWH_A_YEAR),
    "pondage_hours": Field("Pondage", Measure("quantity", "hours of design flow", digits=2)),
    "load_blocks": Field("Load blocks", parts=LOAD_BLOCKS),
}
OPERATION = {
    "peaking": Field("Peak power", parts=PEAK_POWER),
    "operator_table": Field("Operator's table", parts=OPERATOR_TABLE),
    "storage_bands": Field("Storage bands", parts=STORAGE_BANDS),
    "operation": Field("Operation", parts=MONTHS_RUN),
    "policy": Field("Policy", parts=POLICY),
    "water_values": Field("Water values", parts=WATER_VALUES),
}

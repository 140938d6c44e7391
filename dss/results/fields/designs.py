"""The fields of a design."""

from . import units
from .appraisal import DESIGN_LABEL, INSTALLED_POWER, POOL_INTENSITY, WORTH
from .peaking import PEAK_FIGURES
from .site import AREA, FULL_SUPPLY_LEVEL, HEIGHT, PEOPLE, SEDIMENT, STORAGE, TRUNCATED
from .units import Field
from .works import WATERWAY

RULE = Field("Operating rule", short="Rule")
REVENUE = Field("Revenue", units.PLAIN_SUM_A_YEAR)
FIRM_POWER = {
    "p1_mw": Field("Wet-season firm power", units.MW, "P1"),
    "p2_mw": Field("Dry-season firm power", units.MW, "P2"),
}
RELIABILITY = {
    "reliability": Field("Reliability", units.SHARE),
    "annual_reliability": Field("Years with firm power met", units.SHARE, "Years"),
    "monthly_reliability": Field("Months with firm power met", units.SHARE, "Months"),
    "worst_shortfall": Field("Worst month's shortfall", units.SHARE, "Worst month"),
}
DESIGN = {
    **FIRM_POWER,
    **RELIABILITY,
    **WORTH,
    **WATERWAY,
    **POOL_INTENSITY,
    **PEAK_FIGURES,
    "label": DESIGN_LABEL,
    "height_m": HEIGHT,
    "ratio": Field("Wet/dry ratio", units.RATIO, "P1/P2"),
    "installed_mw": INSTALLED_POWER,
    "level_m": FULL_SUPPLY_LEVEL,
    "crest_height_m": Field("Crest above the bed", units.LEVEL),
    "area_km2": AREA,
    "people": PEOPLE,
    "storage_mcm": STORAGE,
    "dead_storage_mcm": SEDIMENT["dead_storage_mcm"],
    "active_storage_mcm": Field("Active storage", units.MCM),
    "design_flow_m3s": Field("Design flow", units.M3S),
    "rated_head_m": Field("Rated net head", units.M),
    "turbine": Field("Turbine"),
    "optimum_p1_mw": Field("Wet-season firm power with foresight", units.MW),
    "optimum_p2_mw": Field("Dry-season firm power with foresight", units.MW),
    "biomass_loss_gwh": Field("Biomass loss", units.GWH_A_YEAR),
    "energy_gwh": Field("Gross energy with foresight", units.GWH_A_YEAR, "Gross optimum"),
    "net_energy_gwh": Field("Net energy with foresight", units.GWH_A_YEAR, "Net optimum"),
    "standard_energy_gwh": Field("Gross energy by the standard rule", units.GWH_A_YEAR),
    "rule": RULE,
    "rule_energy_gwh": Field("Gross energy by rule", units.GWH_A_YEAR, "Gross by rule"),
    "rule_net_energy_gwh": Field("Net energy by rule", units.GWH_A_YEAR, "Net by rule"),
    "rule_reliability": Field("Reliability by rule", units.SHARE),
    "rule_worst_shortfall": Field("Worst month's shortfall by rule", units.SHARE),
    "daily_loss_gwh": Field("Energy lost on sub-monthly steps", units.GWH_A_YEAR),
    "revenue": REVENUE,
    "truncated": TRUNCATED,
    "feasible": Field("Feasible"),
    "reason": Field("Infeasible because"),
    "oversized": Field("Plant or waterway oversized"),
    "rank": Field("Rank", units.COUNT),
    "on_front": Field("On the trade-off front"),
    "refined": Field("Added by refining"),
    "best_at_height": Field("Leads at its height"),
    "recommended": Field("Chosen"),
}

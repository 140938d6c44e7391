"""The fields of an appraisal."""

from . import units
from .site import HEIGHT, SKEW, YEAR
from .units import Field, Measure

STREAM_NAMES = {
    "power": "power",
    "growth": "economic growth",
    "clean_power": "clean power",
    "carbon_avoided": "carbon avoided",
    "other_benefits": "listed benefits",
    "construction": "construction",
    "land": "land",
    "resettlement": "resettlement",
    "om": "O&M",
    "replacement": "replacement",
    "decommissioning": "decommissioning",
    "other_costs": "listed running costs",
    "inundation": "yield of flooded land",
    "tourism": "lost tourism",
    "accidents": "accidents",
    "pool_emissions": "pool emissions",
}
DOUBT_NAMES = {
    "default_costs": "default costs",
    "given_costs": "your costs",
    "overruns": "overruns",
    "mean_flow": "mean flow",
    "yearly_flow": "dry years",
    "terrain": "terrain",
    "prices": "prices",
    "climate": "climate change",
    "other_inputs": "your other ranges",
}
STATISTICS = {
    "mean": "Mean",
    "sd": "Standard deviation",
    "p5": "5th percentile",
    "p25": "25th percentile",
    "p50": "Median",
    "p75": "75th percentile",
    "p95": "95th percentile",
    "sampling_error": "Sampling error",
}
SUMS = {key: Field(label, units.SUM) for key, label in STATISTICS.items()}

DESIGN_LABEL = Field("Design")
INSTALLED_POWER = Field("Installed power", units.MW, "Plant")
NPV = Field("Expected NPV", units.SUM, "NPV")
IRR = Field("Rate of return (IRR)", units.SHARE)
LOSS = Field("Chance of a loss", units.CHANCE)
REPLACEMENT_POWER = Field("Cost of replacement power", units.SUM)
MONEY = {
    "currency": Field("Currency"),
    "money_scale": Field("Currency units in a unit of money", units.COUNT),
}
BC_THRESHOLD = Field("B/C threshold", units.RATIO)
PRESENT_VALUE_RATIO = Field("B/C of present values", units.COEFFICIENT, "B/C")
WORTH = {
    "cost": Field("Capital cost", units.SUM),
    "unit_cost": Field("Levelised cost (LCOE)", units.PRICE_PER_KWH, "LCOE"),
    "bc_ratio": PRESENT_VALUE_RATIO,
    "annual_bc_ratio": Field("B/C on annual charges", units.COEFFICIENT),
    "npv": NPV,
}
PAYING_TERMS = {
    "paying_tariff": Field("Tariff at which it would pay", units.PRICE_PER_KWH),
    "paying_cost": Field("Capital cost at which it would pay", units.SUM),
}
CHOICE = {
    "ranked_by": Field("Ranked by"),
    "bc_threshold": BC_THRESHOLD,
    "decisive_warnings": Field("Warnings that could change the verdict"),
}
NPV_DRAWS = {f"npv_{key}": Field(f"NPV, {label.lower()}", units.SUM) for key, label in STATISTICS.items()}
APPRAISED_DESIGNS = NPV_DRAWS | {
    "label": DESIGN_LABEL,
    "height_m": HEIGHT,
    "installed_mw": INSTALLED_POWER,
    "probability_of_loss": LOSS,
    "probability_best": Field("Chance of being best", units.CHANCE),
}
STREAMS = SUMS | {"stream": Field("Stream"), "kind": Field("Kind"), "year": YEAR}
SENSITIVITY = {"input": Field("Input"), "coefficient": Field("Coefficient", units.COEFFICIENT)}
CASH_FLOWS = {
    "year": YEAR,
    "benefit": Field("Benefit", units.SUM),
    "cost": Field("Cost", units.SUM),
    "net": Field("Net", units.SUM),
}
HISTOGRAM = {
    "npv_from": Field("NPV from", units.SUM),
    "npv_to": Field("NPV to", units.SUM),
    "share": Field("Share of draws", units.SHARE),
}
SEQUENCES = {
    "years": Field("Wet and dry years are"),
    "persistence": Field("Persistence", units.NUMBER),
    "analytic_mean": Field("Mean, exact", units.SUM),
    "analytic_sd": Field("Standard deviation, exact", units.SUM),
    "analytic_probability_of_loss": Field("Chance of a loss, analytic", units.CHANCE),
    "mean": Field("Mean, simulated", units.SUM),
    "sd": Field("Standard deviation, simulated", units.SUM),
    "probability_of_loss": LOSS,
}
YEARLY_ENERGY = {
    "mean_gwh": Field("Mean energy", units.GWH_A_YEAR),
    "sd_gwh": Field("Standard deviation", units.GWH_A_YEAR),
    "cv": Field("CV", units.NUMBER),
    "skew": SKEW,
    "shape": Field("Shape", units.NUMBER),
    "rate_per_gwh": Field("Rate", Measure("quantity", "per GWh")),
    "location_gwh": Field("Location", units.GWH_A_YEAR),
    "sequences": Field("Sequences", parts=SEQUENCES),
}
UPLIFTS = {
    "confidence": Field("Confidence wanted in the budget", units.SHARE),
    "uplift": Field("Uplift on the estimate", units.SHARE),
}
SPENDING = {"year": YEAR, "planned": Field("Planned", units.SUM), "expected": Field("Expected", units.SUM)}
OVERRUN = UPLIFTS | {
    "reference": Field("Reference class of dams"),
    "mean_cost_overrun": Field("Expected overrun of cost", units.SHARE),
    "mean_delay": Field("Expected overrun of time", units.SHARE),
    "budget": Field("Budget for that confidence", units.SUM),
    "chance_beyond_absorbable": Field("Chance of a cost overrun too large to absorb", units.CHANCE),
    "npv_before": Field("NPV on time and on budget", units.SUM),
    "npv_after": Field("NPV with overruns", units.SUM),
    "irr_before": Field("IRR on time and on budget", units.SHARE),
    "irr_after": Field("IRR with overruns", units.SHARE),
    "delay_cost": Field("NPV lost by lateness alone", units.SUM),
    "replacement_power_cost": REPLACEMENT_POWER,
    "uplifts": Field("Uplifts", parts=UPLIFTS),
    "spending": Field("Spending", parts=SPENDING),
}
WITH_OVERRUNS = {
    **{key: OVERRUN[key] for key in ("reference", "mean_cost_overrun", "mean_delay")},
    "is_main_result": Field("Already in the expected NPV"),
    "npv": Field("NPV", parts=SUMS),
    "probability_of_loss": LOSS,
    "bc_ratio": PRESENT_VALUE_RATIO,
}
FIRST_FILLING = {
    "years_to_first_power": Field("Time to first power", units.YEARS),
    "years_to_normal_output": Field("Time to normal output", units.YEARS),
    "energy_lost_share": Field("Present value of the energy lost", units.SHARE),
}
CLOSURE = {
    "value": Field("What it would add to the NPV", units.SUM),
    "sampling_error": SUMS["sampling_error"],
    "npv": NPV,
    "probability_of_closing": Field("Draws in which it is used", units.CHANCE),
    "median_year": Field("Typical year of closing", units.COUNT),
}
WAITING = {
    "chance": Field("Chance of a favourable future", units.SHARE, "Chance"),
    "build_now": Field("Worth of building now", units.SUM, "Build now"),
    "wait": Field("Worth of waiting, by formula", units.SUM, "Wait, by formula"),
    "option_value": Field("Option value", units.SUM),
    "best_policy": Field("Best policy"),
    "wait_under_best_policy": Field("Worth of waiting, by the best policy", units.SUM, "Wait, best policy"),
    "decision": Field("Decision"),
    "break_even_amenity": Field("Break-even amenity", units.SUM_A_YEAR),
}
POOL_INTENSITY = {
    "pool_g_per_kwh": Field("Pool emissions", units.CO2_PER_KWH),
    "pool_low_g_per_kwh": Field("Pool emissions, lowest zone", units.CO2_PER_KWH),
    "pool_high_g_per_kwh": Field("Pool emissions, highest zone", units.CO2_PER_KWH),
}
POOL_EMISSIONS = POOL_INTENSITY | {
    "climate_zone": Field("Climate zone"),
    "first_20_years_t_per_year": Field("Emitted by the pool, first 20 years", units.CO2_A_YEAR),
    "later_t_per_year": Field("Emitted by the pool, later", units.CO2_A_YEAR),
}
CARBON = {
    "avoided_t_per_year": Field("Avoided", units.CO2_A_YEAR),
    "pool_t_per_year": Field("Emitted by the pool", units.CO2_A_YEAR),
    "net_avoided_t_per_year": Field("Net avoided", units.CO2_A_YEAR),
    "pool_g_per_kwh": Field("Emission intensity of the pool", units.CO2_PER_KWH),
}
DEBT_COVER = {key: Field(label, units.COEFFICIENT) for key, label in STATISTICS.items()}
LOAN_BY_YEAR = {
    "year": YEAR,
    "revenue": Field("Revenue", units.SUM),
    "royalty": Field("Royalty", units.SUM),
    "running_costs": Field("Running costs", units.SUM),
    "tax": Field("Tax", units.SUM),
    "cash_for_debt": Field("Cash for debt (CFADS)", units.SUM, "Cash for debt"),
    "debt_service": Field("Debt service", units.SUM),
    "debt_cover": Field("Debt cover (DSCR)", units.COEFFICIENT, "DSCR"),
    "capital": Field("Capital spent", units.SUM),
    "loan_drawn": Field("Loan drawn", units.SUM),
    "renewals": Field("Replacement and decommissioning", units.SUM, "Renewals"),
    "equity_flow": Field("Cash to equity", units.SUM),
    "interest": Field("Interest paid", units.SUM),
    "depreciation": Field("Depreciation", units.SUM),
    "taxable_profit": Field("Taxable profit, after losses", units.SUM),
    "debt_outstanding": Field("Debt outstanding", units.SUM),
}
EXPECTED_COVER = {"least": Field("Least", units.COEFFICIENT), "mean": DEBT_COVER["mean"]}
LOAN = {
    "debt": Field("Debt", units.SUM),
    "payment_per_year": Field("Payment", units.SUM_A_YEAR),
    "equity_irr": Field("Return on equity (IRR)", units.SHARE),
    "equity_irr_note": Field("Note on the return on equity"),
    "least_debt_cover": Field("Debt cover in the worst year", parts=DEBT_COVER),
    "probability_of_shortfall": Field("Chance that income misses a payment", units.CHANCE),
    "inflation": Field("Inflation", units.SHARE),
    "nominal_interest_rate": Field("Interest rate", units.SHARE),
    "real_equity_irr": Field("Return on equity, net of inflation", units.SHARE),
    "project_irr": Field("Return with no loan (project IRR)", units.SHARE),
    "debt_cover": Field("Debt cover (DSCR) of the expected flows", parts=EXPECTED_COVER),
    "by_year": Field("The owner's accounts", parts=LOAN_BY_YEAR),
}
LAND_CASES = WORTH | {
    "case": Field("Case"),
    "label": DESIGN_LABEL,
    "height_m": HEIGHT,
    "land_cost": Field("Cost of land", units.SUM),
    "passes": Field("Passes"),
    "passes_on_annual_charges": Field("Passes on annual charges"),
}
OUTTURN = {
    "nominal_cost": Field("Nominal cost", units.SUM),
    "real_cost": Field("Real cost", units.SUM),
    "nominal_overrun": Field("Nominal overrun", units.SHARE),
    "real_overrun": Field("Real overrun", units.SHARE),
}
PORTFOLIO = {
    "name": Field("Name"),
    "region": Field("Region"),
    "group": Field("Group"),
    "dams": Field("Dams", units.COUNT),
    "installed_mw": INSTALLED_POWER,
    "cost_overrun": Field("Cost overrun", units.SHARE),
    "time_overrun": Field("Time overrun", units.SHARE),
    "replacement_power_cost": REPLACEMENT_POWER,
}
for _suffix, _when in (("before", "as planned"), ("after", "as built")):
    PORTFOLIO |= {
        f"pv_benefits_{_suffix}": Field(f"Present value of benefits {_when}", units.SUM),
        f"pv_costs_{_suffix}": Field(f"Present value of costs {_when}", units.SUM),
        f"npv_{_suffix}": Field(f"NPV {_when}", units.SUM),
        f"irr_{_suffix}": Field(f"IRR {_when}", units.SHARE),
        f"bc_ratio_{_suffix}": Field(f"B/C {_when}", units.COEFFICIENT),
        f"losses_{_suffix}": Field(f"Dams at a loss {_when}", units.COUNT),
    }

APPRAISAL = {
    **MONEY,
    **WORTH,
    "cost_items": Field("Cost items", units.SUM),
    "break_even_tariff": Field("Break-even tariff", units.PRICE_PER_KWH),
    "annual_cost": Field("Annual charges", units.SUM_A_YEAR),
    "annual_unit_cost": Field("Cost on annual charges", units.PRICE_PER_KWH),
    "annual_unit_cost_with_biomass": Field("Cost on annual charges, with biomass", units.PRICE_PER_KWH),
    "label": DESIGN_LABEL,
    "price_year": Field("Year of the prices", units.COUNT),
    "money_unit": Field("Unit of money"),
    "discount_rate": Field("Discount rate", units.SHARE),
    "discount_rate_varies": Field("Discount rate varies"),
    "bc_threshold": BC_THRESHOLD,
    "draws": Field("Draws", units.COUNT),
    "seed": Field("Seed"),
    "npv": Field("NPV", parts=SUMS),
    "probability_of_loss": LOSS,
    "probability_of_loss_error": Field("Sampling error of the chance of a loss", units.SHARE),
    "expected_shortfall": Field("Mean NPV of the worst 5% of draws", units.SUM),
    "pv_benefits": Field("Present value of benefits", units.SUM),
    "pv_costs": Field("Present value of costs", units.SUM),
    "irr": IRR,
    "irr_roots": Field("Rates at which the NPV is zero", units.SHARE),
    "irr_note": Field("Note on the IRR"),
    "payback_year": Field("Payback year", units.COUNT),
    "discounted_payback_year": Field("Discounted payback year", units.COUNT),
    "absorbable_overrun": Field("Overrun that the project can absorb", units.SHARE),
    "not_valued": Field("Not valued"),
    "doubts_in_range": Field("Doubts in the range"),
    "doubts_not_in_range": Field("Doubts not in the range"),
    "with_overruns": Field("With the overruns of past dams", parts=WITH_OVERRUNS),
    "build_years": Field("Time to build", units.YEARS),
    "first_filling": Field("First filling", parts=FIRST_FILLING),
    "sensitivity": Field("Sensitivity", parts=SENSITIVITY),
    "sensitivity_r2": Field("R2 of the sensitivity", units.COEFFICIENT),
    "streams": Field("Present values", parts=STREAMS),
    "streams_by_year": Field("Streams by year", parts=STREAMS),
    "cash_flows": Field("Cash flows", parts=CASH_FLOWS),
    "fan": Field("NPV year by year", parts=SUMS | {"year": YEAR}),
    "histogram": Field("Histogram of the NPV", parts=HISTOGRAM),
    "npv_by_rate": Field("NPV by rate", parts=SUMS | {"rate": Field("Discount rate", units.SHARE)}),
    "npv_by_time_preference": Field(
        "NPV by time preference", parts=SUMS | {"time_preference": Field("Time preference", units.SHARE)}
    ),
    "hydrology": Field("A year's energy", parts=YEARLY_ENERGY),
    "overrun": Field("Overruns", parts=OVERRUN),
    "closure": Field("The option to close early", parts=CLOSURE),
    "waiting": Field("Build now or wait", parts=WAITING),
    "carbon": Field("Carbon", parts=CARBON),
    "pool_emissions": Field("The pool's greenhouse gases", parts=POOL_EMISSIONS),
    "loan": Field("Loan", parts=LOAN),
    "land_cases": Field("Cases of land values", parts=LAND_CASES),
    "outturn": Field("What it cost", parts=OUTTURN),
    "portfolio": Field("Each dam", parts=PORTFOLIO),
    "portfolio_totals": Field("The portfolio", parts=PORTFOLIO),
}

"""Magod under a changed river, reliability and tariff. First: headpond example magod magod"""

from headpond.dss import load_study, sweep

study = load_study("magod", {"design.heights_m": [72, 87], "design.ratios": [3]})
vary = {
    "climate.mean_factor": [0.8, 1.0],
    "design.reliability": [0.75, 0.9],
    "economics.tariff_per_kwh": [1.0, 1.5, 2.0],
}
result = sweep(study, vary, metric="npv", thresholds=["bc_ratio>=1"], store="magod/sweep")
print(*result.findings, sep="\n")

table = result.scenarios
print(table[[*vary, "height_m", "p2_mw", "rule_energy_gwh", "bc_ratio"]])

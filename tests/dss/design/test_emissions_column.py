"""Every design's reservoir emissions, as a user meets them."""

import json
from pathlib import Path

import pytest

STUDY = """
site.curve = "curve.csv"
inflow = { file = "flow.csv", unit = "m3/s" }
design = { heights_m = [20, 40], ratios = [1], installed_mw = [5] }
"""
MOIST_TROPICS_T_PER_KM2 = 683.4
"""A year, as the mean of a century."""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "curve.csv").write_text("height_m,area_km2\n0,0\n20,2\n40,6\n")
    months = [
        f"{year}-{month:02},{10 + month + year % 5}" for year in range(2000, 2012) for month in range(1, 13)
    ]
    (tmp_path / "flow.csv").write_text("\n".join(["month,flow", *months]))
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def test_a_zone_gives_every_design_its_figure_with_no_cost_or_price(cli, study):
    text = cli("run", study, "--set", "economics.carbon.climate_zone=tropical-moist-wet").stdout
    assert "g CO2e per kWh (tropical-moist-wet)" in " ".join(text.split())
    designs = json.loads(Path("results/run/results.json").read_text())["designs"]
    expected = [MOIST_TROPICS_T_PER_KM2 * row["area_km2"] / row["rule_energy_gwh"] for row in designs]
    assert [row["pool_g_per_kwh"] for row in designs] == pytest.approx(expected, rel=1e-4)
    assert "IPCC Tier 1" in Path("results/run/report.html").read_text(encoding="utf-8")


def test_with_no_zone_each_design_has_the_range(cli, cli_json, study):
    assert "(by climate zone)" in " ".join(cli("run", study).stdout.split())
    best = cli_json("run", study)["best"]
    per_kwh = best["area_km2"] / best["rule_energy_gwh"]
    assert best["pool_g_per_kwh"] is None
    assert best["pool_low_g_per_kwh"] == pytest.approx(117.3 * per_kwh, rel=1e-3)
    assert best["pool_high_g_per_kwh"] == pytest.approx(1115.2 * per_kwh, rel=1e-3)

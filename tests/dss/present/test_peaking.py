"""What a run shows of the time of day."""

import json

import openpyxl
import pandas as pd
import pytest

from headpond.dss import load_study, run

KEYS = {"design.heights_m": [30], "design.ratios": [1], "costs.table": "costs.csv"}
PEAK = {"tariff_per_kwh": 0.05, "peak_tariff_per_kwh": 0.12, "peak_hours": 4}
CAPACITY = {"tariff_per_kwh": 0, "peak_hours": 4, "capacity_payment_per_kw_year": 100}


@pytest.fixture
def study(write_small_study, tmp_path):
    return write_small_study(tmp_path)


def keys_with(economics):
    return KEYS | {f"economics.{key}": value for key, value in economics.items()}


def test_the_parts_add_up_to_the_revenue(study):
    result = run(load_study(study, keys_with(CAPACITY | PEAK | {"line_loss": 0.05})))
    best, peaking = result.best, result.peaking
    blocks = peaking.load_blocks.groupby("block")[["energy_gwh", "revenue"]].sum()
    assert blocks["energy_gwh"].sum() == pytest.approx(best["rule_energy_gwh"])
    assert blocks.loc["Peak", "energy_gwh"] == pytest.approx(best["peak_energy_gwh"])
    assert peaking.capacity_payment == pytest.approx(100_000 * best["firm_capacity_mw"])
    assert blocks["revenue"].sum() == pytest.approx(peaking.steady_revenue + peaking.peaking_gain)
    assert blocks["revenue"].sum() + peaking.capacity_payment == pytest.approx(best["revenue"])
    assert blocks["revenue"].sum() == pytest.approx(0.95e6 * best["rule_energy_gwh"] * best["earned_per_kwh"])
    assert peaking.load_blocks["power_mw"].max() == pytest.approx(60)
    assert any('set design.objective = "npv"' in warning for warning in result.warnings)


def test_sediment_takes_firm_capacity_with_the_storage(study):
    keys = keys_with(CAPACITY) | {"design.installed_mw": [200], "reservoir.dead_storage_mcm": 0}
    keys |= {"economics.construction.first_filling": False}
    clear, silting = (run(load_study(study, keys | more)).best for more in ({}, {"sediment.yield_mcm": 3}))
    assert silting["revenue"] == pytest.approx(clear["revenue"])
    assert 0.5 < silting["bc_ratio"] / clear["bc_ratio"] < 0.97


@pytest.mark.parametrize("prices", ["tariff", "file"])
def test_the_terminal_the_report_and_the_workbook_show_the_blocks(study, cli, tmp_path, prices):
    times = pd.date_range("2021-01-01", periods=8760, freq="h")
    rows = "".join(f"{time:%Y-%m-%d %H:%M},{40 + time.hour}\n" for time in times)
    (tmp_path / "prices.csv").write_text(f"time,price (USD/MWh)\n{rows}")
    keys = keys_with(PEAK if prices == "tariff" else {"price_file": "prices.csv"})
    options = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
    assert "comes from peaking" in " ".join(cli("run", study, *options).stdout.split())
    assert "Gain from peaking" in cli("run", study, *options, "--verbose", "--out", "out").stdout
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Power by time of day" in page
    assert "Load blocks in the mean year" in page
    sheet = openpyxl.load_workbook(tmp_path / "out" / "results.xlsx")["peaking_load_blocks"]
    assert sheet.max_row == 1 + 12 * (2 if prices == "tariff" else 24)

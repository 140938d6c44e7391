import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from headpond.dss.jobs.flows import flows
from headpond.dss.study.load import load_study

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "data" / "examples"


def write_months(path, values):
    dates = pd.date_range("2001-01", periods=len(values), freq="MS")
    pd.DataFrame({"date": dates, "flow": values}).to_csv(path, index=False)
    return path


def test_the_mean_is_the_sum_of_the_monthly_means(cli_json, tmp_path):
    """Months 1 to 15: January to March have two values each, with means of 7, 8 and 9."""
    found = cli_json("flows", write_months(tmp_path / "q.csv", np.arange(1.0, 16)), "--unit", "mcm")
    assert found["monthly_mean_mcm"] == pytest.approx([7, 8, 9, *range(4, 13)])
    assert (found["mean_annual_mcm"], found["first"], found["last"]) == (
        pytest.approx(96),
        "2001-01",
        "2002-03",
    )
    assert found["river"] is None
    assert any("only monthly means" in warning for warning in found["warnings"])


def test_part_of_a_year_has_no_annual_mean(cli, cli_json, tmp_path):
    file = write_months(tmp_path / "q.csv", [1.0, 2, 3])
    found = cli_json("flows", file, "--unit", "m3/s")
    assert found["mean_annual_mcm"] is None
    assert found["monthly_mean_mcm"][1:4] == [pytest.approx(4.8384), pytest.approx(8.0352), None]
    assert "8.035" in cli("flows", file, "--unit", "m3/s").stdout


@pytest.mark.parametrize("values", [np.zeros(36), np.ones(12), np.arange(48.0) % 12 * 1e-5])
def test_odd_rivers_are_summarised(cli, tmp_path, values):
    done = cli("flows", write_months(tmp_path / "q.csv", values), "--unit", "mcm")
    assert done.exit_code == 0
    assert "Dependable yield" in done.stdout
    assert "nan" not in done.stdout


def test_a_study_is_described_under_its_climate_case():
    study = load_study(EXAMPLES / "magod")
    found = flows(study, {"climate.mean_factor": 0.5})
    assert (found.mean_annual_mcm, found.river.mean_annual_mcm) == pytest.approx((559.5, 559.5), rel=1e-4)
    assert found.synthetic


def test_the_summary_fits_80_columns_and_says_synthetic(cli):
    lines = cli("flows", EXAMPLES / "unchalli", "--set", "climate.dry_factor=0.5").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert "SYNTHETIC" in lines[0]
    assert "Changed by climate.dry_factor = 0.5." in lines[:9]
    assert any(line.split()[:2] == ["Jul", "442.0"] for line in lines)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["absent.csv"], "absent.csv"),
        (["q.csv", "--date-order", "x"], "date_order"),
        (["empty.toml"], "[inflow]"),
    ],
)
def test_bad_input_gets_one_message(cli, tmp_path, arguments, named):
    write_months(tmp_path / "q.csv", np.ones(12))
    (tmp_path / "empty.toml").write_text("")
    done = cli("flows", *arguments)
    assert done.exit_code == 2
    assert named in done.stderr


def test_the_example_inflows_can_be_made_again(tmp_path):
    runpy.run_path(str(ROOT / "tools/example_inflows.py"))["main"](tmp_path)
    for name in ("magod", "magod-paper", "unchalli"):
        made, shipped = (
            pd.read_csv(folder / name / "inflow.csv", comment="#") for folder in (tmp_path, EXAMPLES)
        )
        assert made.inflow_mcm.to_numpy() == pytest.approx(shipped.inflow_mcm.to_numpy(), abs=0.011)


@pytest.mark.realdata
def test_the_magod_example_has_the_statistics_of_the_real_rainfall(shared):
    rain_mm = pd.read_csv(shared / "rainfall/imd_coastal_karnataka_1901_2017.csv").loc[:, "JAN":"DEC"]
    from_june_mm = rain_mm.to_numpy().ravel()[5 : 5 + 90 * 12].reshape(90, 12)
    runoff_mcm = from_june_mm * 2080 * 0.16 / 1000
    yearly_mcm = runoff_mcm.sum(axis=1)

    river = flows(EXAMPLES / "magod").river
    assert (river.years, river.first) == (90, "1901-06")
    assert river.mean_annual_mcm == pytest.approx(yearly_mcm.mean(), rel=0.001)
    assert river.annual_cv == pytest.approx(yearly_mcm.std() / yearly_mcm.mean(), abs=0.01)
    assert river.monthly.sd_mcm[5:9].to_numpy() == pytest.approx(runoff_mcm[:, :4].std(axis=0), rel=0.05)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("file", "mean_mcm"),
    [("usgs_11094000_tujunga_daily_cfs.csv", 10.769), ("usgs_03331500_tippecanoe_daily.rdb.txt", 802.46)],
)
def test_real_gauges(cli_json, shared, file, mean_mcm):
    found = cli_json("flows", shared / "flow" / file)
    assert found["mean_annual_mcm"] == pytest.approx(mean_mcm, rel=1e-4)
    assert found["river"]["flow_duration_step"] == "daily"


def test_a_record_with_no_unit_says_how_to_give_rainfall(cli, tmp_path):
    (tmp_path / "a.csv").write_text("date,value\n" + "".join(f"2001-{n:02},{n}\n" for n in range(1, 13)))
    assert "name it as inflow.rainfall" in cli("flows", "a.csv").stderr

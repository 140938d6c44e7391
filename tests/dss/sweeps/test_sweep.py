import gc
import json
import runpy
from pathlib import Path

import pandas as pd
import pytest

from headpond.dss import InputError, appraise, load_study, run
from headpond.dss.jobs.store import Store
from headpond.dss.jobs.sweep import sweep
from headpond.dss.sweeps import compute, evaluate, reading
from headpond.models.designs import cache
from headpond.models.designs.sizing import SizedDesign

TARIFFS = {"economics.tariff_per_kwh": [0.1, 0.2]}


def test_a_row_is_what_a_run_of_that_scenario_recommends(tiny, grid):
    row = grid.result.scenarios.iloc[6]
    alone = run(load_study(tiny, {key: row[key] for key in grid.vary}))
    shared = [name for name in alone.best.dropna().index if name in row]
    assert len(shared) > 30
    assert row[shared].to_dict() == alone.best[shared].to_dict()
    assert row["npv_p5"] == alone.appraisal.npv.p5
    assert row["probability_of_loss"] == alone.appraisal.probability_of_loss


def test_robustness_agrees_with_the_table_of_every_design(tiny, grid):
    result = sweep(tiny, grid.vary, metric="npv", thresholds=["bc_ratio>=2", "area_km2<5"], jobs=1)
    designs = result.design_table()
    npv = designs.pivot(index="scenario", columns="height_m", values="npv")
    found = result.robustness.set_index("height_m").sort_index()
    assert found["max_regret"].to_dict() == npv.rsub(npv.max(axis=1), axis=0).max().to_dict()
    assert found["max_regret"].min() > 0
    assert found["worst"].to_dict() == npv.min().to_dict()
    assert (
        found["pass_share"].to_dict()
        == (designs["bc_ratio"] >= 2).groupby(designs["height_m"]).mean().to_dict()
    )


def test_a_design_that_cannot_win_is_still_given_its_fitted_rule(tiny, calls):
    fitted = calls(cache, "make_rule")
    study = load_study(tiny, {"design.heights_m": [40], "design.installed_mw": [1, 2, 3, 6]})
    sweep(study, {"inflow.scale": [1]}, jobs=1)
    assert sum(name == "fitted" for name, *_ in fitted) == 4


@pytest.mark.parametrize(
    ("key", "first"),
    [
        ("design.heights_m", 20),
        ("design.ratios", 1),
        ("design.installed_mw", 2),
        ("design.flow_multiples", 1),
        ("climate.mean_factor", 0.5),
    ],
)
def test_the_designs_held_in_memory_do_not_grow_with_the_scenarios(tiny, calls, request, key, first):
    """The collector is off, since a reference cycle would hold its designs until a rare full collection."""
    gc.disable()
    request.addfinalizer(gc.enable)
    one_design = {"design.heights_m": [40]}
    if key == "design.flow_multiples":
        one_design["design.installed_mw"] = None
    held = []

    def count_designs(scenarios_done):
        if scenarios_done in (4, 8):
            held.append(sum(type(each) is SizedDesign for each in gc.get_objects()))

    calls(compute, "record", count_designs)
    result = sweep(load_study(tiny, one_design), {key: [first + step / 8 for step in range(8)]}, jobs=1)
    assert set(result.scenarios["status"]) == {"ok"}
    assert 0 < held[1] <= held[0]


def test_heights_varied_one_at_a_time_are_compared_with_each_other(tiny, grid):
    apart = sweep(tiny, {"design.heights_m": [20, 40], **grid.vary}, jobs=1).robustness
    columns = ["height_m", "pass_share", "worst", "max_regret"]
    pd.testing.assert_frame_equal(apart[columns], grid.result.robustness[columns])


def test_plants_sized_by_the_river_are_matched_across_scenarios(tiny):
    study = load_study(tiny, {"design.installed_mw": None, "plant.load_factor": 0.5})
    result = sweep(study, {"climate.mean_factor": [0.5, 1]}, jobs=1)
    assert sorted(result.robustness["height_m"]) == [20, 40]
    assert any("sized anew" in warning for warning in result.warnings)


def test_the_height_changes_where_the_dearer_dam_begins_to_pay(tiny):
    study = load_study(tiny, {"design.objective": "npv"})
    designs = run(study).designs
    # NPV is linear in the tariff, so one run gives the tariff at which the two dams' NPVs cross.
    benefits = designs["npv"] * designs["bc_ratio"] / (designs["bc_ratio"] - 1)
    crossing = 0.1 * (benefits - designs["npv"]).diff()[1] / benefits.diff()[1]
    tariffs = [crossing * factor for factor in (0.5, 0.99, 1.01, 2)]
    changes = sweep(study, {"economics.tariff_per_kwh": tariffs}, jobs=1).height_changes
    assert changes.to_numpy().tolist() == [["economics.tariff_per_kwh", *tariffs[1:3], 20, 40, 1, 1]]


def test_a_tariff_sweep_reads_and_solves_once(tiny, calls):
    sites, rivers = calls(reading, "read_site"), calls(reading, "read_river_below")
    solves = calls(cache, "optimise")
    sweep(tiny, {"economics.tariff_per_kwh": [0.1, 0.2, 0.3], "climate.mean_factor": [1, 2, 3, 4, 5]}, jobs=1)
    assert (len(sites), len(rivers), len(solves)) == (1, 1, 2 * 5)


def test_only_what_is_missing_is_computed(tiny):
    def computed(tariffs):
        return sweep(tiny, {"economics.tariff_per_kwh": tariffs}, store=tiny / "out", jobs=1).computed

    assert [computed([0.1, 0.2]), computed([0.1, 0.2]), computed([0.2, 0.3])] == [2, 0, 1]
    assert list(Store(tiny / "out").runs()["scenarios_done"]) == [2, 2]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [("inflow.csv", "2002-07,", "2002-07,1"), ("curve.csv", "140,3", "140,4"), ("costs.csv", ",14", ",19")],
)
def test_an_edited_file_is_not_answered_from_the_store(tiny, file, old, new):
    before = sweep(tiny, TARIFFS, store=tiny / "out", jobs=1)
    (tiny / file).write_text((tiny / file).read_text().replace(old, new))
    after = sweep(tiny, TARIFFS, store=tiny / "out", jobs=1)
    assert after.computed == 2
    assert after.scenarios["npv"][0] != before.scenarios["npv"][0]


def test_another_version_computes_afresh(tiny, monkeypatch):
    sweep(tiny, TARIFFS, store=tiny / "out", jobs=1)
    newer = compute.versions() | {"headpond": "99"}
    monkeypatch.setattr(compute, "versions", lambda: newer)
    assert sweep(tiny, TARIFFS, store=tiny / "out", jobs=1).computed == 2


def test_failed_and_infeasible_scenarios_are_rows_with_their_reasons(cli, tiny):
    (tiny / "bad.csv").write_text("height_m,civil\n20,dear\n40,dearer\n")
    (tiny / "cases.csv").write_text(
        "name,design.min_dry_power_mw,design.heights_m,site.curve,costs.table\n"
        "fine,0,,,\nhungry,500,,,\ntall,0,90,,\nno curve,0,,bad.csv,\nno costs,0,,,bad.csv\n"
    )
    done = cli("sweep", tiny, "--scenarios", tiny / "cases.csv", "--jobs", 1, "--out", "out")
    assert done.exit_code == 0
    assert "3 of the 5 scenarios failed" in done.stderr
    table = pd.read_csv("out/sweep.csv")
    assert list(table["status"]) == ["ok", "infeasible", "failed", "failed", "failed"]
    assert table["height_m"].notna().tolist() == [True, False, False, False, False]
    causes = ("design.min_dry_power_mw", "90 m", str(tiny / "bad.csv"), str(tiny / "bad.csv"))
    assert all(cause in reason for cause, reason in zip(causes, table["reason"][1:], strict=True))
    assert Store("out").repeat(jobs=1).to_dict()["scenarios"] == Store("out").load().document["scenarios"]


@pytest.mark.parametrize(("vary", "status"), [("design.min_dry_power_mw=500", 3), ("design.heights_m=90", 2)])
def test_a_sweep_with_no_result_does_not_exit_with_0(cli, tiny, vary, status):
    assert cli("sweep", tiny, "--vary", vary).exit_code == status


def test_a_study_that_cannot_be_read_is_refused(tiny):
    (tiny / "curve.csv").write_text("nothing\n")
    with pytest.raises(InputError, match=r"curve\.csv"):
        sweep(tiny, TARIFFS)


def test_an_unexpected_failure_is_tried_again_next_time(tiny, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(evaluate, "decide", lambda *_, **__: 1 / 0)
        failed = sweep(tiny, TARIFFS, store=tiny / "out", jobs=1)
    assert failed.scenarios["reason"][0] == "ZeroDivisionError: division by zero"
    assert list(sweep(tiny, TARIFFS, store=tiny / "out", jobs=1).scenarios["status"]) == ["ok", "ok"]


def test_a_figure_that_is_not_known_is_null_and_never_passes(tiny):
    study = load_study(tiny, {"economics.tariff_per_kwh": None})
    result = sweep(study, {"inflow.scale": [1]}, metric="npv", thresholds=["bc_ratio>1"])
    assert result.most_robust is None
    assert result.to_dict()["scenarios"][0]["probability_of_loss"] is None
    assert any("Nothing passes bc_ratio > 1" in warning for warning in result.notes.serious_warnings)


def test_economics_alone(cli_json, tmp_path):
    (tmp_path / "flows.csv").write_text("year,benefit,cost\n0,0,100\n1,121,0\n")
    (tmp_path / "study.toml").write_text('[economics.cash_flows]\nfile = "flows.csv"\n')
    document = cli_json("sweep", ".", "--vary", "economics.discount_rate=0.1,0.21", "--jobs", 1)
    assert [row["npv"] for row in document["scenarios"]] == pytest.approx([10, 0], abs=1e-9)
    assert document["scenarios"][0]["irr"] == appraise(tmp_path).irr
    assert document == json.loads(Path("results/sweep/results.json").read_text())


def test_a_sweep_in_python_writes_nothing_until_it_is_saved(tiny, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.rglob("*"))
    result = sweep(tiny, TARIFFS, jobs=1)
    assert set(tmp_path.rglob("*")) == before
    result.save("out")
    assert Store("out").load().document == result.to_dict()
    assert sweep(tiny, TARIFFS, store="out").computed == 0


def test_the_script_in_the_docs(cli):
    script = Path(__file__).parents[3] / "docs" / "magod_sweep.py"
    cli("example", "magod", "magod")
    names = runpy.run_path(str(script))
    table, designs = names["table"], names["result"].design_table()
    assert len(script.read_text().splitlines()) < 20
    assert list(table["status"]) == ["ok"] * 12
    one_dam = designs[designs["height_m"] == 87].merge(table.iloc[:, :4], on="scenario")
    means = {key: one_dam.groupby(key).mean(numeric_only=True) for key in names["vary"]}
    assert means["climate.mean_factor"]["rule_energy_gwh"].is_monotonic_increasing
    assert means["design.reliability"]["p2_mw"].is_monotonic_decreasing
    assert means["economics.tariff_per_kwh"]["bc_ratio"].is_monotonic_increasing

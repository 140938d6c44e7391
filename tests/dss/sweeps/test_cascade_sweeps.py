"""Sweeps of a cascade: a proposed dam above a weir that exists."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from headpond.dss import Store, cascade, load_study
from headpond.dss.cascades import planning
from headpond.dss.jobs.sweep import sweep
from headpond.dss.present.account.kinds import account_of
from headpond.dss.present.sweep_words import short_labels
from headpond.dss.store.differences import changed_results
from headpond.dss.sweeps.thresholds import Threshold

RIVER = Path(__file__).parents[1] / "store" / "tiny" / "river.toml"
VARY = {"climate.mean_factor": [0.7, 1.0], "economics.tariff_per_kwh": [0.01, 0.3]}
EXISTING = {"plants.upper.proposed": False, "plants.upper.design.heights_m": [40]}
FIGURES = ("p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_p1_mw", "rule_p2_mw", "rule_energy_gwh")


@pytest.fixture(scope="module")
def swept():
    return sweep(RIVER, VARY, metric="npv", jobs=1)


def said(result):
    return " ".join([*result.findings, *result.warnings])


def check_row(row, settings):
    alone = cascade(load_study(RIVER, settings))
    wanted = {name: getattr(alone, name) for name in FIGURES}
    if alone.plan:
        wanted |= {"plan": alone.plan.label, "verdict": alone.verdict}
        wanted |= {key: getattr(alone.plan, key) for key in ("added_energy_gwh", "cost", "bc_ratio", "npv")}
    assert {key: None if pd.isna(row[key]) else row[key] for key in wanted} == wanted


def test_each_row_is_what_cascade_gives(swept):
    assert list(swept.scenarios.verdict) == ["do_not_build", "build"] * 2
    for row in swept.scenarios.to_dict("records"):
        check_row(row, {key: row[key] for key in VARY})


@pytest.mark.parametrize(
    "settings",
    [
        {"design.reliability": 0.95, "plants.lower.inflow.scale": 2},
        {"inflows": "local", "plants.upper.design.heights_m": [30]},
        {"plants.lower": None, "plants.upper.downstream": None},
    ],
)
def test_a_row_of_a_table_is_what_cascade_gives(settings):
    check_row(sweep(RIVER, scenarios=[settings], jobs=1).scenarios.iloc[0], settings)


def test_plans_are_compared_with_building_nothing(swept):
    plans, table = swept.design_table(), swept.robustness.set_index("label")
    npv = plans.pivot(index="scenario", columns="label", values="npv")
    assert set(npv) == set(table.index) == {"nothing new", "upper: 20 m, 6.00 MW", "upper: 40 m, 6.00 MW"}
    assert (npv["nothing new"] == 0).all()
    for label in npv:
        assert table.max_regret[label] == pytest.approx((npv.max(axis=1) - npv[label]).max())
    assert list(plans[plans.recommended].label) == list(swept.scenarios.plan)
    assert swept.most_robust.pass_share == 0.5
    assert account_of(swept.to_dict()).headline.startswith("The verdict is to build in 2 of 4 scenarios")
    assert "In 2 scenarios, the choice is nothing new." in swept.findings


def test_a_plan_does_not_pass_on_the_strength_of_its_other_plants():
    plan = {"bc_ratio": 1.4, "least_bc_ratio": 0.6}
    assert not Threshold("bc_ratio", ">=", 1).holds(plan)
    assert Threshold("bc_ratio", ">=", 0.5).holds(plan)


def test_long_plans_go_by_their_plants_unless_only_sizes_tell_them_apart():
    def label(names, height_m=10):
        return "; ".join(f"{name}: {height_m} m, 5 MW" for name in names)

    study = {"plants": {name: {"proposed": True} for name in "abcde"}}
    kept = [label("abc"), label("bcde"), label("bcde", 20)]
    short = short_labels([label("abcde"), label("abde"), *kept], study)
    assert list(short.values()) == ["all 5 proposed plants", "4 plants, without c", *kept]


def test_a_proposed_plants_heights_are_rivals_and_an_existing_ones_are_futures():
    rivals = sweep(RIVER, {"plants.upper.design.heights_m": [20, 40]}, jobs=1)
    assert len(rivals.robustness) == 3
    assert account_of(rivals.to_dict()).headline.startswith("The most robust plan is upper")
    futures = sweep(RIVER, {"plants.lower.design.heights_m": [5, 10]}, jobs=1)
    assert (futures.robustness.worst != futures.robustness["mean"]).any()


def test_plans_are_not_compared_where_a_choice_was_not_tried_in_every_scenario():
    rows = [
        {"plants.upper.design.heights_m": [height_m], "economics.tariff_per_kwh": tariff}
        for height_m, tariff in ((20, 0.3), (40, 0.4))
    ]
    result = sweep(RIVER, scenarios=rows, jobs=1)
    assert result.robustness is None
    assert "Plans are not compared" in said(result)


def test_a_search_by_turns_is_compared_on_the_plans_that_it_tried(swept, monkeypatch):
    monkeypatch.setattr(planning, "MOST_PLANS", 1)
    assert_frame_equal(sweep(RIVER, VARY, metric="npv", jobs=1).robustness, swept.robustness)


def test_existing_plants_are_judged_as_a_whole():
    study = load_study(RIVER, EXISTING | {"design.min_dry_power_mw": 0.01})
    result = sweep(study, {"climate.mean_factor": (0.5, 1)}, samples=2, thresholds=["p2_mw>=0"], jobs=1)
    table = result.scenarios
    assert list(table.score) == list(table.rule_net_energy_gwh)
    assert table.passes.all()
    assert result.robustness is None
    assert result.findings[0].startswith("The cascade's net energy runs from")
    assert not any(word in " ".join(result.findings) for word in ("plan", "design"))
    short = sweep(study, {"design.min_dry_power_mw": [500]}, jobs=1).scenarios.iloc[0]
    assert not short.passes
    assert "misses a requirement" in short.reason


def test_a_scenario_with_no_plan_is_infeasible():
    study = load_study(RIVER, {"plants.lower.proposed": True})
    result = sweep(study, {"design.min_dry_power_mw": [0.01, 500]}, jobs=1)
    assert list(result.scenarios.status) == ["ok", "infeasible"]
    assert result.robustness.feasible_share.max() == 0.5


def test_processes_resuming_and_repeating_give_the_same(swept, tiny, cli, tmp_path):
    part = VARY | {"climate.mean_factor": [0.7]}
    sweep(tiny / "river.toml", part, jobs=2, store=tmp_path / "out")
    result = sweep(tiny / "river.toml", VARY, metric="npv", jobs=1, store=tmp_path / "out")
    assert result.computed == 2
    assert_frame_equal(result.scenarios, swept.scenarios, check_exact=True)
    shutil.rmtree(tiny)
    result.save(tmp_path / "copy")
    assert changed_results(result.to_dict(), Store(tmp_path / "copy").repeat(jobs=1).to_dict()) == []
    assert cli("runs", "export", "--store", "copy", "--out", "export").exit_code == 0
    assert {"designs.csv", "lower_curve.csv"} <= {path.name for path in tmp_path.glob("export/kept/*")}


def test_a_shared_key_that_plants_override_is_told_of():
    result = sweep(RIVER, {"plant.tailwater_m": [1, 2], "plant.efficiency": [0.7]}, jobs=1)
    assert result.scenarios.energy_gwh.nunique() == 1
    assert "Varying plant.tailwater_m changes nothing" in " ".join(result.serious_warnings)
    assert "Varying plant.efficiency does not reach upper" in said(result)


def test_a_blank_cell_shows_the_cascades_own_value():
    rows = [{"design.reliability": 0.9}, {"plants.lower.inflow.scale": 2}]
    table = sweep(RIVER, scenarios=rows, jobs=1).scenarios
    assert list(table["design.reliability"]) == [0.9, 0.8]
    assert list(table["plants.lower.inflow.scale"]) == [1.2, 2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vary", "plants.upper.study=a.toml,b.toml"], "such as plants.upper.design.heights_m"),
        (["--vary", "plants.uper.inflow.scale=1,2"], "the plants are upper, lower"),
        (["--vary", "plants.upper.proposed=true,false"], "make a sweep of each"),
        (["--vary", "climate.mean_factor=1,2", "--threshold", "p2_mw>1"], "Did you mean rule_p2_mw?"),
    ],
)
def test_what_cannot_be_swept_is_refused(cli, options, message):
    done = cli("sweep", RIVER, *options)
    assert done.exit_code == 2
    assert message in " ".join(done.stderr.split())

"""Fitting on synthetic years, limits on shortfall and time steps, as a study file reaches them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from headpond.dss import InputError, NoFeasibleDesign, compare, load_study, run, sweep
from headpond.dss.inputs.hydro import hydro_inputs
from headpond.dss.inputs.read import read_inputs
from headpond.dss.notes import Notes
from headpond.models.designs import trials
from headpond.models.designs.cache import DesignCache
from headpond.models.designs.sizing import Design
from headpond.models.operation.safeguard import synthetic_steps

ONE_DESIGN = {"design.heights_m": [40], "design.ratios": [1]}
MW_PER_M3S = 0.8829


@pytest.fixture(scope="module")
def path(write_small_study, tmp_path_factory):
    return write_small_study(tmp_path_factory.mktemp("study"))


def cache_of(path, keys):
    study = load_study(path, keys)
    return DesignCache(hydro_inputs(study, read_inputs(study), Notes()))


def warning(result, words):
    return next((each for each in result.warnings if words in each), None)


def test_the_fit_depends_on_neither_the_trials_records_nor_other_designs(path):
    alone, among = cache_of(path, {}), cache_of(path, {"synthetic.records": 20, "synthetic.seed": 5})
    among.run_chosen_rule(Design(20, 3, 60))
    curves = [cache.run_rule(Design(40, 1, 60), "fitted").rule.curve_mcm for cache in (alone, among)]
    assert np.array_equal(*curves)


def test_on_other_records_the_safeguard_keeps_the_reliability_that_the_record_alone_loses(path):
    def reliability(name, fit_on):
        cache, design = (
            cache_of(path, {"synthetic.records": 100, "operation.fit_on": fit_on}),
            Design(40, 1, 60),
        )
        rule_run = cache.run_rule(design, name)
        tried = cache.hydro, cache.size(design), rule_run
        p2_mw = [search() for search in trials.firm_power_searches(*tried)]
        return trials.try_on_synthetic_records(*tried, p2_mw).reliability_mean

    assert reliability("fitted", "record") < reliability("standard", "record") - 0.03
    assert reliability("fitted", "record_and_synthetic") > reliability("standard", "record") - 0.02


def test_cross_validation_makes_its_synthetic_years_from_the_seen_half(path, monkeypatch):
    cache, design, seen = cache_of(path, {}), Design(40, 1, 60), []

    def spy(record, steps):
        seen.append(record.inflow_mcm)
        return synthetic_steps(record, steps)

    monkeypatch.setattr(trials, "synthetic_steps", spy)
    trials.try_on_unseen_years(cache.hydro, cache.size(design), cache.run_rule(design, "fitted"))
    assert np.array_equal(seen, cache.hydro.record.inflow_mcm.reshape(2, -1))


@pytest.mark.parametrize("plant", [{}, {"design.installed_mw": None, "plant.load_factor": 0.5}])
def test_a_limit_costs_firm_power_and_hedging_wins_some_back(path, plant):
    keys = {"design.heights_m": [55], "design.ratios": [1], "design.reliability": 0.7} | plant
    free = run(load_study(path, keys))
    limited = run(load_study(path, keys | {"operation.max_shortfall": 0.2}))
    hedged = run(load_study(path, keys | {"operation.rule": "hedging"}))
    assert warning(free, "operation.max_shortfall")
    assert limited.best.p2_mw < 0.99 * min(free.best.p2_mw, hedged.best.p2_mw)
    assert hedged.best.rule == "hedging"
    assert "hedging" in set(hedged.operation.set_by)
    for result in (limited, hedged):
        met = result.operation.energy_gwh / result.operation.target_gwh
        assert met.min() >= 0.8 - 1e-5
        years_met = (met.to_numpy().reshape(-1, 12) > 1 - 1e-5).all(axis=1).mean()
        assert result.best.rule_reliability == pytest.approx(years_met)
        assert years_met >= 0.7
        assert not warning(result, "operation.max_shortfall")
        assert not warning(result, "meets its targets in")
    assumed = hedged.notes.assumptions["operation.max_shortfall"]
    assert (assumed.value, assumed.source) == (0.2, "default")


def test_a_planners_rule_that_breaks_the_limit_is_refused_or_infeasible(path):
    keys = ONE_DESIGN | {"operation.rule": "own", "operation.max_shortfall": 0.1, "design.reliability": 0.5}
    rationing = {"curve_unit": "share", "hedge_below": [0.3] * 12}
    with pytest.raises(InputError, match="rations deeper than max_shortfall"):
        load_study(path, keys | {"operation.rules.own": rationing})
    firm_mw = run(load_study(path, ONE_DESIGN | {"design.reliability": 0.5})).best.p2_mw
    with pytest.raises(NoFeasibleDesign, match="over the limit of 10%"):
        run(load_study(path, keys | {"operation.rules.own.targets_mw": [firm_mw] * 12}))


WEIR = """
[site]
curve = "curve.csv"
[inflow]
file = "daily.csv"
[reservoir]
lowest_level_m = 110
[synthetic]
records = 0
[plant]
head_m = 100
efficiency = 0.9
[design]
heights_m = [10]
ratios = [1]
installed_mw = [40]
wet_months = [6, 7, 8, 9]
[economics]
draws = 200
"""


@pytest.fixture(scope="module")
def weir(tmp_path_factory):
    """No pool, on a synthetic river. The first ten days of each month have half of its mean flow."""
    folder = tmp_path_factory.mktemp("weir")
    days = pd.date_range("2001-06-01", "2021-05-31")
    mean_m3s = np.random.default_rng(1).uniform(16, 24, 20)[(days - pd.DateOffset(months=5)).year - 2001]
    rest = (days.days_in_month - 5) / (days.days_in_month - 10)
    flows = pd.Series(mean_m3s * np.where(days.day <= 10, 0.5, rest), days.rename("date"), name="flow_m3s")
    flows.to_csv(folder / "daily.csv")
    flows[days.day.isin([1, 11, 21])].to_csv(folder / "ten.csv")
    flows.resample("MS").mean().to_csv(folder / "monthly.csv")
    (folder / "curve.csv").write_text("level_m,area_km2\n100,0\n120,0.01\n")
    (folder / "study.toml").write_text(WEIR)
    # Two years in twenty may fail.
    return folder / "study.toml", np.unique(mean_m3s)[2] * MW_PER_M3S


def run_weir(weir, file, **keys):
    return run(load_study(weir[0], {"inflow.file": str(weir[0].with_name(file)), **keys}))


@pytest.mark.parametrize("file", ["daily.csv", "ten.csv"])
def test_the_synthetic_range_takes_the_same_cut_as_firm_power(weir, file):
    keys = {"synthetic.records": 30}
    short, monthly = run_weir(weir, file, **keys), run_weir(weir, "monthly.csv", **keys)
    assert (short.best.p2_mw, monthly.best.p2_mw) == pytest.approx((weir[1] / 2, weir[1]), rel=2e-3)
    for name in ("p2_low_mw", "p2_median_mw", "p2_high_mw"):
        assert getattr(short.synthetic, name) == pytest.approx(getattr(monthly.synthetic, name) / 2, rel=3e-3)
    assert short.synthetic.reliability_mean == pytest.approx(monthly.synthetic.reliability_mean, abs=0.01)
    assert short.synthetic.reliability_mean < 0.95


def test_targets_given_in_mw_are_no_easier_on_the_synthetic_months(weir):
    keys = {"operation.rule": "own", "operation.rules.own.targets_mw": [0.499 * weir[1]] * 12}
    assert run_weir(weir, "daily.csv", **keys, **{"synthetic.records": 30}).synthetic.reliability_mean < 0.95


def test_ten_day_periods_are_not_taken_for_days(weir):
    result = run_weir(weir, "ten.csv")
    assert result.flood is None
    assert warning(result, "In ten-day steps the design holds only 50%")
    assert warning(result, "ten-day means") not in [None, *result.notes.serious_warnings]
    assert not warning(result, "Day by day")
    compared = compare(load_study(weir[0], {"inflow.file": str(weir[0].with_name("ten.csv"))}), 10, 1)
    assert any("In ten-day steps" in finding for finding in compared.findings)
    assert compared.rules.set_index("name").daily_reliability["standard"] == pytest.approx(0.9)


def test_monthly_steps_are_warned_of_unless_the_pool_is_large(weir, path):
    for result in (
        run_weir(weir, "monthly.csv"),
        run_weir(weir, "ten.csv", **{"operation.time_step": "monthly"}),
    ):
        assert result.best.p2_mw == pytest.approx(weir[1], rel=1e-5)
        assert warning(result, "The steps are monthly") in result.notes.serious_warnings
    assert not warning(run_weir(weir, "daily.csv"), "The steps are monthly")
    seasonal, large = (run(load_study(path, ONE_DESIGN | {"design.heights_m": [h]})) for h in (30, 55))
    assert warning(seasonal, "The steps are monthly") not in [None, *seasonal.notes.serious_warnings]
    assert not warning(large, "The steps are monthly")


def test_ten_day_steps_follow_the_period_the_scale_and_the_climate(weir):
    keys = {"inflow.first": "2003-02", "inflow.scale": 1.5, "climate.dry_factor": 0.5}
    keys |= {"climate.variability_factor": 1.2}
    ten = cache_of(weir[0], keys | {"inflow.file": str(weir[0].with_name("ten.csv"))}).hydro.record
    daily = cache_of(weir[0], keys).hydro.record
    starts = np.cumsum(daily.days)[:, None] - daily.days[:, None] + [0, 10, 20]
    assert ten.ten_daily_mcm == pytest.approx(np.add.reduceat(daily.daily_mcm, starts.ravel()))


def test_ten_day_steps_survive_the_store_and_a_sweep(weir, cli, cli_json):
    ten = weir[0].with_name("ten.csv")
    document = cli_json("run", weir[0], "--set", f"inflow.file='{ten}'")
    assert cli_json("runs", "repeat")["best"] == document["best"]
    assert cli("runs", "export", "--out", "back").exit_code == 0
    exported = pd.read_csv("back/kept/ten_daily_inflow.csv")
    assert exported.date.tolist() == pd.read_csv(ten).date.tolist()
    assert exported.inflow_mcm[0] == pytest.approx(pd.read_csv(ten).flow_m3s[0] * 0.864)
    assert not Path("back/kept/daily_inflow.csv").exists()

    study = load_study(weir[0], {"inflow.file": str(ten)})
    swept = sweep(study, {"climate.mean_factor": [0.8, 1]}, jobs=1)
    assert swept.scenarios.p2_mw.tolist() == pytest.approx([0.4 * weir[1], 0.5 * weir[1]], rel=2e-3)

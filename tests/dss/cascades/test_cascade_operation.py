"""A cascade as a user runs it."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.dss import InputError, build_model, cascade, load_study, run
from headpond.dss.examples import EXAMPLES


def of_one(folder, study, proposed):
    (folder / "one.toml").write_text(
        f"inflows = 'natural'\n[plants.dam]\nstudy = '{study}'\nproposed = {proposed}\n"
    )
    return folder / "one.toml"


@pytest.mark.parametrize("proposed", ["true", "false"])
def test_a_cascade_of_one_gives_a_runs_figures(tmp_path, proposed):
    keys = {"design.heights_m": [77, 82] if proposed == "true" else [82], "economics.draws": 200}
    alone = run(load_study(EXAMPLES / "magod", keys))
    path = of_one(tmp_path, EXAMPLES / "magod/study.toml", proposed)
    result = cascade(load_study(path, {f"plants.dam.{key}": value for key, value in keys.items()}))
    for key in ("p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_energy_gwh", "ratio"):
        assert getattr(result, key) == alone.best[key]
    pd.testing.assert_frame_equal(result.operation.drop(columns="plant"), alone.operation)
    assert result.verdict == (alone.verdict if proposed == "true" else None)


def test_the_joint_machinery_on_one_dam_comes_to_a_runs_figures_too(tmp_path):
    """Constraints send one plant down the path of many."""
    keys = {
        "design.heights_m": [82],
        "design.ratios": [3],
        "operation.fit_on": "record",
        "economics.draws": 200,
    }
    best = run(load_study(EXAMPLES / "magod", keys)).best
    path = of_one(tmp_path, EXAMPLES / "magod/study.toml", "false")
    study = load_study(path, {f"plants.dam.{key}": value for key, value in keys.items()})
    result = cascade(study, constraints=lambda m: None)
    for key in ("p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_energy_gwh"):
        assert getattr(result, key) == pytest.approx(best[key], rel=3e-3)


def test_the_tables_agree_with_each_other_and_with_the_record(river, tmp_path):
    result = cascade(river({"design": {"ratios": [2], "wet_months": [6, 7, 8, 9], "reliability": 1}}))
    months, flows = (
        result.operation.set_index(["plant", "month"]),
        pd.read_csv(tmp_path / "flows.csv", index_col=0),
    )
    upper, lower = months.loc["upper"], months.loc["lower"]
    assert lower.inflow_mcm.to_numpy() == pytest.approx(
        upper.turbine_mcm + upper.spill_mcm + flows.local, abs=2e-3
    )
    periods = pd.PeriodIndex(upper.index, freq="M")
    target_mw = np.where(periods.month.isin([6, 7, 8, 9]), result.rule_p1_mw, result.rule_p2_mw)
    target_gwh = target_mw * periods.days_in_month * 0.024
    assert (upper.target_gwh + lower.target_gwh).to_numpy() == pytest.approx(target_gwh)
    assert np.all(upper.energy_gwh + lower.energy_gwh >= target_gwh * (1 - 1e-6))
    assert months.energy_gwh.sum() / 12 == pytest.approx(result.rule_energy_gwh)
    assert result.optimum_operation.energy_gwh.sum() / 12 == pytest.approx(result.energy_gwh)
    assert result.plants[["energy_share", "firm_share"]].sum().tolist() == pytest.approx([1, 1])
    assert result.p1_mw == 2 * result.p2_mw >= 2 * result.rule_p2_mw
    assert upper.level_m[result.critical_period.last] == pytest.approx(
        result.plants.lowest_level_m[0], abs=0.05
    )
    assert result.joint_gain.joint_p2_mw > result.joint_gain.natural_p2_mw


def test_days_spill_what_months_hide(river, tmp_path):
    """All of each month's water comes in its first three days, so a weir of 20 m3/s runs only on those."""
    days = pd.date_range("2001-06-01", "2005-05-31")
    flow_m3s = np.where(days.day <= 3, 200.0, 0.0)
    pd.DataFrame({"date": days, "upper": flow_m3s, "lower": flow_m3s}).to_csv(
        tmp_path / "days.csv", index=False
    )
    weir = {"plant": {"head_m": 100}, "design": {"heights_m": [20], "installed_mw": [9.81 * 0.9 * 2]}}
    weir["reservoir"] = {"dead_storage_mcm": 1e3}
    path = river({"inflow": {"file": "days.csv", "unit": "m3/s"}}, upper=weir, lower=weir)
    result = cascade(path)
    assert result.rule_energy_gwh == pytest.approx(2 * 9.81 * 0.9 * 2 * 36 * 0.024)
    assert result.rule_p2_mw == 0
    assert result.operation.energy_gwh.sum() / 4 == pytest.approx(result.rule_energy_gwh)
    assert (
        cascade(load_study(path, {"operation.time_step": "monthly"})).rule_energy_gwh
        > 9 * result.rule_energy_gwh
    )


def test_the_model_is_indexed_by_plant_and_month(river):
    result, model = cascade(river()), build_model(river())
    Highs().solve(model)
    assert pyo.value(model.p2) == pytest.approx(result.p2_mw, rel=0.01)
    energy_gwh = sum(pyo.value(model.energy[plant, t]) for plant in model.plants for t in model.months)
    assert energy_gwh / 12 == pytest.approx(result.energy_gwh, rel=0.01)
    with pytest.raises(InputError, match="from its file"):
        build_model(river(), 60)


def test_the_optimum_keeps_to_added_constraints(river):
    def keep_a_lake(m):
        summers = [t for t in m.months if m.calendar_month[t] == 5]
        m.lake = pyo.Constraint(summers, rule=lambda m, t: m.storage["upper", t] >= 400)
        m.fish = pyo.Constraint(m.months, rule=lambda m, t: m.turbine["lower", t] <= 120)

    free, kept = cascade(river()), cascade(river(), constraints=keep_a_lake)
    months = kept.optimum_operation
    assert months[(months.plant == "upper") & months.month.str.endswith("-05")].storage_mcm.min() >= 399.5
    assert months[months.plant == "lower"].turbine_mcm.max() <= 120.01
    assert kept.p2_mw < 0.9 * free.p2_mw
    assert kept.energy_gwh < free.energy_gwh

    def impossible(m):
        m.flood = pyo.Constraint(m.months, rule=lambda m, t: m.spill["upper", t] >= 1e4)

    with pytest.raises(InputError, match="No operation of the cascade meets your constraints"):
        cascade(river(), constraints=impossible)


@pytest.mark.realdata
def test_brazils_cascades_make_what_was_observed(shared):
    script = runpy.run_path(Path(__file__).parents[3] / "benchmarks/brazil.py")
    compared = [script["check"](shared / "brazil", name)[1] for name in script["CASCADES"]]
    for plants in compared:
        assert plants.model_mw.sum() == pytest.approx(plants.observed_mean_mw.sum(), rel=0.12)
    errors = pd.concat(compared).error.abs()
    assert len(errors) == 35
    # As the README claims.
    assert errors.median() < 0.08
    assert (errors < 0.2).sum() >= 33


def test_a_plant_that_exists_may_lose_much_of_its_head_to_its_tailwater(river):
    """At 100 m3/s the river has risen 8 m, and leaves 12 m of the 20."""
    low = {"plant": {"tailwater_rating": [[0, 470], [100, 478], [200, 479]]}}
    result = cascade(river(lower=low | {"design": {"heights_m": [20], "installed_mw": [9.81 * 0.9 * 1.2]}}))
    assert result.plants.design_flow_m3s[1] == pytest.approx(100)

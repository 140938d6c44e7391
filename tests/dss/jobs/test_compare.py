import numpy as np
import pytest

from headpond.dss import InputError, compare, load_study, run

OWN_RULES = {
    "operation.rules.three.seasons": [
        {"months": [7, 8], "weight": 4},
        {"months": [6, 9], "weight": 2},
        {"months": [1, 2, 3, 4, 5, 10, 11, 12], "weight": 1},
    ],
    "operation.rules.fixed.targets_mw": [5] * 12,
    "operation.rules.curves": {
        "targets_mw": [12] * 12,
        "curve_unit": "level_m",
        "rule_curve": [125] * 12,
        "flood_limit": [128] * 12,
        "minimum": [110] * 12,
        "hedge_below": [115] * 12,
    },
}


@pytest.fixture(scope="module")
def path(write_small_study, tmp_path_factory):
    return write_small_study(tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="module")
def result(path):
    study = load_study(path, OWN_RULES | {"economics.tariff_per_kwh": 0.1})
    return compare(study, 30, 3, rules={"by hand": lambda month: month.target_mw})


@pytest.fixture(scope="module")
def rules(result):
    return result.rules.set_index("name")


def months_of(result, rule):
    return result.operation[result.operation.rule == rule]


def test_a_function_that_asks_for_the_target_is_the_standard_rule(rules):
    assert rules.energy_gwh["by hand"] == pytest.approx(rules.energy_gwh["standard"])


def test_compare_and_run_agree(path, result, rules):
    best = run(load_study(path, {"design.heights_m": [30], "design.ratios": [3]})).best
    assert (result.optimum_energy_gwh, rules.energy_gwh["fitted"]) == pytest.approx(
        (best.energy_gwh, best.rule_energy_gwh)
    )
    assert rules.revenue.tolist() == pytest.approx((rules.energy_gwh * 0.1e6).tolist())


def test_run_of_river_turbines_the_river_up_to_capacity(result, rules):
    months = months_of(result, "run_of_river")
    hours = 24 * months.month.astype("period[M]").dt.days_in_month
    assert rules.energy_gwh["run_of_river"] == pytest.approx(
        np.minimum(months.inflow_mcm * 0.24525, 0.06 * hours).sum() / 12
    )


def test_rules_that_raise_their_targets_hold_the_reliability(result, rules):
    assert rules.reliability[["constant", "standard", "fitted", "forecast", "sdp", "three"]].min() >= 0.9
    assert rules.p1_mw["constant"] == pytest.approx(rules.p2_mw["constant"])
    targets = result.operator_table.query("rule == 'three'").set_index("month").target_mw
    assert (targets[[7, 6]] / targets[1]).tolist() == pytest.approx([4, 2])


def test_hedging_makes_the_worst_month_better(rules):
    assert rules.worst_shortfall["hedging"] < rules.worst_shortfall["standard"]


def test_only_fitted_rules_are_scored_on_unseen_years(rules):
    assert set(rules.index[rules.unseen_share_of_optimum.notna()]) == {"hedging", "fitted", "forecast", "sdp"}


def test_a_planners_curves_are_obeyed(result):
    months = months_of(result, "curves")
    assert (months.level_m.min(), months.level_m.max()) == pytest.approx((110, 128))
    assert months.level_m[months.set_by == "surplus"].to_numpy() == pytest.approx(125)
    rationed = months[months.set_by == "hedging"]
    assert len(rationed)
    assert rationed.energy_gwh.tolist() == pytest.approx((0.8 * rationed.target_gwh).tolist())


def test_an_operator_who_follows_the_table_gets_the_fitted_rules_energy(result, rules):
    table = result.operator_table.query("rule == 'fitted'").set_index("month")
    months = months_of(result, "fitted")

    def storage_at(level_m):
        return np.interp(level_m, [100, 120, 130], [0, 100, 250])

    storage, turbined = months.storage_mcm.iloc[-1], 0
    for month, inflow in zip(months.month.astype("period[M]"), months.inflow_mcm, strict=True):
        row, to_mcm, water = table.loc[month.month], month.days_in_month * 0.0864, storage + inflow
        wanted = max(row.target_flow_m3s * to_mcm, water - storage_at(row.surplus_level_m))
        release = min(wanted, row.surplus_flow_m3s * to_mcm, water - storage_at(row.stop_level_m))
        storage, turbined = min(water - release, storage_at(row.spill_level_m)), turbined + release
    assert turbined * 0.24525 / 12 == pytest.approx(rules.energy_gwh["fitted"])


def test_a_run_can_choose_on_the_planners_own_rule(path):
    result = run(load_study(path, OWN_RULES | {"operation.rule": "three"}))
    assert result.designs.rule.tolist() == ["three"] * 3
    assert result.designs.ratio.tolist() == pytest.approx([3] * 3)


@pytest.mark.parametrize("answer", [-1, float("nan"), None, "10"])
def test_a_function_must_return_a_power(path, answer):
    with pytest.raises(InputError, match="in MW"):
        compare(path, 30, 3, rules={"bad": lambda month: answer})


def test_the_command_prints_every_rule_and_the_operators_table(cli, path):
    done = cli("compare", path, "--height", 30)
    assert done.exit_code == 0
    for text in ("run_of_river", "sdp", "Operator's table", "knows the future"):
        assert text in done.stdout

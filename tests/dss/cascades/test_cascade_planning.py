"""Choosing the proposed plants, and what each is credited with."""

from itertools import product

import pytest

from headpond.dss import cascade, load_study, run
from headpond.dss.cascades import planning

PRICES = {"economics": {"draws": 200, "tariff_per_kwh": 0.1, "surplus_tariff_per_kwh": 0.03}}


def proposed(heights_m, installed_mw, cost=None, **tables):
    costs = {"costs": {"construction": cost}} if cost else {}
    return {
        "proposed": True,
        "design": {"heights_m": heights_m, "installed_mw": installed_mw},
        **costs,
        **tables,
    }


def test_a_dam_is_credited_with_what_it_adds_below(river):
    today, built = cascade(river(PRICES, upper=None)), cascade(river(PRICES))
    result = cascade(river(PRICES, upper=proposed([60], [30], 2e8)))
    row, effect = result.proposals.iloc[0], result.effects.iloc[0]
    assert row.added_energy_gwh == pytest.approx(built.rule_energy_gwh - today.rule_energy_gwh, rel=0.02)
    assert row.added_p2_mw == pytest.approx(built.rule_p2_mw - today.rule_p2_mw, rel=0.01)
    assert row.added_energy_gwh == pytest.approx(
        row.own_energy_gwh + effect.energy_gwh_with - effect.energy_gwh_without
    )
    assert (result.verdict, effect.plant, effect.is_below) == ("build", "lower", True)
    assert row.bc_ratio > 1 > row.alone_bc_ratio
    assert result.appraisals["upper"].npv.mean == pytest.approx(row.npv, rel=0.1)
    assert result.bill.cost.sum() == pytest.approx(row.cost)
    assert any(text.startswith("With upper, lower below it makes") for text in result.findings)


def test_a_dam_that_does_not_pay_is_left_out_and_would_at_the_tariff_given(river):
    path = river({"economics": {"draws": 200, "tariff_per_kwh": 0.05}}, upper=proposed([40, 60], [30], 2e9))
    result = cascade(path)
    assert (result.verdict, result.plants.built.tolist()) == ("do_not_build", [False, True])
    assert result.findings[0] == "Do not build upper."
    assert result.operation.plant.unique().tolist() == ["lower"]
    for share, verdict in ((0.98, "do_not_build"), (1.02, "build")):
        tariff = {"economics.tariff_per_kwh": share * result.proposals.paying_tariff[0]}
        assert cascade(load_study(path, tariff)).verdict == verdict
    anyway = cascade(load_study(path, {"design.must_pay": False}))
    assert (anyway.verdict, anyway.plants.built.tolist()) == ("do_not_build", [True, True])


def test_a_plant_on_a_river_of_its_own_is_appraised_as_a_run_would(river, tmp_path):
    prices = {"economics": {"draws": 200, "tariff_per_kwh": 0.1}, "operation": {"rule": "standard"}}
    weir = proposed([20], [110], 2e8, reservoir={"dead_storage_mcm": 1e3})
    path = river(prices, upper={"downstream": None, "reservoir": {"dead_storage_mcm": 1e3}}, lower=weir)
    row, plant = cascade(path).proposals.iloc[0], load_study(path).plants["lower"]
    best = run(plant).best
    assert (row.added_energy_gwh, row.cost) == pytest.approx((best.rule_energy_gwh, best.cost))
    assert (row.bc_ratio, row.npv) == pytest.approx((best.bc_ratio, best.npv), rel=1e-3)


def test_no_proposed_pool_drowns_the_plant_above_but_an_existing_one_may(river):
    result = cascade(river(lower=proposed([20, 30, 35], [110])))
    assert result.verdict is None
    assert result.plants.height_m.tolist() == [60, 30]
    assert (
        result.designs.reason.iloc[-1] == "the pool of lower would stand 5.00 m above the tailwater of upper"
    )
    assert "No design of lower fits" in " ".join(cascade(river(lower=proposed([35], [110]))).findings)
    existing = cascade(river(lower={"design": {"heights_m": [35], "installed_mw": [110]}}))
    assert 0 < existing.plants.backwater_m[0] <= 5


@pytest.mark.parametrize(("biomass_t_per_ha", "builds_upper"), [(60, True), (90, False)])
def test_the_plan_has_the_most_net_energy_of_all_that_could_stand(
    river, monkeypatch, biomass_t_per_ha, builds_upper
):
    """Against each plan run as a cascade that exists. At 40 m the lower pool would drown the upper plant."""
    site = {
        "curve": "upper.csv",
        "land_use": "land.csv",
        "classes": {"forest": {"biomass_t_per_ha": biomass_t_per_ha}},
    }
    net_gwh = {}
    for upper_m, lower_m in [*product([0, 25, 45, 75], [10, 30]), (0, 40)]:
        upper = {"site": site, "design": {"heights_m": [upper_m], "installed_mw": [30]}} if upper_m else None
        result = cascade(
            river(upper=upper, lower={"design": {"heights_m": [lower_m], "installed_mw": [110]}})
        )
        net_gwh[upper_m, lower_m] = result.rule_net_energy_gwh or result.rule_energy_gwh
    path = river(upper=proposed([25, 45, 75], [30], site=site), lower=proposed([10, 30, 40], [110]))
    for most_plans in (400, 0):
        monkeypatch.setattr(planning, "MOST_PLANS", most_plans)
        result = cascade(path)
        assert tuple(result.plants.height_m.fillna(0)) == max(net_gwh, key=net_gwh.get)
        assert (result.plants.built[0], result.plan.is_exhaustive) == (builds_upper, bool(most_plans))


def test_plants_that_each_pay_last_must_also_pay_together(river):
    """Each is credited with the firm energy that needs them both."""

    def plan_at(upper_cost, lower_cost, must_pay=True):
        path = river(PRICES, upper=proposed([60], [30], upper_cost), lower=proposed([20], [110], lower_cost))
        return cascade(load_study(path, {"design.must_pay": must_pay}))

    costs = plan_at(1e8, 1e8).proposals.bc_ratio * 1e8 / 1.1
    forced = plan_at(*costs, must_pay=False)
    assert forced.proposals.bc_ratio.min() > 1 > forced.plan.bc_ratio
    assert forced.verdict == "do_not_build"
    assert forced.findings[0].startswith("Do not build")
    assert plan_at(*costs).verdict == "do_not_build"


def test_a_searched_plant_stops_growing_where_its_last_step_adds_too_little(river):
    result = cascade(river(lower={"proposed": True, "design": {"heights_m": [20]}}))
    designs = result.designs
    hours = 1000 * designs.added_energy_gwh.diff() / designs.installed_mw.diff()
    chosen = designs.recommended.idxmax()
    assert hours[chosen] >= 2000 > hours[chosen + 1]


def test_a_limit_at_the_top_is_on_the_plants_together(river):
    design = {"ratios": [1], "wet_months": [6, 7, 8, 9], "max_cost": 1.5e8}
    result = cascade(
        river(PRICES | {"design": design}, upper=proposed([60], [30], 1e8), lower=proposed([20], [110], 1e8))
    )
    assert result.plants.built.tolist() == [False, True]
    assert "over the budget" in result.proposals.reason[0]


def test_a_small_plant_is_not_lost_in_a_large_ones_margin_for_ties(river):
    result = cascade(river(upper=proposed([10], [0.3]), lower=proposed([20], [110])))
    assert result.plants.energy_share[0] < 0.01
    assert result.plants.built.all()

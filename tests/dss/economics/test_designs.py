"""Costs that follow the design, and designs appraised together."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from headpond.dss.appraisal.appraise import appraise_projects
from headpond.dss.appraisal.pricing import Pricing, price
from headpond.dss.inputs.economics.prices import energy_prices, tariff_prices
from headpond.dss.notes import Notes
from headpond.dss.results.result import plain
from headpond.models.errors import InputError
from headpond.models.works import rates as works
from headpond.models.works.footprint import FloodedLand, Wall


def wall(length_m, height_m):
    return Wall(np.array([float(length_m)]), np.array([float(height_m)]))


DEM = {"dam": wall(600, 100)}
LAND = (FloodedLand("Forest", 1.5, 6.5, 1000.0), FloodedLand("crops", 0.5, 2.1, None))
OWN = """
[costs]
dam_per_m3 = 10
equipment_per_kw = 160
powerhouse_share = 0
owner_share = 0
om_share = 0
[economics]
tariff_per_kwh = 0.05
life_years = 20
draws = 2000
construction.years = 0
"""
ANNUITY = (1 - 1.1**-20) / 0.1


def said(notes, words):
    return any(words in warning for warning in notes.warnings)


def test_a_dem_alone_gives_default_costs_in_stated_money_and_no_npv(economics_of, project):
    economics = economics_of('[costs]\nestimate = "dam_and_plant"')
    priced = price(economics, project(site=DEM))
    pricing, notes = priced.pricing, priced.notes
    dam, equipment = (
        720 * 100**1.8 * 600 * 0.1725,
        (1.1943 * 1.09 * 100**0.7634 + 7.5748 * 0.1725 * 100**0.65618) * 1e6,
    )
    assert pricing.cost_items == pytest.approx(
        {
            "dam": dam,
            "equipment": equipment,
            "powerhouse": 0.9 * equipment,
            "owner": 0.25 * (dam + 1.9 * equipment),
        }
    )
    assert (economics.currency, economics.price_year) == ("USD", 2010)
    assert (pricing.npv, pricing.bc_ratio, pricing.annual_bc_ratio) == (None, None, None)
    assert pricing.unit_cost == pytest.approx(pricing.break_even_tariff)
    assert said(notes, "no tariff")
    assert said(notes, "leaves out the flooded land")
    assert "costs.om_share" in notes.assumptions
    assert appraise_projects(economics, [project(site=DEM)], notes) == (None, None)


def test_a_curve_alone_gives_no_costs(economics_of, project):
    priced = price(economics_of("[economics]\ntariff_per_kwh = 0.1"), project())
    assert priced.pricing == Pricing()
    assert priced.revenue == pytest.approx(12e6)
    assert "costs.table" in priced.why_no_cost
    assert priced.notes.serious_warnings == [priced.why_no_cost]


@pytest.mark.parametrize("key", ['currency = "INR"', "price_year = 1970"])
def test_default_costs_are_never_mixed_with_other_money(economics_of, project, key):
    text = f"[economics]\ntariff_per_kwh = 4\n{key}"
    unconverted = price(economics_of(text), project(site=DEM))
    assert unconverted.pricing == Pricing()
    assert "costs.usd_2010_rate" in unconverted.notes.serious_warnings[0]
    converted = price(economics_of(text, **{"costs.usd_2010_rate": 80}), project(site=DEM)).pricing
    in_dollars = price(economics_of("[economics]\nprice_year = 2010"), project(site=DEM)).pricing
    assert (converted.cost, converted.unit_cost) == pytest.approx(
        (80 * in_dollars.cost, 80 * in_dollars.unit_cost)
    )


def test_a_tariff_with_no_currency_is_warned_of(economics_of, project):
    priced = price(economics_of("[economics]\ntariff_per_kwh = 0.1"), project(site=DEM))
    assert priced.pricing.bc_ratio > 0
    assert priced.why_no_cost is None
    assert said(priced.notes, "USD of 2025")


def test_a_higher_dam_never_costs_less_and_a_higher_head_needs_cheaper_equipment():
    for length in (100, 500, 3000):
        assert (np.diff([works.concrete_dam_usd(wall(length, height)) for height in range(1, 300)]) > 0).all()
    assert works.equipment_usd(100, 400) < works.equipment_usd(100, 40)


def test_own_rates_price_dams_saddles_land_and_people(economics_of, project):
    keys = {"costs.dam_type": "embankment", "costs.land_per_ha": 30, "costs.resettlement_per_person": 7}
    site = {**DEM, "saddles": (wall(50, 10), wall(10, 10)), "land": LAND, "people": 200}
    assert price(economics_of(OWN, **keys), project(site=site)).pricing.cost_items == pytest.approx(
        {
            "dam": 10 * 600 * 100 * 310,
            "saddle_dams": 10 * 60 * 10 * 40,
            "equipment": 16e6,
            "land": 150 * 1000 + 50 * 30,
            "resettlement": 1400,
        }
    )


def test_land_and_people_with_no_price_are_warned_of(economics_of, project):
    notes = price(economics_of(OWN), project(site={**DEM, "land": LAND, "people": 200})).notes
    assert said(notes, "class has no value")
    assert said(notes, "leaves out resettlement")


def test_a_cost_table_is_interpolated_never_extrapolated_and_land_counts_once(
    economics_of, project, tmp_path
):
    (tmp_path / "costs.csv").write_text("height_m,civil,equipment,land\n120,300,30,7\n80,100,10,3\n")
    economics = economics_of('[costs]\ntable = "costs.csv"')
    within = price(economics, project(site={"land": LAND}))
    assert within.pricing.cost_items == {"civil": 200, "equipment": 20, "land": 5}
    assert said(within.notes, "values of its classes are not used")
    beyond = price(economics, project(height_m=121))
    assert beyond.pricing.cost is None
    assert "runs from 80 to 120 m" in beyond.why_no_cost


def test_npv_and_ratios_against_an_annuity(economics_of, project):
    pricing = price(economics_of(OWN), project([100, 140], site=DEM)).pricing
    assert (pricing.cost, pricing.npv) == pytest.approx((40e6, 6e6 * ANNUITY - 40e6))
    assert (pricing.bc_ratio, pricing.annual_bc_ratio) == pytest.approx([6 * ANNUITY / 40] * 2)
    assert pricing.unit_cost == pytest.approx(40 / (120 * ANNUITY))


def test_the_break_even_tariff_gives_no_npv(economics_of, project):
    keys = {
        "economics.tariff_growth": 0.02,
        "economics.overrun": {},
        "economics.inundation.loss_per_year": 1e6,
    }
    design = project(site=DEM, silting_factor=np.linspace(1, 0.7, 20))
    tariff = price(economics_of(OWN, **keys), design).pricing.break_even_tariff
    assert price(
        economics_of(OWN, **keys, **{"economics.tariff_per_kwh": tariff}), design
    ).pricing.npv == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("surplus_price", "surplus_worth"), [(None, 30 * 0.02), (0.005, 30 * 0.005), (0, 0)])
def test_firm_and_surplus_energy_are_priced_apart_by_month(
    economics_of, project, surplus_price, surplus_worth
):
    prices = [0.1] * 6 + [0.02] * 6
    keys = {"economics.tariff_per_kwh": prices}
    if surplus_price is not None:
        keys["economics.surplus_tariff_per_kwh"] = surplus_price
    economics, design = economics_of(OWN, **keys), project(site=DEM, surplus_gwh=30 * np.eye(12)[[7]])
    yearly = (60 * 0.1 + 60 * 0.02 + surplus_worth) * 1e6
    assert tariff_prices(economics).firm_per_gwh / 1e6 == pytest.approx(prices)
    assert price(economics, design).revenue == pytest.approx(yearly)
    assert price(economics, design).pricing.npv == pytest.approx(yearly * ANNUITY - 40e6)


@pytest.mark.parametrize(
    ("installed_mw", "gwh", "per_kwh"),
    [(100, 438, 0.240 * 0.6 + 0.016), (300, 1600, 0.152 * 0.6 + 0.0034)],
    ids=["single cycle", "combined cycle"],
)
def test_thermal_revenue_is_the_benefit_that_the_cash_flows_count(
    economics_of, project, installed_mw, gwh, per_kwh
):
    thermal = {"capital_per_kw": 1000, "fuel_per_litre": 0.5, "fuel_markup": 0.2, "capacity_credit": 0.5}
    economics = economics_of(OWN, **{"economics.thermal": thermal, "economics.line_loss": 0.1})
    design = project([gwh], site=DEM, installed_mw=installed_mw)
    capacity = 0.5 * installed_mw * 1e3 * 1000 * 0.1 / (1 - 1.1**-25)
    yearly = 0.9 * gwh * 1e6 * per_kwh + capacity

    priced = price(economics, design)
    assert priced.revenue == pytest.approx(yearly, rel=1e-12)
    assert priced.pricing.annual_bc_ratio * priced.pricing.annual_cost == pytest.approx(yearly, rel=1e-12)
    appraisal, _ = appraise_projects(economics, [design], Notes())
    assert appraisal.cash_flows["benefit"][5] == pytest.approx(yearly, rel=1e-12)
    # More water earns more energy, but no more capacity.
    assert energy_prices(economics, installed_mw, gwh).surplus_per_gwh == pytest.approx(
        [0.9e6 * per_kwh] * 12
    )


def test_dry_years_give_the_spread_that_theory_says(economics_of, project):
    def sd(years):
        economics = economics_of(OWN, **{"economics.hydrology.years": years})
        return appraise_projects(economics, [project([100] * 10 + [140] * 10, site=DEM)], Notes())[0].npv.sd

    assert sd("independent") == pytest.approx(1e6 * np.sqrt(np.sum(1.21 ** -np.arange(1.0, 21))), rel=0.04)
    assert sd("held") == pytest.approx(1e6 * ANNUITY, rel=0.01)
    assert sd("independent") * 1.3 < sd("persistent") < sd("held")


def test_designs_meet_the_same_draws(economics_of, project):
    economics = pickle.loads(
        pickle.dumps(economics_of(OWN, **{"economics.tariff_per_kwh": {"uniform": [0.02, 0.08]}}))
    )
    small = project(site=DEM, height_m=90)
    large = project([180], site=DEM, installed_mw=100 + 60e6 * 0.065 * ANNUITY / 160e3)
    slightly_worse = replace(large, installed_mw=large.installed_mw + 0.01)
    appraisal, table = appraise_projects(economics, [large, small, slightly_worse], Notes())
    # The larger plant pays only above a tariff of 0.065.
    assert table["probability_best"].tolist() == pytest.approx([0.25, 0.75, 0], abs=0.03)
    assert (appraisal.label, appraisal.npv.mean) == ("100 m", table["npv_mean"][0])
    assert appraisal.bc_ratio == price(economics, large).pricing.bc_ratio


def test_terrain_error_is_an_uncertain_input(economics_of, project):
    notes = Notes()
    appraisal, _ = appraise_projects(
        economics_of(OWN), [project(site=DEM, terrain_factors=(0.8, 1.08))], notes
    )
    assert appraisal.sensitivity.to_numpy().tolist() == [["terrain", pytest.approx(1)]]
    assert appraisal.pv_benefits == pytest.approx(0.98 * 6e6 * ANNUITY, rel=0.005)
    assert said(notes, "takes the construction cost as certain")


def test_renewal_decommissioning_carbon_and_a_loan(economics_of, project):
    keys = {
        "costs.replacement_share": 0.5,
        "costs.replacement_years": 15,
        "costs.decommissioning_share": 0.1,
        "economics.carbon": {"grid_t_per_mwh": 0.5, "pool_t_per_km2_year": 600, "price_per_t": 10},
        "economics.loan": {"share": 0.5, "interest_rate": 0, "years": 4},
    }
    appraisal, _ = appraise_projects(economics_of(OWN, **keys), [project([60, 180], site=DEM)], Notes())
    values = appraisal.streams.set_index("stream")["mean"]
    assert (values.replacement, values.decommissioning) == pytest.approx((8e6 / 1.1**15, 4e6 / 1.1**20))
    assert (values.carbon_avoided, values.pool_emissions) == pytest.approx(
        (6e5 * ANNUITY, 12e3 * ANNUITY), rel=0.01
    )
    assert vars(appraisal.carbon) == pytest.approx(
        {
            "avoided_t_per_year": 6e4,
            "pool_t_per_year": 1200,
            "net_avoided_t_per_year": 58_800,
            "pool_g_per_kwh": 10,
        }
    )
    loan = appraisal.loan
    assert (loan.debt, loan.payment_per_year, loan.least_debt_cover.p50) == pytest.approx((20e6, 5e6, 0.6))
    assert loan.equity_irr > appraisal.irr - 0.01
    assert "tourism" in appraisal.not_valued
    json.dumps(plain(appraisal), allow_nan=False)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"economics.money_unit": "million"}, "money_unit is for a study with no"),
        ({"economics.plant.energy_gwh": 5}, "economics.plant is for a study with no"),
        ({"economics.land_cases.A.value_per_ha.forrest": 5}, "forrest is not one of the site's"),
        ({"economics.land_cases.A": {}, "costs.land": 5}, "gives it as a sum"),
    ],
)
def test_keys_that_cannot_apply_to_a_design_are_refused(economics_of, project, keys, message):
    with pytest.raises(InputError, match=message):
        appraise_projects(economics_of(OWN, **keys), [project(site={**DEM, "land": LAND})], Notes())


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, None),
        ({"economics.tariff_per_kwh": 5}, "not in cents"),
        ({"costs.equipment_per_kw": 0.16, "costs.dam_per_m3": 0.01}, "USD a kW,"),
        ({"costs.equipment_per_kw": 160e6}, "a B/C of 0.0000"),
        ({"costs.equipment_per_kw": 50, "costs.dam_per_m3": 1, "economics.currency": "KWD"}, None),
    ],
)
def test_slips_of_money_draw_one_serious_warning(economics_of, project, keys, words):
    economics, notes = economics_of(OWN, **{"economics.currency": "USD", **keys}), Notes()
    appraise_projects(economics, [project(site=DEM), project([100], site=DEM)], notes)
    assert [words in text for text in notes.serious_warnings] == ([True] if words else [])

"""A waterway given by its lengths, and the bill of the whole scheme."""

import math

import numpy as np
import pytest

from headpond.dss import InputError, load_study, run

FLOW_M3S = 40.0
STUDY = """
site = { curve = "curve.csv", crest_length_m = 175 }
inflow.file = "inflow.csv"
synthetic.records = 0
plant = { tailwater_m = 720, efficiency = 0.9 }
design = { heights_m = [20], ratios = [1], flow_multiples = [1] }
economics = { currency = "USD", tariff_per_kwh = 0.08, draws = 100 }
"""
TUNNEL = {"waterway.tunnel_length_m": 6000, "waterway.penstock_length_m": 450}
NEW_ROWS = {"foundations", "spillway", "diversion", "intake", "roads", "line", "contingency"}


@pytest.fixture
def ran(tmp_path):
    """A steady river, with 300 m of gross head."""
    months = np.datetime64("2001-01") + np.arange(36)
    (tmp_path / "inflow.csv").write_text(
        "month,flow_m3s\n" + "".join(f"{month},{FLOW_M3S}\n" for month in months)
    )
    (tmp_path / "curve.csv").write_text("level_m,area_km2\n1000,0\n1040,1\n")
    (tmp_path / "table.csv").write_text("height_m,civil,equipment\n10,1e7,5e7\n40,4e7,5e7\n")
    (tmp_path / "study.toml").write_text(STUDY)
    return lambda keys=None: run(load_study(tmp_path / "study.toml", keys or {}))


def costs(result):
    return result.bill.groupby("item").cost.sum().to_dict()


def says(result, words):
    return any(words in warning for warning in result.warnings)


def test_friction_enters_the_energy(ran):
    given = {
        "waterway.headrace_diameter_m": 5,
        "waterway.penstock_diameter_m": 3,
        "reservoir.environmental_flow_m3s": 0,
    }
    best = ran(TUNNEL | given).best

    def loss_m(factor, length_m, diameter_m):
        return factor * length_m / diameter_m * (FLOW_M3S / (math.pi * diameter_m**2 / 4)) ** 2 / 19.62

    # The friction factors are from Moody's chart.
    head_m = 300 - loss_m(0.0196, 6000, 5) - loss_m(0.0090, 450, 3)
    assert (best.gross_head_m, best.waterway_km, best.headrace_diameter_m, best.penstock_diameter_m) == (
        300,
        6.45,
        5,
        3,
    )
    assert best.rated_head_m == pytest.approx(head_m, abs=0.1)
    assert best.rule_energy_gwh == pytest.approx(0.9 * 9.81 * FLOW_M3S * head_m * 8.766e-3, rel=2e-3)


def test_the_economic_diameters_give_the_highest_npv(ran):
    """At the same capacity, and with no upkeep or build time, which the sizing leaves out."""
    keys = TUNNEL | {
        "costs.om_share": 0,
        "economics.construction.years": 0,
        "reservoir.environmental_flow_m3s": 0,
    }
    keys |= {"costs.items.equipment.cost": 5e7, "costs.contingency_share": 0.25}
    best = ran(keys).best
    for name in ("headrace_diameter_m", "penstock_diameter_m"):
        for factor in (0.93, 1.07):
            assert ran(keys | {f"waterway.{name}": factor * best[name]}).best.npv < best.npv


def test_the_bypassed_reach_keeps_a_flow_which_a_unit_at_the_dam_may_turbine(ran):
    plain, with_unit = ran(TUNNEL), ran(TUNNEL | {"waterway.dam_unit": True})
    assert says(plain, "assumed to keep 4.00 m3/s")
    unit_gwh = 0.8 * 9.81 * 4 * 20 * 8.766e-3
    assert with_unit.best.dam_unit_gwh == pytest.approx(unit_gwh, rel=0.02)
    assert with_unit.best.rule_energy_gwh - plain.best.rule_energy_gwh == pytest.approx(unit_gwh, rel=0.02)
    assert with_unit.best.revenue - plain.best.revenue == pytest.approx(80_000 * unit_gwh, rel=0.02)
    assert costs(with_unit).keys() - costs(plain).keys() == {"dam_unit"}


def test_the_bill_sums_to_the_cost_and_each_row_is_its_quantity_at_its_rate(ran):
    result = ran(TUNNEL | {"costs.land_per_ha": {"uniform": [1000, 3000]}})
    bill = result.bill
    assert set(bill.item) == NEW_ROWS | {
        "dam",
        "tunnel",
        "penstock",
        "surge_tank",
        "equipment",
        "powerhouse",
        "owner",
        "land",
    }
    assert bill.cost.sum() == pytest.approx(result.best.cost)
    assert (bill.quantity * bill.rate).to_numpy() == pytest.approx(bill.cost.to_numpy())
    assert bill.source.str.len().min() > 0
    assert says(result, "USD of 2025")
    assert says(result, "factor of two")


def test_a_shaft_leads_to_a_cavern(ran):
    result = ran({"waterway.shaft_length_m": 300, "waterway.tailrace_length_m": 800})
    assert result.layout.underground
    assert {"shaft", "tailrace", "cavern"} <= costs(result).keys()
    assert result.best.headrace_diameter_m == result.best.penstock_diameter_m


def test_only_default_costs_follow_the_price_year_and_the_country(ran):
    own = {"costs.dam_per_m3": 150, "costs.items.line.cost": 3e6, "costs.owner_share": 0}
    of_2010 = costs(ran(own | {"economics.price_year": 2010}))
    for keys, factor in (
        ({}, 1.476),
        ({"economics.price_year": 2020, "costs.country_factor": 0.7}, 0.7 * 1.476 / 1.244),
        ({"economics.currency": "NPR", "costs.exchange_rate": 140}, 140 * 1.476),
        ({"costs.usd_2010_rate": 3, "costs.country_factor": 0.7}, 3),
    ):
        expected = {
            item: cost * (1 if item in ("dam", "foundations", "line") else factor)
            for item, cost in of_2010.items()
        }
        assert costs(ran(own | keys)) == pytest.approx(expected, rel=1e-3)


def test_a_year_beyond_the_index_is_said(ran):
    result = ran({"economics.price_year": 2030})
    assert result.best.cost == ran().best.cost
    assert says(result, "index ends in 2025")


def test_the_user_replaces_a_rate_a_quantity_or_a_cost(ran):
    own = {"tunnel.rate": 5000, "line.quantity": 100, "spillway.cost": 0, "canal.rate": 1}
    result = ran(TUNNEL | {f"costs.items.{key}": value for key, value in own.items()})
    found = costs(result)
    assert (found["tunnel"], found["spillway"]) == (30e6, 0)
    # 100 km at 104 MW needs 300 kV.
    assert found["line"] == pytest.approx(100 * 3.15e6 * 0.1725 * 1.476, rel=1e-3)
    assert says(result, "costs.items.canal is not used")


def test_nothing_is_counted_twice(ran, tmp_path):
    with_other = costs(ran(TUNNEL | {"costs.other": 7e7}))
    assert with_other["other"] == 7e7
    assert not with_other.keys() & {"tunnel", "penstock", "surge_tank", "roads", "line"}
    assert "intake" not in costs(ran({"costs.powerhouse_share": 0.5}))
    table = {"costs.table": tmp_path / "table.csv"}
    assert costs(ran(table)) == {"civil": 2e7, "equipment": 5e7}
    assert costs(ran(table | TUNNEL)).keys() == {
        "civil",
        "equipment",
        "tunnel",
        "penstock",
        "surge_tank",
        "contingency",
    }


def test_dollars_are_not_added_to_own_rates_in_other_money(ran):
    own = {"costs.dam_per_m3": 9000, "costs.equipment_per_kw": 50_000, "economics.currency": "INR"}
    result = ran(own)
    assert costs(result).keys() == {"dam", "equipment", "powerhouse", "owner"}
    assert says(result, "leaves out the foundations")
    unpriced = ran(own | TUNNEL)
    assert unpriced.bill is None
    assert says(unpriced, "costs.items.tunnel")


def test_nothing_comes_free_or_in_dollars_beside_own_rates_in_other_money(ran, tmp_path):
    own = TUNNEL | {"costs.dam_per_m3": 9000, "costs.equipment_per_kw": 50_000, "waterway.dam_unit": True}
    unnamed = ran(own | {"economics.currency": None})
    assert unnamed.verdict is None
    assert says(unnamed, "Give economics.currency")
    own |= {"economics.currency": "INR", "costs.items.tunnel.rate": 4e5, "costs.items.penstock.rate": 5e5}
    assert says(ran(own), "costs.items.dam_unit and costs.items.surge_tank")
    priced = ran(own | {"costs.items.dam_unit.rate": 9e4, "costs.items.surge_tank.cost": 1e8})
    assert {"dam_unit", "surge_tank"} <= costs(priced).keys()


def test_a_peaking_plant_has_the_diameter_of_highest_npv_too(ran):
    keys = TUNNEL | {"costs.om_share": 0, "economics.construction.years": 0, "design.flow_multiples": [4]}
    keys |= {"economics.peak_tariff_per_kwh": 0.2, "economics.peak_hours": 6, "design.objective": "npv"}
    keys |= {"costs.items.equipment.cost": 5e7, "costs.items.line.cost": 0}
    best = ran(keys).best
    for factor in (0.88, 1.12):
        assert (
            ran(keys | {"waterway.headrace_diameter_m": factor * best.headrace_diameter_m}).best.npv
            < best.npv
        )


def test_a_long_tunnel_is_widened_before_it_chokes_the_plant(ran):
    result = ran(TUNNEL | {"waterway.tunnel_length_m": 35_000})
    assert result.best.rated_head_m == pytest.approx(0.8 * 300, rel=0.01)
    assert says(result, "no adits")


def test_a_fall_needs_a_penstock_or_a_shaft(ran):
    assert any(
        "has 0 m of penstock" in text for text in ran({"waterway.tunnel_length_m": 6000}).serious_warnings
    )


def test_an_embankment_has_a_default_cost(ran):
    dam = ran({"costs.dam_type": "embankment", "flood.freeboard_m": 0}).bill.iloc[0]
    # A crest of 175 sqrt(20 / 40) m, and a section of 10 H + 3 H^2 under a parabola.
    assert dam.quantity == pytest.approx(175 / math.sqrt(2) * (10 * 20 * 2 / 3 + 3 * 400 * 8 / 15), rel=1e-3)
    assert dam.rate == pytest.approx(15 * 1.476, rel=1e-3)


def test_head_without_a_waterway_is_not_free_in_silence(ran):
    assert any("needs a waterway" in warning for warning in ran().serious_warnings)
    assert not says(ran(TUNNEL), "needs a waterway")


def test_a_penstock_under_plant_is_part_of_the_waterway(ran):
    result = ran(
        {"waterway.tunnel_length_m": 6000, "plant.penstock_length_m": 400, "plant.penstock_diameter_m": 3.1}
    )
    assert (result.best.waterway_km, result.best.penstock_diameter_m) == (6.4, 3.1)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"waterway.headrace_diameter_m": 4}, "the study has none"),
        (TUNNEL | {"plant.penstock_length_m": 4, "plant.penstock_diameter_m": 3}, "Keep one"),
        ({"waterway.tunnel_length_m": 12.9}, "not km"),
        ({"costs.items.dam.rate": 150}, "dam_per_m3"),
        ({"site.powerhouse": "auto"}, "powerhouse needs a dem"),
        ({"site.crest_height_m": 1030}, "not a level"),
        ({"costs.exchange_rate": 80}, "names no other"),
        ({"costs.items.tunel.rate": 1}, "tunel"),
        ({"costs.items.line.cost": 1, "costs.items.line.rate": 1}, "either cost"),
    ],
)
def test_bad_keys_are_refused_with_their_cause(ran, keys, words):
    with pytest.raises(InputError, match=words):
        ran(keys)

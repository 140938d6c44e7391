"""The bill of quantities, with no study."""

from dataclasses import replace

import numpy as np
import pytest

from headpond.models.uncertainty.amounts import central, evaluate, uncertain
from headpond.models.uncertainty.distributions import Uniform
from headpond.models.works.bill import total_cost
from headpond.models.works.cost_items import bill_of_quantities
from headpond.models.works.footprint import Dimensions, FloodedLand, Footprint, Wall
from headpond.models.works.rates import CostRates, Markup, ReferencePlant, scaled_equipment_cost

LAND = (FloodedLand("Forest", 1.5, 6.5, 1000.0), FloodedLand("crops", 0.5, 2.1, None))
FOOTPRINT = Footprint(100, 100, 0, 2, 50, LAND, people=200, dam=Wall(np.array([600.0]), np.array([100.0])))
DESIGN = Dimensions(FOOTPRINT, installed_mw=100, head_m=100, efficiency=0.9)


def test_each_row_has_its_quantity_and_rate_and_the_factor_spares_land_and_people():
    rates = CostRates(
        dam_per_m3=10,
        equipment_per_kw=160,
        other=1e6,
        factor=2,
        land_per_ha=30,
        resettlement_per_person=7,
        powerhouse_share=Markup(0.9),
    )
    rows = bill_of_quantities(DESIGN, rates).rows
    assert [(row.item, row.quantity, row.unit, row.rate) for row in rows] == [
        ("dam", pytest.approx(2.4e6), "m3", 20),
        ("foundations", pytest.approx(600 * 0.4 * (105**2 - 100**2)), "m3", 20),
        ("equipment", 100_000, "kW", 320),
        ("powerhouse", 16e6, "equipment cost", pytest.approx(1.8)),
        ("other", 1, "lump sum", 2e6),
        ("owner", pytest.approx(115.72e6), "cost of the works", 0.25),
        ("land", 150, "ha of Forest", 1000),
        ("land", 50, "ha of crops", 30),
        ("resettlement", 200, "person", 7),
    ]


def test_the_default_dam_is_priced_by_the_metre_of_crest():
    dam = bill_of_quantities(DESIGN, CostRates()).works[0]
    assert (dam.quantity, dam.rate) == pytest.approx((600, 494_449), abs=1)
    assert "Gernaat" in dam.source


def test_an_uncertain_rate_reaches_the_rows_that_are_shares_of_it():
    per_kw = uncertain("per_kw", Uniform(100, 300))
    rates = CostRates(
        civil=0.0, equipment_per_kw=per_kw, powerhouse_share=Markup(1.0), owner_share=Markup(0.5)
    )
    cost = total_cost(bill_of_quantities(DESIGN, rates).works)
    assert central(cost) == pytest.approx(60e6)
    assert evaluate(cost, {"per_kw": np.array([100.0, 300.0])}) == pytest.approx([30e6, 90e6])


def test_a_dam_of_unknown_size_is_never_free():
    with pytest.raises(ValueError, match="civil works"):
        bill_of_quantities(replace(DESIGN, footprint=replace(FOOTPRINT, dam=None)), CostRates())


def test_equipment_scales_with_capacity_efficiency_and_head():
    reference = ReferencePlant(10.0, installed_mw=50, exponent=0.5, head_m=40, efficiency=1.0)
    assert scaled_equipment_cost(reference, 160, head_m=400, efficiency=0.8) == pytest.approx(20 / 10**0.126)

"""The cost curves of the whole scheme, against numbers worked from their sources."""

import numpy as np
import pytest

from headpond.models.plant.waterway import Conduit, Waterway
from headpond.models.works import civil_rates as usd
from headpond.models.works.cost_items import bill_of_quantities
from headpond.models.works.flood_works import diversion_tunnel_m, ogee_width_m
from headpond.models.works.footprint import Dimensions, Footprint, Hydraulics, wall_in_parabolic_valley
from headpond.models.works.price_index import inflation_factor
from headpond.models.works.rates import CostRates, equipment_usd


def test_worked_costs_of_100_mw_at_300_m_and_40_m3s():
    worked = [
        (5000 * usd.tunnel_cost(5000).per_m(np.sqrt(80 / np.pi)), 16.86),
        (300 * usd.STEEL_PIPE_COST.per_m(3), 1.42),
        (usd.surface_powerhouse_usd(40), 3.45),
        (19_151 * usd.CAVERN_USD_PER_M3, 7.43),
        (usd.intake_usd(40), 2.85),
        (equipment_usd(100, 100), 43.79 + 26.82),
        (10 * usd.road_usd_per_km(100), 3.45),
        (20 * usd.line_usd_per_km(100, 20), 5.87),
    ]
    assert [ours / 1e6 for ours, _ in worked] == pytest.approx([theirs for _, theirs in worked], abs=0.011)


def test_worked_quantities():
    assert ogee_width_m(1000, 8) == pytest.approx(21.0, abs=0.05)
    tanahu = wall_in_parabolic_valley(140, 175, 140)
    assert (tanahu.crest_length_m, tanahu.gravity_volume_m3) == pytest.approx((175, 732_000), rel=1e-3)
    assert wall_in_parabolic_valley(35, 175, 140).crest_length_m == pytest.approx(87.5)
    # Kabeli-A, which the diversion's proportions are taken from.
    assert diversion_tunnel_m(2650, 14, "concrete")[1] == pytest.approx(4.8, abs=0.1)


def test_consumer_prices_to_2025():
    factors = [inflation_factor(year, 2025) for year in (1988, 2010, 2014, 2020)]
    assert factors == pytest.approx([2.722, 1.476, 1.360, 1.244], abs=5e-4)


def costs(flow_m3s=40.0, height_m=50.0, length_m=6000.0, flood_m3s=2000.0, dam_type="concrete"):
    kinds = ("canal", "tunnel", "shaft", "penstock", "tailrace")
    conduits = tuple(Conduit(kind, length_m, 3 * (flow_m3s / 40) ** 0.43, 5) for kind in kinds)
    waterway = Waterway(conduits=conduits, has_cavern=True)
    footprint = Footprint(height_m, height_m, 0, 1, 1, dam=wall_in_parabolic_valley(height_m, 600, 100))
    flows = Hydraulics(flow_m3s, 2000, 2, flood_m3s, waterway, is_laid_out=True, dam_unit_mw=flow_m3s / 100)
    design = Dimensions(footprint, 2.5 * flow_m3s, 300, 0.9, flows)
    return bill_of_quantities(design, CostRates(dam_type=dam_type)).cost_items()


@pytest.mark.parametrize("dam_type", ["concrete", "embankment"])
@pytest.mark.parametrize(
    ("size", "least", "most"),
    [("flow_m3s", 0.05, 15_000), ("height_m", 1, 300), ("length_m", 10, 50_000), ("flood_m3s", 5, 100_000)],
)
def test_no_cost_falls_as_its_size_grows(size, least, most, dam_type):
    bills = [costs(**{size: value}, dam_type=dam_type) for value in np.geomspace(least, most, 150)]
    # The unit at the dam is sized by its power, which is cheaper at a higher head.
    for item in bills[-1].keys() - ({"dam_unit", "contingency", "owner"} if size == "height_m" else set()):
        by_size = np.array([bill.get(item, 0) for bill in bills])
        assert (np.diff(by_size) >= -1e-9 * by_size.max()).all(), item

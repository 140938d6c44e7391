"""Economic diameters and surge tanks, against worked numbers and brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest

from headpond.models.plant import waterway
from headpond.models.plant.diameters import (
    LossWorth,
    economic_diameter_m,
    penstock_diameter_m,
    sized_waterway,
)
from headpond.models.plant.layout import cavern_volume_m3
from headpond.models.plant.surge import surge_tank, thoma_area_m2, upsurge_m
from headpond.models.plant.waterway import Conduit, CostCurve, Waterway
from headpond.models.works.civil_rates import conduit_cost


def test_the_worked_tunnel(monkeypatch):
    monkeypatch.setattr(waterway, "friction_factor", lambda *_: 0.02)
    tunnel = Conduit("tunnel", 5000, cost=CostCurve(square=55.0))
    assert economic_diameter_m(tunnel, 40, 0.9 * 1.956) == pytest.approx(5.04, abs=0.005)


def test_a_watts_worth_counts_each_hour_by_the_cube_of_its_flow():
    worth = LossWorth(0.05 * 9.78, np.array([80.0, 20.0]), efficiency=0.9)
    assert worth.per_watt(40) == pytest.approx(0.9 * 0.05 * 9.78 * 8.766 * (1 + 1 / 8) / 2)


@pytest.mark.parametrize("kind", ["canal", "tunnel", "shaft", "penstock"])
@pytest.mark.parametrize("flow_m3s", [0.3, 12, 300])
@pytest.mark.parametrize("per_watt", [0.3, 4])
def test_no_diameter_costs_less_than_the_economic_one(kind, flow_m3s, per_watt):
    conduit = Conduit(
        kind, 3000, roughness_mm=5 if kind in ("canal", "tunnel") else 0.045, cost=conduit_cost(kind, 3000)
    )

    def cost(diameter_m):
        lost_w = 9810 * flow_m3s * replace(conduit, diameter_m=diameter_m).loss_m(flow_m3s)
        return 3000 * conduit.cost.per_m(diameter_m) + per_watt * lost_w

    searched_m = min(np.geomspace(0.1, 30, 3000), key=cost)
    found_m = economic_diameter_m(conduit, flow_m3s, per_watt)
    assert found_m == pytest.approx(searched_m, rel=0.015)
    assert cost(found_m) == pytest.approx(cost(searched_m), rel=3e-4)


def test_a_given_diameter_stands_and_a_tunnel_is_wide_enough_to_dig():
    conduits = Conduit("tunnel", 1000, cost=conduit_cost("tunnel", 1000)), Conduit("penstock", 100, 0.7)
    sized = sized_waterway(Waterway(conduits=conduits), 0.5, LossWorth(0.3, np.ones(1), 0.9))
    assert [conduit.diameter_m for conduit in sized.conduits] == [2.5, 0.7]


def test_a_canal_falls_as_manning_has_it_at_any_flow():
    """Half a hexagon 2 m deep has a hydraulic radius of 1 m. Strickler's n for 5 mm is 0.016."""
    area_m2 = math.sqrt(3) * 2**2
    canal = Conduit("canal", 1000, math.sqrt(4 * area_m2 / math.pi), 5)
    assert canal.loss_m(10) == pytest.approx(1000 * (0.016 * 10 / area_m2) ** 2, rel=0.05)
    assert canal.loss_m(10, flow_share=0.3) == canal.loss_m(10)


def test_worked_sizes():
    assert penstock_diameter_m(40, 300) == pytest.approx(2.97, abs=0.005)
    assert thoma_area_m2(5000, 20, 2, 4.04, 300) == pytest.approx(17.1, abs=0.06)
    assert upsurge_m(5000, 20, 2, 30) == pytest.approx(36.9, abs=0.05)
    assert cavern_volume_m3(300, 40, 2) == pytest.approx(19_151, abs=1)


def test_only_a_long_tunnel_needs_a_surge_tank():
    def tank(kind, length_m, head_m=300):
        return surge_tank(
            Waterway(conduits=(Conduit(kind, length_m, math.sqrt(80 / math.pi), 5),)), 40, head_m
        )

    # Tw = L v / (g H) reaches 3 s at 4,415 m.
    assert tank("tunnel", 4400) is None
    # Half as much again as Thoma's area would swing by 40 m, so the swing sets it.
    assert tank("tunnel", 5000).area_m2 == pytest.approx(5000 * 20 * 2**2 / (9.81 * 30**2))
    assert tank("tunnel", 5000, head_m=100).area_m2 == pytest.approx(1.5 * 17.1 * 296 / 96, rel=0.03)
    assert tank("canal", 20_000) is None

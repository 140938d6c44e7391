import math

import pytest

from headpond.models.plant.waterway import Conduit, Waterway, friction_loss_m


@pytest.mark.parametrize(
    ("flow_m3s", "diameter_m", "roughness_mm"), [(7.6, 1.6, 0.045), (0.05, 0.2, 0.0), (90, 5, 1)]
)
def test_loss_is_within_two_percent_of_colebrook(flow_m3s, diameter_m, roughness_mm):
    speed = 4 * flow_m3s / math.pi / diameter_m**2
    f = 0.02
    for _ in range(30):
        f = 0.25 / math.log10(roughness_mm / 3700 / diameter_m + 2.51e-6 / speed / diameter_m / f**0.5) ** 2
    expected = f * 500 / diameter_m * speed**2 / 19.62
    assert friction_loss_m(flow_m3s, 500, diameter_m, roughness_mm) == pytest.approx(expected, rel=0.02)


def test_a_trickle_follows_poiseuille():
    assert friction_loss_m(1e-5, 100, 0.1, 0.045) == pytest.approx(
        128 * 1e-6 * 100 * 1e-5 / (math.pi * 9.81 * 1e-4)
    )
    assert friction_loss_m(0, 100, 0.1, 0.045) == 0


def test_a_share_of_the_head_is_lost_with_the_square_of_the_flow_and_friction_adds_to_it():
    assert Waterway(head_loss_share=0.04).head_loss_m(100, 20, flow_share=0.5) == pytest.approx(1)
    piped = Waterway(head_loss_share=0.04, conduits=(Conduit("penstock", 100, 0.1),))
    poiseuille_m = 128 * 1e-6 * 100 * 1e-5 / (math.pi * 9.81 * 1e-4)
    assert piped.head_loss_m(100, 2e-5, flow_share=0.5) - 1 == pytest.approx(poiseuille_m)


def test_the_tailwater_follows_its_rating_curve_and_is_level_beyond_it():
    waterway = Waterway(((10, 200), (110, 205)))
    assert [waterway.tailwater_level_m(flow) for flow in (0, 30, 500)] == [200, 201, 205]

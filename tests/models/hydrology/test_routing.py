import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from headpond.models.hydrology.routing import route_flood
from headpond.models.reservoir.curve import Curve


def tank(area_km2, top_m=200.0):
    return Curve(np.array([0, top_m]), np.full(2, area_km2), np.array([0, area_km2 * top_m]))


@pytest.mark.parametrize("top_m", [200, 100, 101])
def test_steady_flood_into_a_tank_by_hand(top_m):
    """800 m3/s over 100 h^1.5 settles at 4 m. With x = sqrt(h / 4), t = (8 A / 800) int x / (1 - x^3) dx."""
    x = math.sqrt(3 / 4)
    integral = math.log((1 + x + x * x) / (1 - x) ** 2) / 6
    integral -= (math.atan((2 * x + 1) / math.sqrt(3)) - math.pi / 6) / math.sqrt(3)
    hours = 8 * 10e6 / 800 * integral / 3600
    routed = route_flood(np.array([0, hours]), np.full(2, 800.0), tank(10, top_m), 100, 50, 2)
    assert (routed.surcharge_m, routed.peak_outflow_m3s) == pytest.approx((3, 100 * 3**1.5), rel=1e-4)


def test_triangular_flood_in_a_widening_pool_matches_an_ode_solver():
    curve = Curve(np.array([0, 50, 52, 70.0]), np.array([0, 8, 12, 40.0]), np.array([0, 150, 170, 638.0]))
    hours, flows = np.array([0, 10, 40.0]), np.array([0, 2000, 0.0])

    def head_m(volume_mcm):
        return max(curve.level_at_volume(volume_mcm) - 50, 0)

    def gain(hour, volume):
        return [(np.interp(hour, hours, flows) - 2.1 * 60 * head_m(volume[0]) ** 1.5) * 0.0036]

    highest = solve_ivp(gain, (0, 40), [150], max_step=0.1, rtol=1e-8).y.max()
    assert route_flood(hours, flows, curve, 50, 60, 2.1).surcharge_m == pytest.approx(
        head_m(highest), rel=1e-3
    )


@pytest.mark.parametrize(("area_km2", "surcharge_m"), [(1e-6, 4), (1e4, 800 * 24 * 1800 / 1e10)])
def test_a_tiny_pool_passes_the_peak_and_a_vast_one_holds_the_flood(area_km2, surcharge_m):
    routed = route_flood(np.array([0, 7, 24.0]), np.array([0, 800, 0.0]), tank(area_km2), 100, 50, 2)
    assert routed.surcharge_m == pytest.approx(surcharge_m, rel=1e-3)
    assert routed.peak_outflow_m3s <= 800 * (1 + 1e-12)

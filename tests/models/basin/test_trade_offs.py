import numpy as np
import pytest

from headpond.models.basin.rivers import Rivers
from headpond.models.basin.trade_offs import connectivity_loss_km2, npv_at_tariff
from headpond.models.basin.typical_scheme import v_shaped_valley


def test_a_dam_cuts_the_river_above_it_from_the_rest():
    """Branches of 1 and 2 km join at node 2, from which 3 km run to node 3, and 4 km more to the outlet."""
    rivers = Rivers(np.array([2, 2, 3, 4, -1]), np.array([1e3, 2e3, 3e3, 4e3, 0]), np.arange(5.0)[::-1])
    assert connectivity_loss_km2(rivers) == pytest.approx([0, 0, 3 * 7, 6 * 4, 0])


def test_npv_at_another_tariff():
    """Sales of 80 become 120, against costs of 100."""
    assert npv_at_tariff(np.array([0.8]), np.array([100.0]), 1.5) == pytest.approx([20])


def test_a_v_shaped_valley_holds_a_pyramid_of_water():
    curve = v_shaped_valley(height_m=60, storage_mcm=80)
    assert curve.area_at_level(60) * 60 / 3 == pytest.approx(80)
    assert curve.volume_at_level(30) == pytest.approx(10)

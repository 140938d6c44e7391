"""Flow directions, held to pyflwdir's to the last bit."""

import numpy as np
import pyflwdir
import pytest

from headpond.gis.flow import fill_and_route


def rough(shape, whole_metres, void_share):
    """Synthetic ground on both sides of sea level, full of hollows."""
    generator = np.random.default_rng(1)
    ground_m = generator.normal(0, 3, shape).astype(np.float32)
    ground_m[generator.random(shape) < void_share] = np.nan
    return ground_m.round() if whole_metres else ground_m


@pytest.mark.parametrize("shape", [(60, 45), (1, 9), (9, 1), (3, 3)])
@pytest.mark.parametrize("whole_metres", [False, True])
@pytest.mark.parametrize("void_share", [0, 0.03])
def test_routing_gives_what_pyflwdir_does(shape, whole_metres, void_share):
    ground_m = rough(shape, whole_metres, void_share)
    expected_m, d8 = pyflwdir.fill_depressions(ground_m, nodata=np.nan)
    expected = pyflwdir.from_array(d8, ftype="d8")

    filled_m, flow = fill_and_route(ground_m)

    np.testing.assert_array_equal(ground_m, rough(shape, whole_metres, void_share))
    np.testing.assert_array_equal(filled_m, expected_m)
    for name in ("idxs_ds", "idxs_pit", "idxs_seq"):
        np.testing.assert_array_equal(getattr(flow, name), getattr(expected, name))
    rain = np.random.default_rng(2).random(shape)
    for direction in ("up", "down"):
        np.testing.assert_array_equal(
            flow.accuflux(rain, direction), expected.accuflux(rain, direction=direction)
        )
    gauges = flow.idxs_seq[::7]
    np.testing.assert_array_equal(flow.basins(gauges), expected.basins(idxs=gauges))


def test_a_hollow_fills_to_its_lowest_pass_and_drains_over_it():
    ground_m = np.array([[9, 9, 9, 9], [9, 2, 5, 4], [9, 9, 9, 9]], np.float32)
    filled_m, flow = fill_and_route(ground_m)
    assert filled_m[1].tolist() == [9, 5, 5, 4]
    assert flow.idxs_pit.tolist() == [7]
    assert flow.upstream_area()[1, 3] == 12

"""Every pool at once, against flooding each one by itself."""

import numpy as np
import pytest
from scipy import ndimage

from headpond.gis.dem import open_dem
from headpond.gis.drainage import route
from headpond.gis.impoundment import Impoundments
from headpond.gis.lakes import lakes
from headpond.gis.network import network_of
from headpond.gis.straight_dams import straight_dams

HEIGHTS_M = np.array([3, 10, 25, 60])


def network_on(path, cell_m, least_km2):
    with open_dem([path]) as dem:
        drainage = route(dem, dem.grid.box, cell_m, 1)
    return network_of(drainage, drainage.upstream_km2 >= least_km2)


@pytest.mark.parametrize(("seed", "whole_metres"), [(1, True), (2, False), (3, False)])
def test_pools_and_the_wall_on_the_divide_match_brute_force(land, seed, whole_metres):
    def hills(up, across):
        rng = np.random.default_rng(seed)
        ground_m = 300 + 0.02 * up + 150 * ndimage.gaussian_filter(rng.normal(size=up.shape), 2.5)
        ground_m[:6, :9] = np.nan
        return ground_m.round() if whole_metres else ground_m

    network = network_on(land.dem(hills, cell=(50, 40), reach_m=1300), 45, 0.05)
    pools, drainage = Impoundments(network, HEIGHTS_M), network.drainage
    ground_m, people = (
        drainage.filled_m.astype(float),
        np.random.default_rng(0).poisson(2, drainage.grid.shape),
    )
    (area_km2, volume_mcm), wall_m3 = pools.areas_and_volumes(), pools.divide_wall_m3()
    moved = pools.flooded(people.ravel())
    assert len(network.nodes) > 50
    for node, block in enumerate(network.blocks):
        basin = drainage.basin(np.array([block]))
        for column, level_m in enumerate(np.floor(ground_m.flat[block]) + HEIGHTS_M):
            wet = basin & (ground_m < level_m)
            assert area_km2[node, column] == pytest.approx(wet.sum() * 0.002, rel=2e-3)
            assert volume_mcm[node, column] == pytest.approx(
                (level_m - ground_m[wet]).sum() * 0.002, rel=2e-3
            )
            assert moved[node, column] == people[wet].sum()
            expected_m3 = 0.0
            for inside, metre, edge_m in (
                (basin, np.floor(ground_m), 50),
                (basin.T, np.floor(ground_m).T, 40),
            ):
                top_m = np.maximum(metre[1:], metre[:-1])[inside[1:] != inside[:-1]]
                expected_m3 += edge_m * np.nansum(np.maximum(level_m - top_m, 0) ** 2)
            assert wall_m3[node, column] == pytest.approx(expected_m3, rel=2e-3, abs=1)


@pytest.mark.parametrize("bearing", [0, 45])
def test_a_straight_dam_in_a_v(land, bearing):
    network = network_on(land.dem(bearing=bearing), 10, 0.5)
    middle = np.linalg.norm(network.lon_lat(np.arange(len(network.nodes))) - land.dam, axis=1).argmin()
    crests_m = network.rivers.level_m[:, None] + np.array([40.0, 400.0])
    low, too_high = straight_dams(network, np.array([middle]), crests_m).section_m3[middle]
    # The integral of h^2 across two banks of 1 in 5 is 2 h^3 / (3 x 0.2). A skewed line saves a little.
    assert low == pytest.approx(2 * 40**3 / 0.6, rel=0.05)
    assert too_high == np.inf


def test_a_lake_is_told_from_the_terraces_of_a_plain_and_from_the_sea():
    up, across = np.mgrid[0:6000:30.0, -3000:3000:30.0]
    valley_m = 100 + 0.01 * up + 0.02 * np.abs(across)
    found = lakes(np.where(up > 1000, np.maximum(valley_m, 130), valley_m).astype(np.float32), 0.0009)
    # A triangle 2 km long, and 2 km wide, with a drop along a quarter of its shore, is a terrace.
    assert not found.any()
    dammed_m = np.where(up > 1000, np.maximum(valley_m, 130), np.where(up > 950, 135, valley_m))
    found = lakes(dammed_m.astype(np.float32), 0.0009)
    assert found.max() == 1
    assert (found > 0).sum() * 0.0009 == pytest.approx(2.0, rel=0.05)
    assert not lakes((100 + 0.002 * up).round().astype(np.float32), 0.0009).any()
    assert not lakes(np.maximum(valley_m - 130, 0).astype(np.float32), 0.0009).any()

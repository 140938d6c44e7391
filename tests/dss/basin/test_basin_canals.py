"""Canals on the made-up valley, whose bed falls 1 in 125 and whose sides fall 1 in 10."""

import numpy as np
import pytest


def canal_between(basin, dam_m, powerhouse_m):
    dam, end = basin.at(dam_m), basin.at(powerhouse_m)
    [canal_m], [penstock_m] = basin.places.canals_m(np.array([dam]), np.array([end]))
    return canal_m, penstock_m, basin.north[dam] - basin.north[end]


def test_a_canal_follows_the_contour(valley):
    """The contour 5 m above the weir's bed leaves the river at 0.008 / 0.1."""
    canal_m, penstock_m, apart_m = canal_between(valley.read(), 18_000, 11_000)
    assert penstock_m == pytest.approx(50 + 0.08 * apart_m, rel=0.05)
    assert canal_m == pytest.approx(apart_m, rel=0.05)


@pytest.mark.parametrize(("slope", "bears_canal"), [(0.4, True), (0.7, False)])
def test_no_canal_runs_along_a_hillside_steeper_than_one_in_two(valley, slope, bears_canal):
    dem = valley.raster("steep.tif", lambda east, north: 500 + 0.05 * north + slope * np.abs(east))
    assert np.isfinite(canal_between(valley.read(dem=dem), 18_000, 11_000)[0]) == bears_canal


def test_the_survey_and_the_run_take_the_canal_that_was_screened(valley):
    def gullied_m(east, north):
        """Side valleys make the contour far longer than a tunnel."""
        spurs = 1 + 0.6 * np.sin(north / 150) * np.clip(np.abs(east) / 200, 0, 1)
        return valley.ground_m(east * np.where(np.abs(east) < 2000, spurs, 1), north, 0, 0)

    keys = {"sites.heights_m": [10], "sites.surveys": 1, "sites.runs": 1, "economics.tariff_per_kwh": 0.3}
    first = valley.search(keys, valley.raster("gullied.tif", gullied_m, cell_m=50))[1].iloc[0]
    assert first.has_canal
    assert first.waterway_km > 1.3 * (first.dam_m - first.powerhouse_m) / 1000
    assert first.surveyed_waterway_km == pytest.approx(first.waterway_km, rel=0.15)
    assert first.run_energy_gwh == pytest.approx(first.energy_gwh, rel=0.15)
    assert first.run_cost == pytest.approx(first.cost, rel=0.25)

"""The dam, the pool and the catchment on terrain with closed forms."""

import pickle
import subprocess
import sys
from itertools import cycle

import numpy as np
import pytest
import shapely

from headpond.dss.inputs.site.read import read_site
from headpond.dss.notes import Notes
from headpond.dss.study.site import SiteSection
from headpond.gis import drainage, pool
from headpond.models.errors import InputError

GRIDS = {
    "metres": {},
    "feet": {"crs": "EPSG:2231", "cell": (30, 30)},
    "degrees": {"crs": "EPSG:4326", "cell": (1e-4, 1e-4)},
}


@pytest.mark.parametrize(
    ("grid", "bearing"), list(zip(cycle(GRIDS), [0, 17, 45, 135, 90, 152, 200, 301, 270]))
)
def test_v_valley_matches_its_closed_form(land, grid, bearing):
    result = land.survey(land.dem(bearing=bearing, **GRIDS[grid]), (25, 40, 55), z_unit="m")
    land.is_v(result)
    levels, crest = result.levels, result.levels.height_m.to_numpy() + 3
    assert result.site.bed_level_m == pytest.approx(500, abs=0.01)
    assert (result.site.axis_bearing_deg - bearing) % 360 == pytest.approx(270, abs=3)
    assert levels.dam_length_m.to_numpy() == pytest.approx(2 * crest / 0.2, rel=0.02)
    assert levels.dam_gravity_m3.to_numpy() == pytest.approx(0.8 * crest**3 / (3 * 0.2), rel=0.02)
    assert levels.dam_embankment_m3.to_numpy() == pytest.approx(
        (10 * crest**2 + 2 * crest**3) / 0.2, rel=0.02
    )
    assert not levels.saddle_dams.any()
    assert not levels.truncated.any()


@pytest.mark.parametrize(("grid", "bearing"), list(zip(cycle(GRIDS), [0, 33, 135, 250])))
def test_bowl_drained_by_a_slot_matches_its_closed_form(land, grid, bearing):
    def bowl(up, across):
        slot = np.where(up < 800, 500 + 1e-4 * up + 6 * np.maximum(np.abs(across) - 8, 0), np.inf)
        return np.minimum(500 + ((up - 800) ** 2 + across**2) / 10_000, slot)

    levels = land.survey(
        land.dem(bowl, bearing=bearing, reach_m=1700, **GRIDS[grid]), (35, 45), z_unit="m"
    ).levels
    depth = levels.level_m.to_numpy() - 500
    # The slot is 16 m wide at the bottom, and holds a little water beside the paraboloid's.
    radius = np.sqrt(10_000 * depth)
    slot_m3 = 16 * depth * (800 - radius * 2 / 3)
    assert levels.area_km2.to_numpy() == pytest.approx(np.pi * radius**2 / 1e6, rel=0.02)
    assert levels.volume_mcm.to_numpy() == pytest.approx(
        (np.pi * radius**2 * depth / 2 + slot_m3) / 1e6, rel=0.02
    )


@pytest.mark.parametrize("bearing", [0, 60])
def test_dam_across_a_closed_bowl_holds_half_of_it(land, bearing):
    dem = land.dem(lambda up, across: 500 + (up**2 + across**2) / 10_000, bearing=bearing)
    result = land.survey(dem, (50,), dam=None, axis=[land.lon_lat(0, -1000), land.lon_lat(0, 1000)])
    assert result.levels.volume_mcm[0] == pytest.approx(np.pi * 10_000 * 50**2 / 4 / 1e6, rel=0.02)


def test_a_point_off_the_river_is_moved_across_to_it(land):
    result = land.survey(land.dem(), dam=land.lon_lat(0, 60))
    land.is_v(result)
    assert result.site.moved_m == pytest.approx(60, abs=1)
    assert (result.site.lon, result.site.lat) == pytest.approx(land.dam, abs=1e-6)


def test_a_point_far_from_the_river_is_not_taken_quietly(land):
    with pytest.raises(InputError, match=r"on a hillside|no valley"):
        land.survey(land.dem(), dam=land.lon_lat(0, 700))
    land.is_v(land.survey(land.dem(), dam=land.lon_lat(0, 700), snap_m=800), within=0.03)


def test_a_height_does_not_depend_on_the_others(land):
    dem = land.dem(bearing=28)
    alone, among = land.survey(dem, (30,)).levels, land.survey(dem, (30, 60)).levels
    assert alone.volume_mcm[0] == pytest.approx(among.volume_mcm[0], rel=1e-9)


def test_a_separate_hollow_stays_dry_until_the_pool_spills_into_it(land):
    def pitted(up, across):
        return np.where((np.abs(up - 200) < 45) & (np.abs(across - 250) < 45), 505, land.valley(up, across))

    result = land.survey(land.dem(pitted), (40, 55))
    assert result.levels.volume_mcm[0] == pytest.approx(40**3 / 0.03 / 1e6, rel=0.005)
    assert result.levels.volume_mcm[1] == pytest.approx((55**3 / 0.03 + 90**2 * 50) / 1e6, rel=0.01)
    assert not result.levels.saddle_dams.any()


@pytest.mark.parametrize("bearing", [0, 45, 70])
def test_a_saddle_is_dammed_and_measured(land, bearing):
    def notched(up, across):
        """The east ridge dips to a V-shaped pass at 530 m, 300 m upstream, with a deep valley beyond."""
        ridge = 530 + 0.2 * np.abs(up - 300) - 0.3 * np.abs(across - 150)
        near = np.minimum(
            500 + 0.01 * up + 0.5 * np.abs(across), np.where(across > 20, np.maximum(ridge, 512), np.inf)
        )
        return np.where(across > 150, ridge, near) + 0.3 * np.maximum(up - 700, 0)

    result = land.survey(land.dem(notched, bearing=bearing, cell=(5, 5), reach_m=1100), (20, 42))
    assert list(result.levels.saddle_dams) == [0, 1]
    (saddle,) = result.saddles.itertuples()
    assert saddle.ground_level_m == pytest.approx(530, abs=1)
    # The nearest cell's middle lies up to a metre below a knife-edged ridge, so the wall is higher.
    assert saddle.length_m == pytest.approx(2 * 15 / 0.2, rel=0.05)
    assert saddle.embankment_m3 == pytest.approx((10 * 15**2 + 2 * 15**3) / 0.2, rel=0.1)
    if bearing == 0:
        assert [saddle.lon, saddle.lat] == pytest.approx(land.lon_lat(300, 150), abs=1e-4)
    assert not result.levels.truncated.any()
    assert land.says(result, "1 saddle dam,")


@pytest.mark.parametrize("flip", [1, -1])
def test_a_drawn_axis_holds_the_upstream_side_whichever_way_it_is_drawn(land, flip):
    line = [land.lon_lat(0, -400), land.lon_lat(0, 400)][::flip]
    land.is_v(land.survey(land.dem(), dam=None, axis=line))


def test_a_bent_axis_from_a_file_adds_the_wedge_behind_it(land):
    axis = land.vectors("axis.gpkg", [shapely.LineString([(-400, 100), (0, -100), (400, 100)])], crs=3857)
    result = land.survey(land.dem(), (45,), dam=None, axis=axis)
    up, across = np.meshgrid(np.arange(-100, 900) + 0.5, np.arange(-400, 400) + 0.5)
    depth = np.maximum(result.levels.level_m[0] - land.valley(up, across), 0) * (
        up > np.abs(across) / 2 - 100
    )
    assert result.levels.volume_mcm[0] == pytest.approx(depth.sum() / 1e6, rel=0.02)


def test_water_does_not_get_round_a_short_axis(land):
    result = land.survey(land.dem(), dam=None, axis=[land.lon_lat(0, -100), land.lon_lat(0, 100)])
    assert 0.9 < result.levels.volume_mcm[0] / (40**3 / 0.03 / 1e6) < 1.01
    assert result.levels.dam_length_m[0] > 350
    assert result.levels.saddle_dams[0] == 0
    assert land.says(result, "beyond the end of its axis")


def test_heights_that_reach_the_edge_are_truncated_and_never_offered(land):
    dem = land.dem(reach_m=800)
    result = land.survey(dem, (35, 45))
    assert list(result.levels.truncated) == [False, True]
    assert land.says(result, "Above a height of 40 m")
    assert result.curve.level_m.max() <= 540
    assert result.site.catchment_complete is False
    assert land.survey(dem, None).levels.height_m.max() in (35, 36, 40)


def test_a_void_truncates_the_pool_but_does_not_swallow_the_river(land):
    def holed(up, across):
        return np.where(np.hypot(up - 700, across) < 50, np.nan, land.valley(up, across))

    result = land.survey(land.dem(holed), (30, 40))
    assert list(result.levels.truncated) == [False, True]
    assert result.site.catchment_km2 == pytest.approx(land.survey(land.dem()).site.catchment_km2, rel=0.02)


def walled(land):
    """The valley, with ridges 600 m to each side and 1,100 m upstream."""

    def shape(up, across):
        beyond = np.maximum(np.abs(across) - 600, 0) + np.maximum(up - 1100, 0)
        return land.valley(np.minimum(up, 1100), np.minimum(np.abs(across), 600)) - beyond

    return land.dem(shape)


def test_a_catchment_inside_the_dem_is_complete(land):
    site = land.survey(walled(land)).site
    assert site.catchment_complete
    assert site.catchment_km2 == pytest.approx(1.2 * 1.1, rel=0.03)


def test_routing_on_blocks_finds_the_same_dam(land, monkeypatch):
    monkeypatch.setattr(drainage, "NATIVE_CELLS", 3000)
    monkeypatch.setattr(drainage, "FINE_BLOCKS", 3000)
    result = land.survey(walled(land), dam=land.lon_lat(0, 40))
    land.is_v(result)
    assert result.site.catchment_km2 == pytest.approx(1.2 * 1.1, rel=0.12)


def test_a_pool_past_the_limit_is_refused_with_a_cure(land, monkeypatch):
    monkeypatch.setattr(pool, "MAX_WINDOW_CELLS", 5000)
    with pytest.raises(InputError, match="gdal_translate"):
        land.survey(land.dem())


def test_error_and_canopy_move_the_closed_form(land):
    row = land.survey(land.dem(), (40,), vertical_error_m=4, canopy_m=6).levels.iloc[0]
    assert (row.area_low_km2, row.area_high_km2) == pytest.approx((36**2 / 1e4, 50**2 / 1e4), rel=0.02)
    assert (row.volume_low_mcm, row.volume_high_mcm) == pytest.approx(
        (36**3 / 3e4, (50**3 - 10**3) / 3e4), rel=0.02
    )


def test_a_lake_and_coarse_cells_are_warned_of(land):
    def with_lake(up, across):
        return np.where(np.hypot(up - 500, across) < 150, 520, land.valley(up, across))

    assert land.says(land.survey(land.dem(with_lake)), "existing lake")
    plain = land.survey(land.dem())
    assert not land.says(plain, "lake")
    assert not land.says(plain, "spans only")
    coarse = land.survey(land.dem(cell=(100, 100), reach_m=3000))
    assert land.says(coarse, "covers only")
    assert land.says(coarse, "spans only")


def test_a_site_works_at_any_height_without_the_gis_libraries(land, tmp_path):
    site = read_site(SiteSection(dem=land.dem(), dam=land.dam), Notes(), [40])
    with pytest.raises(InputError, match="outside the 0 to 40 m"):
        site.footprint(41, 2)
    assert (np.diff(site.curve.volume_mcm) > 0).all()
    code = (
        "import pickle, sys; site = pickle.load(sys.stdin.buffer); "
        "from headpond.dss.inputs.site.warnings import height_warnings;"
        "assert list(height_warnings(site, site.footprint(30, 0)));"
        "assert not {'rasterio', 'geopandas', 'numba'} & set(sys.modules);"
        "print(site.footprint(33.3, 2).storage_mcm)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(site))
    assert float(printed) == pytest.approx(33.3**3 / 3e4, rel=0.02)

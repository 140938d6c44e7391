"""A dam that checks itself, and answers that do not depend on spare terrain. The terrain is synthetic."""

from itertools import pairwise

import numpy as np
import pytest
import rasterio

from headpond.gis import drainage, placing
from headpond.gis.checks import Fault
from headpond.models.errors import InputError

UTM = "EPSG:32613"


def along(path, up, across, side=0.3, fall=0.02):
    """Ground that rises away from a river, which is given as (up, across) points from its mouth upwards."""
    ground, start_m = np.full(up.shape, np.inf), 0.0
    for (u0, a0), (u1, a1) in pairwise(path):
        length = np.hypot(u1 - u0, a1 - a0)
        share = (((up - u0) * (u1 - u0) + (across - a0) * (a1 - a0)) / length**2).clip(0, 1)
        away = np.hypot(up - u0 - share * (u1 - u0), across - a0 - share * (a1 - a0))
        ground = np.minimum(ground, 500 + fall * (start_m + share * length) + side * away)
        start_m += length
    return ground


def hairpin(up, across):
    """The river comes from the south-east, turns round a low spur just above the dam, and leaves south."""
    path = [(-1400, 0), (60, 0), (60, 90), (-300, 330), (-300, 1400)]
    return along(path, up, across) + 0.5 * np.maximum(across - 900, 0)


def is_wet(result, land, up, across):
    layers = result.layers
    x, y = np.array(layers.dam_px) + np.array([across, -up]) / layers.cell_m
    inside = 0 <= y < layers.flood_level_m.shape[0] and 0 <= x < layers.flood_level_m.shape[1]
    return inside and layers.flood_level_m[int(y), int(x)] < result.levels.level_m.iloc[-1]


def test_at_a_hairpin_the_pool_holds_the_river_above_and_not_below(land):
    result = land.survey(land.dem(hairpin), (20,), snap_m=0)
    assert is_wet(result, land, -120, 210)
    assert is_wet(result, land, -300, 450)
    assert not is_wet(result, land, -150, 0)
    assert not result.serious_warnings


def test_a_drawn_axis_that_misses_its_river_is_warned_of(land):
    line = [land.lon_lat(0, -200), land.lon_lat(0, 250)]
    result = land.survey(land.dem(hairpin), (20,), dam=None, axis=line)
    assert any("Draw the axis from bank to bank" in warning for warning in result.serious_warnings)


def test_where_no_axis_passes_the_refusal_says_why(land, monkeypatch):
    monkeypatch.setattr(placing, "pool_fault", lambda dam, pool: Fault.RUNS_DOWNSTREAM)
    with pytest.raises(InputError, match=r"No straight dam within 200 m.*covers the river below.*--axis"):
        land.survey(land.dem(cell=(30, 30)))


def confluence(up, across):
    """A side stream comes in from the east, and drains a strip of the valley's side."""
    main = 500 + 0.02 * up + 0.3 * np.abs(across)
    side = 500 + 0.05 * across + 0.3 * np.abs(up)
    return np.where((across > 0) & (across < 600), np.minimum(main, side), main)


def test_leaving_a_stream_for_a_larger_river_is_said(land):
    dem = land.dem(confluence, cell=(30, 30), reach_m=9000)
    moved = land.survey(dem, (20,), dam=land.lon_lat(0, 150))
    assert moved.site.moved_m > 100
    assert land.says(moved, "lies on a stream")
    stayed = land.survey(dem, (20,), dam=land.lon_lat(0, 150), snap_m=50)
    assert stayed.site.moved_m <= 50
    assert not land.says(stayed, "lies on a stream")


def walled(up, across):
    """A V valley with ridges 600 m to each side and 1,100 m upstream, so it drains 1.32 km2."""
    beyond = np.maximum(np.abs(across) - 600, 0) + np.maximum(up - 1100, 0)
    return 500 + 0.05 * np.minimum(up, 1100) + 0.2 * np.minimum(np.abs(across), 600) - beyond / 5


def sizes(result):
    return result.site.catchment_km2, result.levels.volume_mcm[0], result.site.lon, result.site.lat


@pytest.mark.parametrize("cell_m", [10, 30])
def test_padding_and_small_windows_change_nothing(land, tmp_path, monkeypatch, cell_m):
    heights, t = land.lay_out(walled, bearing=25, cell=(cell_m, cell_m), reach_m=1800)
    expected = land.survey(land.write(tmp_path / "a.tif", heights, t, UTM))
    assert expected.site.catchment_km2 == pytest.approx(1.32, rel=0.06)
    padded = np.pad(heights, ((301, 50), (77, 400)), constant_values=np.nan)
    moved = rasterio.Affine(t.a, 0, t.c - 77 * t.a, 0, t.e, t.f - 301 * t.e)
    # The DEM is now too large to route whole, and the first window too small for the basin.
    monkeypatch.setattr(drainage, "NATIVE_CELLS", heights.size)
    monkeypatch.setattr(drainage, "FINE_BLOCKS", 10_000)
    monkeypatch.setattr(drainage, "FIRST_WINDOW_BLOCKS", 20)
    result = land.survey(land.write(tmp_path / "b.tif", padded, moved, UTM))
    assert sizes(result) == pytest.approx(sizes(expected), rel=1e-6)
    assert result.site.catchment_complete


def test_a_basin_too_large_for_its_cells_keeps_the_dam_in_reach(land, monkeypatch):
    dem = land.dem(walled, cell=(30, 30), reach_m=1800)
    for name, count in (("NATIVE_CELLS", 900), ("MOST_BLOCKS", 900), ("FIRST_WINDOW_BLOCKS", 10)):
        monkeypatch.setattr(drainage, name, count)
    result = land.survey(dem, dam=land.lon_lat(0, 30), snap_m=40)
    assert result.site.moved_m <= 40
    assert result.site.catchment_km2 == pytest.approx(1.32, rel=0.2)
    land.is_v(result, within=0.03)


def test_a_dem_is_routed_once_for_many_points_and_again_if_it_changes(land, monkeypatch):
    routed, fill_and_route = [], drainage.fill_and_route
    monkeypatch.setattr(drainage, "_KEPT", {})
    monkeypatch.setattr(drainage, "fill_and_route", lambda z: routed.append(z.shape) or fill_and_route(z))
    for up in (0, 100, 200):
        land.survey(land.dem(), (20,), dam=land.lon_lat(up, 0))
    assert len(routed) == 1
    changed = land.survey(land.dem(lambda up, across: land.valley(up, across) + 7))
    assert len(routed) == 2
    assert changed.site.bed_level_m == pytest.approx(507, abs=0.01)


def test_an_edge_that_could_move_the_axis_is_warned_of(land, tmp_path):
    heights, transform = land.lay_out()
    assert not land.says(land.survey(land.dem()), "ambiguous")
    crop = land.write(tmp_path / "crop.tif", heights[:134], transform, UTM)
    assert land.says(land.survey(crop), "ends so near the dam")


@pytest.mark.parametrize(("rival_m", "is_ambiguous"), [(2, True), (40, False)])
def test_a_hollow_that_could_spill_two_ways_is_warned_of(land, rival_m, is_ambiguous):
    def two_ways(up, across):
        """A basin 10 m deep, closed by a bar at 540 m. A notch in the east ridge leads to a lower valley."""
        ground = walled(up, across)
        ground = np.where((np.abs(up - 900) < 100) & (np.abs(across) < 560), 530, ground)
        ground = np.where((np.abs(up - 770) < 30) & (np.abs(across) < 560), np.maximum(ground, 540), ground)
        notch = np.where(across < 590, 540 + rival_m, 520 - (across - 590) / 10)
        return np.where((np.abs(up - 900) < 15) & (across >= 560), notch, ground)

    result = land.survey(land.dem(two_ways), (20,))
    assert land.says(result, "could as well drain by a pass at 542 m") == is_ambiguous
    assert land.says(result, "ambiguous") == is_ambiguous


def test_a_hollow_that_the_edge_cuts_open_is_not_taken_for_the_rivers_source(land):
    def cut(up, across):
        """The walled valley goes on beyond the DEM, over a false bar at 545 m with a hollow behind it."""
        floor = 0.05 * np.minimum(up, 900) - np.clip(up - 900, 0, 120) / 10
        sides = 0.8 * np.minimum(np.abs(across), 600) - np.maximum(np.abs(across) - 600, 0)
        return 500 + floor + sides

    result = land.survey(land.dem(cut, reach_m=1100), (60,))
    [warning] = [warning for warning in result.serious_warnings if "If a river comes in there" in warning]
    assert "a pass at 545 m" in warning
    assert "the catchment is larger, and a pool above that level is larger" in warning
    assert not land.says(land.survey(land.dem(walled, reach_m=1800), (40,)), "ambiguous")

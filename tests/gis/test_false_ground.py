"""Synthetic DEMs that lie, and what is mended or said. The V valley holds h^3 / 0.03 m3 at a height h."""

import re

import numpy as np
import pytest

from headpond.models.errors import InputError

UTM = "EPSG:32613"


@pytest.mark.parametrize(("value", "rows"), [(0, 60), (0, 1), (-99, 60), (8000, 60)])
def test_an_undeclared_border_is_the_edge_of_the_dem(land, tmp_path, value, rows):
    heights, transform = land.lay_out(reach_m=1300 if rows > 1 else 710)
    heights[:rows] = value
    result = land.survey(land.write(tmp_path / "dem.tif", heights, transform, UTM), (30, 40))
    assert list(result.levels.truncated) == [False, True]
    assert result.levels.volume_mcm[0] == pytest.approx(30**3 / 0.03 / 1e6, rel=0.02)
    assert not result.levels.saddle_dams.any()
    assert result.site.catchment_complete is False
    assert land.says(result, f"cells at {value} m, which it does not declare")


def test_a_sea_is_no_border(land):
    result = land.survey(land.dem(lambda up, across: np.maximum(land.valley(up, across) - 480, 0)))
    land.is_v(result)
    assert not land.says(result, "does not declare")


def embanked(land, crest_m, half_width_m=10):
    """A road crosses the valley 300 m upstream, where the bed is at 515 m."""

    def shape(up, across):
        road = crest_m - np.maximum(np.abs(up - 300) - half_width_m, 0)
        return np.maximum(land.valley(up, across), road)

    return land.dem(shape)


@pytest.mark.parametrize(("crest_m", "height_m"), [(542, 40), (560, 30)])
def test_the_pool_passes_through_an_embankment(land, crest_m, height_m):
    dem = embanked(land, crest_m)
    up, across = np.meshgrid(np.arange(0, 900) + 0.5, np.arange(-300, 300) + 0.5)
    ground = np.maximum(land.valley(up, across), crest_m - np.maximum(np.abs(up - 300) - 10, 0))
    depth = np.maximum(500 + height_m - ground, 0)
    result = land.survey(dem, (height_m,))
    assert result.levels.volume_mcm[0] == pytest.approx(depth.sum() / 1e6, rel=0.02)
    assert land.says(result, "shows an embankment")

    closed = land.survey(dem, (height_m,), breach_embankments=False)
    assert closed.levels.volume_mcm[0] == pytest.approx(depth[up < 300].sum() / 1e6, rel=0.02)
    assert land.says(closed, f"is {depth[up > 300].sum() / depth[up < 300].sum():.0%} more")


def test_a_wide_barrier_is_named_and_left(land):
    result = land.survey(embanked(land, 545, half_width_m=70), (40,))
    assert result.levels.volume_mcm[0] < 0.7 * 40**3 / 0.03 / 1e6
    assert land.says(result, "keeps the pool out of the valley behind it below level 545 m")


@pytest.mark.parametrize(("bearing", "half_width_m"), [(0, 5), (45, 5), (20, 8), (0, 15)])
def test_a_burnt_in_stream_is_named(land, bearing, half_width_m):
    def burnt(up, across):
        return land.valley(up, across) - 20 * (np.abs(across) < half_width_m)

    [warning] = land.survey(land.dem(burnt, bearing=bearing)).serious_warnings
    fall_m = re.search(r"burnt into dem.tif: its side streams fall about (\d+) m", warning)[1]
    assert int(fall_m) == pytest.approx(20, abs=2)


def test_a_steep_valley_is_not_taken_for_a_burnt_one(land):
    steep = land.dem(lambda up, across: 500 + 0.05 * up + 1.2 * np.abs(across), cell=(30, 30), reach_m=2500)
    assert not land.survey(steep).serious_warnings


def test_a_bed_in_a_pit_is_named(land):
    def pitted(up, across):
        return land.valley(up, across) - 30 * (np.hypot(up, across) < 25)

    [warning] = land.survey(land.dem(pitted)).serious_warnings
    assert "lies in a pit" in warning
    assert "drains only at 49" in warning


@pytest.mark.parametrize("rounded", [False, True])
def test_whole_metres_in_feet_are_read_as_feet(land, tmp_path, rounded):
    heights, transform = land.lay_out(bearing=20)
    feet = heights.round() / 0.3048
    dem = land.write(tmp_path / "dem.tif", feet.round() if rounded else feet, transform, UTM)
    result = land.survey(dem)
    land.is_v(result)
    assert land.says(result, "were read as feet")
    assert land.survey(dem, z_unit="m").site.bed_level_m == pytest.approx(500 / 0.3048, abs=1)


def test_slopes_too_steep_for_metres_are_questioned(land):
    dem = land.dem(lambda up, across: (500 + 0.05 * up + 0.7 * np.abs(across)) / 0.3048)
    assert "may be in feet" in land.survey(dem).serious_warnings[0]
    assert not land.survey(dem, z_unit="m").serious_warnings


@pytest.mark.parametrize(("cell_m", "error_m"), [(10, 5), (4, 1)])
def test_no_storage_appears_exact(land, cell_m, error_m):
    result = land.survey(land.dem(cell=(cell_m, cell_m), reach_m=1000), (30,))
    row = result.levels.iloc[0]
    expected = np.array([(30 - error_m) ** 3, (30 + error_m) ** 3 - error_m**3]) / 0.03 / 1e6
    assert [row.volume_low_mcm, row.volume_high_mcm] == pytest.approx(expected, rel=0.02)
    assert result.notes.assumptions["site.vertical_error_m"].source == "default"
    assert land.says(result, f"an assumed error of {error_m} m")


def test_a_stated_error_of_zero_is_believed(land):
    row = land.survey(land.dem(), vertical_error_m=0).levels.iloc[0]
    assert row.volume_low_mcm == row.volume_high_mcm == pytest.approx(row.volume_mcm)


def forest_m(up, across):
    """Trees 12 m tall, clear of the river."""
    return 12.0 * (np.abs(across) > 45)


@pytest.fixture
def forested(land):
    return lambda share=1: land.dem(lambda up, across: land.valley(up, across) + share * forest_m(up, across))


@pytest.mark.parametrize("share", [1, 0.5])
def test_a_raster_of_canopy_is_taken_off(land, forested, share):
    canopy = land.dem(forest_m, "canopy.tif", "EPSG:4326", cell=(3e-5, 3e-5))
    assert land.survey(forested(share)).levels.volume_mcm[0] < 0.8 * 40**3 / 0.03 / 1e6
    result = land.survey(forested(share), canopy=canopy, canopy_share=share)
    land.is_v(result)
    assert land.says(result, f"lowered by {share:.0%} of the canopy's height, from canopy.tif")
    assert "canopy" in [reading.role for reading in result.notes.readings]


@pytest.mark.parametrize("in_legend", [False, True])
def test_canopy_by_class_is_taken_off(land, forested, tmp_path, in_legend):
    cover = land.dem(lambda up, across: np.where(forest_m(up, across), 10, 80), "cover.tif")
    (tmp_path / "legend.csv").write_text("code,class,canopy_m\n10,Forest,12\n80,Water,\n")
    site = {"legend": "worldcover", "classes": {"tree cover": {"canopy_m": 12}}}
    result = land.survey(
        forested(), landcover=cover, **({"legend": tmp_path / "legend.csv"} if in_legend else site)
    )
    land.is_v(result)


def test_canopy_that_cannot_be_used_is_refused(land, forested):
    codes = land.dem(lambda up, across: 0 * up + 255, "codes.tif")
    for site, message in [
        ({"canopy": codes}, "no canopy of 0 to 100 m over the pool"),
        ({"canopy": "gone.tif"}, "gone.tif does not exist"),
        ({"canopy": codes, "canopy_m": 5}, "give the canopy once"),
        ({"classes": {"Forest": {"canopy_m": 5}}}, "needs a landcover"),
    ]:
        with pytest.raises(InputError, match=message):
            land.survey(forested(), **site)

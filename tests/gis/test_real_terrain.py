"""Four SRTM sites, against figures from a separate method: the D8 basin's connected cells below a level."""

import numpy as np
import pytest
import rasterio

from headpond.dss.jobs.survey import survey
from headpond.gis.flow import fill_and_route
from headpond.gis.grid import compose

pytestmark = pytest.mark.realdata

SITES = {
    "pravara": (
        (73.85491, 19.55944),
        609,
        276,
        {669: (4.84, 148.2), 689: (10.88, 305.2), 709: (19.10, 602.0)},
    ),
    "bigtujunga": ((-118.14646, 34.30846), 828, 168, {888: (0.30, 6.6), 928: (0.75, 27.4)}),
    "zion": ((-112.97167, 37.22167), 1248, None, {1328: (1.94, 44.1), 1348: (3.09, 95.6)}),
    "srilanka_moragahakanda": ((80.77333, 7.69833), 144, None, {185: (20.73, 356.5)}),
}


def dem_of(shared, name):
    [path] = (shared / "dem").glob(f"{name}*.tif")
    return path


@pytest.mark.parametrize("name", SITES)
def test_pools_and_catchments_agree(shared, name):
    dam, bed_m, catchment_km2, pools = SITES[name]
    result = survey(dem_of(shared, name), dam=dam, levels_m=list(pools))
    areas_km2, volumes_mcm = np.array([*pools.values()]).T
    assert result.levels.area_km2.to_numpy() == pytest.approx(areas_km2, rel=0.1)
    assert result.levels.volume_mcm.to_numpy() == pytest.approx(volumes_mcm, rel=0.06)  # as the README claims
    assert result.site.bed_level_m == bed_m
    assert result.site.catchment_complete == (catchment_km2 is not None)
    if catchment_km2:
        assert result.site.catchment_km2 == pytest.approx(catchment_km2, rel=0.01)
    assert result.levels.saddle_dams.any() == (name == "srilanka_moragahakanda")
    assert not result.levels.truncated.any()

    # Two cells to either side, along the axis.
    bearing = np.radians(result.site.axis_bearing_deg)
    step = (
        2
        * result.site.cell_m
        / 111_000
        * np.array([np.sin(bearing) / np.cos(np.radians(dam[1])), np.cos(bearing)])
    )
    for moved in (dam + step, dam - step):
        other = survey(dem_of(shared, name), dam=moved, levels_m=list(pools))
        assert other.levels.volume_mcm.to_numpy() == pytest.approx(
            result.levels.volume_mcm.to_numpy(), rel=0.1
        )


def test_zion_land_cover_adds_up(shared):
    keys = {
        "site.landcover": shared / "landcover/zion_nlcd2011.tif",
        "site.legend": shared / "landcover/nlcd_legend.csv",
    }
    levels = survey(dem_of(shared, "zion"), keys, dam=SITES["zion"][0]).levels
    assert [sum(row.values()) for row in levels.landcover_km2] == pytest.approx(
        list(levels.area_km2), rel=1e-9
    )
    assert "Unmapped" not in levels.landcover_km2.iloc[-1]


def test_bhandardara_lake_is_noticed(shared):
    result = survey(dem_of(shared, "pravara"), dam=SITES["pravara"][0], heights_m=[140])
    assert any("existing lake" in warning for warning in result.warnings)


@pytest.mark.parametrize("wobble", [0, 40])
def test_a_ragged_cut_is_not_taken_for_a_divide(shared, tmp_path, wobble):
    with rasterio.open(dem_of(shared, "bigtujunga")) as source:
        ground, profile = source.read(1), source.profile
    row, column = np.indices(ground.shape)
    ground[column + row / 3 > 1000 + wobble * np.sin(row / 15)] = profile["nodata"]
    with rasterio.open(tmp_path / "cut.tif", "w", **profile) as target:
        target.write(ground, 1)
    assert not survey(
        tmp_path / "cut.tif", dam=SITES["bigtujunga"][0], heights_m=[60]
    ).site.catchment_complete


def altered(shared, name, path, change, left=0, top=0, **profile):
    """A copy of a DEM with changed heights, whose corner has moved by some cells."""
    with rasterio.open(dem_of(shared, name)) as source:
        ground = change(source.read(1, masked=True))
        transform = compose(source.transform, rasterio.Affine.translation(left, top))
        size = {"height": ground.shape[0], "width": ground.shape[1], "dtype": ground.dtype}
        with rasterio.open(path, "w", **source.meta | size | {"transform": transform} | profile) as target:
            target.write(ground, 1)
    return path


@pytest.mark.parametrize(
    ("name", "dam", "level_m", "volume_mcm", "catchment_km2"),
    [
        ("srilanka_moragahakanda", (80.66417, 7.66833), 272, 126, 257),
        ("srilanka_moragahakanda", (80.82083, 7.73917), 136, 50, 601),
        ("pravara", (73.69178, 19.5399), 758, 39, 21.8),
        ("bigtujunga", (-118.17892, 34.25188), 664, 2.9, 29.6),
        ("srilanka_moragahakanda", (80.75917, 7.67333), 174, 22.6, 402),
    ],
)
def test_a_faulty_axis_gives_way_to_the_next(shared, name, dam, level_m, volume_mcm, catchment_km2):
    result = survey(dem_of(shared, name), dam=dam, levels_m=[level_m])
    # A straight dam in open country takes in other ground than the reference's crooked divide.
    assert result.levels.volume_mcm[0] == pytest.approx(volume_mcm, rel=0.2)
    assert result.site.catchment_km2 == pytest.approx(catchment_km2, rel=0.02)
    assert (result.saddles.ground_level_m >= result.site.bed_level_m).all()
    assert any("The axis is not the shortest" in warning for warning in result.warnings)


def test_a_whole_tile_gives_what_a_crop_does(shared, tmp_path):
    crop = altered(shared, "nepal", tmp_path / "crop.tif", lambda z: z[850:, :400], top=850)
    whole, cropped = (
        survey(dem, dam=(86.11833, 27.035), heights_m=[20]) for dem in (dem_of(shared, "nepal"), crop)
    )
    assert whole.site.catchment_km2 == pytest.approx(353, rel=0.01)
    assert cropped.site.catchment_km2 == pytest.approx(whole.site.catchment_km2, rel=1e-3)
    assert cropped.levels.volume_mcm[0] == pytest.approx(whole.levels.volume_mcm[0], rel=1e-3)


def test_zeros_for_nodata_are_an_edge(shared, tmp_path):
    def zeroed(ground):
        ground[:, :500] = 0
        return ground.filled(0)

    dem = altered(shared, "pravara", tmp_path / "zeros.tif", zeroed, nodata=None)
    result = survey(dem, dam=SITES["pravara"][0], heights_m=[60, 100])
    assert result.site.catchment_complete is False
    # The river crosses column 500 at 671 m, between the two levels.
    assert list(result.levels.truncated) == [False, True]
    assert result.levels.volume_mcm[0] == pytest.approx(148.2, rel=0.02)
    whole = survey(dem_of(shared, "pravara"), dam=SITES["pravara"][0], heights_m=[60, 100])
    assert (result.levels.saddle_dams <= whole.levels.saddle_dams).all()


@pytest.mark.parametrize("left", [30, 100, 300, 500, 700])
def test_a_straight_cut_is_no_divide(shared, tmp_path, left):
    dem = altered(shared, "pravara", tmp_path / "cut.tif", lambda z: z[:, left:], left=left)
    assert survey(dem, dam=SITES["pravara"][0], heights_m=[20]).site.catchment_complete is False


def test_a_hollow_that_spills_two_ways_has_one_answer_and_a_warning(shared, tmp_path):
    name = "srilanka_moragahakanda"
    padded = altered(
        shared,
        name,
        tmp_path / "padded.tif",
        lambda z: np.pad(z.data, 1000, constant_values=-32767),
        -1000,
        -1000,
    )
    for dem in (dem_of(shared, name), padded):
        result = survey(dem, dam=(80.62083, 7.75417), heights_m=[20])
        assert result.site.catchment_km2 == pytest.approx(137.8, rel=0.005)
        assert "ambiguous: the catchment could be 16 km2" in result.serious_warnings[0]


def test_in_a_mosaic_the_snap_keeps_to_its_limit(shared, tmp_path):
    """The tile and 23 mirror images of it. The point is on a tributary, 600 m from a large river."""
    tile = dem_of(shared, "nepal")
    mosaic = altered(
        shared,
        "nepal",
        tmp_path / "mosaic.tif",
        lambda z: np.pad(z.data, ((1200, 2400), (2400, 3600)), "reflect"),
        *(-2400, -1200),
    )
    alone, among = (
        survey(dem, {"site.snap_m": 50}, dam=(86.225, 27.35417), heights_m=[40]) for dem in (tile, mosaic)
    )
    assert among.site.moved_m <= 50
    assert among.site.catchment_km2 == pytest.approx(alone.site.catchment_km2, rel=1e-3)
    assert among.site.catchment_km2 < 100
    assert among.levels.volume_mcm[0] == pytest.approx(alone.levels.volume_mcm[0], rel=1e-3)


def test_the_pit_at_zion_is_named(shared):
    result = survey(dem_of(shared, "zion"), dam=(-112.95333, 37.345), heights_m=[60])
    assert "the bed, at 1,514 m, lies in a pit" in result.serious_warnings[0]


def test_pravara_in_feet_is_read_or_questioned(shared, tmp_path):
    dam, options = SITES["pravara"][0], {"nodata": np.nan}
    feet = altered(shared, "pravara", tmp_path / "a.tif", lambda z: (z / 0.3048).filled(np.nan), **options)
    assert survey(feet, dam=dam, heights_m=[60]).levels.volume_mcm[0] == pytest.approx(148.2, rel=0.01)

    def blurred(ground):
        return ((ground + np.random.default_rng(0).uniform(-0.5, 0.5, ground.shape)) / 0.3048).filled(np.nan)

    result = survey(
        altered(shared, "pravara", tmp_path / "b.tif", blurred, **options), dam=dam, heights_m=[60]
    )
    assert "may be in feet" in result.serious_warnings[0]


def test_a_stream_burnt_into_pravara_is_named(shared, tmp_path):
    def burnt(ground):
        heights = ground.astype("float32").filled(np.nan)
        is_river = fill_and_route(heights)[1].accuflux(np.ones(heights.shape)) > 5000
        return heights - np.float32(20) * is_river

    dem = altered(shared, "pravara", tmp_path / "burnt.tif", burnt, nodata=np.nan)
    assert "burnt into" in survey(dem, dam=SITES["pravara"][0], heights_m=[60]).serious_warnings[0]

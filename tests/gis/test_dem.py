"""The same valley in every form that a DEM comes in."""

import threading

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely

from headpond.models.errors import InputError

UTM = "EPSG:32613"


@pytest.mark.parametrize(
    "layout",
    [
        {"crs": "EPSG:3857", "cell": (13, 13)},
        {"cell": (6, 14)},
        {"south_up": True},
        {"crs": "EPSG:5070"},
        {"crs": "EPSG:4326", "cell": (2e-4, 7e-5), "south_up": True},
    ],
    ids=str,
)
def test_any_grid_gives_true_areas(land, layout):
    land.is_v(land.survey(land.dem(bearing=40, **layout)))


@pytest.mark.parametrize(
    ("store", "options", "site"),
    [
        (lambda z: z.round().astype("uint16"), {"nodata": 65535}, {}),
        (lambda z: z.round().astype("int16"), {"nodata": 0}, {}),
        (
            lambda z: ((z - 300) * 10).round().astype("uint16"),
            {"scales": 0.1, "offsets": 300, "nodata": 0},
            {},
        ),
        (lambda z: z / 0.3048, {"nodata": -3.4028235e38}, {"z_unit": "ft"}),
        (lambda z: z / 0.3048, {"units": "foot", "nodata": np.nan}, {}),
        (lambda z: z.astype("float64"), {"driver": "AAIGrid", "nodata": -9999}, {}),
    ],
)
def test_any_storage_gives_the_same_pool(land, tmp_path, store, options, site):
    heights, transform = land.lay_out(bearing=20)
    stored = store(heights)
    stored[:20, :20] = options["nodata"]
    path = tmp_path / ("dem.asc" if "driver" in options else "dem.tif")
    result = land.survey(land.write(path, stored, transform, UTM, **options), **site)
    land.is_v(result)
    assert not any("no land has" in warning for warning in result.warnings)


def test_a_vertical_crs_gives_the_unit_and_a_map_in_feet_alone_is_questioned(land, tmp_path):
    heights, transform = land.lay_out(crs="EPSG:2231", cell=(30, 30))
    stated = land.survey(land.write(tmp_path / "a.tif", heights / 0.3048, transform, "EPSG:2231+6360"))
    land.is_v(stated)
    assert not stated.notes.serious_warnings
    silent = land.survey(land.write(tmp_path / "b.tif", heights / 0.3048, transform, "EPSG:2231"))
    assert "--z-unit" in silent.notes.serious_warnings[0]


def test_an_undeclared_void_is_not_a_bottomless_pit(land, tmp_path):
    heights, transform = land.lay_out()
    heights[60, 130] = -9999
    result = land.survey(land.write(tmp_path / "dem.tif", heights, transform, UTM))
    land.is_v(result)
    assert result.levels.truncated[0]
    assert any("-9999" in warning for warning in result.warnings)


def test_tiles_folders_and_vrts(land, tmp_path):
    heights, t = land.lay_out(bearing=30)
    (tmp_path / "tiles").mkdir()
    south = rasterio.Affine(t.a, 0, t.c, 0, t.e, t.f + 100 * t.e)
    tiles = [
        land.write(tmp_path / "tiles/s.tif", heights[100:], south, UTM),
        land.write(tmp_path / "tiles/n.tif", heights[:101], t, UTM),
    ]
    whole = land.dem(bearing=30)
    rasterio.shutil.copy(whole, tmp_path / "dem.vrt", driver="VRT")
    expected = land.survey(whole).levels.volume_mcm[0]
    for source in (tiles, tmp_path / "tiles", tmp_path / "dem.vrt"):
        assert land.survey(source).levels.volume_mcm[0] == pytest.approx(expected, rel=1e-6)
    land.is_v(
        land.survey([tiles[0], land.dem(name="degrees.tif", bearing=30, crs="EPSG:4326", cell=(1e-4, 1e-4))])
    )


def test_hgt(land, tmp_path):
    row, column = np.mgrid[:1201, :1201]
    north_m, east_m = (600 - row) * 92.53, (column - 600) * 70.63
    (500 + 0.01 * north_m + 0.04 * np.abs(east_m)).round().astype(">i2").tofile(tmp_path / "N40W106.hgt")
    levels = land.survey(tmp_path / "N40W106.hgt", (80,), dam=(-105.5, 40.5)).levels
    assert levels.volume_mcm[0] == pytest.approx(80**3 / (3 * 0.01 * 0.04) / 1e6, rel=0.02)


def test_no_crs_asks_for_one(land, tmp_path):
    path = land.write(tmp_path / "bare.tif", *land.lay_out(), None)
    with pytest.raises(InputError, match=r"bare\.tif.*--crs"):
        land.survey(path)
    with pytest.raises(InputError, match="not a known map CRS"):
        land.survey(path, crs="utm")
    with pytest.raises(InputError, match="do not fit its CRS"):
        land.survey(path, crs="EPSG:4326")
    land.is_v(land.survey(path, crs=UTM))


def test_a_huge_dem_is_refused_before_it_is_read(land, tmp_path):
    path = tmp_path / "huge.vrt"
    path.write_text(
        f'<VRTDataset rasterXSize="60000" rasterYSize="60000"><SRS>{UTM}</SRS>'
        "<GeoTransform>470000,1,0,4450000,0,-1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    with pytest.raises(InputError, match=r"3\.6 billion cells.*Crop"):
        land.survey(path)


def test_bad_files_and_places(land, tmp_path):
    dem = land.dem()
    (tmp_path / "text.tif").write_text("not a raster")
    (tmp_path / "cut.tif").write_bytes(dem.read_bytes()[:100_000])
    for source, dam, message in [
        (tmp_path / "missing.tif", land.dam, "does not exist"),
        (tmp_path / "text.tif", land.dam, "not a raster"),
        (tmp_path / "cut.tif", land.dam, "whole copy"),
        (dem, (10, 10), r"off dem\.tif, which covers longitude -105\.01"),
        (dem, (40, -105), "swap the two"),
        (land.dem(lambda up, across: 0 * up + 7, "flat.tif"), land.dam, "no valley|no river"),
        (land.dem(lambda up, across: np.nan * up, "void.tif"), land.dam, "no data"),
    ]:
        with pytest.raises(InputError, match=message):
            land.survey(source, dam=dam)


@pytest.mark.parametrize(
    ("name", "crs", "field", "unit"), [("c.shp", 32613, "ELEV", 1), ("c.gpkg", 4326, "elev_ft", 0.3048)]
)
def test_contours_stand_in_for_a_dem(land, name, crs, field, unit):
    heights = np.arange(-37.5, 200, 5)
    bends = [
        shapely.LineString([(-1000, h / 0.05 - 4000), (0, h / 0.05), (1000, h / 0.05 - 4000)])
        for h in heights
    ]
    lines = shapely.clip_by_rect(bends, -600, -600, 600, 1500)
    result = land.survey(land.vectors(name, lines, crs, **{field: (500 + heights) / unit}), (40, 50))
    assert result.site.bed_level_m == pytest.approx(500, abs=1)
    depth = result.levels.level_m.to_numpy() - 500
    assert result.levels.volume_mcm.to_numpy() == pytest.approx(depth**3 / 3e4, rel=0.03)
    assert any("contours 5 m apart" in warning for warning in result.warnings)


def test_a_survey_opens_rasters_on_its_own_thread_alone(land, monkeypatch):
    """Opening one swaps the warning filters, so two at once can lose a warning or show a false one."""
    dem, threads, opened = land.dem(), set(), rasterio.open

    def watched(*arguments, **options):
        threads.add(threading.current_thread())
        return opened(*arguments, **options)

    monkeypatch.setattr(rasterio, "open", watched)
    land.survey(dem)
    assert threads == {threading.current_thread()}

"""Synthetic terrain packed as it is downloaded, and points as people write them."""

import gzip
import tarfile
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio.shutil

from headpond.models.errors import InputError

UTM = "EPSG:32613"
TILE_DAM = (-105.5, 40.5)
TILE_MCM = 80**3 / (3 * 0.01 * 0.04) / 1e6


def zipped(path, *files, folder=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in files:
            archive.write(file, folder + file.name)
    for file in files:
        file.unlink()
    return path


@pytest.mark.parametrize("form", ["tif.zip", "asc.zip", "tar.gz", "tif.gz", "gpkg"])
def test_a_packed_dem_gives_the_same_pool(land, tmp_path, form):
    dem, packed = land.dem(bearing=20, name="valley_dem.tif"), tmp_path / f"my valley.{form}"
    if form == "tif.zip":
        counts = land.dem(lambda up, across: 0 * up + 3, "a_num.tif")
        zipped(packed, dem, counts, folder="tile/")
    elif form == "asc.zip":
        rasterio.shutil.copy(dem, tmp_path / "dem.asc", driver="AAIGrid")
        zipped(packed, tmp_path / "dem.asc", tmp_path / "dem.prj")
    elif form == "tar.gz":
        with tarfile.open(packed, "w:gz") as archive:
            archive.add(dem, "./output.tif")
    elif form == "tif.gz":
        packed.write_bytes(gzip.compress(dem.read_bytes()))
    else:
        rasterio.shutil.copy(dem, packed, driver="GPKG")
    before = set(tmp_path.iterdir())
    land.is_v(land.survey(packed))
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("form", ["nasadem", "hgt.gz", "folder of hgt.zip", "folder of dt1"])
def test_tiles_as_they_are_served(land, tmp_path, form):
    row, column = np.mgrid[:1201, :1201]
    heights = (500 + 0.01 * (600 - row) * 92.53 + 0.04 * np.abs(column - 600) * 70.63).round()
    tile, source = tmp_path / "n40w106.hgt", tmp_path / "tiles"
    heights.astype(">i2").tofile(tile)
    (source / "w106").mkdir(parents=True)
    if form == "nasadem":
        np.ones((1201, 1201), np.uint8).tofile(tmp_path / "n40w106.num")
        source = zipped(tmp_path / "NASADEM_HGT_n40w106.zip", tile, tmp_path / "n40w106.num")
    elif form == "hgt.gz":
        source = tmp_path / "N40W106.hgt.gz"
        source.write_bytes(gzip.compress(tile.read_bytes(), 1))
    elif form == "folder of hgt.zip":
        zipped(source / "N40W106.SRTMGL3.hgt.zip", tile)
    else:
        rasterio.shutil.copy(tile, source / "w106/n40.dt1", driver="DTED")
    result = land.survey(source, (80,), dam=TILE_DAM)
    assert result.levels.volume_mcm[0] == pytest.approx(TILE_MCM, rel=0.02)


def test_bad_archives_get_their_true_cause(land, tmp_path):
    whole = zipped(tmp_path / "whole.zip", land.dem())
    (tmp_path / "cut.zip").write_bytes(whole.read_bytes()[:5000])
    (tmp_path / "readme.txt").write_text("nothing")
    (tmp_path / "valley.hgt").write_bytes(bytes(2 * 1201**2))
    for source, message in [
        (tmp_path / "cut.zip", "damaged or cut short"),
        (zipped(tmp_path / "notes.zip", tmp_path / "readme.txt"), "holds no raster"),
        (tmp_path / "valley.hgt", "keep the name that gives its place"),
    ]:
        with pytest.raises(InputError, match=message):
            land.survey(source)


def dxf(entities):
    pairs = [(0, "SECTION"), (2, "ENTITIES"), *(pair for entity in entities for pair in entity)]
    return "".join(f"{code}\n{value}\n" for code, value in [*pairs, (0, "ENDSEC"), (0, "EOF")])


def test_dxf_contours_are_told_from_the_rest_of_the_drawing(land, tmp_path):
    x0, y0 = pyproj.Transformer.from_crs(4326, UTM, always_xy=True).transform(*land.dam)

    def line(points, elevation):
        corners = [pair for x, y in points for pair in ((10, x0 + x), (20, y0 + y))]
        return [(0, "LWPOLYLINE"), (8, "0"), (90, len(points)), (38, elevation), *corners]

    def contour(h):
        half = min(600, (h / 0.05 + 600) / 4)
        return line([(-half, h / 0.05 - 4 * half), (0, h / 0.05), (half, h / 0.05 - 4 * half)], 500 + h)

    label = [(0, "TEXT"), (8, "0"), (10, x0), (20, y0), (30, 0), (40, 5), (1, "Sheet 4")]
    road = line([(-500, 300), (500, 350)], 0)
    (tmp_path / "map.dxf").write_text(dxf([*map(contour, np.arange(-27.5, 120, 5)), label, road]))
    with pytest.raises(InputError, match=r"no map CRS.*--crs"):
        land.survey(tmp_path / "map.dxf")
    result = land.survey(tmp_path / "map.dxf", crs=UTM, contour_cell_m=8)
    assert result.levels.volume_mcm[0] == pytest.approx((result.levels.level_m[0] - 500) ** 3 / 3e4, rel=0.04)
    assert land.says(result, "2 features of map.dxf were not taken for contours")
    assert result.notes.assumptions["site.vertical_error_m"].value == 2.5


@pytest.fixture
def kml(land, tmp_path):
    """A pin and a line, each in a folder of its own, as Google Earth saves them."""
    ends = " ".join("{},{},0".format(*land.lon_lat(0, across)) for across in (-400, 400))
    marks = [
        "<Point><coordinates>{},{},0</coordinates></Point>".format(*land.dam),
        f"<LineString><coordinates>{ends}</coordinates></LineString>",
    ]
    folders = "".join(
        f"<Folder><name>{n}</name><Placemark>{m}</Placemark></Folder>" for n, m in enumerate(marks)
    )
    path = tmp_path / "doc.kml"
    path.write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>')
    return path


@pytest.mark.parametrize(
    "options",
    [
        ("--dam", "40°0'0\"N 105°0'0\"W"),
        ("--dam", "40N,105W"),
        ("--dam", "500000,4427757"),
        ("--dam", "-11688546.5,4865942.3", "--point-crs", "EPSG:3857"),
        ("--dam", "doc.kml"),
        ("--axis", "doc.kml"),
        ("--axis", "499600,4427757,500400,4427757"),
    ],
    ids=" ".join,
)
def test_a_dam_as_people_give_it(land, cli_json, kml, options):
    document = cli_json("survey", land.dem(), *options, "--heights", 40)
    assert (document["site"]["lon"], document["site"]["lat"]) == pytest.approx(land.dam, abs=5e-5)
    assert document["levels"][0]["volume_mcm"] == pytest.approx(40**3 / 0.03 / 1e6, rel=0.02)


def test_a_study_takes_text_and_a_kmz(land, kml, tmp_path):
    land.dem()
    zipped(tmp_path / "pin.kmz", kml)
    for dam in ('"40 00 00 N, 105 00 00 W"', '"pin.kmz"'):
        (tmp_path / "study.toml").write_text(f'[site]\ndem = "dem.tif"\ndam = {dam}\n')
        land.is_v(land.survey(tmp_path / "study.toml", dam=None))


def test_map_coordinates_that_do_not_fit_say_why(land):
    in_degrees = land.dem(name="degrees.tif", crs="EPSG:4326", cell=(2e-4, 2e-4))
    for dem, dam, message in [
        (land.dem(), (4427757, 500000), "The easting comes first"),
        (land.dem(), (400000, 4427757), r"x 400000, y 4427757 is off dem\.tif.*--point-crs"),
        (in_degrees, (500000, 4427757), r"not in degrees.*--point-crs"),
    ]:
        with pytest.raises(InputError, match=message):
            land.survey(dem, dam=dam)


def test_a_changed_tile_under_a_vrt_shows(land, cli, tmp_path):
    rasterio.shutil.copy(land.dem(name="tile.tif"), tmp_path / "inner.vrt", driver="VRT")
    outer = (tmp_path / "inner.vrt").read_text().replace("tile.tif", "inner.vrt")
    (tmp_path / "dem.vrt").write_text(outer)
    assert cli("survey", "dem.vrt", "--dam", "-105,40", "--heights", 40).exit_code == 0
    assert " changed" not in cli("runs", "show", 1).stdout
    land.dem(lambda up, across: land.valley(up, across) + 1, "tile.tif")
    assert " changed" in cli("runs", "show", 1).stdout

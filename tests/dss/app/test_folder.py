"""The app reads and writes only in its folder, and the files that its studies named when it was opened."""

import gzip
import io
import zipfile

import pytest

pytest.importorskip("tomlkit")

from headpond.dss.app import uploads
from headpond.dss.app.folder import AppFolder
from headpond.dss.app.session import OpenStudy, Workspace
from headpond.models.errors import InputError

GRID = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n"


def vrt(source):
    return (
        '<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand dataType="Int16" '
        'band="1"><SimpleSource><SourceFilename '
        f'relativeToVRT="1">{source}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>'
    )


@pytest.fixture
def outside(tmp_path, monkeypatch, write_small_study):
    (folder := tmp_path / "outside").mkdir()
    write_small_study(folder)
    (folder / "dem.asc").write_text(GRID)
    monkeypatch.setenv("HOME", str(folder))
    return folder


@pytest.fixture
def root(tmp_path, outside, write_small_study):
    (folder := tmp_path / "app").mkdir()
    write_small_study(folder)
    return folder


def opened(root, name="study.toml"):
    return OpenStudy(Workspace(AppFolder(root)), name)


@pytest.mark.parametrize("key", ["inflow.file", "site.dem", "site.dam", "site.legend"])
@pytest.mark.parametrize(
    "typed",
    ["{}/dem.asc", "../outside/dem.asc", "..\\outside\\dem.asc", "~/dem.asc", "link.asc", "way/dem.asc"],
)
def test_a_typed_path_to_a_file_outside_is_not_saved(root, outside, key, typed):
    (root / "link.asc").symlink_to(outside / "dem.asc")
    (root / "way").symlink_to(outside)
    page = opened(root)
    with pytest.raises(InputError, match="is outside"):
        page.save({key: typed.format(outside)})
    assert ".asc" not in page.path.read_text()
    assert "link.asc" not in page.folder.files_beside(page.path)


@pytest.mark.parametrize(
    "text",
    [
        '[inflow]\nfile = "../outside/inflow.csv"',
        '[sites]\ndem = "../outside"\nrunoff_mm = 900',
        '[sites]\ndem = "tiles"\nrunoff_mm = 900',
        '[sites]\ndem = "mosaic.vrt"\nrunoff_mm = 900',
        'inflows = "natural"\n[plants.a]\nstudy = "../outside/study.toml"',
        'inflows = "natural"\n[plants.a]\nstudy = "../outside"',
    ],
)
def test_a_file_outside_is_read_only_if_it_was_named_at_the_start(root, outside, text):
    (root / "tiles").mkdir()
    (root / "tiles" / "a.asc").symlink_to(outside / "dem.asc")
    (root / "mosaic.vrt").write_text(vrt("../outside/dem.asc"))
    page = opened(root)
    page.path.write_text(text)
    page.catch_up()
    with pytest.raises(InputError, match="is outside"):
        page.study()
    assert opened(root).study().path == page.path


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.dat", vrt("../outside/dem.asc")),
        ("a.vrt", vrt("inner.vrt")),
        ("a.vrt", vrt("/vsizip/{OUTSIDE/a.zip}/dem.asc")),
        ("a.vrt", vrt('NETCDF:"OUTSIDE/a.nc":z')),
        ("a.vrt", vrt("/vsimem/dem.asc")),
        ("a.vrt", vrt("../outside/dem.asc") + "<unclosed"),
        ("a.vrt", "<OGRVRTDataSource><SrcDataSource>OUTSIDE/curve.csv</SrcDataSource></OGRVRTDataSource>"),
        ("a.tif", "<GDAL_WMS></GDAL_WMS>"),
    ],
)
def test_a_file_that_points_outside_is_refused_whatever_its_name(root, outside, name, content):
    page = opened(root)
    (root / "inner.vrt").write_text(vrt("../outside/dem.asc"))
    (root / name).write_text(content.replace("OUTSIDE", str(outside)))
    with pytest.raises(InputError, match=r"is outside|cannot be checked"):
        page.save({"site.dem": name})


def test_a_vrt_of_tiles_in_the_folder_is_taken(root):
    page = opened(root)
    (root / "dem.asc").write_text(GRID)
    (root / "a.vrt").write_text(vrt("dem.asc"))
    page.save({"site.dem": "a.vrt"})
    assert page["site.dem"] == "a.vrt"


@pytest.mark.parametrize("dem", ["\\u0000", "x" * 5000, "loop", "loop.vrt"], ids=lambda text: text[:8])
def test_a_strange_path_in_one_study_does_not_stop_the_app(root, dem):
    (root / "loop").symlink_to("loop")
    (root / "loop.vrt").write_text(vrt("../app/loop.vrt"))
    (root / "odd.toml").write_text(f'[site]\ndem = "{dem}"')
    assert opened(root).title == "Test valley"


def test_a_study_that_becomes_a_link_to_one_outside_is_neither_read_nor_saved(root, outside):
    page = opened(root)
    page.path.unlink()
    page.path.symlink_to(outside / "study.toml")
    for act in (page.catch_up, lambda: page.save({"name": "Mine"})):
        with pytest.raises(InputError, match="no study in"):
            act()
    assert "Mine" not in page.path.read_text()


@pytest.mark.parametrize("link", ["results", "results/run", "results/runs.sqlite"])
def test_results_are_not_written_through_a_link(root, outside, link):
    (root / link).parent.mkdir(exist_ok=True)
    (root / link).symlink_to(outside)
    page = opened(root)
    with pytest.raises(InputError, match="writes only there"):
        page.start("run", page.study())


@pytest.fixture
def drop(root, tmp_path_factory):
    def drop_them(*files):
        scratch = tmp_path_factory.mktemp("dropped")
        for name, content in files:
            (scratch / uploads.checked_name(name)).write_bytes(content)
        paths = [scratch / uploads.checked_name(name) for name, _ in files]
        return uploads.keep(AppFolder(root), root / "study.toml", paths)

    return drop_them


def test_a_dropped_file_replaces_none_and_takes_up_no_others_crs(drop, root):
    first = [("../../a.shp", b"1"), ("C:\\maps\\a.prj", b"2")]
    assert drop(*first) == drop(*first) == ["inputs/a.shp", "inputs/a.prj"]
    assert drop(("a.shp", b"3")) == ["inputs-2/a.shp"]
    assert drop(("a.asc", b"4")) == ["inputs-3/a.asc"]
    assert (root / "inputs" / "a.shp").read_bytes() == b"1"


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.tif", content)
    return packed.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        *([(name, b"1")] for name in ("..", ".hidden", "study.TOML", "a.py", "a\n.csv")),
        [("a.tif", vrt("b.tif").encode())],
        [("a.tif.gz", gzip.compress(vrt("b.tif").encode(), mtime=0))],
        [("a.zip", zipped(vrt("b.tif")))],
        [("north/a.tif", b"1"), ("south/a.tif", b"2")],
    ],
)
def test_some_drops_are_refused(drop, root, files):
    with pytest.raises(InputError):
        drop(*files)
    assert not (root / "inputs").exists()


def test_a_drop_is_not_written_through_a_link(drop, root, outside):
    (root / "inputs").symlink_to(outside)
    with pytest.raises(InputError, match="writes only there"):
        drop(("a.csv", b"1"))

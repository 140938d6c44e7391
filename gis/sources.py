"""Terrain as it is downloaded: the rasters in files, folders and archives, and all the files behind them."""

import os
import tarfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from ..models.errors import InputError

RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".hgt", ".img", ".bil", ".dem", ".dt0", ".dt1", ".dt2")
VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".kml", ".kmz", ".gml", ".gpx", ".dxf")
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz")
COMPANION_ENDINGS = ("_num", "_msk", "_stk", "_edm", "_flm", "_hem", "_wbm")
"""Of the rasters that ASTER, ALOS and Copernicus ship beside their heights: masks, counts and errors."""
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj")
_MADE_BY_VIEWING = (".aux.xml", ".ovr")


@dataclass(frozen=True)
class RasterSource:
    """A raster, which may be packed in its file."""

    file: Path
    member: str | None = None

    def __str__(self) -> str:
        return str(self.file) if self.member is None else f"{self.member} in {self.file}"

    @property
    def gdal_path(self) -> str | Path:
        if self.member is not None:
            system = "vsizip" if self.file.suffix.lower() == ".zip" else "vsitar"
            return f"/{system}/{{{self.file.absolute()}}}/{self.member}"
        return f"/vsigzip/{self.file.absolute()}" if self.file.suffix.lower() == ".gz" else self.file


def is_vector(path: Path) -> bool:
    """Whether a file holds map features. A GeoPackage or an archive may hold rasters instead."""
    suffix = path.suffix.lower()
    if suffix == ".zip" and path.is_file() and not _members(path):
        return any(name.lower().endswith((*VECTOR_SUFFIXES, ".gdbtable", ".tab")) for name in _names(path))
    if suffix == ".gpkg":
        return not _is_raster(path)
    return suffix in VECTOR_SUFFIXES


def terrain_files(paths: Sequence[Path]) -> list[Path]:
    """The files named, and the rasters in the folders named. Subfolders count where a folder has none."""
    files = []
    for path in paths:
        if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on a name that is too long
            raise InputError(f"{path} does not exist. Check the path to the DEM.")
        inside = [path]
        if path.is_dir():
            inside = _rasters_among(path.iterdir()) or _rasters_among(path.rglob("*"))
        if not inside:
            raise InputError(
                f"{path} holds no DEM tiles ({', '.join(RASTER_SUFFIXES)}, packed or not). Name the DEM's "
                "file."
            )
        files += inside
    return files


def rasters_in(file: Path) -> list[RasterSource]:
    if not file.name.lower().endswith(ARCHIVE_SUFFIXES) or not file.exists():
        return [RasterSource(file)]
    members = _members(file)
    if not members:
        raise InputError(
            f"{file} holds no raster ({', '.join(RASTER_SUFFIXES)}). Unpack it, and name the file."
        )
    return [RasterSource(file, member) for member in members]


def open_raster(source: RasterSource) -> Any:
    """A raster that has a place on some map."""
    if not source.file.exists():
        raise InputError(f"{source.file} does not exist. Check the path.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", NotGeoreferencedWarning)
            raster = rasterio.open(source.gdal_path)
    except NotGeoreferencedWarning:
        raise InputError(
            f"{source} does not say where its cells lie. Export it from a GIS as a GeoTIFF."
        ) from None
    except RasterioError:
        cure = "Give a GeoTIFF, ASCII grid, .hgt, DTED, raster GeoPackage or VRT."
        if ".hgt" in str(source).lower():
            cure = "An .hgt tile must be whole, and keep the name that gives its place, such as N27E086.hgt."
        raise InputError(f"{source} is not a raster that can be read. {cure}") from None
    if raster.count == 0 or (raster.count >= 3 and raster.dtypes[0] == "uint8"):
        raster.close()
        raise InputError(
            f"{source} is a picture or a set of rasters. Give one band that holds the values themselves."
        )
    return raster


def files_behind(path: Path) -> list[Path]:
    """A file and the others that reading it reads: a VRT's tiles, a grid's .prj, a Shapefile's parts."""
    found = [path]
    for file in found:
        found += [
            other for other in dict.fromkeys(_read_with(file)) if other not in found and other.is_file()
        ]
    return found


def _read_with(file: Path) -> Iterator[Path]:
    if file.suffix.lower() == ".shp":
        yield from (file.with_suffix(suffix) for suffix in SHAPEFILE_PARTS)
    elif file.suffix.lower() in (*RASTER_SUFFIXES, ".vrt") and _is_raster(file):
        with warnings.catch_warnings(action="ignore"), rasterio.open(file) as raster:
            yield from (_on_disk(name) for name in raster.files if not name.endswith(_MADE_BY_VIEWING))


def _on_disk(gdal_path: str) -> Path:
    """The file itself, or the archive that a path such as /vsizip/tiles.zip/a.tif reads from."""
    if not gdal_path.startswith("/vsi"):
        return Path(gdal_path)
    packed = Path(gdal_path.split("/", 2)[2].replace("{", "").replace("}", ""))
    return next((path for path in (packed, *packed.parents) if path.is_file()), packed)


def _is_raster(file: Path) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(file):
            return True
    except RasterioError:
        return False


def _rasters_among(files: Iterator[Path]) -> list[Path]:
    """An archive whose tiles lie unpacked beside it is not read again."""
    listed = sorted(file for file in files if file.is_file())
    loose = [file for file in listed if _holds_heights(PurePosixPath(file.name.removesuffix(".gz")))]
    names = {file.name.removesuffix(".gz") for file in loose}
    archives = [file for file in listed if file.name.lower().endswith(ARCHIVE_SUFFIXES)]
    return loose + [file for file in archives if {Path(name).name for name in _members(file)} - names]


def _holds_heights(name: PurePosixPath) -> bool:
    is_hidden = name.name.startswith(".")
    is_companion = name.stem.lower().endswith(COMPANION_ENDINGS)
    return name.suffix.lower() in RASTER_SUFFIXES and not is_hidden and not is_companion


def _members(archive: Path) -> list[str]:
    """The rasters in an archive."""
    return sorted(name.removeprefix("./") for name in _names(archive) if _holds_heights(PurePosixPath(name)))


def _names(archive: Path) -> list[str]:
    try:
        if archive.suffix.lower() == ".zip":
            with zipfile.ZipFile(archive) as zipped:
                return zipped.namelist()
        with tarfile.open(archive) as tarred:
            return tarred.getnames()
    except (zipfile.BadZipFile, tarfile.TarError, EOFError):
        raise InputError(f"{archive} is damaged or cut short. Download it again.") from None

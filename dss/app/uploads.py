"""Dropped files: which are taken, where they are kept, and the keys that they set."""

import filecmp
import gzip
import tarfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from zlib import error as zlib_error

from ...gis.sources import ARCHIVE_SUFFIXES, RASTER_SUFFIXES, SHAPEFILE_PARTS, VECTOR_SUFFIXES
from ...models.errors import InputError
from ..jobs.survey import TABLE_SUFFIXES
from .folder import AppFolder
from .study_file import Changes

INPUTS = "inputs"
SIDE_FILES = (*SHAPEFILE_PARTS, ".cpg", ".hdr", ".tfw")
PROGRAMS = (
    ".toml",
    ".py",
    ".pth",
    ".html",
    ".htm",
    ".js",
    ".svg",
    ".vrt",
    ".xml",
    ".sqlite",
    ".sh",
    ".bat",
    ".exe",
)
"""No study's data ends so, and some would be run or believed."""
POINTERS = (
    b"<vrtdataset",
    b"<ogrvrt",
    b"<gdal",
    b"<wcs_gdal",
    b"<mrf_meta",
    b"gdal_streamed_alg",
    b"stac_version",
)
"""The marks of files that send GDAL to other files or to servers, whatever their names."""
HEAD_BYTES, MOST_MEMBERS = 65_536, 10_000


def checked_name(name: str) -> str:
    name = name.replace("\\", "/").rpartition("/")[2].strip()
    if not name or name[0] == "." or len(name.encode()) > 200 or not name.isprintable() or ":" in name:
        raise InputError(f"{name!r} cannot be the name of a file here. Rename it, and drop it again.")
    if name.lower().endswith(PROGRAMS):
        raise InputError(
            f"{name} is not terrain, a map or a table. To use a study, or a VRT and its tiles, copy it into "
            "the app's folder."
        )
    return name


def _heads(file: Path) -> Iterator[bytes]:
    """The start of a file, and of each file that is packed in it. A damaged archive is left to its reader."""
    with file.open("rb") as raw:
        yield raw.read(HEAD_BYTES)
    with suppress(OSError, EOFError, zipfile.BadZipFile, tarfile.TarError, RuntimeError, zlib_error):
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as zipped:
                yield from (zipped.open(name).read(HEAD_BYTES) for name in zipped.namelist()[:MOST_MEMBERS])
        elif tarfile.is_tarfile(file):
            with tarfile.open(file) as tarred:
                members = (tarred.extractfile(member) for member in tarred if member.isfile())
                yield from (member.read(HEAD_BYTES) for member in members if member)
        else:
            with gzip.open(file) as packed:
                yield packed.read(HEAD_BYTES)


def keep(folder: AppFolder, study: Path, dropped: Sequence[Path]) -> list[str]:
    """Move files that came together to the study's inputs, and return their names from the study.

    Where one would replace another of other content, they all get a new folder, and so keep their names.
    """
    for file in dropped:
        # A GeoTIFF's own metadata is no pointer.
        heads = (head.lower().replace(b"<gdalmetadata", b"") for head in _heads(file))
        if any(mark in head for head in heads for mark in POINTERS):
            raise InputError(f"{file.name} points to other files or to a server. Drop the data itself.")
    place = folder.inside(study.parent / INPUTS)
    if any(
        (place / file.name).exists() and not filecmp.cmp(file, place / file.name, False) for file in dropped
    ):
        place = folder.free_folder(study.parent, INPUTS)
    place.mkdir(exist_ok=True)
    for file in dropped:
        if not folder.inside(place / file.name).exists():
            file.replace(place / file.name)
    return [f"{place.name}/{file.name}" for file in dropped]


def as_terrain(names: Sequence[str]) -> Changes:
    """A DEM, its tiles, contours or a level-area table."""
    chief = [name for name in names if not name.lower().endswith(SIDE_FILES)]
    if len(chief) == 1 and chief[0].lower().endswith(TABLE_SUFFIXES):
        return {"site.curve": chief[0]}
    suffixes = (*RASTER_SUFFIXES, *VECTOR_SUFFIXES, *ARCHIVE_SUFFIXES, ".gz")
    if not chief or not all(name.lower().endswith(suffixes) for name in chief):
        raise InputError(
            "That is not terrain. Drop a DEM, such as a GeoTIFF or its tiles; contour lines; or one table of "
            "levels and areas."
        )
    return {"site.dem": chief[0] if len(chief) == 1 else chief}


def as_record(names: Sequence[str]) -> Changes:
    if len(names) > 1:
        raise InputError("A study has one flow record. Drop one file.")
    return {"inflow.file": names[0]}

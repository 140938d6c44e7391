"""Dropped files: which are taken, where they are kept, and the keys that they set."""

import filecmp
import shutil
from collections.abc import Sequence
from pathlib import Path

from ...gis.sources import ARCHIVE_SUFFIXES, RASTER_SUFFIXES, SHAPEFILE_PARTS, VECTOR_SUFFIXES
from ...models.errors import InputError
from ..jobs.survey import TABLE_SUFFIXES
from .folder import AppFolder
from .pointers import is_pointer
from .study_file import Changes

INPUTS = "inputs"
SIDE_FILES = (*SHAPEFILE_PARTS, ".cpg", ".hdr", ".tfw")
PROGRAMS = (
    *(".toml", ".py", ".pth", ".html", ".htm", ".js", ".svg"),
    *(".vrt", ".xml", ".sqlite", ".sh", ".bat", ".exe"),
)
"""No study's data ends so, and some would be run or believed."""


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


def _would_mix(place: Path, dropped: Sequence[Path]) -> bool:
    """Whether one would replace a file of other content, or take up another's .prj or the like."""
    for file in dropped:
        there = place / file.name
        if there.is_symlink() or (there.exists() and not filecmp.cmp(file, there, shallow=False)):
            return True
        if not there.exists() and any(there.with_suffix(suffix).exists() for suffix in SIDE_FILES):
            return True
    return False


def keep(folder: AppFolder, study: Path, dropped: Sequence[Path]) -> list[str]:
    """Move files that came together to the study's inputs, and return their names from the study.

    Where they would mix with those of before, they all get a new folder, and so keep their names.
    """
    for file in dropped:
        if dropped.count(file) > 1:
            raise InputError(f"Two of those files are called {file.name}. Rename one, and drop them again.")
        if is_pointer(file):
            raise InputError(f"{file.name} points to other files or to a server. Drop the data itself.")
    place = folder.inside(study.parent / INPUTS)
    if _would_mix(place, dropped):
        place = folder.free_folder(study.parent, INPUTS)
    place.mkdir(exist_ok=True)
    for file in dropped:
        if not (place / file.name).exists():
            shutil.move(file, place / file.name)
    return [f"{place.name}/{file.name}" for file in dropped]


def _without_side_files(names: Sequence[str]) -> list[str]:
    return [name for name in names if not name.lower().endswith(SIDE_FILES)]


def as_terrain(names: Sequence[str]) -> Changes:
    """A DEM, its tiles, contours or a level-area table."""
    chief = _without_side_files(names)
    if len(chief) == 1 and chief[0].lower().endswith(TABLE_SUFFIXES):
        return {"site.curve": chief[0]}
    suffixes = (*RASTER_SUFFIXES, *VECTOR_SUFFIXES, *ARCHIVE_SUFFIXES, ".gz")
    if not chief or not all(name.lower().endswith(suffixes) for name in chief):
        raise InputError(
            "That is not terrain. Drop a DEM, such as a GeoTIFF or its tiles; contour lines; or one table of "
            "levels and areas."
        )
    return {"site.dem": chief[0] if len(chief) == 1 else chief}


def as_land_cover(names: Sequence[str]) -> Changes:
    chief = _without_side_files(names)
    if len(chief) != 1:
        raise InputError("A study has one map of land cover. Drop one raster, or one file of polygons.")
    return {"site.landcover": chief[0]}


def as_record(names: Sequence[str]) -> Changes:
    if len(names) > 1:
        raise InputError("A study has one flow record. Drop one file.")
    return {"inflow.file": names[0]}

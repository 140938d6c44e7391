"""The app's folder: its studies, and the only files that the app may read or write."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...gis.sources import files_behind, terrain_files
from ...models.errors import InputError
from ..paths import is_dir, is_file
from ..present.files import texts_in
from ..study.base import beside, paths_in
from ..study.cascade import Cascade
from ..study.keys import look_up
from ..study.load import FOLDER_FILES, name_of, study_from_keys
from ..study.study import Study
from .pointers import is_pointer, vrt_sources
from .study_file import Keys, StudyFile

RESULTS, STORE = "results", "results/runs.sqlite"
"""Beside a study, where the command line puts them when it is run there."""
DEM_KEYS = ("site.dem", "sites.dem")
"""They may name folders."""
MOST_DEPTH, MOST_LISTED = 2, 500


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _walk(folder: Path) -> Iterator[Path]:
    """Its files to a small depth, less results, hidden ones, and those of Python environments."""
    for place, folders, files in os.walk(folder):
        here = Path(place)
        is_last = len(here.relative_to(folder).parts) >= MOST_DEPTH or "pyvenv.cfg" in files
        folders[:] = [] if is_last else sorted(name for name in folders if name[0] != "." and name != RESULTS)
        yield from (here / name for name in sorted(files) if name[0] != ".")


class AppFolder:
    def __init__(self, root: Path) -> None:
        self.root = _real(root)
        self._named = {file for study in self.studies() for file in _files_named_in(study)}
        """By the studies that were there when the app was opened."""

    def studies(self) -> list[Path]:
        found = (
            file for file in _walk(self.root) if file.suffix == ".toml" and file.name != "pyproject.toml"
        )
        return [file for file in found if self.holds(file)][:MOST_LISTED]

    def files_beside(self, study: Path) -> list[str]:
        """As the study would name them."""
        files = (file for file in _walk(study.parent) if file.suffix != ".toml" and self.holds(file))
        return [file.relative_to(study.parent).as_posix() for file in files][:MOST_LISTED]

    def holds(self, path: Path) -> bool:
        return _real(path).is_relative_to(self.root)

    def inside(self, path: Path) -> Path:
        """A path to write to."""
        if not self.holds(path):
            raise InputError(f"{path} is outside {self.root}, and the app writes only there.")
        return path

    def study_path(self, name: str) -> Path:
        """From its name in a page's address. The file need not exist yet.

        A link stays a link, since the command line finds a study's files from where the link is.
        """
        path = self.root / name
        if "\0" in name or not name.endswith(".toml") or not (self.holds(path) and self.holds(path.parent)):
            raise InputError(f"That is no study in {self.root}.")
        if not is_dir(path.parent):
            raise InputError(f"{path.parent} is gone.")
        return _real(path.parent) / path.name

    def name_of(self, study: Path) -> str:
        return study.relative_to(self.root).as_posix()

    def free_folder(self, parent: Path, name: str) -> Path:
        """One that does not exist yet."""
        names = (name if number == 1 else f"{name}-{number}" for number in count(1))
        return self.inside(next(parent / each for each in names if not os.path.lexists(parent / each)))

    def check_readable(self, path: Path) -> None:
        for file in read_with(path):
            if _real(file) in self._named:
                continue
            if not self.holds(file):
                raise InputError(
                    f"{_real(file)} is outside {self.root}, and no study named it when the app was opened. "
                    "Drop the file on the Files page, or start the app again."
                )
            if is_file(file) and is_pointer(file) and vrt_sources(file) is None:
                raise InputError(
                    f"{file} points to a server, or to files that cannot be checked. Use the data itself."
                )

    def study(self, keys: Keys, path: Path) -> Study:
        """The keys as a study that names no file which the app may not read."""
        for file in _studies_of_plants(keys, path):
            self.check_readable(file)
        study = study_from_keys({"name": name_of(path)} | keys, path)
        for _, file in paths_in("", study):
            self.check_readable(file)
        return study


def read_with(path: Path) -> Iterator[Path]:
    """A path, and all that reading it reads. Each is given before it is opened, so that it can be refused."""
    found, seen = [path], set()
    for file in found:
        if (place := _real(file.parent) / file.name) in seen:
            continue
        seen.add(place)
        yield file
        with suppress(InputError, OSError):
            if file.is_dir():
                found += terrain_files([file])
            elif file.is_file():
                found += (vrt_sources(file) or []) if is_pointer(file) else files_behind(file)


def _studies_of_plants(keys: Keys, cascade: Path) -> Iterator[Path]:
    plants = keys.get("plants")
    for plant in plants.values() if isinstance(plants, dict) else ():
        if isinstance(plant, dict) and isinstance(plant.get("study"), str) and "\0" not in plant["study"]:
            path = beside(cascade.parent, plant["study"])
            yield from [path / name for name in FOLDER_FILES if is_file(path / name)] or [path]


def _files_named_in(study: Path) -> set[Path]:
    """A study that is not yet valid still names its files."""
    named: list[Path] = []
    with suppress(InputError):
        keys = StudyFile(study).keys()
        terrain = [text for key in DEM_KEYS for text in texts_in(look_up(keys, key))]
        for text in texts_in(keys):
            if "\0" not in text and (text in terrain or is_file(beside(study.parent, text))):
                named.append(beside(study.parent, text))
        named += _studies_of_plants(keys, study)
        if isinstance(loaded := study_from_keys(keys, study), Cascade):
            named += [path for _, path in paths_in("", loaded)]
    return {_real(file) for path in named for file in read_with(path)}

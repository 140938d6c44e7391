"""The app's folder: its studies, and the only files that the app may read or write."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...gis.sources import files_behind
from ...models.errors import InputError
from ..present.files import texts_in
from ..study.base import beside, paths_in
from ..study.cascade import Cascade
from ..study.keys import look_up
from ..study.load import name_of, study_from_keys
from ..study.study import Study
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
        """From its name in a page's address. The file need not exist yet."""
        if "\0" in name or not name.endswith(".toml") or not self.holds(self.root / name):
            raise InputError(f"That is no study in {self.root}.")
        path = _real(self.root / name)
        if not path.parent.is_dir():
            raise InputError(f"{path.parent} is gone.")
        return path

    def name_of(self, study: Path) -> str:
        return study.relative_to(self.root).as_posix()

    def free_folder(self, parent: Path, name: str) -> Path:
        """One that does not exist yet."""
        names = (name if number == 1 else f"{name}-{number}" for number in count(1))
        return self.inside(next(parent / each for each in names if not os.path.lexists(parent / each)))

    def check_readable(self, path: Path) -> None:
        """The file itself first, since finding those behind it opens it."""
        self._check_one(_real(path))
        for file in _read_with(path):
            self._check_one(_real(file))

    def _check_one(self, file: Path) -> None:
        if not self.holds(file) and file not in self._named:
            raise InputError(
                f"{file} is outside {self.root}, and no study named it when the app was opened. Drop the "
                "file on the Files page, or start the app again."
            )

    def study(self, keys: Keys, path: Path) -> Study:
        """The keys as a study that names no file which the app may not read."""
        plants = keys.get("plants")
        for plant in plants.values() if isinstance(plants, dict) else ():
            if isinstance(plant, dict) and isinstance(plant.get("study"), str):
                self.check_readable(beside(path.parent, plant["study"]))
        study = study_from_keys({"name": name_of(path)} | keys, path)
        for _, file in paths_in("", study):
            self.check_readable(file)
        return study


def _read_with(path: Path) -> list[Path]:
    """Of a folder of tiles, all that is in it."""
    files = [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
    return [behind for file in files if file.is_file() for behind in files_behind(file)]


def _files_named_in(study: Path) -> set[Path]:
    """A study that is not yet valid still names its files."""
    named: list[Path] = []
    with suppress(InputError):
        keys = StudyFile(study).keys()
        texts = [text for text in texts_in(keys) if "\0" not in text]
        named += [path for text in texts if os.path.isfile(path := beside(study.parent, text))]  # noqa: PTH113
        named += [beside(study.parent, text) for key in DEM_KEYS for text in texts_in(look_up(keys, key))]
        if isinstance(loaded := study_from_keys(keys, study), Cascade):
            named += [path for _, path in paths_in("", loaded)]
    return {_real(file) for path in named for file in (path, *_read_with(path))}

"""The files of a results folder that must stay as they are: studies' inputs, and GeoPackages in use."""

import errno
import glob
import os
import re
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path

from ...models.errors import InputError
from ..paths import in_home
from ..readers.text import read_text

SQLITE_COMPANIONS = ("-wal", "-shm", "-journal")
"""The endings of the files that hold a database's latest edits. They fit no other database."""
_SECTION_WITH_FILES = re.compile(r"(?m)^[ \t\[]*(?:sites?|inflow|economics|costs|plants)[ \t]*[\].=]")
_COMMENT_OR_TEXT = re.compile(r"""#.*|"([^"\n]*)"|'([^'\n]*)'""")


class SparedFiles:
    """`inputs` are those of the job in hand.

    `outgoing` are the folder's studies that the job will remove, and `unchanged` its files that the job will
    write again just as they are.
    """

    def __init__(
        self,
        folder: Path,
        inputs: Iterable[Path] = (),
        outgoing: Collection[str] = (),
        unchanged: Iterable[str] = (),
    ) -> None:
        self.found: dict[str, str] = {}
        """Each file that was asked about and must stay, with the reason."""
        self._folder = folder
        self._read: dict[str, str] = {}
        leaving = {folder.resolve() / file for file in outgoing}
        # One that another study reads stays after all, so those come last.
        for study in sorted(_studies_near(folder), key=leaving.__contains__):
            if study not in leaving or study.name.casefold() in self._read:
                self._read |= dict.fromkeys(_among(folder, _paths_read_by(study)), f"is read by {study}")
        self._read |= dict.fromkeys(_among(folder, inputs), "is an input")
        for file in unchanged:
            self._read.pop(file.casefold(), None)

    def reason(self, file: str) -> str | None:
        """Why the folder's file of this name must stay, if it must."""
        if file.casefold() in self._read:
            self.found[file] = self._read[file.casefold()]
        elif file.endswith(".gpkg") and _is_in_use(self._folder / file):
            self.found[file] = "is open in another program, or was not closed properly"
        return self.found.get(file)


def is_locked(path: Path) -> bool:
    """Whether the system would refuse to move a file, as Windows does while Excel has it open."""
    try:
        if os.name == "nt":
            path.rename(path)
        else:
            os.close(os.open(path, os.O_RDWR))
    except OSError as error:
        # Outside Windows, EACCES only says that the file is read-only, and such a file can be moved.
        return error.errno in ((errno.EACCES,) if os.name == "nt" else (errno.EPERM, errno.EBUSY))
    return False


def _among(folder: Path, paths: Iterable[Path]) -> set[str]:
    """The names, in any case, under which the folder holds these files."""
    found = set()
    for path in paths:
        with suppress(OSError, RuntimeError, ValueError):
            for place in (path, path.resolve()):
                if place.is_file() and place.parent.samefile(folder):
                    found.add(place.name.casefold())
    return found


def _studies_near(folder: Path) -> list[Path]:
    """The TOML files above the folder, and up to one level inside it, its parent and the current folder."""
    folder = folder.resolve()
    patterns = {(place, "*") for place in (folder, *folder.parents, Path.cwd())}
    patterns |= {(place, "*/*") for place in (folder, folder.parent, Path.cwd())}
    found = set()
    for place, pattern in patterns:
        # Unlike Path.glob, this passes over hidden folders, and any that cannot be read.
        names = glob.glob(f"{pattern}.[tT][oO][mM][lL]", root_dir=place)  # noqa: PTH207
        found |= {place / name for name in names}
    return sorted(found)


def _paths_read_by(study: Path) -> Iterator[Path]:
    """With those of the studies that a cascade names, wherever they are."""
    for path in _paths_named_by(study):
        yield path
        with suppress(OSError, ValueError):
            for named in (path, path / "study.toml"):
                if named.suffix.lower() == ".toml" and named.is_file():
                    yield from _paths_named_by(named)


def _paths_named_by(study: Path) -> Iterator[Path]:
    """Each text in quotes, as a path. It is not parsed, so a study with a slip in it keeps its files too."""
    try:
        text = read_text(study)
    except InputError:
        return
    if not _SECTION_WITH_FILES.search(text):
        return
    for in_double, in_single in _COMMENT_OR_TEXT.findall(text):
        if written := (in_double or in_single).replace("\\", "/"):
            yield study.parent / in_home(written)


def _is_in_use(database: Path) -> bool:
    """It is also so where only its companions are left, since a new file of that name would adopt them."""
    if any(database.with_name(database.name + ending).exists() for ending in SQLITE_COMPANIONS):
        return True
    return database.is_file() and (_is_in_transaction(database) or is_locked(database))


def _is_in_transaction(database: Path) -> bool:
    try:
        with closing(sqlite3.connect(database, timeout=0)) as connection:
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False

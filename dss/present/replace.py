"""Put a set of files in a folder, all of them or none, without harm to anyone else's.

The folder's hidden ledger holds the hash of each file that Headpond last wrote there. Only a file that still
matches it is ever replaced or removed. Any other that is in the way is kept, as NAME.old.SUFFIX.
"""

import errno
import hashlib
import json
import logging
import os
import re
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile
from uuid import uuid4

from filelock import FileLock, Timeout

from ...models.errors import InputError
from ..forks import side_by_side
from ..notes import file_sha256
from ..paths import is_dir
from ..progress import GLANCE_S, Wait
from .spared import SparedFiles, is_locked

Writer = Callable[[Path], object]
Move = tuple[Path, Path]

LEDGER = ".headpond-files.json"
LOCK = ".headpond.lock"
WAIT_S = 120
"""How long to wait for another job that is writing to the folder. Each takes seconds."""
ALWAYS_WRITTEN = ("results.json", "report.html", "results.xlsx")
LEAST_RESULT_BYTES = 4_000_000
"""No result is smaller, since its report holds the Plotly library."""
STUDY_SUFFIX = ".toml"
_DISCARDED = "discarded"
_WORKING_FOLDER = re.compile(r"\.headpond-(?:[0-9a-f]{8}|lock)")
"""Where a result is built. Version 0.1.0 had a folder for its lock too."""

log = logging.getLogger(__name__)


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot take a result, before the work that makes one. It changes nothing."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not is_dir(nearest):
        raise InputError(
            f"{folder} cannot be a folder, because {nearest} is a file. Choose another with --out."
        )
    with _explaining_failure(folder):
        with TemporaryFile(dir=nearest) as trial:
            trial.write(bytes(LEAST_RESULT_BYTES))
        for file in ALWAYS_WRITTEN:
            _refuse_folder(folder / file)
        for file in sorted({*ALWAYS_WRITTEN, *_ledger(folder)}):
            if is_locked(folder / file) and not SparedFiles(folder).reason(file):
                raise _locked(folder / file)


def replace_files(
    folder: Path,
    writers: Mapping[str, Writer],
    inputs: Iterable[Path] = (),
    texts: Mapping[str, str] | None = None,
) -> list[Path]:
    """Call each writer with a path to fill, then swap their files for those of the folder's last result.

    No spared file is touched: a result that would take its name becomes NAME.result.SUFFIX.
    `texts` are a search's studies, with what they read. Only they replace the studies of the last search,
    since any other job may be the run of one.
    """
    texts = texts or {}
    with _explaining_failure(folder), _turn(folder):
        # No other job is at work here, so these were left by jobs that were killed.
        abandoned = [path for path in folder.iterdir() if _WORKING_FOLDER.fullmatch(path.name)]
        built = folder / f".headpond-{uuid4().hex[:8]}"
        try:
            (built / _DISCARDED).mkdir(parents=True)
            with side_by_side([partial(write, built / file) for file, write in writers.items()]) as written:
                list(written)
            for file, text in texts.items():
                (built / file).write_bytes(_encoded(text))
            # Building takes seconds, so what is in use is only looked at after it.
            spared = spared_files(folder, inputs, texts)
            names = {file: free_name(folder, file, spared) for file in (*writers, *texts)}
            hashes = {name: file_sha256(built / file) for file, name in names.items()}
            staying = {} if texts else _studies(folder)
            (built / LEDGER).write_text(json.dumps(hashes | staying, indent=1), encoding="utf-8")
            own = _own_files(folder, [built, *abandoned])
            own = {file: known for file, known in own.items() if file not in staying}
            cleared = _clearance(folder, built / _DISCARDED, own, spared)
            placed = [(built / file, folder / name) for file, name in (*names.items(), (LEDGER, LEDGER))]
            _move_all([*cleared, *placed])
        finally:
            shutil.rmtree(built, ignore_errors=True)
        for path in abandoned:
            shutil.rmtree(path, ignore_errors=True)
    _tell_of(cleared, folder, {*hashes, LEDGER})
    tell_of_spared(folder, spared.found, names)
    return [folder / name for name in hashes]


def spared_files(folder: Path, inputs: Iterable[Path], texts: Mapping[str, str]) -> SparedFiles:
    """What must stay when a result comes, with the `texts` of its studies if it has any."""
    studies = _studies(folder) if texts else {}
    outgoing = [file for file, sha256 in studies.items() if _sha256(folder / file) == sha256]
    unchanged = [
        file
        for file, text in texts.items()
        if _sha256(folder / file) == hashlib.sha256(_encoded(text)).hexdigest()
    ]
    return SparedFiles(folder, inputs, outgoing, unchanged)


def tell_of_spared(folder: Path, reasons: Mapping[str, str], names: Mapping[str, str]) -> None:
    for file, reason in reasons.items():
        new = f", and the new result is {names[file]}" if file in names else ""
        log.warning("Note: %s %s. It stays as it is%s.", folder / file, reason, new)


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _sha256(path: Path) -> str | None:
    with suppress(OSError):
        return file_sha256(path) if path.is_file() else None
    return None


def _studies(folder: Path) -> dict[str, str]:
    return {file: sha256 for file, sha256 in _ledger(folder).items() if file.endswith(STUDY_SUFFIX)}


@contextmanager
def _explaining_failure(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = "Check that you may write there"
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            cure = "Free some space"
        raise InputError(
            f"The results cannot be written to {folder}: {error.strerror or error}. Earlier results there "
            f"are unchanged. {cure}, or choose another folder with --out."
        ) from None


def _locked(path: Path) -> InputError:
    return InputError(
        f"{path} is locked or open in another program, so it cannot be replaced. Earlier results there are "
        "unchanged. Close it, or choose another folder with --out."
    )


def _refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Move it, or choose another with --out.")


@contextmanager
def _turn(folder: Path) -> Iterator[None]:
    """Jobs that share a folder write one at a time. The system frees the lock of one that is killed."""
    folder.mkdir(parents=True, exist_ok=True)
    lock, wait = FileLock(folder / LOCK), Wait(f"another job to finish writing to {folder}", WAIT_S)
    while not lock.is_locked:
        with suppress(Timeout):
            lock.acquire(timeout=GLANCE_S)
        if not lock.is_locked and not wait.goes_on():
            raise InputError(
                f"Another job is still writing to {folder}. End it, or choose another with --out."
            )
    try:
        yield
    finally:
        # A job that has just opened the file finds it gone once it gets the lock, and makes a new one.
        with suppress(OSError):
            (folder / LOCK).unlink()
        lock.release()


def free_name(folder: Path, name: str, spared: SparedFiles) -> str:
    while spared.reason(name):
        name = _marked(name, "result")
    _refuse_folder(folder / name)
    return name


def _own_files(folder: Path, working_folders: Iterable[Path]) -> dict[str, set[str]]:
    """The hashes by which each file is Headpond's. A kill may leave ledgers in a working folder."""
    places = [folder]
    for working in working_folders:
        places += [working, working / _DISCARDED]
    hashes = defaultdict(set)
    for place in places:
        for file, sha256 in _ledger(place).items():
            hashes[file].add(sha256)
    return hashes


def _clearance(folder: Path, discarded: Path, own: Mapping[str, set[str]], spared: SparedFiles) -> list[Move]:
    """The moves that take away the last result, and whatever has a name that the new one needs."""
    moves = []
    for file in sorted({*own, LEDGER}):
        path = folder / file
        if not path.is_file() or spared.reason(file):
            continue
        if file == LEDGER or file_sha256(path) in own[file]:
            moves.append((path, discarded / file))
        else:
            spare = (folder / _marked(file, f"old{number if number > 1 else ''}") for number in count(1))
            moves.append((path, next(other for other in spare if not other.exists())))
    return moves


def _tell_of(cleared: Iterable[Move], folder: Path, replaced: set[str]) -> None:
    removed = []
    for source, target in cleared:
        if target.parent == folder:
            log.warning("Note: %s was your own, or had your changes. It is kept as %s.", source, target.name)
        # That a shorter list of sites has fewer studies is no news.
        elif source.name not in replaced and source.suffix != STUDY_SUFFIX:
            removed.append(source.name)
    if removed:
        log.warning(
            "Note: files of the last result in %s were removed, since the new one has none of their names: "
            "%s. `headpond report` writes a stored run's files again.",
            folder,
            ", ".join(removed),
        )


def _move_all(moves: Iterable[Move]) -> None:
    with ExitStack() as undo:
        for source, target in moves:
            # Noted first, since Ctrl-C may come between the two.
            undo.callback(_move_back, source, target)
            try:
                source.replace(target)
            except PermissionError:
                raise _locked(source) from None
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    with suppress(OSError):
        if not source.exists():
            target.replace(source)


def _ledger(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / LEDGER).read_text(encoding="utf-8")))
        return {file: str(sha256) for file, sha256 in listed.items() if Path(file).name == file}
    except (OSError, TypeError, ValueError):
        return {}


def _marked(file: str, mark: str) -> str:
    return f"{Path(file).stem}.{mark}{Path(file).suffix}"

"""Put a set of files in a folder, all of them or none, without harm to anyone else's.

The folder's hidden ledger holds the hash of each file that Headpond last wrote there. Only a file that still
matches it is ever replaced or removed. Any other that is in the way is kept, as NAME.old.SUFFIX.
"""

import json
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...models.errors import InputError
from ..notes import file_sha256

Writer = Callable[[Path], object]

LEDGER = ".headpond-files.json"


def replace_files(folder: Path, writers: Mapping[str, Writer], inputs: Iterable[Path] = ()) -> list[Path]:
    """Call each writer with a path to fill, then swap its file for those of the folder's last result.

    No file among `inputs` is touched: a result that would take its name becomes NAME.result.SUFFIX.
    """
    inputs = [path for path in inputs if path.exists()]

    def is_input(path: Path) -> bool:
        return path.exists() and any(path.samefile(other) for other in inputs)

    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".headpond-", dir=folder, ignore_cleanup_errors=True) as name:
            built, hashes = Path(name), {}
            for file, write in writers.items():
                while is_input(folder / file):
                    file = _marked(file, "result")
                if (folder / file).is_dir():
                    raise InputError(f"{folder / file} is a folder. Move it, or choose another with --out.")
                write(built / file)
                hashes[file] = file_sha256(built / file)
            (built / LEDGER).write_text(json.dumps(hashes, indent=1), encoding="utf-8")
            _move_all(_moves(folder, built, hashes, is_input))
    except OSError as error:
        raise InputError(
            f"The results cannot be written to {folder}: {error.strerror or error}. Earlier results there are "
            "unchanged. Close any that are open, or choose another folder with --out."
        ) from None
    return [folder / file for file in hashes]


def _moves(
    folder: Path, built: Path, hashes: Mapping[str, str], is_input: Callable[[Path], bool]
) -> list[tuple[Path, Path]]:
    earlier, moves = _ledger(folder), []
    discarded = built / "discarded"
    discarded.mkdir()
    for path in sorted(folder.iterdir()):
        file = path.name
        if file not in {*earlier, *hashes, LEDGER} or not path.is_file() or is_input(path):
            continue
        if file == LEDGER or file_sha256(path) in (earlier.get(file), hashes.get(file)):
            moves.append((path, discarded / file))
        else:
            spare = (folder / _marked(file, f"old{number if number > 1 else ''}") for number in count(1))
            moves.append((path, next(other for other in spare if not other.exists())))
    return moves + [(built / file, folder / file) for file in (*hashes, LEDGER)]


def _move_all(moves: Iterable[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        # On Windows, a workbook that is open cannot be moved.
        for source, target in reversed(done):
            with suppress(OSError):
                target.replace(source)
        raise


def _ledger(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / LEDGER).read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError):
        return {}


def _marked(file: str, mark: str) -> str:
    return f"{Path(file).stem}.{mark}{Path(file).suffix}"

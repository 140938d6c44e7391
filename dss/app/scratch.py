"""Temporary files are kept in the app's folder too: uploads on their way in, and grids made from contours."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

PREFIX = ".headpond-scratch-"


@contextmanager
def scratch_in(root: Path) -> Iterator[Path]:
    """This process's temporary folder. Its lock, which the system frees at a kill, shows it to be in use."""
    folder = root / f"{PREFIX}{uuid4().hex[:12]}"
    try:
        with FileLock(f"{folder}.lock"):
            folder.mkdir(mode=0o700)
            before, tempfile.tempdir = tempfile.tempdir, str(folder)
            try:
                yield folder
            finally:
                tempfile.tempdir = before
    finally:
        clear_scratch(root)


def clear_scratch(root: Path) -> None:
    """Remove the temporary folders of processes that have ended."""
    for name in {path.name.removesuffix(".lock") for path in root.glob(f"{PREFIX}*")}:
        lock = root / f"{name}.lock"
        # A lock that is held raises a TimeoutError.
        with suppress(OSError):
            with FileLock(lock, timeout=0):
                shutil.rmtree(root / name, ignore_errors=True)
            lock.unlink()

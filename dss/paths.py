"""Paths as users type them, which may name no file at all."""

import os
from pathlib import Path


def in_home(path: str | Path) -> Path:
    """With a leading ~ filled in. Path.expanduser raises on a name such as ~$flows.xlsx."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def is_file(path: Path) -> bool:
    """Path.is_file raises on a name that the system cannot hold."""
    return os.path.isfile(path)  # noqa: PTH113


def is_dir(path: Path) -> bool:
    """Path.is_dir raises on such a name too, and where it may not look."""
    return os.path.isdir(path)  # noqa: PTH112


def exists(path: Path) -> bool:
    """So does Path.exists."""
    return os.path.exists(path)  # noqa: PTH110


def stamp_of(path: Path) -> tuple[int, int, int] | None:
    """It changes whenever the file does. None where there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino

"""Paths as users type them."""

import os
from pathlib import Path


def in_home(path: str | Path) -> Path:
    """With a leading ~ filled in. Path.expanduser raises on a name such as ~$flows.xlsx."""
    return Path(os.path.expanduser(path))  # noqa: PTH111

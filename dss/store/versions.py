"""Which code made a result."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

LIBRARIES = ("highspy", "numba", "numpy", "pandas", "pyomo", "scipy")


def _source_sha256() -> str:
    """Installs from a git branch share one version number, so the source itself is part of the version."""
    digest = hashlib.sha256()
    for package in ("dss", "gis", "models"):
        folder = Path(str(files(f"headpond.{package}")))
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@cache
def versions() -> dict[str, str]:
    return {
        "headpond": version("headpond"),
        "source": _source_sha256(),
        "python": platform.python_version(),
        **{name: version(name) for name in LIBRARIES},
    }

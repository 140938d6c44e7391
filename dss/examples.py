"""The example studies that ship with Headpond."""

import shutil
import tempfile
from pathlib import Path

from .. import data
from ..models.errors import InputError

EXAMPLES = data.FOLDER / "examples"


def descriptions() -> dict[str, str]:
    """Each example's name, and the first line of its study."""
    studies = sorted(EXAMPLES.glob("*/*.toml"))
    return {s.parent.name: s.read_text(encoding="utf-8").splitlines()[0].lstrip("# ") for s in studies}


def write_example(name: str, folder: str | Path) -> Path:
    """Write an example's files into `folder` and return its study file. Edited files are never replaced."""
    if name not in descriptions():
        raise InputError(f"There is no example {name!r}. Choose from: {', '.join(descriptions())}.")
    folder = Path(folder)
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(EXAMPLES / name, scratch, dirs_exist_ok=True)
        if name == "jacksboro":
            from .jacksboro import write_rasters

            write_rasters(Path(scratch))
        elif name == "mountains":
            from .mountains import write_files

            write_files(Path(scratch))
        contents = {folder / file.name: file.read_bytes() for file in Path(scratch).iterdir()}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists and differs from the example's. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another folder.") from None
    return next(path for path in contents if path.suffix == ".toml")

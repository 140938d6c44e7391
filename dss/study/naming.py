"""Name the study file in errors that arise long after it was loaded."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...models.errors import InputError

NAMES_A_FILE = re.compile(
    r"\.(toml|csv|tsv|txt|xls[xm]?|ods|tiff?|asc|hgt|vrt|shp|gpkg|geojson)\b", re.IGNORECASE
)


@contextmanager
def errors_naming(study_path: Path) -> Iterator[None]:
    """An InputError that names no file of its own is about a key of the study."""
    try:
        yield
    except InputError as error:
        if NAMES_A_FILE.search(str(error)):
            raise
        raise InputError(f"{study_path}: {error}") from None

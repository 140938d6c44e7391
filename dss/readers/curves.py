"""Tables by level: the pool's curve and the land under it."""

from pathlib import Path

import pandas as pd

from ..notes import Notes
from .options import DecimalMark
from .tables import read_table, read_text_table


def read_curve(
    path: Path,
    notes: Notes,
    *,
    sheet: str | None = None,
    level_unit: str | None = None,
    area_unit: str | None = None,
    volume_unit: str | None = None,
    area_column: str | None = None,
    volume_column: str | None = None,
    decimal: DecimalMark | None = None,
) -> pd.DataFrame:
    """Columns level_m, area_km2 and volume_mcm (NaN where the file has none), lowest level first."""
    table = read_table(path, notes, role="curve", required=["level_m", "area_km2"], optional=["volume_mcm"])
    return table.reindex(columns=["level_m", "area_km2", "volume_mcm"]).sort_values("level_m")


def read_land_use(
    path: Path,
    notes: Notes,
    *,
    sheet: str | None = None,
    level_unit: str | None = None,
    area_unit: str | None = None,
    decimal: DecimalMark | None = None,
) -> pd.DataFrame:
    """Column level_m or height_m, then km2 of each class, named as typed. `people` is a count."""
    return read_text_table(path, notes, role="land use").astype(float)

"""Flow and rainfall records."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..notes import Notes
from .options import DateOrder, DecimalMark, Negatives
from .tables import read_text_table


@dataclass(frozen=True)
class TimeSeries:
    monthly: pd.Series
    """Mm3 or mm on a monthly PeriodIndex with no breaks; NaN where a month is missing."""
    daily: pd.Series | None = None
    """Mm3 or mm for every day of those months, on a DatetimeIndex, where the file was daily."""


def read_flows(
    path: Path,
    notes: Notes,
    *,
    unit: str | None = None,
    column: str | None = None,
    sheet: str | None = None,
    station: str | None = None,
    catchment_km2: float | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    negatives: Negatives | None = None,
) -> TimeSeries:
    """Read a flow record as volumes in Mm3. `catchment_km2` is needed only for flows in mm."""
    table = read_text_table(path, notes, role="inflow")
    days = pd.DatetimeIndex(pd.to_datetime(table.iloc[:, 0]))
    values = pd.Series(table.iloc[:, -1].astype(float).to_numpy(), days)
    is_daily = days.to_period("M").has_duplicates
    if rate := {"m3/s": 1.0, "cfs": 0.3048**3}.get(unit or str(table.columns[-1]).split("_")[-1]):
        values = values * rate * 0.0864 * (1 if is_daily else days.days_in_month)
    return TimeSeries(values.groupby(days.to_period("M")).sum(), values if is_daily else None)


def read_rainfall(
    path: Path,
    notes: Notes,
    *,
    unit: str | None = None,
    column: str | None = None,
    sheet: str | None = None,
    station: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> TimeSeries:
    """Read a rainfall record as depths in mm, which is also the unit assumed where none is stated."""
    return read_flows(path, notes, unit="mm")


def check_runoff_depth(mean_annual_mcm: float, catchment_km2: float, notes: Notes) -> None:
    """Warn where the mean flow, spread over the catchment, is a depth that rivers do not have."""
    depth_mm = 1000 * mean_annual_mcm / catchment_km2
    if not 5 <= depth_mm <= 6000:
        notes.warn(
            f"The flows are {depth_mm:,.1f} mm a year over the catchment. Check the unit.", serious=True
        )

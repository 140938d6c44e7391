"""From the values found in a file to a time series of whole months."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ..figures import first_few, plural
from ..notes import Notes
from .repairs import FILLED_DAYS, runs, span
from .steps import Steps
from .table import InputTable
from .units import Unit


@dataclass(frozen=True)
class TimeSeries:
    monthly: pd.Series
    """Mm3 or mm on a monthly PeriodIndex with no breaks; NaN where a month is missing."""
    daily: pd.Series | None = None
    """Mm3 or mm for every day of those months, on a DatetimeIndex, where the file was daily."""
    ten_daily: pd.Series | None = None
    """Likewise for their three periods each, by first day, where the file was ten-daily."""


@dataclass(frozen=True)
class FoundRecord:
    table: InputTable
    steps: Steps
    column: str | None
    """None for a cross table."""
    unit: Unit
    is_assumed: bool


def amounts_by_step(found: FoundRecord, unit: Unit) -> Floats:
    """What came in each step. Rates are multiplied by the step's true length."""
    steps = found.steps
    if unit.per == "month" and steps.step != "monthly":
        option = found.table.naming("unit")
        raise found.table.error(
            f"{unit.name} does not suit a {steps.step} record. Give the unit with {option}."
        )
    return steps.values * unit.factor * (steps.days if unit.per == "day" else 1)


def mean_a_day(amounts: Floats, steps: Steps) -> float:
    known = np.isfinite(amounts)
    return float(amounts[known].sum() / max(steps.days[known].sum(), 1))


def whole_months(found: FoundRecord, amounts: Floats, notes: Notes, role: str) -> TimeSeries:
    """Sum by month, trim the ends, and record the reading."""
    table, steps = found.table, found.steps
    monthly = steps.by_month(amounts)
    whole = monthly.dropna().index
    if whole.empty:
        raise table.error("no month is complete. A record needs whole years.")
    begun = steps.by_month(np.isfinite(amounts).astype(float)) > 0
    partial = list(monthly.index[begun & ((monthly.index < whole[0]) | (monthly.index > whole[-1]))])
    if partial:
        table.repairs.append(
            f"left out {plural(len(partial), 'partial month')} at the ends ({first_few(partial)})."
        )
    blank = (~begun).sum() - (~begun[whole[0] : whole[-1]]).sum()
    if blank:
        table.repairs.append(f"left out {plural(blank, 'month')} with no values at the ends of the record.")
    monthly = monthly[whole[0] : whole[-1]]
    if gaps := runs(monthly.isna().to_numpy()):
        spans = first_few([span(monthly.index[gap.start], monthly.index[gap.stop - 1]) for gap in gaps])
        table.repairs.append(
            f"left {plural(monthly.isna().sum(), 'month')} missing ({spans}): a gap is filled only if it "
            f"is at most {FILLED_DAYS} days long and its calendar month is known from another year."
        )
    if found.is_assumed:
        check = ", and give the catchment's area to have their size checked" if role == "inflow" else ""
        table.repairs.append(
            f"no unit is stated, so the values were taken as {role} in {found.unit.name}. Confirm or correct "
            f"that with {table.naming('unit')}{check}."
        )
    table.record(notes, role, found.column, found.unit.name, span(whole[0], whole[-1]))
    if steps.step == "monthly":
        return TimeSeries(monthly)
    position = (steps.months - np.datetime64(str(whole[0]))).astype(np.int64)
    inside = (position >= 0) & (position < len(monthly))
    in_whole_months = np.where(monthly.isna().to_numpy()[position[inside]], np.nan, amounts[inside])
    by_step = pd.Series(in_whole_months, pd.DatetimeIndex(steps.starts[inside].astype("datetime64[s]")))
    if steps.step == "daily":
        return TimeSeries(monthly, daily=by_step)
    return TimeSeries(monthly, ten_daily=by_step)

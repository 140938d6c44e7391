"""Flow and rainfall records."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.errors import InputError
from ..notes import Notes
from .agencies import Defined, standardise
from .cells import counted, listed, words
from .clocks import DAY_S
from .dating import Entries, dated_cells
from .exports import Quantity
from .grid import CellGrid
from .header import header_above_numbers
from .layouts import Layout, find_layout
from .opening import open_table
from .options import DateOrder, DecimalMark, Naming, Point, Treatment
from .quantities import FLOW, RAIN
from .record_units import (
    KINDS,
    check_against_totals,
    check_assumed_rain,
    check_small_unit,
    compare_totals,
    over_longer_steps,
    stated_unit,
)
from .repairs import (
    FILLED_DAYS,
    fill_gaps,
    runs,
    span,
    treat_negative_readings,
    treat_negatives,
    without_negative_code,
    without_nines,
)
from .selection import choose_column, choose_station
from .steps import Step, Steps, find_step, on_steps
from .table import InputColumn, InputTable
from .text import is_netcdf
from .times_of_day import by_day, is_sub_daily, on_local_days
from .units import Kind, Unit, parse_unit
from .values import record_values
from .yearbooks import join_years

BELIEVABLE_RUNOFF_MM = (5.0, 6000.0)
"""Mean yearly runoff, from desert rivers to the wettest monsoon slopes."""

_OPTIONS = ("unit", "column", "sheet", "station", "point", "date_order", "decimal", "negatives")
_IF_RAINFALL = (
    " If the file holds rainfall, not flow, name it as inflow.rainfall in a study, with runoff_coefficient "
    "and catchment_km2."
)
_NAMES = {"flow": FLOW, "rainfall": RAIN}
_MM = Unit("mm", "length", 1e-3)


@dataclass(frozen=True)
class TimeSeries:
    monthly: pd.Series
    """Mm3 or mm on a monthly PeriodIndex with no breaks; NaN where a month is missing."""
    daily: pd.Series | None = None
    """Mm3 or mm for every day of those months, on a DatetimeIndex, where the file was daily."""
    ten_daily: pd.Series | None = None
    """Likewise for their three periods each, by first day, where the file was ten-daily."""


@dataclass(frozen=True)
class _Request:
    """What is to be read, and the user's choices."""

    quantity: Quantity
    naming: Naming
    unit: str | None
    column: str | None
    sheet: str | None
    station: str | None
    point: Point | None
    date_order: DateOrder | None
    decimal: DecimalMark | None
    negatives: Treatment | None = None

    @property
    def if_rainfall(self) -> str:
        return _IF_RAINFALL if self.naming.flags else ""


@dataclass(frozen=True)
class _Found:
    table: InputTable
    steps: Steps
    column: str | None
    """None for a cross table."""
    unit: Unit
    is_assumed: bool


def read_flows(
    path: Path,
    notes: Notes,
    *,
    unit: str | None = None,
    column: str | None = None,
    sheet: str | None = None,
    station: str | None = None,
    point: Point | None = None,
    catchment_km2: float | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    negatives: Treatment | None = None,
    section: str = "inflow",
) -> TimeSeries:
    """Read a flow record as volumes in Mm3.

    `catchment_km2` is needed only for flows in mm. `section` is the study's table that messages name.
    """
    naming = Naming({option: f"{section}.{option}" for option in _OPTIONS}, flags=section == "inflow")
    request = _Request("flow", naming, unit, column, sheet, station, point, date_order, decimal, negatives)
    found = _find(Path(path), request)
    table, mcm = found.table, _amounts(found, found.unit)
    if found.unit.kind == "length":
        if catchment_km2 is None:
            raise table.error(
                f"flows in {found.unit.name} are depths, and need the area of the catchment. "
                f"Give it with --catchment-km2, or inflow.catchment_km2 in the study.{request.if_rainfall}"
            )
        mcm = mcm * catchment_km2
        table.form.append(f"depths over {catchment_km2:,.6g} km2")
    mcm = treat_negatives(table, found.steps, mcm, negatives)
    if unit is None:
        check_small_unit(table, found.column, found.unit, 1e6 * _mean_a_day(mcm, found.steps) / DAY_S)
    return _whole_months(found, fill_gaps(table, found.steps, mcm, smooth=True), notes, "inflow")


def read_rainfall(
    path: Path,
    notes: Notes,
    *,
    unit: str | None = None,
    column: str | None = None,
    sheet: str | None = None,
    station: str | None = None,
    point: Point | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> TimeSeries:
    """Read a rainfall record as depths in mm, which is also the unit assumed where none is stated."""
    naming = Naming({option: f"inflow.{option}" for option in _OPTIONS})
    request = _Request("rainfall", naming, unit, column, sheet, station, point, date_order, decimal)
    found = _find(Path(path), request)
    table, steps = found.table, found.steps
    if found.unit.kind != "length":
        raise table.error(
            f"the values are in {found.unit.name}, which is not rainfall. Give flows as inflow.file."
        )
    mm = _amounts(found, replace(found.unit, factor=found.unit.factor / _MM.factor))
    if found.is_assumed:
        check_assumed_rain(table, 365.25 * _mean_a_day(mm, steps))
    return _whole_months(found, fill_gaps(table, steps, mm, smooth=False), notes, "rainfall")


def check_runoff_depth(mean_annual_mcm: float, catchment_km2: float, notes: Notes) -> None:
    """Warn where the mean flow, spread over the catchment, is a depth that rivers seldom have."""
    depth_mm = 1000 * mean_annual_mcm / catchment_km2
    low, high = BELIEVABLE_RUNOFF_MM
    if not low <= depth_mm <= high:
        notes.warn(
            f"A mean flow of {mean_annual_mcm:,.5g} Mm3 a year from {catchment_km2:,.6g} km2 is a runoff "
            f"depth of {depth_mm:,.{0 if depth_mm > high else 2}f} mm a year, and few rivers lie outside "
            f"{low:,.0f} to {high:,.0f} mm. Check the unit of the flows and the area of the catchment.",
            serious=True,
        )


def _find(path: Path, request: _Request) -> _Found:
    table, layout, defined, request = _open(path, request)
    layout, value = _choose(table, layout, defined, request)
    entries = dated_cells(table, layout, value, request.date_order)
    values = record_values(table, entries, value, request.decimal, defined.missing_codes)
    if request.negatives is None:
        values = without_negative_code(table, values, entries.rows)
    elif request.negatives == "losses":
        values = without_nines(table, values, entries.rows)
    if request.quantity == "rainfall" and (values < 0).any():
        rows = listed(list(dict.fromkeys(entries.rows[index].number for index in np.flatnonzero(values < 0))))
        raise table.error(
            f"rainfall is negative in row {rows}. Correct it, or leave it blank if it is missing."
        )
    step: Step = "daily"
    if not (sub_daily := is_sub_daily(entries)):
        entries = on_local_days(table, entries)
        step = find_step(table, entries)
    unit, is_assumed = _unit(
        table, entries, [value] if value else list(layout.across), step, defined, request
    )
    totals = compare_totals(table, entries, values) if layout.across else None
    if request.unit is None and step == "monthly" and "year" in layout.keys:
        check_against_totals(table, unit, totals, assumed=is_assumed)
    if sub_daily:
        values = treat_negative_readings(table, values, entries.rows, request.negatives)
        entries, values = by_day(table, entries, values, are_rates=unit.per is not None)
    table.form.append("sub-daily" if sub_daily else step)
    steps = on_steps(table, entries, values, step)
    return _Found(table, steps, table.label(value) if value else None, unit, is_assumed)


def _open(path: Path, request: _Request) -> tuple[InputTable, Layout, Defined, _Request]:
    """The table, its layout, what its format defines, and the choices that are still to be made in it."""
    naming, by_sheet = request.naming, {}

    def find(grid: CellGrid) -> InputTable:
        defined = standardise(grid, request.quantity, request.station, request.column, naming)
        if not defined.header:
            join_years(grid)
        table = InputTable(grid, defined.header or header_above_numbers(grid), naming)
        layout, column = find_layout(table), request.column
        if column is not None and column != defined.label and not (layout.across or table.matching(column)):
            table.named(column, "column")
        by_sheet[grid.sheet] = layout, defined
        return table

    if is_netcdf(path):
        from .netcdf import series_grid  # It loads HDF5.

        wanted = _NAMES[request.quantity]
        grid = series_grid(path, wanted, request.column, request.station, request.point, naming)
        request = replace(request, column=grid.rows[0][1].partition(" (")[0], station=None)
        table = find(grid)
    else:
        table = open_table(path, request.sheet, naming, find, "a record")
        if request.point:
            raise table.error(f"only a NetCDF file is read by point. Remove {naming('point')}.")
    layout, defined = by_sheet[table.grid.sheet]
    if defined.label and defined.label == request.station:
        request = replace(request, station=None)
    elif defined.label:
        request = replace(request, column=None)
    return table, layout, defined, request


def _choose(
    table: InputTable, layout: Layout, defined: Defined, request: _Request
) -> tuple[Layout, InputColumn | None]:
    """The layout, and the column of the record unless it is a cross table. Drops other stations' rows."""
    column, wanted = request.column, _NAMES[request.quantity]
    is_beside_days = column is not None and not set(table.matching(column)) & set(layout.across)
    if layout.across and "date" in layout.keys and is_beside_days:
        layout = Layout("a column of dates", layout.keys)  # Such as the month's mean.
    table.form.append(layout.name)
    beside = choose_station(table, layout, request.station)
    if layout.across:
        if column is not None:
            raise table.error(
                f"every column of a {layout.name} table is read. Remove {request.naming('column')}."
            )
        first = next(iter(layout.across))
        if (RAIN if wanted is FLOW else FLOW).search(words(first.name)) and not wanted.search(
            words(first.name)
        ):
            raise table.error(f'"{first.name}" is not {request.quantity}.{request.if_rainfall}')
        return layout, None
    if beside and column is None:
        return layout, beside
    value = choose_column(table, layout, defined.column if column is None else column, wanted)
    if beside and beside != value:
        raise table.error(
            f'the station "{request.station}" and the column "{column}" are different columns. Name one.'
        )
    return layout, value


def _unit(
    table: InputTable,
    entries: Entries,
    columns: list[InputColumn],
    step: Step,
    defined: Defined,
    request: _Request,
) -> tuple[Unit, bool]:
    """The record's unit, and whether it is only assumed."""
    is_rain = request.quantity == "rainfall"
    stated = stated_unit(table, entries, columns, _NAMES[request.quantity], defined.has_unit)
    if stated and step != "daily" and not defined.has_unit:
        stated = over_longer_steps(table, stated)
    given = parse_unit(request.unit or "")
    if stated and stated.unit:
        is_level = stated.unit.name in ("m", "ft") and not is_rain
        is_given_by_the_day = (
            given and step == "daily" and given.agrees_with(replace(stated.unit, per=given.per))
        )
        stated = None if is_level or (is_given_by_the_day and entries.seconds is None) else stated
    kinds: tuple[Kind, ...] = ("length",) if is_rain else KINDS
    if unit := table.settle_unit(request.unit, stated, kinds, "unit"):
        return unit, False
    if assumed := _MM if is_rain else parse_unit(defined.assumed_unit):
        return assumed, True
    label = table.label(columns[0]) if len(columns) == 1 else None
    raise InputError(f"{table.ask_unit(label, kinds, 'unit')}{request.if_rainfall}")


def _amounts(found: _Found, unit: Unit) -> Floats:
    """What came in each step. Rates are multiplied by the step's true length."""
    steps = found.steps
    if unit.per == "month" and steps.step != "monthly":
        option = found.table.naming("unit")
        raise found.table.error(
            f"{unit.name} does not suit a {steps.step} record. Give the unit with {option}."
        )
    return steps.values * unit.factor * (steps.days if unit.per == "day" else 1)


def _mean_a_day(amounts: Floats, steps: Steps) -> float:
    known = np.isfinite(amounts)
    return float(amounts[known].sum() / max(steps.days[known].sum(), 1))


def _whole_months(found: _Found, amounts: Floats, notes: Notes, role: str) -> TimeSeries:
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
            f"left out {counted(len(partial), 'partial month')} at the ends ({listed(partial)})."
        )
    blank = (~begun).sum() - (~begun[whole[0] : whole[-1]]).sum()
    if blank:
        table.repairs.append(f"left out {counted(blank, 'month')} with no values at the ends of the record.")
    monthly = monthly[whole[0] : whole[-1]]
    if gaps := runs(monthly.isna().to_numpy()):
        spans = listed([span(monthly.index[gap.start], monthly.index[gap.stop - 1]) for gap in gaps])
        table.repairs.append(
            f"left {counted(monthly.isna().sum(), 'month')} missing ({spans}): a gap is filled only if it "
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

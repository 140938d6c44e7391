"""Find a flow or rainfall record in a file: its layout, dates, values and unit."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...models.errors import InputError
from ...models.units import DAYS_PER_YEAR
from ..notes import Notes
from .agencies import Defined, standardise
from .cells import words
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
    fill_gaps,
    row_numbers,
    treat_negative_readings,
    treat_negatives,
    without_negative_code,
    without_nines,
)
from .selection import choose_column, choose_station
from .steps import Step, find_step, on_steps
from .table import InputColumn, InputTable
from .text import is_netcdf
from .time_series import FoundRecord, TimeSeries, amounts_by_step, mean_a_day, whole_months
from .times_of_day import by_day, is_sub_daily, on_local_days
from .units import Kind, Unit, parse_unit
from .values import record_values
from .yearbooks import join_years

_OPTIONS = ("unit", "column", "sheet", "station", "point", "date_order", "decimal", "negatives")
_IF_RAINFALL = (
    " If the file holds rainfall, not flow, name it as inflow.rainfall in a study, with runoff_coefficient "
    "and catchment_km2."
)
_NAMES = {"flow": FLOW, "rainfall": RAIN}
_MM = Unit("mm", "length", 1e-3)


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
    table, mcm = found.table, amounts_by_step(found, found.unit)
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
        check_small_unit(table, found.column, found.unit, 1e6 * mean_a_day(mcm, found.steps) / DAY_S)
    return whole_months(found, fill_gaps(table, found.steps, mcm, smooth=True), notes, "inflow")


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
    mm = amounts_by_step(found, replace(found.unit, factor=found.unit.factor / _MM.factor))
    if found.is_assumed:
        check_assumed_rain(table, DAYS_PER_YEAR * mean_a_day(mm, steps))
    return whole_months(found, fill_gaps(table, steps, mm, smooth=False), notes, "rainfall")


def _find(path: Path, request: _Request) -> FoundRecord:
    table, layout, defined, request = _open(path, request)
    layout, value = _choose(table, layout, defined, request)
    entries = dated_cells(table, layout, value, request.date_order)
    values = record_values(table, entries, value, request.decimal, defined.missing_codes)
    if request.negatives is None:
        values = without_negative_code(table, values, entries.rows)
    elif request.negatives == "losses":
        values = without_nines(table, values, entries.rows)
    if request.quantity == "rainfall" and (values < 0).any():
        rows = row_numbers(entries.rows, values < 0)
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
    return FoundRecord(table, steps, table.label(value) if value else None, unit, is_assumed)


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
            table.named(column, "column", layout.timing)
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
        first, unwanted = next(iter(layout.across)), RAIN if wanted is FLOW else FLOW
        if unwanted.search(words(first.name)) and not wanted.search(words(first.name)):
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

"""Tables by level: the pool's curve and the land under it."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.errors import InputError
from ..notes import Notes
from .cells import name_key, unbracketed, words
from .grid import CellGrid
from .header import header_above_numbers, is_blank
from .numbers import written
from .opening import open_table
from .options import DecimalMark, Naming
from .quantities import AREA, LAND, VOLUME
from .statements import Statement, in_title, loose_multiplier, unknown_unit, unless_scaled_in_titles
from .table import InputColumn, InputTable
from .units import Kind, Unit, parse_unit, without_unit

_PART = re.compile(r"\b(incr\w*|diff\w*|interval|mean|average|avg)\b")
_PEOPLE = re.compile(r"(\w+ )?(people|population|persons)( \w+)?")
_NOT_LAND = re.compile(r"(grand |sub ?)?total\b.*|sum|(pool )?area|level|elevation|height")
_ABOUT_LAND = re.compile(f"{AREA.pattern}|{LAND.pattern}")
_KM2 = Unit("km2", "area", 1)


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
    """Columns level_m, area_km2 and volume_mcm, lowest level first.

    Either the areas or the volumes are complete. The other is NaN where the file has none.
    """
    options = ("sheet", "level_unit", "area_unit", "volume_unit", "area_column", "volume_column", "decimal")
    naming = Naming({option: f"site.{option}" for option in options})

    def find(grid: CellGrid, *, needs_areas: bool = True) -> InputTable:
        table = InputTable(grid, header_above_numbers(grid), naming)
        _level_column(table)
        has_volumes = volume_column is not None or _candidates(table, VOLUME, "volume")
        if area_column is None and not _candidates(table, AREA, "area") and (needs_areas or not has_volumes):
            raise table.error(
                f"there is no column of areas or volumes among {table.labels(table.columns)}. Head one "
                f"area_km2 or volume_mcm, or name it with {naming('area_column')}."
            )
        return table

    try:
        table = open_table(path, sheet, naming, find, "a curve")
    except InputError:  # A sheet with areas is preferred to any without.
        table = open_table(path, sheet, naming, partial(find, needs_areas=False), "a curve")
    level = _level_column(table)
    area = _choose(table, area_column, AREA, "area")
    volume = _choose(table, volume_column, VOLUME, "volume")
    wanted: dict[str, tuple[InputColumn, Kind, str | None, str]] = {
        "level_m": (level, "length", level_unit, "level_unit")
    }
    if area:
        wanted["area_km2"] = (area, "area", area_unit, "area_unit")
    elif unused := [c for c in table.columns if c not in (level, volume) and table.mostly(c, written)]:
        table.repairs.append(
            f"did not use {table.labels(unused, 8)}. If one holds areas, name it with "
            f"{naming('area_column')}."
        )
    if volume:
        wanted["volume_mcm"] = (volume, "volume", volume_unit, "volume_unit")
    if level.role == "height":
        table.repairs.append(f'took "{level.name}" as the level, so other levels must be on the same datum.')
    columns = {name: column for name, (column, *_) in wanted.items()}
    _keep_levels(table, level, [column for column in columns.values() if column != level])
    units = {name: _unit(table, *spec) for name, spec in wanted.items()}
    frame = _by_level(table, columns, units, decimal)
    _record(table, notes, "curve", columns, units)
    return frame.reindex(columns=["level_m", "area_km2", "volume_mcm"])


def read_land_use(
    path: Path,
    notes: Notes,
    *,
    sheet: str | None = None,
    level_unit: str | None = None,
    area_unit: str | None = None,
    decimal: DecimalMark | None = None,
) -> pd.DataFrame:
    """Column level_m or height_m, then km2 of each class, lowest first. `people` is a count.

    Classes are named as typed, less any unit. Areas with no unit are km2.
    """
    keys = {option: f"site.land_use_{option}" for option in ("sheet", "level_unit", "area_unit")}
    naming = Naming(keys | {"decimal": "site.decimal"})

    def find(grid: CellGrid) -> InputTable:
        table = InputTable(grid, header_above_numbers(grid), naming)
        if not _classes(table, _level_column(table)):
            raise table.error("there is no column for a class of land. Give the area of each class by level.")
        return table

    table = open_table(path, sheet, naming, find, "land use")
    level = _level_column(table)
    classes = _classes(table, level)
    _keep_levels(table, level, classes)
    key = f"{level.role or 'level'}_m"
    columns, units = {key: level}, {key: _unit(table, level, "length", level_unit, "level_unit")}
    taken = {name_key(key)}
    for column in classes:
        is_people = _PEOPLE.fullmatch(words(unbracketed(column.name)))
        name = "people" if is_people else without_unit(column.name, "area")
        if name_key(name) in taken:
            raise table.error(f'two columns are named "{name}". Add them together, or rename one.')
        columns[name] = column
        taken.add(name_key(name))
    areas = {name: column for name, column in columns.items() if name not in (key, "people")}
    units |= _class_units(table, areas, area_unit)
    frame = _by_level(table, columns, units, decimal, may_fall=True)
    used = set(columns.values())
    left_out = [column for column in table.columns if column not in used and table.sample(column)]
    if left_out:
        table.repairs.append(f"did not count {table.labels(left_out)} among the classes of land.")
    table.note_code_page(columns)
    _record(table, notes, "land use", columns, units)
    return frame


def _level_column(table: InputTable) -> InputColumn:
    numeric = [column for column in table.columns if table.mostly(column, written)]
    keys = [column for column in numeric if not column.mentions("area", "volume")]
    for role in ("level", "height"):
        if found := [column for column in keys if column.role == role]:
            return next((column for column in found if column.mentions("length")), found[0])
    raise table.error(
        f"there is no column of levels among {table.labels(table.columns)}. Head it level_m, or level_ft "
        "for feet."
    )


def _candidates(table: InputTable, names: re.Pattern[str], kind: Kind) -> list[InputColumn]:
    """The columns of numbers with such a name and such a unit, or else with either."""
    numeric = [column for column in table.columns if table.mostly(column, written)]
    other: Kind = "volume" if kind == "area" else "area"
    numeric = [
        column for column in numeric if not column.mentions(other) and column.role not in ("level", "height")
    ]
    named = [column for column in numeric if names.search(words(column.name))]
    measured = [column for column in numeric if column.mentions(kind)]
    both = [column for column in named if column.mentions(kind) and not _is_partial(column)]
    return both or named or measured


def _is_partial(column: InputColumn) -> bool:
    """Whether a column holds the step from the level before, or a difference between surveys."""
    return bool(_PART.search(words(f"{column.above} {column.name}")))


def _choose(table: InputTable, name: str | None, names: re.Pattern[str], kind: Kind) -> InputColumn | None:
    if name is not None:
        return table.named(name, f"{kind}_column", [_level_column(table)])
    found = _candidates(table, names, kind)
    whole = [column for column in found if not _is_partial(column)]
    if len(whole) > 1 or (found and not whole):
        raise table.error(
            f"it is not plain which column holds the {kind} at each level. "
            f"Choose from {table.labels(found)} with {table.naming(f'{kind}_column')}."
        )
    empty = [column for column in table.columns if names.search(words(column.name))]
    if empty and not found:
        table.repairs.append(f"the column {table.labels(empty)} holds no {kind}s, and was not used.")
    return whole[0] if whole else None


def _classes(table: InputTable, level: InputColumn) -> list[InputColumn]:
    """Totals are left out, or the land would be counted twice."""
    others = [
        column
        for column in table.columns
        if column != level and column.role != "counter" and not _is_other_measure(column)
    ]
    named = [column for column in others if not column.name.startswith("column ") and column.role != "flag"]
    numeric = [
        column for column in named if not table.sample(column) or any(map(written, table.sample(column)))
    ]
    return [column for column in numeric if not _NOT_LAND.fullmatch(words(without_unit(column.name, "area")))]


def _is_other_measure(column: InputColumn) -> bool:
    """Whether a column is in a unit of length or volume. "Forest (M ha)" is not in metres."""
    return column.mentions("length", "volume") and not column.mentions("area")


def _keep_levels(table: InputTable, level: InputColumn, values: Sequence[InputColumn]) -> None:
    table.keep_data_rows(lambda row: written(row[level.index]) is not None, values, "level")


def _stated(
    table: InputTable, column: InputColumn, kind: Kind, *, any_name: bool = False
) -> Statement | None:
    """The unit in the header or beside the numbers."""
    stated = column.stated(kind, any_name=any_name)
    for row in table.rows:
        number = written(row[column.index])
        if number and number.suffix.strip("*"):
            beside = parse_unit(number.suffix)
            stated = stated or Statement(number.suffix, beside)
            if not (beside and beside.kind == kind and beside.agrees_with(stated.unit or beside)):
                raise table.error(
                    f'"{row[column.index]}" is not a plain number in the column\'s unit. Correct it.', row
                )
    if stated and kind != "length":
        about = _ABOUT_LAND if kind == "area" else VOLUME
        return unless_scaled_in_titles(stated, table.preamble.values(), about)
    return stated


def _unit(table: InputTable, column: InputColumn, kind: Kind, given: str | None, option: str) -> Unit:
    unit = table.settle_unit(given, _stated(table, column, kind), [kind], option)
    if unit is None or unit.per:
        raise table.ask_unit(table.label(column), [kind], option)
    return unit


def _class_units(table: InputTable, classes: dict[str, InputColumn], given: str | None) -> dict[str, Unit]:
    titled = next(
        filter(None, (in_title(line, _ABOUT_LAND, "area") for line in table.preamble.values())), None
    )
    loose = next(filter(None, map(loose_multiplier, table.preamble.values())), None)
    # A total's unit counts too.
    others = (column.stated("area", any_name=True) for column in table.columns)
    has_other_units = any(other and other.unit != _KM2 for other in others)
    units, assumed = {}, []
    for name, column in classes.items():
        if re.search(r"%|percent|share", column.heading, re.I):
            raise table.error(f'"{column.heading}" is a share. Give the area of each class.')
        stated = _stated(table, column, "area", any_name=True) or loose or titled
        # "Forest (dense)" is a name, but a row of units holds a unit.
        stated = stated or (unknown_unit(f"({column.below})") if column.below else None)
        unit = table.settle_unit(given, stated, ["area"], "area_unit")
        if unit is None:
            if has_other_units or re.search(r"\b(sq|square|units?)\b", words(column.heading)):
                raise table.ask_unit(table.label(column), ["area"], "area_unit")
            assumed.append(column)
        units[name] = unit or _KM2
    if assumed:
        table.repairs.append(
            f"no unit is stated for {table.labels(assumed, 4)}, so km2 was taken. Confirm or correct that "
            f"with {table.naming('area_unit')}."
        )
    return units


def _by_level(
    table: InputTable,
    columns: dict[str, InputColumn],
    units: dict[str, Unit],
    decimal: DecimalMark | None,
    *,
    may_fall: bool = False,
) -> pd.DataFrame:
    """The columns in our units, sorted by the first. A dash is zero, as accountants' formats show it."""
    cells = [row[column.index] for row in table.rows for column in columns.values()]
    rows = [row for row in table.rows for _ in columns]
    values = table.numbers(["0" if cell == "-" else cell for cell in cells], rows, decimal)
    names = [table.label(column) for column in columns.values()]
    # The volumes show the areas that are left out.
    optional = list(columns).index("area_km2") if {"area_km2", "volume_mcm"} <= columns.keys() else None
    for index in np.flatnonzero(np.isnan(values) | (values < 0)):
        cell, name = cells[index], names[index % len(names)]
        if index % len(names) == optional and is_blank(cell):
            continue
        if np.isnan(values[index]):
            problem = "has no value" if is_blank(cell) else f'holds "{cell[:40]}", which is not a number'
            raise table.error(f'"{name}" {problem}. Give it (0 for none), or delete the row.', rows[index])
        if index % len(names):
            raise table.error(f'"{name}" is {cell}, and cannot be negative. Correct it.', rows[index])
    grid = values.reshape(-1, len(names))
    order = _rising(table, grid, names, may_fall)
    factors = [units[name].factor if name in units else 1.0 for name in columns]
    return pd.DataFrame(grid[order] * factors, columns=list(columns))


def _rising(table: InputTable, grid: Floats, names: list[str], may_fall: bool) -> list[int]:
    """The rows from the lowest level up, each level once."""
    first, *rest = np.argsort(grid[:, 0], kind="stable").tolist()
    order, repeats = [first], []
    latest = np.full(len(names), first)  # The row below that last gave each column a value.
    for index in rest:
        below, row = table.rows[order[-1]], table.rows[index]
        rise = np.nan_to_num(grid[index] - grid[latest, np.arange(len(names))])
        if not rise.any():
            repeats.append(row.number)
            continue
        if rise[0] == 0:
            raise table.error(
                f"level {grid[index, 0]:.10g} is also in row {below.number}, with other values. Keep one.",
                row,
            )
        if not may_fall and (rise < 0).any():
            column = int(np.argmax(rise < 0))
            raise table.error(
                f'"{names[column]}" falls from {grid[latest[column], column]:.10g} '
                f"(row {table.rows[latest[column]].number}) to "
                f"{grid[index, column]:.10g} as the level rises. Correct it: each row gives the whole pool "
                "at its level.",
                row,
            )
        order.append(index)
        latest[np.isfinite(grid[index])] = index
    table.note_repeats(repeats)
    return order


def _record(
    table: InputTable, notes: Notes, role: str, columns: dict[str, InputColumn], units: dict[str, Unit]
) -> None:
    names = ", ".join(table.label(column) for column in columns.values())
    table.record(notes, role, names, ", ".join(dict.fromkeys(unit.name for unit in units.values())))

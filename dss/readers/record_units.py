"""The unit of a flow or rainfall record: where it is stated, and the checks on one that is assumed."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from ...models.arrays import Floats
from ..figures import first_few
from .cells import words
from .dating import Entries
from .grid import Row
from .numbers import suffix_of, written
from .quantities import FLOW, RAIN
from .statements import (
    Statement,
    has_unknown_words,
    in_heading,
    in_title,
    is_often_scaled,
    loose_multiplier,
    unknown_unit,
    unless_scaled_in_titles,
)
from .table import InputColumn, InputTable
from .units import Kind, Unit, parse_unit, per_time

KINDS: tuple[Kind, ...] = ("volume", "length")
BELIEVABLE_RAIN_MM = (250.0, 6000.0)
"""A year. Inches and mm a day, taken as mm, nearly all fall below this, and tenths of mm mostly above."""
SMALL_RIVER_M3S = 1.0
"""A river of up to 1,000 m3/s falls below this where its record's thousands go unseen."""

Totals = Literal["sums", "means", "neither"]

_FLOW_OR_VOLUME = re.compile(rf"{FLOW.pattern}|\bvolume")
_DAILY = re.compile(r"(?<!ten )(?<!10 )\b(daily|diari[ao]s?|journali\w+)\b")
_DAILY_MEAN = re.compile(r"(\w+ly )?((mean|average|avg) daily|daily (mean|average))\b")
_ADDED_UP = re.compile(r"\b(totals?|sums?|summed|from)\b")


def stated_unit(
    table: InputTable,
    entries: Entries,
    columns: Sequence[InputColumn],
    wanted: re.Pattern[str],
    trusted: bool,
) -> Statement | None:
    """What the header, the cells, a column of units or a title says. A `trusted` header is enough."""
    about = _FLOW_OR_VOLUME if wanted is FLOW else RAIN
    # M alone heads March or May.
    columns = [column for column in columns if column.name != "M"]
    own = [found for column in columns if (found := _in_column(table, column, about))] + _in_cells(
        table, entries
    )
    if doubted := next((statement for statement in own if not statement.unit), None):
        return doubted
    units = [statement.unit for statement in own if statement.unit]
    if other := next((unit for unit in units if not unit.agrees_with(units[0])), None):
        raise table.error(
            f"some values are in {units[0].name} and some in {other.name}. Convert them to one unit."
        )
    if own:
        return own[0] if trusted else unless_scaled_in_titles(own[0], table.preamble.values(), about)
    if loose := next(filter(None, map(loose_multiplier, table.preamble.values())), None):
        return loose
    # The header may hold a unit that is not known here, and a title must not overrule it.
    if unknown := next(filter(None, (unknown_unit(column.heading_with_unit) for column in columns)), None):
        return unknown
    titled = {row: found for row, line in table.preamble.items() if (found := in_title(line, about, *KINDS))}
    if titled:
        return _from_titles(table, titled)
    loose_in_header = (loose_multiplier(column.heading) for column in columns)
    unknown_in_title = (unknown_unit(line, after=about) for line in table.preamble.values())
    return next(filter(None, (*loose_in_header, *unknown_in_title)), None)


def _in_column(table: InputTable, column: InputColumn, about: re.Pattern[str]) -> Statement | None:
    own = in_heading(column.heading_with_unit, *KINDS)
    if own or not column.above or not table.names:
        return own
    # The row above may be a title that commas have cut. Only if it has several units are its cells apart.
    line = in_title(table.preamble.get(table.names.number - 1, ""), about, *KINDS)
    return in_title(column.above, about, *KINDS) if line and not line.unit else None


def _in_cells(table: InputTable, entries: Entries) -> list[Statement]:
    suffixes = dict.fromkeys(map(suffix_of, entries.cells))
    found = [Statement(suffix, unit) for suffix in suffixes if (unit := parse_unit(suffix))]
    for column in table.columns:
        if re.fullmatch(r"units?( of measure)?|einheit|unidad|unite", words(column.name)):
            for text in filter(words, dict.fromkeys(row[column.index] for row in entries.rows)):
                doubt = f'"{text[:60]}" in the column "{column.name}" is not understood'
                found.append(Statement(text, parse_unit(text), doubt))
    return found


def _from_titles(table: InputTable, titled: dict[int, Statement]) -> Statement:
    titled = {row: statement for row, statement in titled.items() if statement.has_subject} or titled
    (row, first), *others = titled.items()
    if not first.unit:
        return first
    for other_row, other in others:
        if not other.unit:
            return other
        if not other.unit.agrees_with(first.unit):
            doubt = f"row {row} has {first.unit.name} and row {other_row} has {other.unit.name}"
            return Statement(first.text, None, doubt)
    if first.has_subject:
        table.form.append(f"{first.unit.name} is stated in row {row}")
    else:
        table.repairs.append(
            f'took the values to be in {first.unit.name}, from "{first.text[:80]}" in row {row}.'
        )
    return first


def over_longer_steps(table: InputTable, stated: Statement) -> Statement:
    """In a monthly or ten-daily record, "mean daily flow in Ml" is Ml a day."""
    if not stated.unit or stated.unit.per:
        return stated
    own = words(stated.text)
    if _DAILY_MEAN.match(own) and not _ADDED_UP.search(own) and "volume" not in own:
        rate = per_time(stated.unit, "day")
        table.form.append(f'{rate.name}, since "{stated.text[:80]}" speaks of a mean day')
        return replace(stated, unit=rate)
    titles = [line for line in table.preamble.values() if _DAILY_MEAN.match(words(line))]
    says_daily = _DAILY_MEAN.match(own) or (_DAILY.search(own) and not _ADDED_UP.search(own))
    if says_daily or (titles and not _ADDED_UP.search(own)):
        text = stated.text if says_daily else titles[0]
        doubt = f'"{text[:80]}" could mean {stated.unit.name} in all, or {stated.unit.name}/day'
        return Statement(stated.text, None, doubt)
    return stated


def compare_totals(table: InputTable, entries: Entries, values: Floats) -> Totals | None:
    """What a cross table's column of totals holds. Warns of the few rows that miss it, where it is sums."""
    names = r"(total|annual|anual|ann|sum)\b(?! (mean|average|avg))"
    total = next((column for column in table.columns if re.match(names, words(column.name))), None)
    if total is None:
        return None
    parts: dict[int, list[float]] = {}
    for row, value in zip(entries.rows, values.tolist(), strict=True):
        parts.setdefault(row.number, []).append(value)
    rows = [row for row in table.rows if np.isfinite(sum(parts.get(row.number, [np.nan])))]

    def is_near(row: Row, expected: float, tolerance: float) -> bool:
        number = written(row[total.index])
        marks = number.marks if number else ()
        allowed = 1e-8 + tolerance * abs(expected)
        return any(number and abs(number.value(mark) - expected) <= allowed for mark in marks)

    off = [row for row in rows if not is_near(row, sum(parts[row.number]), 0.02)]
    if len(off) < len(rows) / 2:
        if off:
            numbers = first_few([row.number for row in off])
            table.repairs.append(
                f'the months do not add up to "{total.name}" in row {numbers}. '
                "The months were used: check them for a mistyped or shifted value."
            )
        return "sums"
    if not any(written(row[total.index]) for row in rows):
        return None
    # Months differ in length, so a year's mean rate is not quite the mean of its months'.
    means = sum(is_near(row, float(np.mean(parts[row.number])), 0.05) for row in off)
    return "means" if means > len(rows) / 2 else "neither"


def check_against_totals(table: InputTable, unit: Unit, totals: Totals | None, *, assumed: bool) -> None:
    """A year's figure that is the mean of its months shows that they are rates."""
    option = table.naming("unit")
    if totals == "means" and not unit.per:
        finding = "the yearly column is the mean of the months, not their sum, so they look like rates"
        if assumed:
            raise table.error(f"no unit is stated, and {finding}. Give it (mm/day, ...) with {option}.")
        table.doubts.append(f"{finding}, but they were read as {unit.name} a month. Settle it with {option}.")
    elif totals == "neither" and assumed:
        table.doubts.append(
            f"the months do not add up to the yearly column, so {unit.name} may be the wrong unit. Give it "
            f"with {option}."
        )


def check_small_unit(table: InputTable, column: str | None, unit: Unit, mean_m3s: float) -> None:
    """An unknown multiplier that stands apart from its unit passes for a name. Only the size shows it."""
    if not is_often_scaled(unit) or mean_m3s >= SMALL_RIVER_M3S:
        return
    if text := next(filter(has_unknown_words, [column or "", *reversed(table.preamble.values())]), None):
        table.doubts.append(
            f'in {unit.name}, the mean flow is only {mean_m3s:.3g} m3/s. If a word of "{text[:80]}" or of '
            f"another title is a multiplier, it was not applied. Settle it with {table.naming('unit')}."
        )


def check_assumed_rain(table: InputTable, yearly_mm: float) -> None:
    low, high = BELIEVABLE_RAIN_MM
    if not low <= yearly_mm <= high:
        likelier = "inches, cm or mm/day" if yearly_mm < low else "tenths of mm"
        table.doubts.append(
            f"taken as mm, the rainfall is {yearly_mm:,.0f} mm a year, and few catchments with a dam lie "
            f"outside {low:,.0f} to {high:,.0f}. It may be in {likelier}: give the unit with "
            f"{table.naming('unit')}."
        )

"""The date of each value of a record."""

import calendar
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ...models.arrays import Ints
from .calendar_cells import PARSERS, span_start, third_in, whole_number, year_in
from .cells import words
from .clocks import DAY_S, Clock, clock_in, split_clock
from .dates import (
    DateError,
    Days,
    full_years,
    half_converted,
    looks_like_date,
    readings,
    settle_order,
    to_days,
)
from .grid import Row
from .layouts import Layout, is_water_year
from .options import DateOrder
from .table import InputColumn, InputTable

_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Entries:
    """The cells of a record, each with its row and date, in the order of the file."""

    cells: list[str]
    rows: list[Row]
    days: Days
    seconds: Ints | None = None
    """The time of day, where the file gives it."""
    is_utc: bool = False


def dated_cells(
    table: InputTable, layout: Layout, value: InputColumn | None, date_order: DateOrder | None
) -> Entries:
    """Date the cells of the column `value`, or of every column of a cross table."""
    columns = [value] if value else list(layout.across)
    clocks: list[Clock | None] = []
    if "date" in layout.keys:
        days, clocks = _from_dates(table, layout, columns, date_order)
    else:
        days = _from_parts(table, layout, columns)
    cells = [row[column.index] for row in table.rows for column in columns]
    rows = [row for row in table.rows for _ in columns]
    if layout.across and "date" in layout.keys:
        months = np.repeat(days.astype("datetime64[M]"), len(columns))
        offsets = np.array([layout.across[column]["day"] - 1 for column in columns], "timedelta64[D]")
        days = months.astype("datetime64[D]") + np.tile(offsets, len(table.rows))
        days[days.astype("datetime64[M]") != months] = np.datetime64("NaT", "D")
    for index in np.flatnonzero(np.isnat(days)):
        # Printed yearbooks pad short months to 31 days.
        if re.fullmatch(r"[0.,]*+[1-9][\d.,]*", cells[index]):
            raise table.error(
                f"{cells[index]} is given for a day that does not exist. Correct it.", rows[index]
            )
    real = np.flatnonzero(~np.isnat(days))
    if not len(real):
        raise table.error("no row has a valid date.")
    if layout.across or len(real) < len(days):
        cells, rows, clocks = [cells[index] for index in real], [rows[index] for index in real], []
    if layout.clock:
        clocks = [_clock(row[layout.clock.index]) for row in rows]
    if not any(clocks):
        return Entries(cells, rows, days[real])
    seconds = np.array([clock.seconds if clock else 0 for clock in clocks])
    is_named_utc = any(re.search(r"\b(utc|gmt)\b(?![-+])", key.heading, re.I) for key in layout.timing)
    return Entries(cells, rows, days[real], seconds, is_named_utc or all(c.is_utc for c in clocks if c))


def _clock(cell: str) -> Clock | None:
    hour = whole_number(cell, DAY_S // 3600)
    return Clock(3600 * hour) if hour else clock_in(cell)


def _from_parts(table: InputTable, layout: Layout, columns: list[InputColumn]) -> Days:
    """The day of each cell, row by row. NaT where there is no such day."""
    _keep_calendar_rows(table, layout, columns)
    labels, months, days_of_month = [], [], []
    for row in table.rows:
        own = {key: PARSERS[key](row[column.index]) or 0 for key, column in layout.keys.items()}
        if "dekad" in own:
            month, third = divmod(own["dekad"] - 1, 3)
            own = {"month": month + 1, "day": 10 * third + 1} | own
        for column in columns:
            parts = own | layout.across.get(column, {})
            labels.append(row[layout.keys["year"].index] if "year" in layout.keys else column.name)
            months.append(parts.get("month", 1))
            days_of_month.append(parts.get("day", parts.get("day of the year", 1)))
    years = _calendar_years(table, layout, labels, months)
    if "day of the year" not in layout.keys:
        return to_days(list(zip(years, months, days_of_month, strict=True)))
    calendar_years = (np.array(years) - 1970).astype("datetime64[Y]")
    days: Days = calendar_years.astype("datetime64[D]") + (np.array(days_of_month) - 1).astype(
        "timedelta64[D]"
    )
    days[days.astype("datetime64[Y]") != calendar_years] = np.datetime64("NaT", "D")
    return days


def _from_dates(
    table: InputTable, layout: Layout, values: list[InputColumn], chosen: DateOrder | None
) -> tuple[Days, list[Clock | None]]:
    """The day and the time of each row."""
    column = layout.keys["date"]
    spelled_out = table.mostly(column, looks_like_date)

    def is_dated(row: Row) -> bool:
        cell = row[column.index]
        return bool(readings(cell)) and (not spelled_out or len(cell) > 4)

    table.keep_data_rows(is_dated, values, "date")
    cells, firsts, clocks = [], [], list[Clock | None]()
    # The readings of one day share its date, which is worked out once.
    stamps = (split_clock(row[column.index]) for row in table.rows)
    for cell, same_day in groupby(stamps, key=lambda stamp: stamp[0]):
        cells.append(cell)
        firsts.append(len(clocks))
        clocks += [clock for _, clock in same_day]
    days = _days_of(table, cells, [table.rows[index] for index in firsts], chosen or _stated_order(column))
    days = np.repeat(days, np.diff(firsts, append=len(clocks)))
    if dekad := layout.keys.get("dekad"):
        for index, row in enumerate(table.rows):
            if third := third_in(row[dekad.index]):
                days[index] = days[index].astype("datetime64[M]") + np.timedelta64(10 * third - 10, "D")
    return days, clocks


def _days_of(table: InputTable, cells: list[str], rows: list[Row], chosen: DateOrder | None) -> Days:
    try:
        parts, order = settle_order(cells, chosen)
    except DateError as error:
        cell, option = cells[error.index], table.naming("date_order")
        if error.date_orders:
            choices = " or ".join(f"{_ORDER_NAMES[order]} ({order})" for order in error.date_orders)
            message = f'"{cell}" could be {choices}, and so could the whole column. Say which with {option}.'
        else:
            message = f'"{cell}" is not a date in the order of the column. Correct it, or check {option}.'
        raise table.error(message, rows[error.index]) from None
    if order:
        table.form.append(f"dates {_ORDER_NAMES[order]}")
    days = to_days(parts)
    if np.isnat(days).any():
        index = int(np.argmax(np.isnat(days)))
        raise table.error(f'"{cells[index]}" is not a date. Write years with four digits.', rows[index])
    if (turn := half_converted(cells, days)) is not None:
        raise table.error(
            "the dates are written in two ways and go out of order here, as when a spreadsheet has swapped "
            "the day and the month in some of them. Write them all as year-month-day.",
            rows[turn],
        )
    if min(parts)[0] < 100:
        if len(days) > 1 and np.median(np.abs(np.diff(days).astype(float))) > 360:
            raise table.error(f'"{cells[0]}" may have no year. Write years with four digits.', rows[0])
        _note_century(table, *(int(str(day.astype("datetime64[Y]"))) for day in (days.min(), days.max())))
    return days


def _stated_order(column: InputColumn) -> DateOrder | None:
    """The order in a header such as "date (dd/mm/yyyy)"."""
    if re.search(r"\bd+ m+ y+\b", words(column.heading)):
        return "dmy"
    return "mdy" if re.search(r"\bm+ d+ y+\b", words(column.heading)) else None


def _note_century(table: InputTable, first: int, last: int) -> None:
    table.repairs.append(f"took the two-digit years to run from {first} to {last}.")


def _keep_calendar_rows(table: InputTable, layout: Layout, values: list[InputColumn]) -> None:
    """A year or month written once, above the rows that share it, is carried down."""
    keys = [key for key in PARSERS if key in layout.keys]
    for key in keys[:-1]:
        table.fill_down(layout.keys[key], lambda row: PARSERS[keys[-1]](row[layout.keys[keys[-1]].index]))

    def is_dated(row: Row) -> bool:
        return all(PARSERS[key](row[column.index]) is not None for key, column in layout.keys.items())

    table.keep_data_rows(is_dated, values, " and ".join(keys))


def _calendar_years(table: InputTable, layout: Layout, labels: list[str], months: list[int]) -> list[int]:
    year_of = {label: year_in(label) or 0 for label in set(labels)}
    typed = [year_of[label] for label in labels]
    years = full_years(typed)
    if min(typed) < 100:
        _note_century(table, min(years), max(years))
    spans = any(map(span_start, year_of))
    start = _first_month(layout, years, months, spans)
    if start == 1:
        if spans or ("year" in layout.keys and is_water_year(layout.keys["year"].name)):
            raise table.error(
                "the years are water years, but the order of the months does not show when they begin. "
                "Put the months in the order of the water year, or give calendar years."
            )
        return years
    # Years from October or November are named for the year in which they end, as the USGS does.
    named_for_end = not spans and start >= 10
    years = [year + (month < start) - named_for_end for year, month in zip(years, months, strict=True)]
    if spans:
        table.form.append(f"water years from {calendar.month_name[start]}")
    else:
        begins = f"{years[0] - (months[0] < start)}-{start:02}"
        table.repairs.append(
            f"took the year {labels[0]} to be the water year that begins in {begins}, since its months do "
            "not start with January. To settle it, write the years as spans, such as 1990-91."
        )
    return years


def _first_month(layout: Layout, years: list[int], months: list[int], spans: bool) -> int:
    """The month with which the table's years begin."""
    if layout.across and "year" not in layout.keys:
        return _rotation(list(dict.fromkeys(months)))
    if layout.across and "month" not in layout.keys:
        return _rotation(list(dict.fromkeys(parts["month"] for parts in layout.across.values())))
    turns = [
        pair for pair, (one, other) in zip(pairwise(months), pairwise(years), strict=True) if one != other
    ]
    starts = Counter(_later_month(one, other) for one, other in turns)
    if not starts:
        return _rotation(list(dict.fromkeys(months)))
    start, count = starts.most_common(1)[0]
    return start if count > len(turns) / 2 or spans else 1


def _later_month(one: int, other: int) -> int:
    """Of two months, the one that comes straight after the other; otherwise January."""
    if other == one % 12 + 1:
        return other
    return one if one == other % 12 + 1 else 1


def _rotation(months: Sequence[int]) -> int:
    """The first of twelve months that follow one another, forwards or backwards; otherwise January."""
    for run in (months, months[::-1]):
        if len(run) == 12 and all(after == before % 12 + 1 for before, after in pairwise(run)):
            return run[0]
    return 1

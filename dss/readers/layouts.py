"""How a record is laid out: which columns tell the time."""

import calendar
import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..figures import first_few
from .calendar_cells import PARSERS, span_start, third_in, whole_number, year_in
from .cells import MONTHS, is_month, unbracketed, words
from .clocks import clock_in
from .dates import looks_like_date, readings
from .numbers import written
from .quantities import FLOW, RAIN
from .table import InputColumn, InputTable


@dataclass(frozen=True)
class Layout:
    name: str
    keys: dict[str, InputColumn]
    """The columns that give each row's date, year, month, day or dekad (third of a month)."""
    across: dict[InputColumn, dict[str, int]] = field(default_factory=dict)
    """In a cross table, the year, month or day that each column of values stands for."""
    clock: InputColumn | None = None
    """The time of day, where it has a column of its own."""

    @property
    def timing(self) -> list[InputColumn]:
        return [*self.keys.values(), *([self.clock] if self.clock else [])]


def find_layout(table: InputTable) -> Layout:
    layout = _calendar_layout(table)
    if layout.across:
        return layout
    clocks = (column for column in table.columns[:8] if column not in layout.timing)
    return replace(layout, clock=next((column for column in clocks if _holds_clock(table, column)), None))


def _holds_clock(table: InputTable, column: InputColumn) -> bool:
    if words(unbracketed(column.name)) in ("hour", "hr", "hh", "hora", "heure", "stunde"):
        return True
    return table.mostly(column, lambda cell: ":" in cell and clock_in(cell))


def _calendar_layout(table: InputTable) -> Layout:
    keys = _calendar_columns(table)
    if "year" not in keys and sum(words(column.name) in MONTHS for column in table.columns) > 2:
        # Under the months' names, the years are known by their look, whatever their column is called.
        others = (column for column in table.columns[:3] if words(column.name) not in MONTHS)
        if year := next((column for column in others if table.mostly(column, _is_full_year)), None):
            keys = {key: column for key, column in keys.items() if column != year} | {"year": year}
    if "year" in keys and "month" not in keys and (months := _months_across(table)):
        return Layout("year by month", keys, months)
    if keys.keys() == {"year", "month"} and (days := _days_across(table)):
        return Layout("month by day", keys, days)
    date = _date_column(table, keys)
    if date and (days := _days_across(table)):
        return Layout("month by day", {"date": date}, days)
    if {"year", "month"} <= keys.keys() and ("day" in keys or not date):
        return Layout(f"columns of {', '.join(keys)}", keys)
    if date:
        return Layout("a column of dates", {"date": date} | {k: v for k, v in keys.items() if k == "dekad"})
    years = {column: {"year": 0} for column in table.columns if year_in(column.name) and len(column.name) > 3}
    if "month" in keys and years:
        return Layout("month by year", keys, years)
    if {"year", "dekad"} <= keys.keys():
        return Layout("columns of year and dekad", keys)
    if "year" in keys and not is_water_year(keys["year"].name) and (day := _day_of_year(table)):
        return Layout("columns of year and day of the year", {"year": keys["year"], "day of the year": day})
    raise table.error(
        "no dates were found. A record needs a column of dates, columns named year and month (and day), or a "
        f"year column and the months' names across the top. Its columns are {table.labels(table.columns, 8)}."
    )


_SHORT_NAMES = {"year": ("y",), "month": ("m", "mm"), "day": ("d", "date"), "dekad": ()}


def _calendar_columns(table: InputTable) -> dict[str, InputColumn]:
    keys: dict[str, InputColumn] = {}
    for key, short_names in _SHORT_NAMES.items():
        named = [column for column in table.columns if column.role == key]
        named.sort(key=lambda column: is_water_year(column.name))
        short = [column for column in table.columns if words(column.name) in short_names]
        for column in named + (short if key == "year" or "year" in keys else []):
            parses = any(PARSERS[key](cell) is not None for cell in table.sample(column))
            if parses and not _holds_dates(table, column):
                keys.setdefault(key, column)
    if "year" not in keys and not any(_holds_dates(table, column) for column in table.columns[:3]):
        unnamed = [column for column in table.columns[:5] if column.name.startswith("column ")]
        years = [column for column in unnamed if table.mostly(column, _is_full_year)]
        # A station's number may look like a year, but never changes.
        for year in [] if table.has_header else sorted(years, key=lambda year: not _runs_on(table, year)):
            if beside := _following(table, year) or _preceding(table, year):
                return {"year": year} | beside
        if years and years[0].index < 3:
            return {"year": years[0]} | (keys if table.has_header else {})
    if "month" not in keys:
        for column in table.columns:
            if table.mostly(column, is_month):
                return keys | {"month": column}
    return keys


def _holds_dates(table: InputTable, column: InputColumn) -> bool:
    return table.mostly(column, _is_full_date)


def _is_full_year(cell: str) -> bool:
    return 1700 < (year_in(cell) or 0) < 2300


def _is_full_date(cell: str) -> bool:
    return looks_like_date(cell) and not span_start(cell)


def _runs_on(table: InputTable, year: InputColumn) -> bool:
    changes = sum(one[year.index] != other[year.index] for one, other in pairwise(table.rows))
    return 0 < changes <= len(table.rows) / 6


def _following(table: InputTable, year: InputColumn) -> dict[str, InputColumn]:
    """With no header, a month and a day are known by following the year and by their range."""
    keys = {}
    for key, column in zip(("month", "day"), table.columns[year.index + 1 : -1], strict=False):
        seen = {PARSERS[key](row[column.index]) for row in table.rows}
        if not table.mostly(column, PARSERS[key]) or (key == "day" and not {1, 11, 21} <= seen):
            break
        keys[key] = column
    return keys


def _preceding(table: InputTable, year: InputColumn) -> dict[str, InputColumn]:
    """Likewise before the year, in either order: only the day runs past 12."""
    keys = {}
    for column in table.columns[max(year.index - 2, 0) : year.index][::-1]:
        seen = {PARSERS["day"](row[column.index]) for row in table.rows}
        if seen >= set(range(1, 29)):
            keys["day"] = column
        elif seen - {None} == set(range(1, 13)) and "month" not in keys:
            keys["month"] = column
        else:
            break
    return keys if "month" in keys else {}


def _day_of_year(table: InputTable) -> InputColumn | None:
    for column in table.columns:
        if re.fullmatch(r"doy|day of (the )?year|julian( day)?|[jy]day", words(column.name)):
            return column
        if column.role == "day" and any((whole_number(cell, 366) or 0) > 31 for cell in table.sample(column)):
            return column
    return None


def _days_across(table: InputTable) -> dict[InputColumn, dict[str, int]]:
    """Columns for the days of a month: 1 to 31, or Flow01 to Flow31."""
    families: dict[str, dict[InputColumn, int]] = {}
    for column in table.columns:
        if match := re.fullmatch(r"(\D*)(\d{1,4})", unbracketed(column.name)):
            families.setdefault(words(match[1]), {})[column] = int(match[2])
    for name in sorted(families, key=lambda name: not (FLOW.search(name) or RAIN.search(name))):
        columns = {day: column for column, day in families[name].items()}
        if sorted(families[name].values()) == list(range(1, 32)) and _ends_short(table, columns):
            return {column: {"day": day} for day, column in columns.items()}
    return {}


def _ends_short(table: InputTable, days: dict[int, InputColumn]) -> bool:
    """Whether the 31st column has no value in many rows, which tells days from 31 stations."""

    def count(day: int) -> int:
        numbers = (written(row[days[day].index]) for row in table.rows)
        return sum(bool(number and not number.negative and number.digits.strip("0.,")) for number in numbers)

    return days[31].name == "31" or count(31) < 0.85 * max(count(day) for day in (1, 10, 28))


def is_water_year(name: str) -> bool:
    return bool(re.search(r"water|hydro|\bwy\b", name, re.I))


def _months_across(table: InputTable) -> dict[InputColumn, dict[str, int]]:
    across: dict[InputColumn, dict[str, int]] = {}
    for column in table.columns:
        text = words(f"{column.above} {column.name}" if third_in(column.name) else column.heading)
        tokens = re.findall(r"\d+|[^\W\d]+", text)
        names = [token for token in tokens if token in MONTHS]
        if len(names) == 1:
            third = third_in(" ".join(token for token in tokens if token not in MONTHS))
            across[column] = {"month": MONTHS[names[0]]} | ({"day": 10 * third - 9} if third else {})
    if len(across) < 3:
        numbered = {
            column: whole_number(column.name, 99) for column in table.columns if whole_number(column.name, 99)
        }
        if sorted(filter(None, numbered.values())) == list(range(1, 13)):
            return {column: {"month": month} for column, month in numbered.items() if month}
        initials = [column for column in table.columns if re.fullmatch("[JFMASOND]", column.name.upper())]
        start = ("JFMAMJJASOND" * 2).find("".join(column.name.upper() for column in initials))
        if len(initials) == 12 and start >= 0:
            return {column: {"month": (start + n) % 12 + 1} for n, column in enumerate(initials)}
        return {}
    if any("day" in parts for parts in across.values()):
        across = {column: parts for column, parts in across.items() if "day" in parts}
    found = {parts["month"] for parts in across.values()}
    if absent := [calendar.month_name[month] for month in range(1, 13) if month not in found]:
        raise table.error(
            f"there is no column for {first_few(absent, 12)}. Add or rename it; write 0 for a dry month."
        )
    return across


def _date_column(table: InputTable, keys: dict[str, InputColumn]) -> InputColumn | None:
    def is_dated(column: InputColumn) -> bool:
        if column == keys.get("year") and "month" in keys:
            return False
        if table.mostly(column, looks_like_date):
            return not all(map(span_start, table.sample(column)))
        # Serials and 19900131 look like any number, so the name or the place must say that they are dates.
        if column.role in ("date", "month", "day", "dekad") or (column.index == 0 and not table.has_header):
            shortest = 3 if column.role == "date" else 5
            sample = table.sample(column)
            if len(set(sample)) > 1 and table.mostly(column, lambda c: len(c) >= shortest and readings(c)):
                return not all(re.fullmatch(r"(1[89]|20)\d\d([.,]\d|[.,]\d{3,})?", cell) for cell in sample)
        return False

    dated = [column for column in table.columns if is_dated(column)]
    return min(dated, key=lambda column: column.role != "date", default=None)

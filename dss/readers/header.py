"""Finding the header among titles, notes and rows of units."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from .cells import MONTHS, is_spreadsheet_error, unbracketed, words
from .dates import looks_like_date
from .grid import CellGrid, Row, is_value
from .money import is_currency
from .numbers import written
from .units import parse_unit, take_scale

ROLES = {
    "date": r"(\w+ )?(dates?|datetime|timestamp|fecha|datum)( \w+)*|data|time"
    r"|y+ m+( d+)?|d+ m+ y+|year month",
    "year": r"((water|hydrological|hydrologic|hydro|calendar) ?)?(years?|yr)( nu)?|wy|yy|yyyy"
    r"|ano|anio|agno|anno|annee|jahr",
    "month": r"months?( nu| name| no| number)?|mon|mo|mnth|mes|mese|mois|monat",
    "day": r"days?( nu)?|dd|dy|dia|giorno|jour|tag",
    "dekad": r"dekad|dekade|decad|decade|(ten|10) ?(day|daily)( period)?|period|block",
    "station": r"(\w+ )?(station|site|gauge|gage|stn|subdivision|river|basin|district|location)"
    r"( ?(no|id|name|code|number))?|name|estacion|estacao ?(codigo)?",
    "flag": r".*\b(cd|flags?|qual\w*|remarks?|status|code|comments?|notes?)",
    "counter": r"(s|sl|sr|serial|row)? ?(no|number)|id|ts id|index|row|hh mm|hour|hr|doy|unnamed \d+",
    "level": r"(\w+ ){0,2}(levels?|elev\w*|stage|contour|r ?l|el|altitude|cota|niveau)( \w+)*|[zh]( m| ft)?",
    "height": r"(\w+ )?(heights?|depth)( \w+)*",
}
_OTHER_UNITS = re.compile(r"units?|years?|yr|[dmy]+|t|ha|per")
_BLANKS = re.compile(r"|n ?a|nan|null|none|nil|nd|no ?data|missing|m")


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """What a column's name says that it holds, where that is a key rather than a measurement."""
    plain = words(unbracketed(name[:300]))
    return next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, plain)), None)


def is_blank(cell: str) -> bool:
    """Whether a cell is empty or holds one of the usual marks for no value."""
    if cell[:1].isdigit():
        return False
    return bool(_BLANKS.fullmatch(words(cell))) or is_spreadsheet_error(cell)


@dataclass(frozen=True)
class Header:
    names: Row | None
    """None where the data starts at once."""
    start: int
    """The index in the grid of the first row of data."""
    above: Row | None = None
    """Names that span several columns."""
    below: tuple[Row, ...] = ()
    """Units."""


def header_above_numbers(grid: CellGrid) -> Header:
    """The header of a table of dates and numbers, found by working up from its first row of data."""
    rows = [Row(row.number, row.cells[:200]) for row in grid.rows[:400]]
    counts = Counter(column for row in rows for column, cell in enumerate(row.cells) if _is_datum(cell))
    if not counts:
        return Header(grid.rows[0] if rows else None, 1)
    columns = sorted(column for column, count in counts.items() if count >= max(counts.values()) / 2)
    start = _first_data_row(rows, columns)
    while start and _is_damaged_data(rows[start - 1], columns):
        start -= 1
    nearest = range(max(0, start - 4), start)
    candidates = [index for index in nearest if sum(bool(rows[index][c]) for c in columns) > len(columns) / 2]
    candidates = candidates or [
        index for index in nearest[-1:] if not rows[index][0] and rows[index][max(columns)]
    ]
    if not candidates and start + 1 < len(rows) and _has_blank_corner(rows[start], rows[start + 1]):
        return _around(grid, start, start + 1)
    if not candidates:
        return Header(_commented_header(grid, start), start)
    best = max(candidates, key=lambda index: (_naming(rows[index]), not is_units(rows[index]), index))
    return _around(grid, best, start)


def _first_data_row(rows: list[Row], columns: list[int]) -> int:
    """Where three rows of data first follow one another, or else two, or else one."""
    for length in (3, 2, 1):
        run = 0
        for index, row in enumerate(rows):
            run = run + 1 if _is_data(row, columns) else 0
            if run == length:
                return index + 1 - length
    return len(rows)


def header_with_names(grid: CellGrid, is_wanted: Callable[[str], bool] | None) -> Header:
    """The header of a table that may be all text: the row with most names wanted, or the first full row."""
    rows = grid.rows[:100]
    if not rows:
        return Header(None, 0)
    if is_wanted:
        best = max(range(len(rows)), key=lambda index: sum(map(is_wanted, rows[index].filled)))
        commented = _commented_header(grid, 0)
        if commented and sum(map(is_wanted, commented.cells)) > sum(map(is_wanted, rows[best].filled)):
            return Header(commented, 0)
    else:
        widest = max(len(row.filled) for row in rows)
        full = [index for index, row in enumerate(rows) if len(row.filled) >= max(widest - 1, min(widest, 2))]
        named = [index for index in full if not any(map(is_value, rows[index].cells))] or full
        best = next((index for index in named[:2] if len(rows[index].filled) == widest), named[0])
    has_units = is_wanted is not None and best + 1 < len(rows) and is_units(rows[best + 1])
    return _around(grid, best, best + 1 + has_units)


def is_units(row: Row) -> bool:
    """Whether a row holds only units, such as "m3/s", "(USD)", "-" or "dd/mm/yyyy"."""
    return all(map(_is_unit, row.filled))


def _is_unit(cell: str) -> bool:
    if written(cell) and not re.search(r"[^\W\d]", cell):
        return cell.lstrip("$€£₹") == "000"
    if parse_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell):
        return True
    rest = words(take_scale(cell)[1]).split()
    return all(is_currency(word) or _OTHER_UNITS.fullmatch(word) for word in rest)


def _around(grid: CellGrid, index: int, start: int) -> Header:
    above = grid.rows[index - 1] if index else None
    # A title has one cell, at the left; text that commas happen to cut is set off by a blank row or is wider.
    spans = above and above.number == grid.rows[index].number - 1 and len(above.cells) > 1
    return Header(grid.rows[index], start, above if spans else None, tuple(grid.rows[index + 1 : start]))


def _has_blank_corner(row: Row, following: Row) -> bool:
    """Whether a row is years or gauge numbers above the data, with nothing above the dates."""
    return not row[0] and bool(following[0]) and all(re.fullmatch(r"\d{4,}", cell) for cell in row.filled)


def _is_datum(cell: str) -> bool:
    return is_value(cell) or words(cell) in MONTHS or bool(re.fullmatch(r"(\d\d){1,2} ?[-/] ?\d{2,4}", cell))


def _names_a_key(cells: list[str]) -> bool:
    keys = ("date", "year", "month", "day", "level", "height")
    return any(not written(cell) and role_of(cell) in keys for cell in cells)


def _is_data(row: Row, columns: list[int]) -> bool:
    cells = [row[column] for column in columns if not is_blank(row[column])]
    values = sum(map(_is_datum, cells))
    names = sum(words(cell) in MONTHS for cell in cells) > 1 or _names_a_key(cells)
    return values >= min(2, len(columns)) and values > len(cells) / 2 and not names and not is_units(row)


def _is_damaged_data(row: Row, columns: list[int]) -> bool:
    """Whether a row just above the data belongs to it, though some cells are blank or mistyped."""
    cells = [row[column] for column in columns]
    plain = any(looks_like_date(cell) or ((number := written(cell)) and not number.suffix) for cell in cells)
    return plain and not _names_a_key(cells) and not is_units(row)


def _naming(row: Row) -> int:
    if any(map(looks_like_date, row.cells)):
        return -1
    known = r"\b(area|volume|storage|capacity|\w*flow|discharge|runoff|rain\w*)\b"
    return sum(
        bool(role_of(cell) or words(cell) in MONTHS or re.search(known, words(cell))) for cell in row.filled
    )


def _commented_header(grid: CellGrid, start: int) -> Row | None:
    """NumPy and many loggers write the header as the last comment above the data."""
    if start >= len(grid.rows):
        return None
    line = grid.comments.get(grid.rows[start].number - 1)
    if line is None:
        return None
    width = len(grid.rows[start].cells)
    for cells in (grid.split(line.lstrip("# ")), line.lstrip("# ").split(), line.split()):
        row = Row(grid.rows[start].number - 1, cells)
        if len(cells) == width and any(map(role_of, cells)):
            return row
    return None

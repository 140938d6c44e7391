"""Yearbooks that give each year a table of days by months, with the year in a title above it."""

import re
from itertools import pairwise

from ...models.errors import InputError
from .calendar_cells import whole_number
from .cells import MONTHS, is_summary, words
from .grid import CellGrid, Row
from .header import role_of

_YEARS = r"(?<![\d.,])((?:1[89]|20)\d\d(?: ?[-/] ?\d\d(?:\d\d)?)?)(?![\d.,]\d)"
_LABELLED_YEARS = re.compile(rf"\b(?:year|a[nñ]o|ann[eé]e|jahr)\b\D{{0,30}}{_YEARS}", re.I)


def join_years(grid: CellGrid) -> None:
    """Rewrite such blocks as one table with a column of years. Any other grid is left alone."""
    if not any(map(_is_header, grid.rows[:100])):
        return
    starts = [index for index, row in enumerate(grid.rows) if _is_header(row)]
    names = grid.rows[starts[0]].cells[:13]
    titles, joined, stations = (
        grid.rows[: starts[0]],
        [Row(grid.rows[starts[0]].number, ["year", *names])],
        [],
    )
    for start, end in pairwise([*starts, len(grid.rows)]):
        header, *rows = grid.rows[start:end]
        lines = {row.number: " ".join(cell for cell in row.filled if cell != "NA") for row in titles}
        after = joined[-1].number if len(joined) > 1 else 0
        lines |= {n: grid.comments[n] for n in range(after, header.number) if n in grid.comments}
        if words(" ".join(header.cells[:13])) != words(" ".join(names)):
            raise InputError(
                f"{grid.place}, row {header.number}: the months are in another order. Make them alike."
            )
        year = _year(grid, header, " ; ".join(lines.values()))
        count = max((n for n, row in enumerate(rows, 1) if whole_number(row[0], 31)), default=0)
        joined += [Row(row.number, [year, *row.cells[:13]]) for row in rows[:count]]
        titles = [row for row in rows[count:] if not (is_summary(row[0]) and len(row.cells) > 12)]
        grid.titles |= lines
        stations += [words(line) for line in lines.values() if re.match(r"station\b.*:", line, re.I)][:1]
        if len(set(stations)) > 1:
            raise InputError(
                f"{grid.place}, row {header.number}: another station starts here. Give each its own file."
            )
    grid.rows = joined
    grid.form += "; a block for each year"


def _is_header(row: Row) -> bool:
    return (
        len(row.cells) >= 13 and role_of(row[0]) == "day" and all(words(c) in MONTHS for c in row.cells[1:13])
    )


def _year(grid: CellGrid, header: Row, titles: str) -> str:
    years = set(_LABELLED_YEARS.findall(titles) or re.findall(_YEARS, titles))
    if len(years) != 1:
        raise InputError(
            f"{grid.place}, row {header.number}: the year of this table is not plain. Put a line such as "
            '"Year: 2001" above it.'
        )
    return str(years.pop())

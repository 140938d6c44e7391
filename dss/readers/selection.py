"""Which station's rows, and which column, of a file hold the record."""

import re
from collections.abc import Iterator
from functools import partial

from .cells import is_summary, quoted, same_name, words
from .dates import looks_like_date
from .grid import Row, cells_in
from .layouts import Layout
from .numbers import written
from .quantities import FLOW, NEITHER, RAIN
from .table import InputColumn, InputTable


def choose_station(table: InputTable, layout: Layout, station: str | None) -> InputColumn | None:
    """Keep one station's rows. Where stations are side by side, return the column of the one named."""
    taken = {*layout.timing, *layout.across}
    others = [column for column in table.columns if column not in taken]
    others.sort(key=lambda column: column.role != "station")
    option = table.naming("station")
    dates_repeat = bool(others) and _dates_repeat(table.rows, layout)
    candidates = [column for column in others if dates_repeat or column.role == "station"]
    is_dated = partial(_is_dated, date_index=list(layout.keys.values())[-1].index)
    data = list(filter(is_dated, table.rows)) if candidates else []
    dates = _shared_dates(data, layout) if dates_repeat else []
    labelling = [column for column in candidates if _labels_stations(table, column, data, dates)]
    for column in labelling:
        table.fill_down(column, is_dated)
    found = {column: list(dict.fromkeys(filter(None, cells_in(data, column.index)))) for column in labelling}
    if station is None:
        for names in found.values():
            if len({words(name) for name in names}) > 1:
                raise table.error(
                    f"there are {len(names)} stations. Choose from {quoted(names)} with {option}."
                )
        return None
    for column, names in found.items():
        if chosen := {name for name in names if same_name(name, station)}:
            table.rows = [row for row in table.rows if row[column.index] in chosen]
            table.form.append(f'station "{min(chosen)}"')
            return None
    beside = table.matching(station)
    if not layout.across and len(beside) == 1:
        return beside[0]
    titles = " ".join([*table.preamble.values(), table.grid.sheet or ""])
    if f" {words(station)} " in f" {words(titles)} " and all(len(names) == 1 for names in found.values()):
        return None
    names = next(iter(found.values()), [table.label(column) for column in others])
    cure = f"Choose from {quoted(names)} with {option}" if names else f"The file names none: remove {option}"
    raise table.error(f'there is no station "{station}". {cure}.')


def _dates_repeat(rows: list[Row], layout: Layout) -> bool:
    """A quick look, which spares a long record of one station the memory that `_shared_dates` takes."""
    return len(set(map(hash, _dates(rows, layout)))) <= 0.8 * len(rows)


def _dates(rows: list[Row], layout: Layout) -> Iterator[tuple[str, ...]]:
    return zip(*(cells_in(rows, key.index) for key in layout.timing), strict=True)


def _shared_dates(rows: list[Row], layout: Layout) -> list[tuple[str, ...]]:
    """Each row's date, if every row has a whole one and many share it."""
    dates = list(_dates(rows, layout))
    distinct = set(dates)
    are_whole = all(all(date[: len(layout.keys)]) for date in distinct)
    return dates if are_whole and len(distinct) <= 0.75 * len(rows) else []


def _is_dated(row: Row, date_index: int) -> bool:
    cell = row[date_index]
    return (
        not any(map(is_summary, row.cells[:2]))
        and len(row.filled) > 1
        and (any(map(str.isdigit, cell)) or (bool(cell) and any(map(written, row.cells))))
    )


def _labels_stations(
    table: InputTable, column: InputColumn, rows: list[Row], dates: list[tuple[str, ...]]
) -> bool:
    """Whether a column is named as one of stations, or is what tells apart the rows that share a date."""
    cells = cells_in(rows, column.index)
    labels = set(cells)
    if column.role == "station":
        # A column of flows may be named "Kali River".
        return len(labels) <= max(1, len(rows) / 2) or not table.mostly(column, written)
    if not dates or not 2 <= len(labels) <= len(rows) / 2 or column.mentions("volume"):
        return False
    return len(set(zip(cells, dates, strict=True))) > 0.95 * len(rows)


def choose_column(
    table: InputTable, layout: Layout, name: str | None, wanted: re.Pattern[str]
) -> InputColumn:
    """The column named, else the only one that can hold what is `wanted`: FLOW or RAIN."""
    option = table.naming("column")
    if name is not None:
        column = table.named(name, "column", layout.timing)
        if column in layout.timing:
            raise table.error(f'"{column.name}" holds the dates. Name the column of values with {option}.')
        return column
    others = [column for column in table.columns if column not in layout.timing]
    numeric = [column for column in others if _holds_measurements(table, column)]
    unwanted = RAIN if wanted is FLOW else FLOW

    def is_wanted(column: InputColumn) -> bool:
        return bool(wanted.search(words(column.name)))

    possible = [
        column
        for column in numeric
        if is_wanted(column)
        or not (unwanted.search(words(column.name)) or NEITHER.search(words(column.name)))
    ]
    if len(possible) > 1 and wanted is FLOW:
        likely = [column for column in possible if is_wanted(column) or column.mentions("volume")]
    else:
        likely = [column for column in possible if is_wanted(column) or len(possible) == 1]
    if len(likely) == 1:
        if len(numeric) > 1:
            table.form.append(f"not read: {table.labels([c for c in numeric if c not in likely], 8)}")
        return likely[0]
    if not numeric:
        raise table.error(
            f"no column of numbers was found beside the dates, among {table.labels(table.columns)}."
        )
    problem = (
        "several columns could hold the record" if possible else "no column is named as this record would be"
    )
    raise table.error(f"{problem}. Choose from {table.labels(possible or numeric)} with {option}.")


def _holds_measurements(table: InputTable, column: InputColumn) -> bool:
    cells = table.sample(column)
    if column.role in ("year", "month", "day", "dekad", "flag", "counter") and not FLOW.search(
        words(column.name)
    ):
        return False
    if (column.role == "station" or not table.has_header) and len(set(cells)) == 1 and len(table.columns) > 2:
        return False
    numbers = sum(bool(written(cell)) and not looks_like_date(cell) for cell in cells)
    return column.role != "date" and numbers > len(cells) / 5

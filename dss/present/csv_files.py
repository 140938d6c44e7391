"""Tables as CSV files that are safe to open in a spreadsheet."""

import csv
import json
import re
from functools import partial
from pathlib import Path
from typing import Any

from ..results.result import Row, Rows
from .replace import Writer

FORMULA_START = re.compile(r'^(?=[\t\r])|(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@])')
"""A spreadsheet set to another separator starts a new cell after a semicolon, a tab or a line's end."""


def flat_rows(rows: Rows) -> tuple[list[tuple[str, str | None]], list[list[Any]]]:
    """A table's columns and cells. Amounts by name get a column each, such as (landcover_km2, Forest)."""
    names_by_key: dict[str, dict[str, Any]] = {}
    # A swept key can be a distribution in one row and a number in another. It then stays whole.
    whole = set()
    for row in rows:
        for key, value in row.items():
            names = names_by_key.setdefault(key, {})
            if isinstance(value, dict):
                names.update(value)
            elif value is not None:
                whole.add(key)
    columns: list[tuple[str, str | None]] = []
    for key, names in names_by_key.items():
        columns += [(key, name) for name in names] if names and key not in whole else [(key, None)]
    return columns, [[_cell(row, key, name) for key, name in columns] for row in rows]


def _cell(row: Row, key: str, name: str | None) -> Any:
    value = row.get(key)
    if name is not None and value is not None:
        value = value.get(name)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, (list, dict)) else value


def csv_writers(file: str, table: Rows) -> dict[str, Writer]:
    """The table's file and, if it has letters beyond ASCII, a twin for Excel.

    Excel garbles those letters unless a byte order mark leads the file. But Python's csv module takes the
    mark for part of the first column's name, so the file that scripts read cannot have one.
    """
    writers: dict[str, Writer] = {file: partial(write_csv, table)}
    if not json.dumps(table, ensure_ascii=False).isascii():
        writers[f"{Path(file).stem}.excel.csv"] = partial(write_csv, table, encoding="utf-8-sig")
    return writers


def write_csv(table: Rows, path: Path, encoding: str = "utf-8") -> None:
    """Write a document's table. Text that a spreadsheet would run gets an apostrophe before it."""
    columns, cells = flat_rows(table)
    headers = [key if name is None else f"{key}.{name}" for key, name in columns]
    with path.open("w", newline="", encoding=encoding, errors="replace") as file:
        csv.writer(file).writerows([_defused(cell) for cell in row] for row in (headers, *cells))


def _defused(cell: Any) -> Any:
    return FORMULA_START.sub("'", cell) if isinstance(cell, str) else cell

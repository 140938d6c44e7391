"""results.xlsx: a summary of every single figure, and a sheet for each table."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ..result import Document
from .columns import SHARE, column
from .csv_files import flat_rows

SENTENCES = ("findings", "reasons", "warnings", "serious_warnings")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
LONGEST_SHEET_NAME = 31
WIDEST = 70

Place = tuple[str, ...]


def write_workbook(document: Document, path: Path) -> None:
    book = Workbook(write_only=True)
    leaves = list(_leaves({k: v for k, v in document.items() if k not in ("study", *SENTENCES)}, ()))
    singles = [_summary_row(document, place, value) for place, value in leaves if not _is_table(value)]
    notes = [[kind, text] for kind, texts in _sentences(document).items() for text in texts]
    _add_sheet(book, "summary", ["Figure", "Value", "Unit", "Key in results.json"], singles)
    if notes:
        _add_sheet(book, "findings", ["Kind", "Sentence"], notes)
    for place, table in leaves:
        if _is_table(table):
            keys, cells = flat_rows(table) if place != ("assumptions",) else _assumptions(table)
            headers = [_header(document, key, place[-1]) for key in keys]
            name = "_".join(part for part in place if part != "appraisal")
            _add_sheet(book, name[:LONGEST_SHEET_NAME], headers, cells)
    book.save(path)


def _sentences(document: Document) -> dict[str, list[str]]:
    serious = document["serious_warnings"]
    return {
        "serious warning": serious,
        "finding": document.get("findings", []),
        "reason": document.get("reasons", []),
        "warning": [text for text in document["warnings"] if text not in serious],
    }


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and isinstance(value[0], Mapping)


def _leaves(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    """Every table and every single value that is known, with the keys that lead to it."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _leaves(item, (*place, key))
    elif isinstance(value, list) and value and not _is_table(value):
        for number, item in enumerate(value):
            yield from _leaves(item, (*place[:-1], f"{place[-1]}.{number + 1}"))
    elif value is not None and value != []:
        yield place, value


def _summary_row(document: Document, place: Place, value: Any) -> list[Any]:
    *parts, key = place
    about = column(document, key, parts[-1] if parts else "")
    label = ": ".join([*(column(document, name).label for name in parts), about.label])
    unit = "" if isinstance(value, str | bool) else _unit(about.unit)
    return [label, value, unit or None, re.sub(r"\.(\d+)$", lambda n: f"[{int(n[1]) - 1}]", ".".join(place))]


def _unit(unit: str) -> str:
    return "share, 1 = 100%" if unit == SHARE else unit


def _header(document: Document, key: str, part: str) -> str:
    about = column(document, key, part)
    return f"{about.label} ({_unit(about.unit)})" if about.unit else about.label


def _assumptions(rows: Sequence[Mapping[str, Any]]) -> tuple[list[str], list[list[Any]]]:
    def cell(value: Any) -> Any:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, list | Mapping) else value

    return list(rows[0]), [[cell(value) for value in row.values()] for row in rows]


def _add_sheet(book: Any, name: str, headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    sheet.row_dimensions[1].height = 48
    for place in range(len(headers)):
        longest = max((len(row[place]) for row in rows if isinstance(row[place], str)), default=0)
        sheet.column_dimensions[get_column_letter(place + 1)].width = min(max(longest + 2, 17), WIDEST)

    def text(value: str) -> Any:
        cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("\ufffd", value))
        # Left alone, "=1+1" would be a formula and "#N/A" an error. The prefix keeps them text when edited.
        cell.data_type = "s"
        if not value[:1].isalnum():
            cell.quotePrefix = True
        if len(value) > WIDEST:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    top = [text(header) for header in headers]
    bold, fill = Font(bold=True), PatternFill("solid", fgColor="E8EEF3")
    wrapped = Alignment(wrap_text=True, vertical="top")
    for cell in top:
        cell.font, cell.fill, cell.alignment = bold, fill, wrapped
    sheet.append(top)
    for row in rows:
        sheet.append([text(value) if isinstance(value, str) else value for value in row])

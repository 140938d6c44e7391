"""A file or a sheet as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...models.errors import InputError
from .. import limits
from .cells import MONTHS, is_spreadsheet_error, tidy
from .dates import looks_like_date
from .numbers import is_number
from .text import decode
from .units import parse_unit

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_MONTH = rf"(?:{'|'.join(MONTHS)})\.?"
_CLOCK = r"(?:\ \d\d?:\d\d(?::\d\d)?)?"
_BRACKETS = r"[(\[][^)\]]{0,100}+[)\]]"
# Between spaces, a date with a month's name, a name with its unit and a quotation are one cell each.
_TOKEN = re.compile(
    rf"""(?:^\s*(?:\d\d?\ {_MONTH}\ \d{{4}}|{_MONTH}\ \d\d?,\ \d{{4}}){_CLOCK}(?=\s)
    |"[^"]{{0,500}}"|{_BRACKETS}|[^\W\d]\S{{0,100}}\ ?{_BRACKETS}|\S+{_CLOCK})""",
    re.X | re.I,
)
_INLINE_COMMENT = re.compile(r"(?<=[\d,;])\s+#\s.*")
_DECORATION = re.compile(r"```.*|[-=_+|:\s]*[-=_]{3}[-=_+|:\s]*")


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    def with_cell(self, column: int, cell: str) -> "Row":
        return Row(self.number, [*(self[index] for index in range(column)), cell, *self.cells[column + 1 :]])


@dataclass
class CellGrid:
    path: Path
    form: str
    sheet: str | None = None
    separator: str | None = None
    rows: list[Row] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    code_page: str | None = None
    """Set where the file is not Unicode, so that its letters had to be guessed."""
    groups_thousands: bool = True
    """False where the format never does, so that any mark in a number is the decimal one."""
    titles: dict[int, str] = field(default_factory=dict)
    """Lines that were taken out of the rows, and that describe the table."""
    repairs: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f'{self.path}, sheet "{self.sheet}"' if self.sheet else str(self.path)

    def add(self, number: int, cells: list[str]) -> None:
        """Keep a row, unless it is blank or a comment."""
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.MAX_COLUMNS:
            raise InputError(
                f"{self.place}, row {number} has {len(cells):,} cells, and the limit is "
                f"{limits.MAX_COLUMNS:,}. Check its line breaks, or keep only the columns needed."
            )
        if cells and _is_comment(cells[0]):
            self.comments[number] = " ".join(cells)
        elif cells:
            self.rows.append(Row(number, cells))

    def split(self, line: str) -> list[str]:
        return _split(line, self.separator or " ")


def cells_in(rows: Sequence[Row], column: int) -> list[str]:
    """One column, several times quicker than by indexing each row."""
    return [row.cells[column] if column < len(row.cells) else "" for row in rows]


def check_size(place: object, rows: int, cells: int) -> None:
    for count, limit, noun in ((rows, limits.MAX_ROWS, "rows"), (cells, limits.MAX_CELLS, "cells")):
        if count > limit:
            raise InputError(
                f"{place} spans {count:,} {noun}, and the limit is {limit:,}. "
                "Copy the rows and columns that the study needs to a new file."
            )


def is_value(cell: str) -> bool:
    return is_number(cell) or looks_like_date(cell)


def text_grid(raw: bytes, path: Path) -> CellGrid:
    text, encoding = decode(raw, path)
    check_size(path, text.count("\n"), max(text.count(mark) for mark in ",;\t|"))
    if re.match(r"\s*(<[!?a-z]|[{\[]\s*[{\"])", text, re.I):
        raise InputError(f"{path} is a web page, XML or JSON, not a table. Save the table as CSV or .xlsx.")
    if text.count(",\t") > text.count("\t") / 2 and text.count(",\t") > text.count(",") / 2:
        text = text.replace(",\t", ",")
    lines = text.split("\n")
    del text
    declared = re.fullmatch(r'"?sep=([,;|\t])"?', lines[0].strip(" "), re.I)
    comments = {number: tidy(line) for number, line in enumerate(lines, 1) if _is_comment(line.lstrip(" "))}
    lines = [
        "" if number in comments or (declared and number == 1) else _without_remarks(line)
        for number, line in enumerate(lines, 1)
    ]
    separator = declared[1] if declared else _find_separator([line for line in lines if line.strip()])
    grid = CellGrid(
        path, f"{encoding} text separated by {_SEPARATORS[separator]}", None, separator, [], comments
    )
    grid.code_page = None if encoding.startswith("utf") else encoding
    if separator == " ":
        _add_spaced(grid, lines)
    else:
        _add_delimited(grid, lines, separator)
    return grid


def _is_comment(text: str) -> bool:
    return text.startswith("#") and not (is_spreadsheet_error(text) and text.strip("#"))


def _without_remarks(line: str) -> str:
    if _DECORATION.fullmatch(line[:200]):
        return ""
    return _INLINE_COMMENT.sub("", line) if "#" in line and '"' not in line else line


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [tidy(token.strip('"')) for token in _TOKEN.findall(line)]
    return [tidy(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _find_separator(lines: list[str]) -> str:
    """The mark that cuts every line alike, or else the one that leaves the most text in numbers and dates."""
    sample = [line[:5000] for line in lines[:100] + lines[100 :: len(lines) // 50 + 1]]
    scores = {}
    for separator in _SEPARATORS:
        rows = [_split(line, separator) for line in sample]
        widths = {len(cells) for cells in rows}
        if separator != " " and len(widths) == 1 and widths != {1}:
            return separator
        values = [[cell for cell in cells if is_value(cell)] for cells in rows if len(cells) > 1]
        least = 2 if separator == " " else 1
        # Marks are not counted, or a comma left on a number by the wrong split would tip the balance.
        length = sum(sum(map(str.isalnum, cell)) for cells in values if len(cells) >= least for cell in cells)
        # Spaces also cut the numbers out of a title, which must not tip it either.
        scores[separator] = (0.95 * length, 0) if separator == " " else (length, len(values))
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else ","


def _add_delimited(grid: CellGrid, lines: list[str], separator: str) -> None:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A line break inside quotes is fine in a name, but an unclosed quote swallows rows of data.
            if reader.line_num > number and any(re.search(rf"\n.*\d *[{separator}]", c) for c in cells):
                raise csv.Error
            grid.add(number, list(map(tidy, cells)))
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{grid.place}, row {number}: a quotation mark is never closed, or the row is damaged. Correct "
            "it."
        ) from None


def _add_spaced(grid: CellGrid, lines: list[str]) -> None:
    """Spaces cannot show a blank cell, so a short row is placed by how it lines up with a full one."""
    widths = [len(_TOKEN.findall(line.expandtabs())) for line in lines]
    width = Counter(filter(None, widths)).most_common(1)[0][0]
    check_size(grid.place, len(lines), sum(widths))
    full = list(_TOKEN.finditer(lines[-1 - widths[::-1].index(width)].expandtabs()))
    for number, line in enumerate(lines, 1):
        found = list(_TOKEN.finditer(line.expandtabs()))
        cells = [tidy(token[0].strip('"')) for token in found]
        if len(cells) > width and len(wide := re.split(r"\s{2,}|\t", line.strip())) == width:
            cells = [tidy(cell) for cell in wide]
        elif len(cells) > width and not any(map(is_value, cells)):
            cells = _joined_names(cells, width)
        elif len(cells) < width and "  " in line.strip():
            cells = _lined_up(found, full) or cells
        grid.add(number, cells)


def _joined_names(cells: list[str], width: int) -> list[str]:
    """Put together the words of a header such as "date flow m3/s", where it is plain how."""
    if width == 2 and cells[0].lower() in ("date", "month"):
        return [cells[0], " ".join(cells[1:])]
    names = cells[:1]
    for cell in cells[1:]:
        if parse_unit(cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names if len(names) == width else cells


def _lined_up(short: list[re.Match[str]], full: list[re.Match[str]]) -> list[str] | None:
    for edge in (re.Match.end, re.Match.start):
        cells = {edge(token): tidy(token[0]) for token in short}
        if set(cells) <= {edge(token) for token in full}:
            # "NA" marks the row as placed, where a blank at its end would look like a row cut short.
            return [cells.get(edge(token), "NA") for token in full]
    return None

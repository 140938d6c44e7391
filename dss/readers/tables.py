"""Tables with named columns: costs, cash flows, legends, portfolios and scenarios."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ..notes import Notes
from .calendar_cells import span_start
from .cells import Stored, is_note, is_spreadsheet_error, same_name, unbracketed, words
from .grid import CellGrid, Row, is_value
from .header import header_with_names, is_blank
from .money import currencies_in, is_currency, money_scale
from .numbers import written
from .opening import open_table
from .options import DecimalMark, Naming
from .table import InputColumn, InputTable
from .units import is_believable, take_scale

_DECIMAL_COMMA = re.compile(r"^(-?\d+),(\d+)$")
_NOT_MONEY = re.compile(r"(.*_)?(years?|code|index|rate|m|km2|mw|gwh|t_per_ha)")
_MULTIPLIER = re.compile(
    r"\b((thousand|lakh|lac|million|crore|billion)s?|mio|mn|bn|[mk](usd|eur))\b"
    r"|['$]000|[mk][$€]|[$€][mk]\b",
    re.I,
)


def read_text_table(path: Path, notes: Notes, *, role: str, sheet: str | None = None) -> pd.DataFrame:
    """Every column, named as typed, as text ("" where blank). The index is the row number in the file.

    Between semicolons, a number's decimal comma becomes a point.
    """
    table = open_table(
        path, sheet, Naming(), lambda grid: InputTable(grid, header_with_names(grid, None), Naming()), role
    )
    _drop_notes(table, [])
    columns = [column for column in table.columns if table.names and table.names[column.index]]
    named, counts = set(columns), Counter(column.name for column in columns)
    for column in table.columns:
        if column not in named and (row := next((row for row in table.rows if row[column.index]), None)):
            raise table.error(
                f'"{row[column.index]}" is in a column with no name. Put quotes round a cell with commas.',
                row,
            )
        if counts[column.name] > 1:
            raise table.error(f'two columns are named "{column.name}". Remove one.')
    cells = {column.name: _texts(table, column) for column in columns}
    if table.grid.separator == ";":
        table.form.append("decimal commas")
        cells = {name: [_DECIMAL_COMMA.sub(r"\1.\2", cell) for cell in cells[name]] for name in cells}
    table.record(notes, role, ", ".join(cells), None)
    return pd.DataFrame(cells, index=[row.number for row in table.rows])


def read_table(
    path: Path,
    notes: Notes,
    *,
    role: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    text: Sequence[str] = (),
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    naming: Naming | None = None,
) -> pd.DataFrame:
    """The columns asked for, under those names. The index is the row number in the file.

    Columns named in `text` stay text; the rest are floats, NaN where blank. An optional column that the
    file lacks is left out. A scale in a header, as in "cost (million USD)", is multiplied in and reported,
    and `attrs["multiplied"]` lists such columns. `naming` says how the user sets `sheet` and `decimal`,
    where they can.
    """
    wanted, naming = [*required, *optional], naming or Naming()

    def find(grid: CellGrid) -> InputTable:
        header = header_with_names(grid, lambda cell: any(_heads(cell, name) for name in wanted))
        table = InputTable(grid, header, naming)
        for name in required:
            if not _column(table, name, wanted):
                raise table.error(
                    f'there is no column "{name}" among {table.labels(table.columns)}. '
                    f"The table needs a header with {', '.join(required)}."
                )
        return table

    table = open_table(path, sheet, naming, find, f"the {role}")
    columns = {name: column for name in wanted if (column := _column(table, name, wanted))}
    numeric = {name: column for name, column in columns.items() if name not in text}
    _drop_notes(table, list(numeric.values()))
    table.check_widths()
    values = _numbers(table, numeric, required, decimal)
    scales = {name: _scale(table, name, column) for name, column in numeric.items()}
    _check_scales(table, {name: scale for name, scale in scales.items() if _is_money(name)})
    currencies = {
        code for name in numeric if _is_money(name) for code in currencies_in(numeric[name].heading)
    }
    if len(currencies) > 1:
        table.doubts.append(
            f"the header names {' and '.join(sorted(currencies))}, but no currency was converted."
        )
    unused = [
        column for column in table.columns if column not in columns.values() and table.mostly(column, written)
    ]
    if unused:
        table.repairs.append(
            f"did not use the numbers in {table.labels(unused)}; the columns read are {', '.join(wanted)}."
        )
    cells = {
        name: values[name] * scales[name] if name in numeric else _texts(table, column)
        for name, column in columns.items()
    }
    table.record(notes, role, ", ".join(column.heading for column in columns.values()), None)
    frame = pd.DataFrame(cells, index=[row.number for row in table.rows])
    frame.attrs["multiplied"] = [name for name, scale in scales.items() if scale != 1]
    return frame


def _heads(header: str, name: str) -> bool:
    """Whether a header is the name, but for case, spacing, a plural, brackets, a scale or a currency."""
    bare = [word for word in words(take_scale(unbracketed(header))[1]).split() if not is_currency(word)]
    if bare[:1] in (["total"], ["annual"]):
        del bare[0]
    return any(same_name(typed, name + plural) for typed in (header, " ".join(bare)) for plural in ("", "s"))


def _column(table: InputTable, name: str, wanted: Sequence[str]) -> InputColumn | None:
    found = [
        column
        for column in table.columns
        if _heads(column.name, name)
        and not any(same_name(column.name, other) for other in set(wanted) - {name})
    ]
    if len(found) > 1:
        raise table.error(f'{table.labels(found)} could each be "{name}". Keep one, or add them together.')
    return found[0] if found else None


def _texts(table: InputTable, column: InputColumn) -> list[str]:
    texts = [str(row[column.index]) for row in table.rows]
    table.note_code_page(texts)
    return texts


def _drop_notes(table: InputTable, numeric: Sequence[InputColumn]) -> None:
    """Leave out totals, and the footnotes under the table."""

    def is_total(row: Row) -> bool:
        label = next((cell for cell in row.cells if cell and not written(cell)), "")
        return bool(numeric) and bool(re.fullmatch(r"(grand |sub ?)?totals?|sum|npv|irr", words(label)))

    def is_footnote(row: Row) -> bool:
        lone = len(row.filled) == 1 and any(row[column.index] for column in numeric)
        return is_note(row.filled[0]) or (lone and not is_value(row.filled[0]))

    rows = list(table.rows)
    while rows and (is_footnote(rows[-1]) or is_total(rows[-1])):
        rows.pop()
    rows = [row for row in rows if not is_total(row)]
    used = {row.number for row in rows}
    table.note_skipped(
        [row.number for row in table.rows if row.number not in used and any(map(written, row.cells))]
    )
    if not rows:
        raise table.error("there are no rows of data under the header.")
    table.rows = rows


def _numbers(
    table: InputTable, columns: dict[str, InputColumn], required: Sequence[str], decimal: DecimalMark | None
) -> dict[str, Floats]:
    cells = [row[column.index] for column in columns.values() for row in table.rows]
    rows = table.rows * len(columns)
    names = [name for name in columns for _ in table.rows]
    for index, (cell, row, name) in enumerate(zip(cells, rows, names, strict=True)):
        number = written(cell)
        if name == "year" and len(cell) > 5 and (first := span_start(cell)):
            cells[index] = Stored(first)  # A financial year, such as 2020-21.
        elif re.fullmatch(r"[$€£₹]? ?-|nil", cell, re.I):
            cells[index] = Stored("0")  # As accountants' formats show zero.
        elif not cell or (is_blank(cell) and name not in required and not is_spreadsheet_error(cell)):
            continue
        elif not number or money_scale(number.suffix.strip("*")) != (1, "") or "%" in cell:
            raise table.error(
                f'{name} is "{cell[:40]}", which is not a plain number. Write it out in full.', row
            )
    values = table.numbers(cells, rows, decimal)
    return dict(zip(columns, np.split(values, len(columns)), strict=True)) if columns else {}


def _is_money(name: str) -> bool:
    return not _NOT_MONEY.fullmatch(name)


def _scale(table: InputTable, name: str, column: InputColumn) -> float:
    """The multiplier in the column's header or its row of units."""
    own = "[\\W_]*".join(map(re.escape, words(name).replace(" ", "")))
    extra = re.sub(rf"{own}s?", " ", column.name, count=1, flags=re.I) + f" {column.below}"
    # Elsewhere "m" is a metre.
    scale, unknown = money_scale(extra) if _is_money(name) else (take_scale(extra)[0], "")
    if not is_believable(scale):
        raise table.error(f'"{column.heading[:80]}" multiplies {name} by {scale:g}. Correct the header.')
    if scale != 1:
        table.repairs.append(f'multiplied {name} by {scale:,.12g}, as the header "{column.heading}" says.')
    if unknown:
        table.doubts.append(
            f'"{unknown}" in the header "{column.heading}" was not understood. If it is a multiplier, it '
            "has not been applied: write the amounts in full."
        )
    return scale


def _check_scales(table: InputTable, scales: dict[str, float]) -> None:
    """Warn where a multiplier may have been meant for money columns that do not state one."""
    plain = [name for name, scale in scales.items() if scale == 1]
    if plain and len(plain) < len(scales):
        table.doubts.append(
            f"only some columns of money have a multiplier; {', '.join(plain)} was read as it stands."
        )
    elif plain:
        footnotes = {
            row.number: " ".join(row.cells) for row in table.grid.rows if row.number > table.rows[-1].number
        }
        for number, line in (table.preamble | table.grid.comments | footnotes).items():
            if _MULTIPLIER.search(line):
                table.doubts.append(
                    f'row {number} says "{line[:80]}", but the amounts were read as they stand. To apply a '
                    f'multiplier, put it in the header, as in "{plain[0]} (million)".'
                )

"""The cells of a record as numbers: flags, and codes for missing values."""

import re
from collections.abc import Sequence

import numpy as np

from ...models.arrays import Floats
from ..figures import first_few, plural
from .cells import is_spreadsheet_error, quoted, words
from .dating import Entries
from .header import is_blank
from .numbers import suffix_of
from .options import DecimalMark
from .table import InputColumn, InputTable
from .units import parse_unit

_ZERO = re.compile(r"dry|nil|zfl|no flow|t|tr|trace")
_QUALIFIER = re.compile(r"[*†‡]+|[AEPRep]|est\.?")


def record_values(
    table: InputTable,
    entries: Entries,
    value: InputColumn | None,
    decimal: DecimalMark | None,
    declared_codes: Sequence[float],
) -> Floats:
    """NaN where a value is missing."""
    values = table.numbers(entries.cells, entries.rows, decimal)
    missing: dict[int, str] = {}
    zeros, qualified = {}, {}
    is_number = np.isfinite(values).tolist()
    for index, cell in enumerate(entries.cells):
        if is_number[index]:
            suffix = suffix_of(cell)
            if suffix and _QUALIFIER.fullmatch(suffix):
                qualified[index] = suffix
            elif suffix and not parse_unit(suffix):
                raise table.error(f'"{cell}" is not a plain number. Correct it.', entries.rows[index])
        elif _ZERO.fullmatch(words(cell)):
            values[index], zeros[index] = 0, cell
        elif re.search(r"\d|^[-+]?inf|∞", cell, re.I) and not is_spreadsheet_error(cell):
            raise table.error(
                f'"{cell[:40]}" is not a number. Correct it, or leave it blank.', entries.rows[index]
            )
        elif not is_blank(cell) or is_spreadsheet_error(cell):
            missing[index] = cell
    missing |= {index: entries.cells[index] for index in _codes(values, declared_codes)}
    flags = table.columns[value.index + 1 :][:1] if value else []
    if flags and flags[0].role == "flag":
        for index, row in enumerate(entries.rows):
            if row[flags[0].index].lower() in ("m", "missing") and np.isfinite(values[index]):
                missing[index] = row[flags[0].index]
    values[list(missing)] = np.nan
    for found, action in ((missing, "as missing"), (zeros, "as zero"), (qualified, "at face value")):
        if found:
            marked = quoted(list(dict.fromkeys(found.values())), 4)
            rows = first_few(sorted({entries.rows[index].number for index in found}), 5)
            table.repairs.append(f"took {plural(len(found), 'value')} marked {marked} {action} (row {rows}).")
    if np.isnan(values).all():
        where = f"the column {table.labels([value])}" if value else "the table"
        raise table.error(f"{where} holds no numbers.")
    return values


def _codes(values: Floats, declared: Sequence[float]) -> list[int]:
    """The codes for no value: -99, -999.9 and the like, or 9999 where no real value comes near it."""
    distinct = np.unique(values[np.isfinite(values)])
    nines = [
        value
        for value in distinct[np.abs(distinct) >= 99].tolist()
        if re.fullmatch(r"-?99+(\.9+)?", f"{value:.12g}")
    ]
    highest = max(np.setdiff1d(distinct, nines)[-1:], default=np.inf)
    codes = [value for value in nines if value < 0 or (value >= 999 and value > 2 * highest)]
    return [int(index) for index in np.flatnonzero(np.isin(values, [*codes, *declared]))]

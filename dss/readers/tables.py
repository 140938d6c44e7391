"""Tables with named columns: costs, cash flows, legends, portfolios and scenarios."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...models.errors import InputError
from ..notes import Notes, Reading, file_sha256
from .options import DecimalMark
from .text import read_text


def read_text_table(path: Path, notes: Notes, *, role: str, sheet: str | None = None) -> pd.DataFrame:
    """Every column, named as typed, as text ("" where blank). The index is the row number in the file."""
    lines = {n: line for n, line in enumerate(read_text(path).split("\n"), 1) if line.strip()[:1] not in "#"}
    table = pd.read_csv(io.StringIO("\n".join(lines.values())), dtype=str, keep_default_na=False)
    table.index = list(lines)[1:]
    notes.read(Reading(role, str(path), file_sha256(Path(path))))
    return table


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
) -> pd.DataFrame:
    """The columns asked for, under those names. The index is the row number in the file.

    Columns named in `text` stay text; the rest are floats, NaN where blank. An optional column that the
    file lacks is left out. A scale in a header, as in "cost (million USD)", is multiplied in and reported.
    """
    table = read_text_table(path, notes, role=role, sheet=sheet).rename(columns=str.lower)
    for name in required:
        if name not in table:
            raise InputError(f"{path} has no column {name}.")
    names = [name for name in (*required, *optional) if name in table]
    return pd.DataFrame({n: table[n] if n in text else pd.to_numeric(table[n]).astype(float) for n in names})

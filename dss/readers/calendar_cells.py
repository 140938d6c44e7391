"""A year, a month, a day or a third of a month in a cell of its own."""

import re
from collections.abc import Callable

from .cells import MONTHS, words

_THIRDS = (
    r"d? ?(1|i)(st)?|0?1 (to )?10",
    r"d? ?(2|ii)(nd)?|11 (to )?20",
    r"d? ?(3|iii)(rd)?|21 (to )?(\d\d|end)",
)


def whole_number(cell: str, highest: int) -> int | None:
    match = re.fullmatch(r"(\d{1,3})(?:[.,]0*)?", cell)
    return int(match[1]) if match and 1 <= int(match[1]) <= highest else None


def year_in(cell: str) -> int | None:
    """The year, or the first year of a span such as 1990-91."""
    if (first := span_start(cell)) is not None:
        return first
    match = re.fullmatch(r"(?:WY ?)?([12][, ]?\d{3}|\d\d?)(?:[.,]0*)?\*?", cell)
    return int(re.sub(r"\D", "", match[1])) if match else None


def span_start(cell: str) -> int | None:
    # A spreadsheet turns 2001-02 into the first of February.
    match = re.fullmatch(r"([12]\d{3}|\d\d(?=.\d\d$)) ?[-/] ?(\d{4}|\d\d)(?:-01)?\*?", cell)
    return int(match[1]) if match and (int(match[2]) - int(match[1])) % 100 == 1 else None


def _month(cell: str) -> int | None:
    return MONTHS.get(words(cell)) or whole_number(cell, 12)


def third_in(cell: str) -> int | None:
    return next((n for n, pattern in enumerate(_THIRDS, 1) if re.fullmatch(pattern, words(cell))), None)


PARSERS: dict[str, Callable[[str], int | None]] = {
    "year": year_in,
    "month": _month,
    "day": lambda cell: whole_number(cell, 31),
    "dekad": lambda cell: third_in(cell) or whole_number(cell, 36),
    "day of the year": lambda cell: whole_number(cell, 366),
}

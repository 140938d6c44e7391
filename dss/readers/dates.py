"""Dates. The order of day, month and year is settled from a whole column, never row by row."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from .cells import MONTHS, Stored, words
from .clocks import split_clock
from .options import DateOrder

Days = NDArray[np.datetime64]
Parts = tuple[int, int, int]
"""Year, month and day. A date that names only a month has day 1."""

DATE_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_NUMBER = re.compile(r"\d*+([.,]\d*)?")
_NUMERIC = re.compile(r"(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?")
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b", re.I)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class DateError(Exception):
    """The cell at `index` is no date, or the column fits each of several `date_orders`."""

    def __init__(self, index: int, date_orders: Sequence[str] = ()) -> None:
        self.index, self.date_orders = index, date_orders


def looks_like_date(cell: str) -> bool:
    """Whether a cell is a date and could not be an ordinary number."""
    return not _NUMBER.fullmatch(cell) and bool(readings(cell))


def readings(cell: str) -> dict[DateOrder, Parts]:
    """What the cell means in each order that makes it a date. Two-digit years are left as they are."""
    return _readings(split_clock(cell)[0].rstrip("*")) if len(cell) < 50 else {}


@lru_cache(maxsize=65536)
def _readings(text: str) -> dict[DateOrder, Parts]:
    found: dict[DateOrder, Parts]
    numeric = _NUMERIC.fullmatch(text)
    if numeric and len(numeric[1]) < 3 and len(numeric[4]) in (2, 4):
        a, b, c = int(numeric[1]), int(numeric[3]), int(numeric[4])
        found = {"dmy": (c, b, a), "mdy": (c, a, b), "ymd": (a, b, c)}
    elif named := re.fullmatch(r"(\d\d?)[-/ .]*([^\W\d]+)[-/ .,]*(\d\d)", text):
        a, month, c = int(named[1]), MONTHS.get(words(named[2]), 0), int(named[3])
        found = dict.fromkeys(DATE_ORDERS, (c, month, a))
    else:
        parts = _plain_parts(text)
        found = dict.fromkeys(DATE_ORDERS, parts) if parts else {}
    return {order: parts for order, parts in found.items() if _exists(parts)}


def _plain_parts(text: str) -> Parts | None:
    """The forms that can be read only one way."""
    match = re.fullmatch(r"(\d{4})([-/. ]?)(\d\d?)\2(\d\d?)", text)
    if match and (match[2] or len(text) == 8):
        return int(match[1]), int(match[3]), int(match[4]) or 1  # GRDC writes day 00 for a month.
    if match := re.fullmatch(r"(\d{4})(?:[-/M](\d\d?)|\.?(\d\d))", text):
        return int(match[1]), int(match[2] or match[3]), 1
    if match := re.fullmatch(r"(\d\d?)(?:[-/.](\d{4})|/(\d\d))", text):
        return int(match[2] or match[3]), int(match[1]), 1
    if match := re.fullmatch(r"(\d{3,5})(?:[.,]\d+)?", text):
        day = _EXCEL_EPOCH + datetime.timedelta(int(match[1]))
        return day.year, day.month, day.day
    tokens = re.findall(r"\d+|[^\W\d]+", words(re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text))))
    names = [token for token in tokens if not token.isdecimal()]
    digits = [token for token in tokens if token.isdecimal()]
    if len(names) != 1 or names[0] not in MONTHS or len(digits) not in (1, 2):
        return None
    if len(digits) == 1 and tokens[0].isdecimal() and int(digits[0]) <= 31:
        return None  # A day with no year, such as 05-Jan.
    year, *rest = digits if len(digits[0]) == 4 else digits[::-1]
    if len(year) not in (2, 4):
        return None
    return int(year), MONTHS[names[0]], int(rest[0]) if rest else 1


def _exists(parts: Parts) -> bool:
    year, month, day = parts
    try:
        datetime.date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        return False
    return year < 100 or 1000 <= year < 3000


def full_years(years: Sequence[int]) -> list[int]:
    """Two-digit years run on from row to row, and end in the latest century that is not in the future."""
    if not years or min(years) >= 100:
        return list(years)
    anchor = next((index for index, year in enumerate(years) if year >= 100), None)
    run = [years[0] % 100]
    for before, year in pairwise(years):
        run.append(run[-1] + (year - before + 50) % 100 - 50)
    if anchor is None:
        shift = (datetime.date.today().year - max(run)) // 100 * 100
    else:
        shift = years[anchor] - run[anchor]
    return [year if year >= 100 else ran + shift for year, ran in zip(years, run, strict=True)]


def to_days(parts: Sequence[Parts]) -> Days:
    """A day past the end of its month comes back as NaT."""
    years, months, days = zip(*parts, strict=True)
    month = ((np.array(full_years(years)) - 1970) * 12 + np.array(months) - 1).astype("datetime64[M]")
    dates: Days = month.astype("datetime64[D]") + (np.array(days) - 1).astype("timedelta64[D]")
    dates[dates.astype("datetime64[M]") != month] = np.datetime64("NaT", "D")
    return dates


def settle_order(cells: Sequence[str], chosen: DateOrder | None) -> tuple[list[Parts], DateOrder | None]:
    """The dates of a column, and their order where it made a difference."""
    meanings = [readings(cell) for cell in cells]
    allowed = (chosen,) if chosen else DATE_ORDERS
    fitting = [order for order in allowed if all(order in meaning for meaning in meanings)]
    if not fitting:
        likely = max(allowed, key=lambda order: sum(order in meaning for meaning in meanings))
        raise DateError(next(index for index, meaning in enumerate(meanings) if likely not in meaning))
    columns = {order: [meaning[order] for meaning in meanings] for order in fitting}
    first = columns[fitting[0]]
    if all(column == first for column in columns.values()):
        plain = all(
            len(meaning) == len(DATE_ORDERS) and len(set(meaning.values())) == 1 for meaning in meanings
        )
        return first, None if plain else fitting[0]
    scores = {order: _regularity(to_days(column)) for order, column in columns.items()}
    close = [order for order in fitting if scores[order] >= max(scores.values()) / 3]
    if len(close) > 1:
        one, other = columns[close[0]], columns[close[1]]
        raise DateError(next((i for i in range(len(one)) if one[i] != other[i]), 0), close)
    return columns[close[0]], close[0]


def _regularity(days: Days) -> float:
    """How fully the dates fill their span, at their usual step. The wrong order leaves most of it empty."""
    steps = np.diff(np.unique(days[~np.isnat(days)])).astype(float)
    if not len(steps):
        return 0.0
    usual = np.median(steps)
    in_step = np.mean(np.abs(np.diff(days).astype(float)) <= 1.2 * usual)
    return float(min(usual, 31) * len(steps) / steps.sum() * (0.1 + in_step))


def half_converted(cells: Sequence[str], days: Days) -> int | None:
    """Where a column turns back on itself because a spreadsheet swapped day and month in some dates."""
    converted = [isinstance(cell, Stored) or bool(re.match(r"\d{4}-", cell)) for cell in cells]
    if all(converted) or not any(converted):
        return None
    steps = np.diff(days).astype(float)
    against = np.flatnonzero(steps * np.sign(np.median(steps)) < 0)
    return int(against[0]) + 1 if len(against) else None

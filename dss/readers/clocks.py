"""The time of day, after a date or in a cell of its own."""

import re
from functools import lru_cache
from typing import NamedTuple

DAY_S = 86_400

_CLOCK = re.compile(
    r"(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,]\d+)?)? ?(?P<half>[AP]M)?"
    r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?",
    re.I,
)
_STAMPS = (
    re.compile(r"(.*?[\d.])[T ,]+(\d\d?:\d\d.*)", re.I),
    # 20010131/1200 and 200101311200, as databases write them.
    re.compile(r"([12]\d{7})[/T ]?(\d{4}(?:\d\d)?Z?)"),
    # 31JAN2001 2400, as HEC-DSS does.
    re.compile(r"(\d\d? ?[a-z]{3} ?\d{4}),? (\d{4})", re.I),
)
_SERIAL = re.compile(r"(\d{5})[.,](\d+)")


class Clock(NamedTuple):
    seconds: int
    """Since the day began. 24:00 is the end of its own day."""
    is_utc: bool = False


@lru_cache(maxsize=4096)
def clock_in(cell: str) -> Clock | None:
    match = _CLOCK.fullmatch(cell)
    if not match:
        return None
    hour, minute = int(match["hour"]), int(match["minute"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    seconds = 3600 * hour + 60 * minute + int(match["second"] or 0)
    if minute >= 60 or seconds > DAY_S:
        return None
    return Clock(seconds, bool(match["zone"]) and not re.search("[1-9]", match["zone"]))


def split_clock(cell: str) -> tuple[str, Clock | None]:
    """A cell without its time of day, and that time."""
    if len(cell) > 10:
        for stamp in _STAMPS:
            if (match := stamp.fullmatch(cell)) and (clock := clock_in(match[2])):
                return match[1], clock
    if match := _SERIAL.fullmatch(cell):
        return match[1], Clock(60 * round(float(f"0.{match[2]}") * DAY_S / 60))
    return cell, None

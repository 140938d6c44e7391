"""Numbers as people read them."""

import calendar
import json
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, TypeGuard

WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
TYPESET = {"km2": "km²", "Mm3": "million m³", "m3": "m³", "m2": "m²", "CO2e": "CO₂e"}
UNIT_PATTERN = rf"({'|'.join(TYPESET)})\b"


def known(value: float | None) -> TypeGuard[float]:
    return value is not None and not math.isnan(value)


def figure(value: float | None, like: float | None = None, digits: int = 3) -> str:
    """With `digits` significant figures, or with as many decimals as `like` would then have."""
    if not known(value):
        return "-"
    size = abs(like if known(like) and like else value)
    decimals = min(max(digits - 1 - math.floor(math.log10(size)), 0), 8) if size else 0
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def power(mw: float) -> str:
    return f"{figure(mw * 1000)} kW" if 0 < abs(mw) < 1 else f"{figure(mw)} MW"


def energy(gwh: float) -> str:
    return f"{figure(gwh * 1000)} MWh" if 0 < abs(gwh) < 1 else f"{figure(gwh, digits=4)} GWh"


def percent(share: float | None, decimals: int = 0) -> str:
    return f"{share:.{decimals}%}" if known(share) else "-"


def chance(share: float | None) -> str:
    """A probability, never rounded to certainty."""
    if share is not None and 0 < min(share, 1 - share) < 0.005:
        return "under 1%" if share < 0.5 else "over 99%"
    return percent(share)


def magnitude(value: float) -> tuple[float, str]:
    return next(((size, word) for size, word in WORDS if abs(value) >= 0.9995 * size), (1.0, ""))


def money(value: float | None, currency: str | None = None) -> str:
    """A sum in plain currency units, as "4.25 billion INR". Also for the price of a kWh."""
    if not known(value):
        return "not known"
    size, word = magnitude(value)
    return " ".join(part for part in (figure(value / size), word, currency) if part)


def plural(count: float, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,.0f} {noun}s"


def listed(words: Sequence[str]) -> str:
    """As "May, June and July"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def first_few(items: Sequence[object], most: int = 8) -> str:
    """As "3, 7, 12 and 40 more"."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def month_and_year(month: str) -> str:
    """From "2001-05" to "May 2001"."""
    year, number = month.rsplit("-", 1)
    return f"{calendar.month_name[int(number)]} {year}"


def capitalised(text: str) -> str:
    """Unlike str.capitalize, it leaves NPV and O&M as they are."""
    return text[:1].upper() + text[1:]


def as_typed(value: Any) -> str:
    """A value of a study's key, much as its user wrote it."""
    if value is None:
        return "-"
    if isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, float):
        if abs(value) >= 1e6:
            return f"{value:,.0f}"
        typed = f"{value:.9g}"
        return typed if float(typed) == value else f"{value:.6g}"
    if isinstance(value, list):
        return ", ".join(
            f"[{as_typed(item)}]" if isinstance(item, list) else as_typed(item) for item in value
        )
    if isinstance(value, dict):
        return "; ".join(f"{key}: {as_typed(item)}" for key, item in value.items())
    return str(value)


def typeset_unit(unit: str) -> str:
    """A unit in ASCII, as a printer would set it."""
    return re.sub(rf"\b{UNIT_PATTERN}", lambda found: TYPESET[found[0]], unit)


def typeset(sentence: str) -> str:
    """The same for the units in a sentence. Only those after a number change, so that keys stay as typed."""
    return re.sub(rf"(?:(?<=\d )|(?<=\d t )){UNIT_PATTERN}", lambda found: TYPESET[found[0]], sentence)


def rounded(value: float, direction: Callable[[float], int], digits: int = 3) -> float:
    """A value above zero, to `digits` significant figures, by `math.ceil` or `math.floor`."""
    last_digit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return direction(value / last_digit) * last_digit


def without_figures(text: str) -> str:
    """To tell whether two sentences differ only in their numbers."""
    return re.sub(r"\d[\d,.]*", "#", text)

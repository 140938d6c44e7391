"""Currencies and multipliers in the headers of money columns."""

import re

from .cells import words
from .units import take_scale

_CODES = (
    "usd|eur|gbp|inr|npr|lkr|pkr|bdt|btn|cny|rmb|jpy|krw|idr|php|vnd|thb|myr|aud|nzd|cad|chf|nok|sek|try|rub|"
    "brl|cop|pen|clp|ars|mxn|zar|kes|etb|ugx|tzs|ngn|egp|rs|us"
)
_LETTERS = {"k": 1e3, "m": 1e6, "mm": 1e6, "b": 1e9}
_CURRENCY = re.compile(rf"(k|mm?|b)?(?:{_CODES}|dollars?|euros?|rupees?|pounds?)(k|mm?|b)?|(k|mm?|b)")
_FILLER = re.compile(r"in|of|x|per|a|years?|yr|annum|annual|total|real|nominal|constant|prices?|(19|20)\d\d")


def is_currency(word: str) -> bool:
    """Whether a word can follow a money column's name without changing what the column is."""
    return bool(_CURRENCY.fullmatch(word)) or word in ("in", "x")


def currencies_in(text: str) -> set[str]:
    """The three-letter codes in a text."""
    return {word.upper() for word in words(text).split() if len(word) == 3 and word in _CODES.split("|")}


def money_scale(text: str) -> tuple[float, str]:
    """The multiplier in a text such as "million USD", "k€" or "$'000", and the words not understood."""
    scale, rest = take_scale(text)
    unknown = []
    # What follows "per" is a quantity, in which m is a metre.
    for word in words(re.split(r"/|\bper\b", rest)[0]).split():
        if match := _CURRENCY.fullmatch(word):
            scale *= _LETTERS.get(match[1] or match[2] or match[3], 1)
        elif not _FILLER.fullmatch(word):
            unknown.append(word)
    return scale, " ".join(unknown)

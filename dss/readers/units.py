"""Units, as named by the user or written in a header.

Factors lead to m, km2 and Mm3. The foot is the international foot of 0.3048 m.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from ...models.units import DAYS_PER_YEAR, FOOT_M
from .cells import tidy, unaccented
from .clocks import DAY_S

Kind = Literal["length", "area", "volume"]

_ACRE_KM2 = 43_560 * FOOT_M**2 / 1e6
_CUBIC_FOOT_MCM = FOOT_M**3 / 1e6
_ACRE_FOOT_MCM = _ACRE_KM2 * FOOT_M


@dataclass(frozen=True)
class Unit:
    name: str
    kind: Kind
    factor: float
    per: Literal["day", "month"] | None = None
    """Set for a rate, whose factor then gives the amount in that time."""

    def agrees_with(self, other: "Unit") -> bool:
        same_time = (self.per == "day") == (other.per == "day")
        return self.kind == other.kind and same_time and abs(self.factor / other.factor - 1) < 1e-6


_M = r"(?:m|met(?:er|re|ro)s?)"
_FT = r"(?:ft|feet|foot)"
_CUBIC, _SQUARE = r"cu(?:bic|b)? ?", r"sq(?:uare)? ?"
_KM = rf"k(?:ilo)?{_M}s?"
_DATUM = (
    r"(?:(?:above|a) )?(?:(?:m ?)?s ?l|a ?m? ?s ?l|(?:mean )?sea level|datum|s ?n ?m|s ?l ?m|n ?p ?m|o ?h"
    r"|u ?(?:a|m|nh?n)|a?od|ahd|ngf|nap|nh?n|(?:navd|ngvd|egm|wgs) ?\d*)"
)
_BASES = {
    r"m3s(?: 1)?|cumecs?|cms": Unit("m3/s", "volume", DAY_S / 1e6, "day"),
    r"cfs|cusecs?|ft3s|second feet": Unit("cfs", "volume", DAY_S * _CUBIC_FOOT_MCM, "day"),
    r"kcfs": Unit("1,000 cfs", "volume", 1000 * DAY_S * _CUBIC_FOOT_MCM, "day"),
    r"lps": Unit("l/s", "volume", DAY_S / 1e9, "day"),
    r"mld": Unit("Ml/day", "volume", 1e-3, "day"),
    r"(?:cumecs?|m3/s) ?days?": Unit("cumec-days", "volume", DAY_S / 1e6),
    r"(?:cusecs?|cfs) ?days?": Unit("cfs-days", "volume", DAY_S * _CUBIC_FOOT_MCM),
    rf"mcm|m ?m ?3|hm ?3|m ?cu ?m|m {_CUBIC}{_M}": Unit("Mm3", "volume", 1),
    rf"bcm|km ?3|{_CUBIC}{_KM}": Unit("km3", "volume", 1000),
    r"dam ?3": Unit("1,000 m3", "volume", 1e-3),
    rf"m ?3|{_CUBIC}{_M}|{_M} cub(?:ico|e)s?": Unit("m3", "volume", 1e-6),
    rf"ft ?3|cft|{_CUBIC}{_FT}": Unit("ft3", "volume", _CUBIC_FOOT_MCM),
    r"m ?c ?ft|mcf": Unit("million ft3", "volume", 1e6 * _CUBIC_FOOT_MCM),
    r"tmc(?: ?ft)?": Unit("TMC", "volume", 1e9 * _CUBIC_FOOT_MCM),
    rf"af|ac(?:res?)? ?{_FT}": Unit("acre-ft", "volume", _ACRE_FOOT_MCM),
    r"kaf|taf": Unit("1,000 acre-ft", "volume", 1e3 * _ACRE_FOOT_MCM),
    r"maf": Unit("million acre-ft", "volume", 1e6 * _ACRE_FOOT_MCM),
    rf"(?:ha|hectares?) ?{_M}": Unit("ha-m", "volume", 0.01),
    r"l(?= ?/| per | s\b)|lit(?:er|re)s?": Unit("l", "volume", 1e-9),
    r"ml|megalit(?:er|re)s?": Unit("Ml", "volume", 1e-3),
    r"gl|gigalit(?:er|re)s?": Unit("Gl", "volume", 1),
    rf"km ?2|{_SQUARE}{_KM}|m ?m ?2|m ?{_SQUARE}{_M}": Unit("km2", "area", 1),
    rf"m ?2|{_SQUARE}{_M}": Unit("m2", "area", 1e-6),
    r"ha|hectares?": Unit("ha", "area", 0.01),
    r"acres?|ac": Unit("acres", "area", _ACRE_KM2),
    rf"mi ?2|{_SQUARE}mi(?:les?)?": Unit("mi2", "area", 640 * _ACRE_KM2),
    rf"m ?{_SQUARE}{_FT}|m ?ft ?2": Unit("million ft2", "area", FOOT_M**2),
    rf"ft ?2|{_SQUARE}{_FT}": Unit("ft2", "area", FOOT_M**2 / 1e6),
    # A kilogram of water on a square metre is a millimetre deep.
    rf"mm|mill?i{_M}|kg(?: ?/ ?| )?m ?2": Unit("mm", "length", 1e-3),
    rf"cm|centi{_M}": Unit("cm", "length", 1e-2),
    r"pulgadas?|polegadas?|pouces?": Unit("inches", "length", 0.0254),
    r"inch(?:es)?|(?:^|(?<=[(\[])|(?<=rain )|(?<=fall )|(?<=cip )|(?<=prcp ))in(?= ?$| ?[)\]/])": Unit(
        "inches", "length", 0.0254
    ),
    rf"{_M}(?: {_DATUM})?|ma?m?sl|msnm|maod|mahd": Unit("m", "length", 1),
    rf"{_FT}(?: {_DATUM})?": Unit("ft", "length", FOOT_M),
}
_LETTER = "a-z\u00df-\u024f"
_BASE = re.compile(rf"(?<![{_LETTER}])(?:{'|'.join(f'({pattern})' for pattern in _BASES)})(?![{_LETTER}0-9])")
_TIMES = {
    "s|sec|second|seg|segundo": DAY_S,
    "h|hr|hour": 24.0,
    "d|day|dia|j|jour|tag": 1.0,
    "y|yr|year|a|annum": 1 / DAYS_PER_YEAR,
    "mo|mon|month|mes|mois|monat": None,
}
_TIME = "|".join(_TIMES)
_PER = rf"(?: ?/ ?| ?\b(?:per|por|par|pro) )(?P<time>{_TIME})\b(?: 1\b)?"
# As in "m3 s-1", whose minus sign is gone by now.
_PER_TIME = re.compile(rf"{_PER}| (?P<power>(?:s|sec|d|day)(?=\b|1\b)|(?:{_TIME})(?= 1\b))(?: ?1\b)?")
_SCALE_WORDS = {
    r"hundredths?": 1e-2,
    r"tenths?": 1e-1,
    r"hundreds?": 1e2,
    r"thousands?|thous|ths?|tsd|tausend|miles(?= de\b)|milhares|milliers?|'?000'?s?": 1e3,
    r"lakhs?|lacs?": 1e5,
    r"millions?|millones|millionen|milhoes|milioni|mill|mio|mln|mn": 1e6,
    r"crores?|cr": 1e7,
    r"billions?|bn|bln|mrd|milliards?": 1e9,
    r"trillions?": 1e12,
    "百": 1e2,
    "千": 1e3,
    "万|萬": 1e4,
    "亿|億": 1e8,
}
_SCALE = re.compile(
    rf"(?<![{_LETTER}\d,.])(?:{'|'.join(f'({pattern})' for pattern in _SCALE_WORDS)}"
    r"|x? ?(?:10 ?(?:\^|\*\*) ?|1e\+?)(?P<power>-?\d\d?)"
    rf"|x? ?(?P<round>1(?:,?0){{2,12}}|1(?: 000){{1,4}}|0\.0{{0,12}}1)s?(?![,.]\d))(?![{_LETTER}\d])"
)
_OTHER_PIECE = re.compile(
    rf"(?P<per>{_PER})|(?P<bracket>[][(){{}}【】])|(?P<number>\d+(?:[.,]\d+)*)"
    r"|(?P<pause>[,;:=|/\t])|(?P<stop>\n)|(?P<word>[^][(){}【】\s,;:=|/*#]+)"
)
LONGEST_TEXT = 2000
"""Characters. No header or title that gives a unit is longer."""


@dataclass(frozen=True)
class Piece:
    """A unit, a multiplier, a word or a mark in a header or a title."""

    sort: str
    """unit, scale, per (as in "per day"), number, word, pause (a comma, colon or dash) or stop."""
    text: str
    bracket: int = 0
    """Which of the text's pairs of brackets it is in, counted from 1."""
    unit: Unit | None = None
    scale: float = 1.0


def _punctuated(text: str) -> str:
    """In one spelling, with a tab for a dash between words and a line feed for a full stop."""
    text = unaccented(tidy(text)).lower().replace("\u00d7", "x").replace("\u00b7", " ")
    text = re.sub(r"(?<=[a-z])(\^|\*\*)(?=[-23])", "", text).replace(" - ", "\t").replace(". ", "\n")
    text = re.sub(r"_|(?<!\^)(?<!1e)-|(?<!\d)\.|\.(?!\d)", " ", re.sub(r'"([^"]*)"', r" \1 ", text))
    return re.sub(r"\s+", lambda spaces: min(spaces[0]), text).strip()


def _spaced(text: str) -> str:
    return text.replace("\t", " ").replace("\n", " ")


def _scale_of(match: re.Match[str]) -> float:
    if match["power"]:
        return 10.0 ** int(match["power"])
    if match["round"]:
        return float(re.sub("[, ]", "", match["round"]))
    return next(size for size, hit in zip(_SCALE_WORDS.values(), match.groups(), strict=False) if hit)


def take_scale(text: str) -> tuple[float, str]:
    """The multiplier that a text states, as in "million" or "x 1000", and the text without it."""
    text = _spaced(_punctuated(text))
    scale = math.prod(map(_scale_of, _SCALE.finditer(text)), start=1.0)
    return scale, " ".join(_SCALE.sub(" ", text).split())


def per_time(unit: Unit, time: str) -> Unit:
    """The rate of so much a second, an hour, a day, a month or a year."""
    times_a_day = next(count for names, count in _TIMES.items() if time in names.split("|"))
    if times_a_day is None:
        return Unit(f"{unit.name}/month", unit.kind, unit.factor, "month")
    return Unit(f"{unit.name}/{time}", unit.kind, unit.factor * times_a_day, "day")


def is_believable(scale: float) -> bool:
    return 1e-12 <= scale <= 1e12


def scaled(unit: Unit, scale: float) -> Unit:
    if scale == 1:
        return unit
    return Unit(f"{scale:,.12g} {unit.name}", unit.kind, unit.factor * scale, unit.per)


@lru_cache(maxsize=4096)
def pieces_of(text: str) -> tuple[Piece, ...]:
    """Every part of a text, in order. Nothing that could bear on a unit is dropped."""
    if len(text) > LONGEST_TEXT:
        return (Piece("word", text[:40]),)
    marked = _punctuated(text)
    plain, found, end = _spaced(marked), [], 0
    while match := _BASE.search(plain, end):
        found += _between_units(marked[end : match.start()])
        unit, end = list(_BASES.values())[(match.lastindex or 1) - 1], match.end()
        if not unit.per and (per := _PER_TIME.match(plain, end)):
            unit, end = per_time(unit, per["time"] or per["power"]), per.end()
        found.append(Piece("unit", plain[match.start() : end], unit=unit))
    found += _between_units(marked[end:])
    pieces, depth, count = [], 0, 0
    for piece in found:
        if piece.sort != "bracket":
            pieces.append(replace(piece, bracket=count if depth else 0))
        elif piece.text in "([{【":
            count += depth == 0
            depth += 1
        else:
            depth = max(depth - 1, 0)
    return tuple(pieces)


def _between_units(text: str) -> list[Piece]:
    pieces, end = [], 0
    for scale in (*_SCALE.finditer(_spaced(text)), None):
        for match in _OTHER_PIECE.finditer(text[end : scale.start() if scale else None]):
            pieces.append(Piece(str(match.lastgroup), match["time"] or match[0]))
        if scale:
            pieces.append(Piece("scale", scale[0].strip(), scale=_scale_of(scale)))
            end = scale.end()
    return pieces


def parse_unit(text: str) -> Unit | None:
    """The unit that a text is, with nothing else in it."""
    pieces = [piece for piece in pieces_of(text) if piece.text not in ("of", "de", ",", "\t", "\n")]
    units = [piece.unit for piece in pieces if piece.unit]
    if len(units) != 1 or any(piece.sort not in ("unit", "scale") for piece in pieces):
        return None
    scale = math.prod(piece.scale for piece in pieces)
    return scaled(units[0], scale) if is_believable(scale) else None


def without_unit(name: str, kind: Kind) -> str:
    """A column's name without a unit at its end: "Forest (ha)" gives "Forest"."""
    for cut in re.finditer(r"[\s_,]*[(\[]|[\s_,]+(?:in[ _])?", name[:200]):
        unit = parse_unit(name[cut.end() :])
        if cut.start() and unit and unit.kind == kind:
            return name[: cut.start()]
    return name

"""What a header or a title says of a unit.

No list of multipliers can hold every language, so the burden of proof runs the other way: each word in a
unit's brackets, or next to a unit that has none, must be understood. Words further off are names.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from .cells import tidy, words
from .quantities import is_plain, is_quantity
from .units import LONGEST_TEXT, Kind, Piece, Unit, is_believable, parse_unit, per_time, pieces_of, scaled

_LINKS = {"of", "de", "d", "di"}
_LEADS = {"in", "en", "em", "unit", "units", "einheit", "unidad", "unidades", "unidade", "unite", "单位"}
_PLACES = {"at", "near", "nr", "below", "above", "bei", "gauge", "gage", "station", "site", "no"}
_ENDS = _PLACES | {"for", "from", "by", "on", "during", "between", "and", "with", "as"}
_VAGUE = {"k", "m", "mm", "x", "mil", "miles", "mille", "10", "103", "106", "109"}
"""Each may be a multiplier: "mil" is a thousand in Lisbon and a million in Prague, and 106 may be 10^6."""
_ALSO_A_NAME = re.compile(r"mill|mio|mn|cr|lacs?|ths?|hundred|tenth|1[, 0]+|[百千万萬亿億]")
_OFTEN_SCALED = re.compile(r"(m[23]|ft[23]|ha|ha-m|acres|acre-ft|l)(/[^s].*)?")
"""Small units. Even outside their brackets, a stray word is likelier a multiplier than a name."""
_YEAR = re.compile(r"(1[89]|20)\d\d")
_ARITHMETIC = {"divided", "multiplied", "multiply", "divide"}
_FACTOR = re.compile(r"\b((scale|scaling|multiplying)[ _]factor|multiplier)\W{1,9}(?!1(\.0*)?$)\d", re.I)


@dataclass(frozen=True)
class Statement:
    """A text that gives a unit, or seems to."""

    text: str
    unit: Unit | None
    """None where it cannot be trusted."""
    doubt: str = ""
    """Why not, as a clause for a message."""
    kinds: frozenset[Kind] = frozenset()
    """Of the units that it mentions, whether understood or not."""
    has_subject: bool = True
    """False for a title that does not say what its unit is the unit of."""
    maybe_scaled: tuple[Unit, ...] = ()
    """The units that have an unknown word where a multiplier would stand."""


@dataclass
class _Phrase:
    """A unit and what was found beside it."""

    unit: Unit
    scale: float = 1.0
    unknown: list[int] = field(default_factory=list)
    used: set[int] = field(default_factory=set)


def in_heading(text: str, *kinds: Kind, any_name: bool = False) -> Statement | None:
    """What a column's heading says of a unit of these kinds.

    With `any_name`, the words before a unit with no brackets are a name, as in "dense_forest_ha".
    """
    pieces = pieces_of(text)
    found = [index for index, piece in enumerate(pieces) if piece.unit and piece.unit.kind in kinds]
    if any(pieces[index].bracket for index in found):
        # "Foot Bridge (cfs)" is not in feet.
        found = [index for index in found if pieces[index].bracket or _kind(pieces[index]) != "length"]
    return _statement(text, pieces, found, any_name) if found else None


def in_title(text: str, about: re.Pattern[str], *kinds: Kind) -> Statement | None:
    """What a title or a note says of the unit of the quantity that `about` names."""
    pieces = pieces_of(text)
    if any(piece.text in ("converted", "originally") for piece in pieces):
        return None
    found, has_subject = [], not has_unknown_words(text)
    for index, piece in enumerate(pieces):
        if not piece.unit or piece.unit.kind not in kinds or _has_own_value(pieces, index):
            continue
        subjects = _subjects(pieces, index)
        ours = [word for word in subjects if about.search(word)]
        if subjects and not ours:
            continue
        if piece.unit.name in ("m", "ft") and (not ours or ours != subjects):
            continue  # A height, most likely.
        found.append(index)
        has_subject = has_subject or bool(ours) or any(piece.text.startswith("unit") for piece in pieces)
    return _statement(text, pieces, found, False, has_subject) if found else None


def unknown_unit(text: str, after: re.Pattern[str] | None = None) -> Statement | None:
    """Brackets that may hold a unit that is not known here. In a title, they must follow the quantity."""
    pieces = pieces_of(text)
    brackets = {piece.bracket for piece in pieces}
    if after:
        brackets = {
            piece.bracket
            for before, piece in pairwise(pieces)
            if not before.bracket and after.search(before.text)
        }
    unknown = [
        piece.text
        for piece in pieces
        if piece.bracket
        and piece.bracket in brackets
        and not (after if piece.unit else _is_understood(piece))
    ]
    return _doubted(text, unknown) if unknown else None


def loose_multiplier(text: str) -> Statement | None:
    """A multiplier with no unit beside it, as in "Values in thousands" or "divided by 100"."""
    if _FACTOR.search(text):
        return Statement(text, None, f'"{text[:80]}" gives a factor, which may not have been applied yet')
    pieces = pieces_of(text)
    for index, piece in enumerate(pieces):
        before, after = _at(pieces, index - 1), _at(pieces, index + 1)
        if piece.text in _ARITHMETIC and after.text == "by" and not any(other.unit for other in pieces):
            return Statement(text, None, f'"{text[:80]}" says that the values are scaled')
        is_clear = piece.sort == "scale" and not _ALSO_A_NAME.fullmatch(piece.text)
        is_alone = after.sort in ("pause", "stop", "per") and not any(other.unit for other in pieces)
        if is_clear and is_alone and before.sort != "number":
            return Statement(text, None, f'"{text[:80]}" has a multiplier, but no unit beside it')
    return None


def unless_scaled_in_titles(own: Statement, titles: Iterable[str], about: re.Pattern[str]) -> Statement:
    """A heading's "m3" may be short for a title's "thousand m3", in any language."""
    if not (unit := own.unit):
        return own
    for text in titles:
        if doubt := loose_multiplier(text) or (about.search(words(text)) and _joined_to(text, unit)):
            return doubt
        title = in_title(text, about, unit.kind)
        if title and title.unit and title.unit.name.endswith(f" {unit.name}"):
            return Statement(own.text, None, f"the header has {unit.name} and a title {title.unit.name}")
        if title and any(map(unit.agrees_with, title.maybe_scaled)):
            return title
    return own


def _joined_to(text: str, unit: Unit) -> Statement | None:
    """Brackets in which a word is run into this unit, as in "(tysm3)"."""
    for inside in re.findall(r"[(\[]([^][()]{3,30})[])]", tidy(text[:LONGEST_TEXT])):
        cuts = range(1, len(re.split(r"[\W\d]", inside)[0]))
        tails = [] if parse_unit(inside) else [parse_unit(inside[cut:]) for cut in cuts]
        if any(tail and tail.agrees_with(unit) for tail in tails):
            return _doubted(text, [inside])
    return None


def has_unknown_words(text: str) -> bool:
    return not all(map(_is_understood, pieces_of(text)))


def is_often_scaled(unit: Unit) -> bool:
    return bool(_OFTEN_SCALED.fullmatch(unit.name))


def _at(pieces: Sequence[Piece], index: int) -> Piece:
    return pieces[index] if 0 <= index < len(pieces) else Piece("stop", "")


def _kind(piece: Piece) -> Kind | None:
    return piece.unit.kind if piece.unit else None


def _is_understood(piece: Piece) -> bool:
    return piece.sort != "word" or piece.text in _LINKS | _LEADS or is_plain(piece.text)


def _doubted(text: str, unknown: Sequence[str], kinds: frozenset[Kind] = frozenset()) -> Statement:
    return Statement(text, None, f'"{" ".join(unknown)[:60]}" in "{text[:100]}" is not understood', kinds)


def _statement(
    text: str, pieces: Sequence[Piece], found: list[int], any_name: bool, has_subject: bool = True
) -> Statement:
    phrases = {index: _phrase(pieces, index, any_name) for index, piece in enumerate(pieces) if piece.unit}
    used = {index for phrase in phrases.values() for index in phrase.used}
    unknown = {other for index in found for other in phrases[index].unknown}
    for index, piece in enumerate(pieces):
        is_multiplier = piece.sort == "scale" and not _ALSO_A_NAME.fullmatch(piece.text)
        is_stray = is_multiplier and index not in used and _at(pieces, index - 1).sort != "number"
        if is_stray or piece.text in _ARITHMETIC or _is_times_a_number(pieces, index):
            unknown.add(index)
    units = [scaled(phrases[index].unit, phrases[index].scale) for index in found]
    kinds = frozenset(unit.kind for unit in units)
    if unknown:
        doubted = _doubted(text, [pieces[index].text for index in sorted(unknown)], kinds)
        suspects = [index for index in found if _may_be_scaled(pieces, index, phrases[index])]
        return replace(doubted, maybe_scaled=tuple(phrases[index].unit for index in suspects))
    if other := next((unit for unit in units if not unit.agrees_with(units[0])), None):
        return Statement(text, None, f'"{text[:100]}" names both {units[0].name} and {other.name}', kinds)
    return Statement(text, units[0], "", kinds, has_subject)


def _is_times_a_number(pieces: Sequence[Piece], index: int) -> bool:
    """As in "(m3/s) x10", where the values may have been multiplied, or may have to be."""
    text = pieces[index].text if pieces[index].sort == "word" else ""
    is_factor = re.fullmatch(r"x\d[\d.]*", text) or (text == "x" and _at(pieces, index + 1).sort == "number")
    return bool(is_factor) and (_at(pieces, index - 1).sort == "unit" or text == "x10")


def _may_be_scaled(pieces: Sequence[Piece], index: int, phrase: _Phrase) -> bool:
    """What follows a large unit with no brackets is likelier prose, as in "m3/s derived from levels"."""
    if pieces[index].bracket or is_often_scaled(phrase.unit):
        return bool(phrase.unknown)
    return any(other < index for other in phrase.unknown)


def _phrase(pieces: Sequence[Piece], index: int, any_name: bool) -> _Phrase:
    unit = pieces[index].unit
    assert unit
    phrase = _Phrase(unit)
    for step in (-1, 1):
        _read_outward(pieces, index, step, phrase, any_name)
    if not is_believable(phrase.scale):
        phrase.unknown += phrase.used
    return phrase


def _read_outward(pieces: Sequence[Piece], start: int, step: int, phrase: _Phrase, any_name: bool) -> None:
    """Read away from a unit, to the left or the right, until the words become a name."""
    own = pieces[start].bracket
    is_small = is_often_scaled(phrase.unit)
    is_close = True  # Whether an unknown word here could be a multiplier.
    for index in range(start + step, len(pieces) if step > 0 else -1, step):
        piece = pieces[index]
        is_inside = bool(own) and piece.bracket == own
        if own and not is_inside:
            is_led = _at(pieces, index - 1).text in _LEADS | {"x"} and piece.sort == "word"
            is_close = is_close and is_small and (step > 0 or bool(piece.bracket) or is_led)
        if _divides(pieces, index, start):
            phrase.unknown += [index, index + 1]
            return
        if piece.sort in ("pause", "stop") or piece.text in _LINKS | _LEADS:
            is_close = is_close and (is_inside or not _parts(piece, step))
        elif piece.sort == "per" and not phrase.unit.per:
            phrase.unit = per_time(phrase.unit, piece.text)
        elif not is_inside and _is_part_of_name(pieces, index, step, is_close):
            return
        elif piece.sort == "scale" and (is_inside or _is_meant(pieces, index, is_close, is_small)):
            phrase.scale *= piece.scale
            phrase.used.add(index)
        elif piece.sort == "scale" or (piece.text in _VAGUE and piece.unit != pieces[start].unit):
            phrase.unknown.append(index)
        elif is_inside:
            if not _describes(piece):
                phrase.unknown.append(index)
        else:
            if is_close and not _describes(piece) and not _ends_phrase(pieces, index, start, any_name):
                phrase.unknown.append(index)
            return


def _describes(piece: Piece) -> bool:
    return is_plain(piece.text) or bool(_YEAR.fullmatch(piece.text))


def _parts(piece: Piece, step: int) -> bool:
    """Whether a mark or a small word parts a unit from a name: "Kotmale in m3", "m3 of Kotmale".

    To the left, a full stop may end an abbreviation, and "of" may follow a multiplier.
    """
    if piece.sort == "pause":
        return True
    return (piece.text in _LEADS) == (step < 0)


def _divides(pieces: Sequence[Piece], index: int, start: int) -> bool:
    """Whether a stroke makes a ratio, as in "l/s/km2" or "Flow/1000 (m3)"."""
    follows_unit = index == start + 1 and pieces[index].bracket == pieces[start].bracket
    is_ratio = follows_unit or _at(pieces, index + 1).sort in ("scale", "number")
    return pieces[index].text == "/" and index + 1 < len(pieces) and is_ratio


def _is_part_of_name(pieces: Sequence[Piece], index: int, step: int, is_close: bool) -> bool:
    """As "Kotmale" is in "Flow at Kotmale m3/s", "100" in "Gauge 100 (cfs)", "Mill" in "(cfs) Mill Creek"."""
    piece = pieces[index]
    if piece.sort == "scale" and not _ALSO_A_NAME.fullmatch(piece.text):
        return False
    if piece.unit and _at(pieces, index - 1).sort == "number":
        return True
    if step > 0:
        return not is_close and piece.text != "x" and not _is_understood(_at(pieces, index + 1))
    if is_close:
        return _at(pieces, index - 1).text in _PLACES and not piece.text.startswith("10")
    earlier = {other.text for other in pieces[max(index - 3, 0) : index]}
    return bool(earlier & _PLACES) and not earlier & _LEADS


def _is_meant(pieces: Sequence[Piece], index: int, is_close: bool, is_small: bool) -> bool:
    """Whether a multiplier outside the unit's brackets is one, and not a name such as Old Mill or Bear Cr."""
    piece, before = pieces[index], _at(pieces, index - 1)
    if before.text == "/":
        return False
    if not _ALSO_A_NAME.fullmatch(piece.text) or before.text in _LEADS:
        return True
    if piece.text[0].isdigit():
        # Q_100_m3s may be in hundreds, or from gauge 100.
        return is_close and (before.sort in ("pause", "stop") or before.text in _LINKS or bool(piece.bracket))
    return is_close and (is_small or index > 0)


def _ends_phrase(pieces: Sequence[Piece], index: int, start: int, any_name: bool) -> bool:
    """Whether a word next to a unit with no brackets is sure to be no part of it."""
    piece = pieces[index]
    if piece.unit:
        return piece.unit == pieces[start].unit
    return piece.text in _ENDS if index > start else any_name


def _has_own_value(pieces: Sequence[Piece], index: int) -> bool:
    """Whether a title's unit measures a number in the title: "500 MCM" or "Elevation (m): 412"."""
    first = index
    while _at(pieces, first - 1).sort == "scale":
        first -= 1
    before = _at(pieces, first - 1)
    is_led = before.text in _LEADS or _at(pieces, first - 2).text in _LEADS
    is_bracketed = before.bracket != pieces[index].bracket
    if before.sort == "number" and not (is_led or is_bracketed or _YEAR.fullmatch(before.text)):
        return not pieces[index].bracket
    if re.fullmatch(r"1[,0]+", pieces[first].text) and first and not (is_led or is_bracketed):
        return not pieces[index].bracket
    pause = _at(pieces, index + 1).text if _at(pieces, index + 1).sort == "pause" else ""
    value = index + 1 + bool(pause)
    if not re.fullmatch(r"[\d.,]+", _at(pieces, value).text.strip(",")) or _at(pieces, value).bracket:
        return False
    is_period = _YEAR.fullmatch(pieces[value].text) and (pause not in (":", "=") or value + 1 < len(pieces))
    return not is_period and (bool(pause) or bool(pieces[index].bracket))


def _subjects(pieces: Sequence[Piece], index: int) -> list[str]:
    """The quantities named in the nearest clause before a unit that names any, or else after it."""
    for others in (pieces[:index][::-1], pieces[index + 1 :]):
        found: list[str] = []
        for piece in others:
            if (piece.unit and piece.bracket != pieces[index].bracket) or (found and piece.sort == "pause"):
                break
            if piece.unit and not piece.bracket:
                break
            if piece.sort == "word" and is_quantity(piece.text):
                found.append(piece.text)
        if found:
            return found
    return []

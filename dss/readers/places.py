"""Points as people write them: in decimal degrees, in degrees, minutes and seconds, or as map x and y."""

import math
import re
import unicodedata
from dataclasses import dataclass

from ..figures import plural
from .options import Point

LONGEST_TEXT = 5000
_MARKS = str.maketrans(
    dict.fromkeys("\u00ba\u02da", "\u00b0")
    | dict.fromkeys("\u2032\u2019\u2018\u00b4`", "'")
    | dict.fromkeys("\u2033\u201d\u201c", '"')
    | dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("()[]", " ")
)
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_TOKEN = re.compile(rf"""\s*(?:(?P<number>[-+]?{_NUMBER})\s*(?P<unit>[\u00b0'":]?)|(?P<side>[NSEW])|[,;/])""")
_LETTERED = re.compile(rf"(?<![\d.])(\d+) ?d ?(?:({_NUMBER}) ?m ?(?:({_NUMBER}) ?s)?)?")
_UNIT_PLACES = {"\u00b0": 0, "'": 1, '"': 2}


@dataclass
class _Angle:
    parts: list[str]
    """Degrees, minutes and seconds, as far as they are given."""
    side: str = ""

    def degrees(self) -> float:
        first, *rest = self.parts
        is_signed = first[0] in "+-"
        if len(rest) > 2 or any("." in part for part in self.parts[:-1]) or any(p[0] in "+-" for p in rest):
            raise ValueError(f'has "{" ".join(self.parts)}", which is not degrees, minutes and seconds')
        if any(float(part) >= 60 for part in rest):
            raise ValueError("has 60 or more minutes or seconds")
        if is_signed and self.side:
            raise ValueError(f"has both a sign and {self.side}, which may cancel")
        size = sum(abs(float(part)) / 60**place for place, part in enumerate(self.parts))
        if size > {"N": 90, "S": 90, "": math.inf}.get(self.side, 360) or not math.isfinite(size):
            raise ValueError(f"has {size:g} degrees, which is too many")
        return -size if first[0] == "-" or self.side in ("S", "W") else size


def read_places(text: str) -> list[Point]:
    """Pairs of longitude and latitude, or of x and y. N, S, E and W settle the order where they are given.

    A ValueError finishes a sentence that begins with the text.
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError("is too long: put the line in a file")
    tidied = unicodedata.normalize("NFKC", text.translate(_MARKS)).replace("''", '"').strip()
    tidied = _LETTERED.sub(_with_marks, tidied).upper()
    if _has_decimal_commas(tidied):
        tidied = re.sub(r"(?<=\d),(?=\d)", ".", tidied)
    angles = _angles(tidied) if re.search(r"""[\u00b0'":NSEW]""", tidied) and not _is_plain(tidied) else None
    if angles is None:
        values = [(number, "") for number in _plain_numbers(tidied)]
    else:
        values = [(angle.degrees(), angle.side) for angle in angles]
    if len(values) % 2:
        raise ValueError(f"has {plural(len(values), 'number')}")
    return [_place(*values[n : n + 2]) for n in range(0, len(values), 2)]


def _with_marks(lettered: re.Match[str]) -> str:
    """19d33m34s as 19 33' 34", so that its s is not taken for south."""
    return "".join(part + mark for part, mark in zip(lettered.groups(), _UNIT_PLACES, strict=True) if part)


def _has_decimal_commas(text: str) -> bool:
    """As in 73,85; 19,56. Two points in whole degrees would look the same, but place no dam."""
    if "." in text:
        return False
    if re.search(r"""\d,\d+ ?[\u00b0'"]""", text) and re.search(r"[NSEW;]", text):
        return True
    numbers = " ".join(re.sub(r"[NSEW]", " ", text).split())
    return bool(re.fullmatch(r"-?\d+,\d+(?:(?: ?; ?| ?, | )-?\d+,\d+)+", numbers))


def _is_plain(text: str) -> bool:
    try:
        return bool(_plain_numbers(text))
    except ValueError:
        return False


def _plain_numbers(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in re.split(r" ?[,;] ?| ", " ".join(text.split()))]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("cannot be read")
    return numbers


def _angles(text: str) -> list[_Angle]:
    """A side stands before all the angles or after them all. Without sides, each new degree starts one."""
    side_leads, has_sides = text[0] in "NSEW", bool(re.search("[NSEW]", text))
    angles, position, after_colon = [_Angle([])], 0, False
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            raise ValueError("cannot be read")
        position = token.end()
        if token["number"]:
            if not has_sides and not after_colon and token["unit"] not in ("'", '"'):
                angles.append(_Angle([]))
            if _UNIT_PLACES.get(token["unit"], len(angles[-1].parts)) != len(angles[-1].parts):
                raise ValueError("has its degrees, minutes and seconds out of order")
            angles[-1].parts.append(token["number"])
            after_colon = token["unit"] == ":"
        elif token["side"] and side_leads:
            angles.append(_Angle([], token["side"]))
        else:
            angles[-1].side += token["side"] or ""
            angles.append(_Angle([]))
    angles = [angle for angle in angles if angle.parts or angle.side]
    if not all(angle.parts and len(angle.side) == has_sides for angle in angles):
        raise ValueError("needs N, S, E or W for each of its numbers, or for none")
    return angles


def _place(first: tuple[float, str], second: tuple[float, str]) -> Point:
    is_latitude = [side in ("N", "S") for _, side in (first, second)]
    if first[1] and is_latitude[0] == is_latitude[1]:
        raise ValueError("needs one of N and S, and one of E and W")
    return (second[0], first[0]) if is_latitude[0] else (first[0], second[0])

"""A key's value as the text of a form's field, and back."""

import re
from pathlib import Path

from ...models.errors import InputError
from ..study.keys import StudyKey, faults_of
from ..study.load import parse_value
from .study_file import changed, inline

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_ONLY_FIGURES = r"[-+.,;'\s\d]*\d[-+.,;'\s\deE]*"
_GROUP_OF_THREE = r"\d\d\d(?!\d)"
_POINT_FOR_THOUSANDS = r"[-+]?[1-9]\d{0,2}\.\d\d0"
"""As 1.200. One who means a decimal seldom types the last zero."""


def text_of(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list | tuple) and value and all(type(item) in (int, float) for item in value):
        return ", ".join(map(text_of, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(inline(value).as_string())


def value_of(key: StudyKey | None, text: str) -> object:
    """None for a blank, which leaves the key to its default. A list of numbers needs no brackets."""
    text = text.strip()
    if not text or (key and (key.is_text or (key.is_file and not text.startswith(('["', "['"))))):
        return text or None
    if re.fullmatch(_POINT_FOR_THOUSANDS, text):
        raise _in_doubt(text)
    if re.fullmatch(_NUMBER, text):
        number = _number(text)
        return [number] if key and _is_refused(key, number) and not _is_refused(key, [number]) else number
    if re.fullmatch(_ONLY_FIGURES, text):
        return [_number(part) for part in _parts(text)]
    # In [1,200, 1,500] the commas are of two kinds.
    if re.fullmatch(r"\[[^\[\]{}\"']*\]", text) and re.search(r"\d,\d", text) and re.search(r",\s", text):
        raise _in_doubt(text)
    return parse_value(text)


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"[-+]?\d{1,18}", text) else float(text)


def _is_refused(key: StudyKey, value: object) -> bool:
    faults = faults_of(changed({}, {key.key: value}), Path())
    return any(f"{at}.".startswith(f"{key.key}.") for at in faults)


def _parts(text: str) -> list[str]:
    """The numbers of a list, where no mark between them could be a decimal comma or part of one number."""
    listed = text.rstrip(",; ")
    for mark in (r"\s*(?:,\s|[;\t\n])\s*", " +", ","):
        parts = re.split(mark, listed)
        if not all(re.fullmatch(_NUMBER, part) for part in parts):
            continue
        all_have_points = all("." in part for part in parts)
        may_be_thousands = mark in (" +", ",") and any(re.match(_GROUP_OF_THREE, part) for part in parts[1:])
        may_be_a_decimal = mark == "," and len(parts) == 2
        if all_have_points or not (may_be_thousands or may_be_a_decimal):
            return parts
    raise _in_doubt(text)


def _in_doubt(text: str) -> InputError:
    return InputError(
        f"{text} could be read in two ways. Write a number with a decimal point and no separators, as 1200.5 "
        "or 1.2; and in a list put a comma and a space after each, as 40, 60."
    )

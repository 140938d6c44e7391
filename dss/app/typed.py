"""A key's value as the text of a form's field, and back."""

import re

import tomlkit

from ...models.errors import InputError
from ..study.keys import StudyKey
from ..study.load import parse_value

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def text_of(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, list | tuple) and value and all(type(item) in (int, float) for item in value):
        return ", ".join(map(text_of, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    holder = tomlkit.inline_table()
    holder["value"] = value
    return holder["value"].as_string().strip() if not isinstance(value, bool) else str(value).lower()


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"[-+]?\d{1,18}", text) else float(text)


def value_of(key: StudyKey | None, text: str) -> object:
    """None for a blank, which leaves the key to its default. A list of numbers needs no brackets."""
    text = text.strip()
    if not text or (key and key.is_text):
        return text or None
    if re.fullmatch(_NUMBER, text):
        return _number(text)
    if (
        re.fullmatch(r"[-+]?\d+,\d+|[-+]?\d{1,3}(?:[, ]\d\d\d)+(?:\.\d+)?|.*\d,\d+[ ;].*", text)
        and text[0] not in "[{"
    ):
        raise InputError(
            f"{text} could be read in two ways. Write a number with a decimal point and no separators, as "
            "1200.5; and in a list put a comma and a space after each, as 40, 60."
        )
    if re.fullmatch(rf"{_NUMBER}(?:[,; ]+{_NUMBER})*[,; ]*", text):
        return [_number(part) for part in re.findall(_NUMBER, text)]
    return parse_value(text)

"""Read `--vary KEY=A,B`, `KEY=START:STOP:STEP` and `KEY=LOW:HIGH`."""

import re
from collections.abc import Sequence
from decimal import Decimal

from ...models.errors import InputError
from ..study.load import parse_value
from .limits import check_count

_NUMBER = r"\s*[-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?\s*"
_RANGE = re.compile(rf"{_NUMBER}(?::{_NUMBER})+")


def _number(value: Decimal, whole: bool) -> float:
    return int(value) if whole else float(value)


def _values(option: str, text: str, sampled: bool) -> list[object]:
    is_range = _RANGE.fullmatch(text)
    if sampled and not (is_range and text.count(":") == 1):
        raise InputError(f"With --samples, --vary {option} must be a range. Write it as KEY=LOW:HIGH.")
    if not is_range:
        values = parse_value(f"[{text}]")
        if not isinstance(values, list):
            values = [parse_value(part) for part in text.split(",")]
        if "" in values:
            raise InputError(f"--vary {option} has an empty value. Write it as KEY=A,B.")
        return list(values)
    # Decimals step exactly: 0.1:0.3:0.1 ends at 0.3, and not just above or below it.
    numbers = [Decimal(part) for part in text.split(":")]
    whole = not re.search("[.eE]", text)
    if sampled:
        return [_number(end, whole) for end in numbers]
    if len(numbers) != 3:
        raise InputError(f"--vary {option} is not START:STOP:STEP. Give it a step, or add --samples N.")
    start, stop, step = numbers
    if not step or (stop - start) / step < 0:
        raise InputError(f"--vary {option} never reaches its end. Give a step that leads from START to STOP.")
    count = int((stop - start) / step) + 1
    check_count(count)
    return [_number(start + n * step, whole) for n in range(count)]


def parse_vary(options: Sequence[str], *, sampled: bool = False) -> dict[str, list[object]]:
    vary: dict[str, list[object]] = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        if not key or not text:
            raise InputError(f"--vary {option} has no values. Write it as KEY=A,B or KEY=START:STOP:STEP.")
        if key in vary:
            raise InputError(f"--vary names {key} twice. List all its values in one.")
        vary[key] = _values(option, text, sampled)
    return vary

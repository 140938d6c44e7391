"""Say what is wrong with a study file in the terms of the file."""

import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .base import BACKSLASH_CURE

CURES = {
    "greater_than": "it must be above {gt:g}",
    "greater_than_equal": "it must be {ge:g} or more",
    "less_than": "it must be below {lt:g}",
    "less_than_equal": "it must be {le:g} or less",
    "too_short": "give at least {min_length} values",
    "too_long": "give at most {max_length} values",
    "literal_error": "use {expected}",
    "float_parsing": "give a number, with a decimal point and no unit",
    "float_type": "give a number",
    "finite_number": "give a finite number",
    "int_parsing": "give a whole number",
    "int_type": "give a whole number",
    "int_from_float": "give a whole number",
    "tuple_type": "give a list in square brackets",
    "list_type": "give a list in square brackets",
    "string_type": "give text in quotes",
    "model_type": "give a table of keys",
    "string_too_short": "give some text, or remove the key",
    "path_type": "give a path in quotes",
    "value_error": "{error}",
}


def sections_in(annotation: Any) -> Iterator[tuple[type[BaseModel], bool]]:
    """The tables that a field may hold, each with whether users name them, as in [site.classes.NAME]."""
    if isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, BaseModel):
        yield annotation, False
    for argument in get_args(annotation):
        for section, named in sections_in(argument):
            yield section, named or get_origin(annotation) is dict


def _all_keys(section: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        for inner, named in sections_in(field.annotation):
            yield from _all_keys(inner, f"{prefix}{name}.{'NAME.' if named else ''}")


def _locate(location: tuple[int | str, ...], root: type[BaseModel]) -> tuple[str, list[str]]:
    """The dotted key of an error, without pydantic's names for the arms of a union, and its table's keys."""
    parts: list[str] = []
    sections, named = [root], False
    for part in location:
        fields = [s.model_fields[part] for s in sections if isinstance(part, str) and part in s.model_fields]
        if named:
            parts.append(str(part))
            named = False
        elif fields:
            parts.append(str(part))
            inner = list(sections_in(fields[0].annotation))
            sections = [section for section, _ in inner]
            named = any(n for _, n in inner) or get_origin(fields[0].annotation) is dict
    return ".".join(parts), [name for section in sections for name in section.model_fields]


def _unknown_key(error: ErrorDetails, root: type[BaseModel]) -> str:
    table, siblings = _locate(error["loc"][:-1], root)
    name = str(error["loc"][-1])[:100]
    prefix = f"{table}." if table else ""
    elsewhere = [key for key in _all_keys(root) if key.split(".")[-1] == name]
    longer = [key for key in siblings if key.startswith(f"{name.lower()}_")]
    near = get_close_matches(name.lower(), siblings, n=1) or longer
    if elsewhere and not get_close_matches(name.lower(), siblings, cutoff=0.85):
        cure = f"Did you mean {elsewhere[0]}?"
    elif near:
        cure = f"Did you mean {prefix}{near[0]}?"
    else:
        cure = f"The keys there are: {', '.join(siblings)}."
    return f"{prefix}{name} is not a key of a study. {cure}"


def _describe(error: ErrorDetails, root: type[BaseModel]) -> str:
    if error["type"] == "extra_forbidden":
        return _unknown_key(error, root)
    key, _ = _locate(error["loc"], root)
    if error["type"] == "missing":
        return (
            f"{key} {'needs another value' if isinstance(error['loc'][-1], int) else 'is missing'}. Add it."
        )
    context, value = error.get("ctx", {}), error["input"]
    cure = CURES[error["type"]].format(**context) if error["type"] in CURES else error["msg"]
    if context.get("le", context.get("lt")) == 1 and isinstance(value, int | float) and 1 < value <= 100:
        cure += f" (write {value:g}% as {value / 100:g})"
    subject = key if isinstance(value, dict) else f"{key} = {repr(value)[:200]}"
    return f"{subject}: {cure.rstrip('.')}." if key else f"{cure.rstrip('.')}."


def explain(path: Path | str, failure: ValidationError, root: type[BaseModel]) -> str:
    """One message, with a line for each key at fault."""
    return f"{path}: " + "\n  ".join(faults_by_key(failure, root).values())


def faults_by_key(failure: ValidationError, root: type[BaseModel]) -> dict[str, str]:
    lines: dict[str, str] = {}
    # Each arm of a union fails in its own way. The arm of the right type says the most.
    for error in sorted(failure.errors(), key=lambda error: error["type"].endswith("_type")):
        key = _locate(error["loc"], root)[0]
        if error["type"] == "extra_forbidden":
            key += f".{error['loc'][-1]}"
        if not any(seen == key or seen.startswith(f"{key}.") for seen in lines):
            lines[key] = _describe(error, root)
    return lines


def explain_toml(path: Path, text: str, error: tomllib.TOMLDecodeError) -> str:
    found = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
    if "\\" in line:
        cure = BACKSLASH_CURE
    elif re.search("[\u2018\u2019\u201c\u201d]", line):
        cure = "Use straight quotes, not a word processor's curly ones."
    elif "overwrite" in str(error) or "twice" in str(error):
        cure = "Give each key and each [table] once."
    else:
        cure = "Write key = value, with text in quotes, numbers with a decimal point and lists in brackets."
    return f"{path} is not valid TOML: {error}{': ' + line[:200] if line else ''}. {cure}"

"""What the schema says of each key, for a form: its label, unit, default and kind of value."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from ..figures import capitalised
from .messages import faults_by_key, sections_in
from .study import Study

UNITS = {
    "_t_per_km2_year": "t per km2 a year", "_per_kw_year": "per kW a year", "_per_gw_year": "per GW a year",
    "_per_ha_year": "per ha a year", "_l_per_kwh": "l per kWh", "_t_per_mwh": "t per MWh",
    "_kwh_per_t": "kWh per t", "_t_per_ha": "t per ha", "_per_kwh": "per kWh", "_per_mwh": "per MWh",
    "_m3_km2": "m3 per km2", "_per_kw": "per kW", "_per_ha": "per ha", "_per_m3": "per m3",
    "_t_km2": "t per km2", "_years": "years", "_per_t": "per t", "_t_m3": "t per m3", "_mg_l": "mg/l",
    "_m3s": "m3/s", "_km2": "km2", "_mcm": "Mm3", "_gwh": "GWh", "_mw": "MW", "_km": "km", "_mm": "mm",
    "_m": "m", "_h": "hours",
}  # fmt: skip
"""By the end of a key's name, the longest first."""
IN_FULL = {
    "bc": "B/C", "crs": "CRS", "dem": "DEM", "landcover": "land cover", "max": "maximum", "min": "minimum",
    "om": "O&M", "usd": "USD",
}  # fmt: skip
_NAMED = re.compile(
    r"(?<![\w./])(?P<dotted>[a-z]+(?:\.[a-z][a-z0-9_]*)+)"
    r"|\[(?P<table>[a-z.]+)\] (?P<name>[a-z0-9_]+)"
    r"|(?P<name_first>[a-z0-9_]+) in \[(?P<table_last>[a-z.]+)\]"
)


@dataclass(frozen=True)
class StudyKey:
    key: str
    """Dotted."""
    label: str
    unit: str
    about: str
    default: object
    """None where there is none, or where `about` says how it is found."""
    choices: tuple[object, ...]
    """All that it may be, where they are few."""
    is_file: bool
    is_text: bool
    """Even "12" is then a name."""
    example: str
    """As it would be typed, for a value whose form is not plain."""


def _kinds(annotation: Any) -> Iterator[Any]:
    """The plain types, and the values of literals, that a field may hold."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from ((value,) for value in arguments)
    elif origin is Annotated:
        yield from _kinds(arguments[0])
    elif arguments:
        for argument in arguments:
            yield from _kinds(argument)
    elif annotation not in (type(None), Ellipsis):
        yield annotation


def _in_words(name: str) -> str:
    return " ".join(IN_FULL.get(word, word) for word in name.split("_"))


def _described(key: str, field: FieldInfo) -> StudyKey:
    name, kinds = key.rpartition(".")[2], list(_kinds(field.annotation))
    ending = next((ending for ending in UNITS if name.endswith(ending)), "")
    choices = tuple(kind[0] for kind in kinds if isinstance(kind, tuple))
    default = None if field.is_required() or field.default_factory else field.default
    about = (field.description or "").replace("`", "")
    label = field.title or capitalised(_in_words(name.removesuffix(ending)))
    if inner_tables := key.split(".")[1:-1]:
        label = f"{capitalised(_in_words(inner_tables[-1]))}: {label}"
    if "Default: " in about:
        default = None
    return StudyKey(
        key=key,
        label=label,
        unit=UNITS.get(ending, ""),
        about=about,
        default=default or None if isinstance(default, dict | tuple) else default,
        choices=(True, False) if kinds == [bool] else choices if len(choices) == len(kinds) else (),
        is_file=Path in kinds and float not in kinds,
        is_text=str in kinds and all(kind is str or kind is Path for kind in kinds) and not _is_table(field),
        example=field.examples[0] if field.examples else "",
    )


def _is_table(field: FieldInfo) -> bool:
    return any(get_origin(each) is dict for each in (field.annotation, *get_args(field.annotation)))


def _keys_of(section: type[BaseModel], prefix: str) -> Iterator[StudyKey]:
    for name, field in section.model_fields.items():
        inner = [
            kind
            for kind in _kinds(field.annotation)
            if isinstance(kind, type) and issubclass(kind, BaseModel)
        ]
        is_one_table = len(inner) == 1 and inner[0] in (field.annotation, *get_args(field.annotation))
        is_list = get_origin(field.annotation) is tuple
        if (
            is_one_table
            and not is_list
            and len(list(sections_in(field.annotation))) == len(list(_kinds(field.annotation)))
        ):
            yield from _keys_of(inner[0], f"{prefix}{field.alias or name}.")
        else:
            yield _described(prefix + (field.alias or name), field)


@cache
def study_keys() -> dict[str, StudyKey]:
    """A table whose names are the user's own, such as site.classes, is one key."""
    return {each.key: each for each in _keys_of(Study, "")}


def keys_named(sentence: str) -> list[tuple[str, str | None]]:
    """A sentence in pieces, each with the key that it names or else None."""
    pieces: list[tuple[str, str | None]] = []
    start = 0
    for found in _NAMED.finditer(sentence):
        table, name = found["table"] or found["table_last"], found["name"] or found["name_first"]
        key = found["dotted"] or f"{table}.{name}"
        if key in study_keys():
            pieces += [(sentence[start : found.start()], None), (found[0], key)]
            start = found.end()
    return [*pieces, (sentence[start:], None)]


def keys_matching(words: str) -> list[str]:
    """Those that have every word: first in the key or its label, and then in what is said of it."""
    asked = words.lower().split()
    named, described = [], []
    for each in study_keys().values():
        name = f"{each.key} {each.label}".lower()
        if all(word in name for word in asked):
            named.append(each.key)
        elif all(word in f"{name} {each.about.lower()}" for word in asked):
            described.append(each.key)
    return named + described


def about_table(name: str) -> str:
    """The first sentence of what a table at the top of a study is for."""
    ((section, _),) = sections_in(Study.model_fields[name].annotation)
    return (section.__doc__ or "").strip().split("\n")[0].replace("`", "")


def look_up(keys: Any, dotted: str) -> Any:
    for name in dotted.split("."):
        keys = keys.get(name) if isinstance(keys, Mapping) else None
    return keys


def faults_of(keys: Mapping[str, Any], folder: Path) -> dict[str, str]:
    """What is wrong with the keys of one dam's study, by the key or the table at fault."""
    try:
        Study.model_validate(keys, context={"folder": folder})
    except ValidationError as error:
        return faults_by_key(error, Study)
    return {}

"""Write docs/study-reference.md from the schema: python tools/study_reference.py."""

import json
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from headpond.dss.study.cascade import Cascade, CascadePlant
from headpond.dss.study.cascade_keys import OF_THE_CASCADE
from headpond.dss.study.messages import sections_in
from headpond.dss.study.study import Study
from headpond.dss.study.uncertain import Spread

PAGE = Path(__file__).parents[1] / "docs" / "study-reference.md"

INTRODUCTION = """\
# Study reference

<!-- Generated from the schema by tools/study_reference.py. -->

A study is a TOML file. Designing a dam needs `[site]` and `[inflow]`; every other table is optional. Paths
are relative to the study file. Names carry their unit, `mcm` is million m3, and shares run from 0 to 1. An
unknown key is an error. `name`, above the first table, is the title of the results.

`--set section.key=VALUE` overrides a key for one command, and `--set section.key=` removes it.

A key marked ~ takes a number or a distribution, such as `{ pert = [5, 6, 10] }`; see
[Distributions](#distributions). A [cascade file](#a-cascade-file) has a few more keys.
"""
PLANT_STUDY = (
    "| `study` |  | A study file that holds its tables. The plant's own keys replace that study's. |"
)
"""It is resolved before the schema sees a plant."""


def choices(annotation: Any) -> Iterator[str]:
    if get_origin(annotation) is Literal:
        yield from (f"`{json.dumps(value)}`" for value in get_args(annotation))
    else:
        for argument in get_args(annotation):
            yield from choices(argument)


def key_row(name: str, field: FieldInfo) -> str:
    meaning = field.description or "A table of its own, below." * any(sections_in(field.annotation))
    if (allowed := list(choices(field.annotation))) and allowed != ["`false`"]:
        meaning += f" One of {', '.join(allowed)}."
    default = "required" if field.is_required() else ""
    if not field.is_required() and not field.default_factory and field.default not in (None, (), {}):
        value = (
            field.default.model_dump(exclude_none=True)
            if isinstance(field.default, BaseModel)
            else field.default
        )
        default = f"`{json.dumps(value)}`"
    uncertain = any(section is Spread for section, _ in sections_in(field.annotation))
    return f"| `{field.alias or name}`{' ~' * uncertain} | {default} | {meaning.replace('|', '/')} |"


def summary(section: type[BaseModel]) -> str:
    """The docstring's first paragraph, less any "[table]: " that opens it."""
    text = re.sub(r"^\[.*?\]: ", "", " ".join((section.__doc__ or "").split("\n\n")[0].split()))
    return text[:1].upper() + text[1:]


def table_of(title: str, section: type[BaseModel], left_out: Collection[str] = ()) -> Iterator[str]:
    yield from ("", f"## {title}", "", summary(section), "")
    yield from ("| Key | Default | Meaning |", "| --- | --- | --- |")
    yield from (key_row(name, field) for name, field in section.model_fields.items() if name not in left_out)


def tables_under(section: type[BaseModel], prefix: str) -> Iterator[str]:
    for name, field in section.model_fields.items():
        for inner, named in sections_in(field.annotation):
            if inner is not Spread:
                key = f"{prefix}{name}{'.NAME' * named}"
                yield from table_of(f"[{key}]", inner)
                yield from tables_under(inner, f"{key}.")


def cascade_tables() -> Iterator[str]:
    yield from table_of("A cascade file", Cascade, Study.model_fields)
    yield from table_of("[plants.NAME]", CascadePlant, Study.model_fields)
    yield PLANT_STUDY
    yield from ("", "## Keys of the whole cascade", "")
    yield "These have one value, and [the top of the file decides](cascades.md#which-table-wins) it."
    yield from ("", "| Table | Keys |", "| --- | --- |")
    for table, keys in OF_THE_CASCADE.items():
        yield f"| `[{table}]` | {', '.join(f'`{key}`' for key in keys) if keys else 'All'} |"


def page() -> str:
    tables = [*tables_under(Study, ""), *table_of("Distributions", Spread), *cascade_tables()]
    return "\n".join([INTRODUCTION.rstrip(), *tables, ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

"""What every section of a study file is built from."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from ..paths import in_home

BACKSLASH_CURE = "Put a path with backslashes in single quotes, or use forward slashes."


class Section(BaseModel):
    """A table of the study file. Each field's description is its entry in the study reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _beside_study(value: object, info: ValidationInfo) -> object:
    if not isinstance(value, str | Path):
        return value
    if re.search(r"[\x00-\x1f]", str(value)):
        # TOML reads the \f of "data\flows.csv" as a form feed.
        raise ValueError(f"between double quotes, a backslash starts a control character. {BACKSLASH_CURE}")
    return beside((info.context or {}).get("folder", Path.cwd()), value)


def beside(folder: Path, value: str | Path) -> Path:
    """A path as a user wrote it in a file of this folder."""
    return folder / in_home(str(value).replace("\\", "/"))


def paths_in(key: str, value: object) -> Iterator[tuple[str, Path]]:
    """Each file that a section names, with its dotted key."""
    if isinstance(value, Path):
        yield key, value
    elif isinstance(value, BaseModel | Mapping):
        for name, item in dict(value).items():
            yield from paths_in(f"{key}.{name}" if key else name, item)
    elif isinstance(value, tuple):
        for item in value:
            yield from paths_in(key, item)


def as_list(value: object) -> object:
    """One value may stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def refuse_several(given: Sequence[str], what: str) -> None:
    """`given` are the keys that have a value, among those that each set the same thing."""
    if len(given) > 1:
        raise ValueError(f"{' and '.join(given)} each set {what}; keep one")


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


StudyPath = Annotated[Path, BeforeValidator(_beside_study)]
"""A path as the user wrote it, made absolute from the study file's folder."""

Number = Annotated[float, BeforeValidator(_not_a_flag)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
PositiveShare = Annotated[Number, Field(gt=0, le=1)]
ShareBelowOne = Annotated[Number, Field(ge=0, lt=1)]
Month = Annotated[int, Field(ge=1, le=12)]
Monthly = Annotated[tuple[NonNegative, ...], Field(min_length=12, max_length=12)]
"""Twelve values, January first."""

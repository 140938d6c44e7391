"""Load a study file, with overrides."""

import copy
import re
import tomllib
from collections.abc import Mapping, Sequence, ValuesView
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ...models.errors import InputError
from .. import limits
from ..paths import exists, is_dir
from ..readers.text import read_text
from .cascade import Cascade
from .cascade_keys import cascade_from_keys
from .messages import explain, explain_toml
from .study import Study

FOLDER_FILES = ("study.toml", "cascade.toml")
"""What a folder stands for, in order of choice."""

Overrides = Mapping[str, object] | Sequence[str]

_LONG_KEY = re.compile(
    rf"""(?:^|[\[{{,])(?:[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.){{{limits.MAX_NESTING}}}""", re.M
)


def load_study(path: str | Path, overrides: Overrides | None = None) -> Study:
    """Read and check a study file or a cascade file, or the one in a folder.

    `overrides` replace its keys: `{"design.reliability": 0.95}` or `["design.reliability=0.95"]`. None
    removes a key. Raises InputError, naming the key at fault.
    """
    return study_from_keys(*_read(Path(path)), overrides)


def _read(path: Path) -> tuple[dict[str, Any], Path]:
    if is_dir(path):
        has_study, has_cascade = (exists(path / name) for name in FOLDER_FILES)
        path /= FOLDER_FILES[has_cascade and not has_study]
    if not exists(path):
        raise InputError(
            f"There is no study file {path}. Check the path, or write one with `headpond example magod DIR`."
        )
    keys = parse_keys(path, read_text(path))
    keys.setdefault("name", name_of(path))
    return keys, path


def name_of(path: Path) -> str:
    """Of a study that gives none."""
    return path.resolve().parent.name if f"{path.stem}.toml" in FOLDER_FILES else path.stem


def _load_one_dam(path: Path) -> Study:
    keys, path = _read(path)
    if "plants" in keys:
        raise InputError(f"{path} is a cascade itself. Name the study of one dam.")
    return study_from_keys(keys, path)


def unpasted(text: str) -> str:
    """Text pasted from a web page brings no-break spaces and code fences with it."""
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text.replace("\u00a0", " "))


def parse_keys(path: Path, text: str) -> dict[str, Any]:
    with suppress(tomllib.TOMLDecodeError):
        return _toml(path, text)
    text = unpasted(text)
    try:
        return _toml(path, text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(explain_toml(path, text, error)) from None


def _toml(source: object, text: str) -> dict[str, Any]:
    # The parser's time and memory grow as the square of the number of dots in a key.
    if _LONG_KEY.search(text):
        raise _too_deep(source)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise _too_deep(source) from None
    except tomllib.TOMLDecodeError:
        raise
    except ValueError:
        raise InputError(f"{source} has a number with thousands of digits. Correct it.") from None


def _too_deep(source: object) -> InputError:
    return InputError(
        f"{source} has tables or lists nested over {limits.MAX_NESTING} deep, which no study needs. Check "
        "its brackets and dotted keys."
    )


def _check_depth(source: object, keys: object) -> None:
    level = [keys]
    for _ in range(limits.MAX_NESTING):
        tables = [item.values() if isinstance(item, Mapping) else item for item in level]
        level = [item for table in tables if isinstance(table, list | tuple | ValuesView) for item in table]
    if level:
        raise _too_deep(source)


def study_from_keys(keys: Mapping[str, Any], path: Path, overrides: Overrides | None = None) -> Study:
    """Check nested keys as a study. Paths in them are relative to `path`, which need not exist."""
    _check_depth(path, keys)
    keys = copy.deepcopy(dict(keys))
    for key, value in by_key(overrides).items():
        _set(keys, key, value)
    _check_depth(path, keys)
    if "plants" in keys:
        return cascade_from_keys(keys, path, _load_one_dam)
    if isinstance(keys.get("inflows"), str):
        raise InputError(f"{path} has no plants. Give each a table, such as [plants.upper].")
    try:
        study = Study.model_validate(keys, context={"folder": path.absolute().parent})
    except ValidationError as error:
        raise InputError(explain(path, error, Study)) from None
    study._path = path
    return study


def parse_value(text: str) -> object:
    """A TOML value. A bare word is text, since shells strip quotes."""
    try:
        return _toml(f"The value {text[:20]}...", f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text.strip()


def by_key(overrides: Overrides | None) -> dict[str, object]:
    """Overrides in either form, as a new mapping of dotted keys."""
    return dict(overrides if isinstance(overrides, Mapping) else map(_parse_setting, overrides or ()))


def _parse_setting(setting: str) -> tuple[str, object]:
    key, equals, text = setting.partition("=")
    if not equals:
        raise InputError(f"--set {setting} has no value. Write it as section.key=VALUE.")
    return key.strip(), parse_value(text) if text.strip() else None


def _set(keys: dict[str, Any], dotted: str, value: object) -> None:
    *tables, name = dotted.split(".")
    for table in tables:
        keys = keys.setdefault(table, {})
        if not isinstance(keys, dict):
            raise InputError(f"{dotted} cannot be set, because {table} is a value. Set {table} as a whole.")
    if value is None:
        if name not in keys:
            raise InputError(
                f"{dotted} cannot be removed, because the study does not set it. Give it a value."
            )
        del keys[name]
    else:
        keys[name] = value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def as_study(study: Study | str | Path) -> Study:
    """A study as it is, or else loaded from its file."""
    return study if isinstance(study, Study) else load_study(study)


def overridden(study: Study, overrides: Overrides | None) -> Study:
    """The study with these keys replaced, and checked again."""
    return study_from_keys(study.to_dict(), study.path, overrides)


def one_dam(study: Study) -> Study:
    """For a job that knows one dam. It would take a cascade's shared tables for a study."""
    if isinstance(study, Cascade):
        raise InputError(
            f"{study.path} describes a cascade. Run it with `headpond cascade`, or cascade() in Python."
        )
    return study

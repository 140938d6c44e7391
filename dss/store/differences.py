"""What differs between two runs."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd

from ..results.result import Document
from .runs import StoredRun

_NOT_RESULTS = {"name", "study", "command", "headpond_version", "inputs", "assumptions", "computed"}
_NOT_RESULTS |= {"warnings", "serious_warnings", "findings", "reasons", "files"}


def leaves(value: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    """Nested keys as dotted ones. A list is one value."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from leaves(item, f"{key}.{name}" if key else name)
    else:
        yield key, value


def _same(a: Any, b: Any) -> bool:
    """Figures may differ in their last digits from one machine to another."""
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_same, a, b))
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    return bool(a == b)


def _changed(first: Mapping[str, Any], second: Mapping[str, Any]) -> list[tuple[str, Any, Any]]:
    pairs = ((key, first.get(key), second.get(key)) for key in {**first, **second})
    return [(key, a, b) for key, a, b in pairs if not _same(a, b)]


def changed_results(first: Document, second: Document) -> list[tuple[str, Any, Any]]:
    figures = ({k: v for k, v in document.items() if k not in _NOT_RESULTS} for document in (first, second))
    return _changed(*(dict(leaves(part)) for part in figures))


def _files(run: StoredRun) -> dict[str, str]:
    files, seen = {}, Counter[str]()
    for reading in run.document["inputs"]:
        seen[role := reading["role"]] += 1
        name = PureWindowsPath(reading["file"]).name
        files[f"{role} {seen[role]}" if seen[role] > 1 else role] = f"{name} {reading['sha256'][:12]}"
    return files


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def differences(first: StoredRun, second: StoredRun) -> pd.DataFrame:
    """Of a table that differs, only the number of its rows is given."""
    rows = [
        (group, *row)
        for group, parts in {
            "study": [dict(leaves(run.study or {})) for run in (first, second)],
            "file": [_files(first), _files(second)],
            "version": [first.versions, second.versions],
        }.items()
        for row in _changed(*parts)
    ]
    for key, a, b in changed_results(first.document, second.document):
        is_table = _is_table(a) or _is_table(b)
        rows.append(("table", key, len(a or ()), len(b or ())) if is_table else ("result", key, a, b))
    return pd.DataFrame(rows, columns=["group", "key", "first", "second"], dtype=object)

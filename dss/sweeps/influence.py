"""Which varied keys matter, and where the recommended height changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...models.arrays import Floats

FEWEST_TO_FIT = 10
INFLUENCE_COLUMNS = ("output", "input", "variance_share", "swing")
CHANGE_COLUMNS = ("input", "from_value", "to_value", "from_height_m", "to_height_m", "cases", "of_cases")


def _is_number(values: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values))


def _expected(values: pd.Series, output: pd.Series, alone: bool) -> Floats | None:
    """The output that each scenario's value of one key leads one to expect.

    Where values recur, as on a grid, it is their mean output. Where they do not, it is a fitted parabola.
    """
    levels = values.map(repr)
    if alone or levels.nunique() <= len(values) / 2:
        return np.asarray(output.groupby(levels).transform("mean"))
    if not _is_number(values) or values.isna().any() or len(values) < FEWEST_TO_FIT:
        return None
    x = values.to_numpy(float)
    return np.asarray(np.polynomial.Polynomial.fit(x, output.to_numpy(float), 2)(x))


def influence(scenarios: pd.DataFrame, keys: Sequence[str], outputs: Sequence[str]) -> pd.DataFrame:
    """Each key's main effect: the share of an output's variance that it explains alone, and its swing."""
    rows = []
    for name in outputs:
        known = scenarios[scenarios[name].notna()]
        output = known[name].astype(float)
        if len(known) < 2 or np.ptp(output.to_numpy()) <= 1e-9 * output.abs().max():
            continue
        moving = [key for key in keys if known[key].map(repr).nunique() > 1]
        effects = []
        for key in moving:
            if (expected := _expected(known[key], output, len(moving) == 1)) is not None:
                swing = float(np.ptp(expected))
                matters = swing > 1e-9 * output.abs().max()
                effects.append((name, key, matters * expected.var() / output.var(ddof=0), matters * swing))
        rows += sorted(effects, key=lambda row: -row[2])
    return pd.DataFrame(rows, columns=INFLUENCE_COLUMNS)


def _between_neighbours(
    scenarios: pd.DataFrame, key: str, others: Sequence[str]
) -> list[tuple[Any, ...]] | None:
    """Compare scenarios that differ only by one step in `key`. None where there are no such pairs."""
    ordered = scenarios.sort_values(key, kind="stable") if _is_number(scenarios[key]) else scenarios
    values = {repr(value): value for value in ordered[key]}
    lines: dict[str, dict[str, float]] = {}
    for value, height_m, *rest in ordered[[key, "height_m", *others]].itertuples(index=False):
        lines.setdefault(repr(rest), {})[repr(value)] = height_m
    steps, changes = Counter[tuple[str, str]](), Counter[tuple[str, str, float, float]]()
    for line in lines.values():
        for (a, from_m), (b, to_m) in pairwise(line.items()):
            steps[a, b] += 1
            if from_m != to_m:
                changes[a, b, from_m, to_m] += 1
    if not steps:
        return None
    return [(key, values[a], values[b], *heights, n, steps[a, b]) for (a, b, *heights), n in changes.items()]


def _best_split(scenarios: pd.DataFrame, key: str) -> Iterator[tuple[Any, ...]]:
    """The one cut in a sampled key that best tells the heights apart, if it beats chance."""
    ordered = scenarios.dropna(subset=key).sort_values(key, kind="stable")
    if len(ordered) < FEWEST_TO_FIT:
        return
    values, (heights_m, codes) = ordered[key].to_numpy(), np.unique(ordered["height_m"], return_inverse=True)
    below = np.cumsum(codes[:, None] == np.arange(len(heights_m)), axis=0)
    total, above = below[-1], below[-1] - below[:-1]
    told = np.where(np.diff(values) > 0, below[:-1].max(axis=1) + above.max(axis=1), 0)
    cut = int(told.argmax())
    # A cut in a key that does not matter gains about the square root of the scenarios that are there to gain.
    if told[cut] - total.max() > 1.5 * np.sqrt(len(values) - total.max()):
        sides = heights_m[below[cut].argmax()], heights_m[above[cut].argmax()]
        yield key, values[cut], values[cut + 1], *sides, int(told[cut]), len(values)


def height_changes(scenarios: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    known = scenarios[scenarios["height_m"].notna()]
    rows: list[tuple[Any, ...]] = []
    for key in keys if known["height_m"].nunique() > 1 else ():
        changes = _between_neighbours(known, key, [other for other in keys if other != key])
        rows += _best_split(known, key) if changes is None and _is_number(known[key]) else changes or []
    table = pd.DataFrame(rows, columns=CHANGE_COLUMNS, dtype=object)
    return table.astype({"from_height_m": float, "to_height_m": float, "cases": int, "of_cases": int})

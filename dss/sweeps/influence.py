"""Which varied keys matter, and where the recommended height changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...models.arrays import Floats

FEWEST_TO_CUT = 10
MOVE_TOGETHER = 0.9
"""A correlation above this is the table's design, and not the luck of a sample."""
INFLUENCE_COLUMNS = ("output", "input", "variance_share", "swing")
CHANGE_COLUMNS = ("input", "from_value", "to_value", "from_height_m", "to_height_m", "cases", "of_cases")


def _is_number(values: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values))


def _fitted_effects(samples: pd.DataFrame, output: Floats) -> dict[str, Floats]:
    """A parabola in each key, or a line where the scenarios are few. Empty where they are too few.

    The keys are fitted together, or one would get credit for its chance likeness to another. Keys that truly
    move together cannot be told apart, and are fitted one by one.
    """
    count, keys = samples.shape
    degree = min((count // 2 - 1) // max(keys, 1), 2)
    if not keys or degree < 1:
        return {}
    if keys > 1 and np.abs(np.triu(samples.corr(), 1)).max() > MOVE_TOGETHER:
        return {key: _fitted_effects(samples[[key]], output)[key] for key in samples}
    scaled = ((samples - samples.mean()) / samples.std()).to_numpy(float)
    terms = scaled[:, :, None] ** np.arange(1, degree + 1)
    terms -= terms.mean(axis=0)
    weights = np.linalg.lstsq(terms.reshape(count, -1), output - output.mean())[0].reshape(keys, degree)
    return {key: terms[:, n] @ weights[n] for n, key in enumerate(samples)}


def _effects(scenarios: pd.DataFrame, keys: Sequence[str], output: pd.Series) -> dict[str, Floats]:
    """What each key adds to each scenario's output. Where its values recur, that is their mean output."""
    levels = {key: values for key in keys if (values := scenarios[key].map(repr)).nunique() > 1}
    effects = {
        key: np.asarray(output.groupby(values).transform("mean"))
        for key, values in levels.items()
        if len(levels) == 1 or values.nunique() <= len(values) / 2
    }
    sampled = [
        k for k in levels if k not in effects and _is_number(scenarios[k]) and scenarios[k].notna().all()
    ]
    return effects | _fitted_effects(scenarios[sampled], output.to_numpy())


def influence(scenarios: pd.DataFrame, keys: Sequence[str], outputs: Sequence[str]) -> pd.DataFrame:
    """Each key's main effect: the share of an output's variance that it explains alone, and its swing."""
    rows = []
    for name in outputs:
        known = scenarios[scenarios[name].notna()]
        output = known[name].astype(float)
        rounding = 1e-9 * output.abs().max()
        if len(known) < 2 or np.ptp(output.to_numpy()) <= rounding:
            continue
        found = [
            (name, key, min(effect.var() / output.var(ddof=0), 1.0), swing)
            if (swing := float(np.ptp(effect))) > rounding
            else (name, key, 0.0, 0.0)
            for key, effect in _effects(known, keys, output).items()
        ]
        rows += sorted(found, key=lambda row: -row[2])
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
    if len(ordered) < FEWEST_TO_CUT:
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

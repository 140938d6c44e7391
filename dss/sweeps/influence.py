"""Which varied keys matter, and where the recommended height changes."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.sensitivity import best_cut, fitted_effects, variance_share
from ...models.uncertainty.scenarios import main_effect

INFLUENCE_COLUMNS = ("output", "input", "variance_share", "swing")
CHANGE_COLUMNS = ("input", "from_value", "to_value", "from_height_m", "to_height_m", "cases", "of_cases")


def _is_number(values: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values))


def _effects(scenarios: pd.DataFrame, keys: Sequence[str], output: pd.Series) -> dict[str, Floats]:
    """What each key adds to each scenario's output. It is fitted for a key whose values do not recur."""
    levels = {key: values for key in keys if (values := scenarios[key].map(repr)).nunique() > 1}
    effects = {
        key: main_effect(values, output)
        for key, values in levels.items()
        if len(levels) == 1 or values.nunique() <= len(values) / 2
    }
    sampled = [
        k for k in levels if k not in effects and _is_number(scenarios[k]) and scenarios[k].notna().all()
    ]
    return effects | fitted_effects(scenarios[sampled], output.to_numpy())


def influence(scenarios: pd.DataFrame, keys: Sequence[str], outputs: Sequence[str]) -> pd.DataFrame:
    """Each key's main effect: the share of an output's variance that it explains alone, and its swing."""
    rows = []
    for name in outputs:
        known = scenarios[scenarios[name].notna()]
        output = known[name].astype(float)
        rounding = 1e-9 * output.abs().max()
        if len(known) < 2 or np.ptp(output.to_numpy()) <= rounding:
            continue
        found = []
        for key, effect in _effects(known, keys, output).items():
            swing = float(np.ptp(effect))
            moves_it = swing > rounding
            share = variance_share(effect, output.to_numpy())
            found.append((name, key, share, swing) if moves_it else (name, key, 0.0, 0.0))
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


def _across_best_cut(scenarios: pd.DataFrame, key: str) -> list[tuple[Any, ...]]:
    """For a sampled key, whose values do not recur."""
    ordered = scenarios.dropna(subset=key).sort_values(key, kind="stable")
    cut = best_cut(ordered[key].to_numpy(), ordered["height_m"].to_numpy())
    return [(key, *cut.between, *cut.outcomes, cut.cases_told, len(ordered))] if cut else []


def height_changes(scenarios: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    known = scenarios[scenarios["height_m"].notna()]
    rows: list[tuple[Any, ...]] = []
    for key in keys if known["height_m"].nunique() > 1 else ():
        changes = _between_neighbours(known, key, [other for other in keys if other != key])
        if changes is None and _is_number(known[key]):
            changes = _across_best_cut(known, key)
        rows += changes or []
    table = pd.DataFrame(rows, columns=CHANGE_COLUMNS, dtype=object)
    return table.astype({"from_height_m": float, "to_height_m": float, "cases": int, "of_cases": int})

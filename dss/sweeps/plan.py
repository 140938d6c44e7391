"""Which scenarios a sweep holds: a grid, a table, a Latin hypercube, or a table crossed with either."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ...models.errors import InputError
from ...models.sensitivity import latin_hypercube_shares
from ...models.uncertainty.scenarios import values_in_range, whole_values_in_range
from ..notes import Notes
from ..readers.tables import read_text_table
from ..results.result import plain
from ..study.base import paths_in
from ..study.cascade import Cascade
from ..study.keys import look_up
from ..study.load import overridden, parse_value
from ..study.study import Study
from .cascade_keys import check_keys, has_proposals, shared_value
from .limits import MOST_SCENARIOS, check_count
from .thresholds import CASCADE_COLUMNS, COLUMNS, PLAN_COLUMNS

Values = dict[str, Any]
"""One scenario's dotted keys, in JSON's types. None removes a key; a key left out is as in the study."""
ScenarioTable: TypeAlias = pd.DataFrame | Sequence[Mapping[str, object]] | str | Path

LABEL = "name"
"""The study key that only labels a scenario."""


@dataclass(frozen=True)
class Plan:
    study: Study
    method: str
    varied: list[str]
    rows: list[Values]

    def study_with(self, values: Values) -> Study:
        return overridden(self.study, values)

    def studies(self) -> Iterator[Study]:
        for number, values in enumerate(self.rows, 1):
            try:
                yield self.study_with(values)
            except InputError as error:
                raise InputError(f"{_describe(number, values)} is refused. {error}") from None

    def shown(self, values: Values) -> Values:
        """A value for every varied key: the study's own where a table's cell is blank."""
        if len(values) == len(self.varied):
            return values
        study = self.study_with(values)
        resolved = study.model_dump(mode="json", by_alias=True)
        own = partial(shared_value, study) if isinstance(study, Cascade) else partial(look_up, resolved)
        return {key: values[key] if key in values else own(key) for key in self.varied}

    @cached_property
    def chooses_plants(self) -> bool:
        """Whether it is of a cascade with proposed plants. If one scenario has any, all do."""
        return has_proposals(self.study_with(self.rows[0]))

    @property
    def threshold_columns(self) -> Sequence[str]:
        if not isinstance(self.study, Cascade):
            return COLUMNS
        return PLAN_COLUMNS if self.chooses_plants else CASCADE_COLUMNS


def _describe(number: int, values: Values) -> str:
    return f"Scenario {number} ({', '.join(f'{key} = {value}' for key, value in values.items())})"


def _plain(key: str, value: object) -> Any:
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        raise InputError(f"{key} cannot take the value {value}. Give finite numbers.")
    try:
        return plain(value)
    except TypeError:
        raise InputError(f"{key} cannot take {value!r}. Give a number, text, a list or a table.") from None


def _listed(key: str, values: object) -> list[Any]:
    if isinstance(values, str | Path | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"The values of {key} must be a list, such as [{values!r}].")
    listed = []
    for value in values:
        listed.append(_plain(key, value))
        if len(listed) > MOST_SCENARIOS:
            raise InputError(f"{key} has more values than the limit of {MOST_SCENARIOS:,} scenarios.")
    if not listed:
        raise InputError(f"{key} has no values. Give at least one.")
    return listed


def _grid(vary: Mapping[str, list[Any]], times: int) -> list[Values]:
    sizes = [len(values) for values in vary.values()]
    check_count(times * math.prod(sizes), " x ".join(map(str, [times] * (times > 1) + sizes)))
    for key, values in vary.items():
        counts = Counter(value if isinstance(value, int | float) else repr(value) for value in values)
        [(commonest, count)] = counts.most_common(1)
        if count > 1:
            raise InputError(f"{key} lists {commonest} twice, which would count double. Give it once.")
    return [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]


def _takes_fractions(study: Study, key: str, low: float, high: float) -> bool:
    """Both ends have passed the study's checks, so only a key for whole numbers refuses a value between."""
    try:
        overridden(study, {key: low + min(high - low, 1) / 2})
    except InputError:
        return False
    return True


def _hypercube(study: Study, ranges: Mapping[str, list[Any]], samples: int, seed: int) -> list[Values]:
    """Each range is cut into `samples` equal strips, and each strip is drawn from once."""
    for key, ends in ranges.items():
        if len(ends) != 2 or not all(type(end) in (int, float) for end in ends) or ends[0] >= ends[1]:
            raise InputError(f"A Latin hypercube needs a range for {key}: a low number and a higher one.")
    lows = {key: low for key, (low, _) in ranges.items()}
    generator, columns = np.random.default_rng(seed), []
    for key, (low, high) in ranges.items():
        for end in (low, high):
            at_end = overridden(study, lows | {key: end})
        shares = latin_hypercube_shares(samples, generator)
        if _takes_fractions(at_end, key, low, high):
            columns.append(values_in_range(shares, low, high).tolist())
        else:
            columns.append(whole_values_in_range(shares, low, high).tolist())
    return [dict(zip(ranges, values, strict=True)) for values in zip(*columns, strict=True)]


def _table(table: ScenarioTable, notes: Notes) -> tuple[list[str], list[Values]]:
    """The keys, in the table's order, and the cells of each row that are not blank."""
    if isinstance(table, str | Path):
        records = read_text_table(Path(table).absolute(), notes, role="scenarios").to_dict("records")
        rows = [{k: c if k == LABEL else parse_value(c) for k, c in row.items() if c} for row in records]
    elif isinstance(table, pd.DataFrame):
        records = table.to_dict("records")
        rows = [{key: cell for key, cell in row.items() if pd.isna(cell) is not True} for row in records]
    else:
        rows = records = [dict(row) for row in table]
    if not any(rows):
        raise InputError(
            "The table of scenarios is empty. Give it a column for each key, and a row for each."
        )
    used = {key for row in rows for key in row}
    keys = [str(key) for key in dict.fromkeys(key for row in records for key in row) if key in used]
    return keys, [{str(key): _plain(key, value) for key, value in row.items()} for row in rows]


def make_plan(
    study: Study,
    vary: Mapping[str, Iterable[object]] | None,
    table: ScenarioTable | None,
    samples: int | None,
    seed: int,
    notes: Notes,
) -> Plan:
    """List the scenarios, and refuse the sweep if any is not a valid study or names a missing file."""
    listed = {key: _listed(key, values) for key, values in (vary or {}).items()}
    if not listed and (table is None or samples is not None):
        raise InputError("The sweep varies nothing. Add --vary KEY=A,B, or a table with --scenarios FILE.")
    columns, cases = ([], [{}]) if table is None else _table(table, notes)
    if both := [key for key in columns if key in listed]:
        raise InputError(f"{both[0]} is varied both by the table of scenarios and on its own. Keep one.")
    if isinstance(study, Cascade):
        check_keys(study, [*columns, *listed])
    if samples is None:
        method, points = "grid" if table is None else "table", _grid(listed, len(cases))
    else:
        if samples < 2 or seed < 0:
            raise InputError("A Latin hypercube needs 2 or more samples, and a seed of 0 or more.")
        check_count(len(cases) * samples)
        method, points = "latin_hypercube", _hypercube(study, listed, samples, seed)
    plan = Plan(study, method, [*columns, *listed], [case | point for case in cases for point in points])
    found: set[Path] = set()
    for scenario in plan.studies():
        if has_proposals(scenario) != plan.chooses_plants:
            raise InputError(
                "Some scenarios have proposed plants and some have none. The first are judged on what those "
                "plants add, and the others on the whole cascade, so make a sweep of each."
            )
        for key, path in paths_in("", scenario):
            if path not in found and not path.exists():
                raise InputError(f"{study.path}: {key} names {path}, which does not exist. Check the path.")
            found.add(path)
    return plan

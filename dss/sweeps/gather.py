"""Read a sweep's outcomes back from the store, one at a time, into its tables and notes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

import pandas as pd

from ..figures import without_figures
from ..notes import Assumption, Notes, Reading
from ..store.runs import RunStore
from ..store.scenarios import Scenario, ScenarioOutcome, outcomes
from ..study.cascade import Cascade
from .cascade_keys import design_keys
from .plan import LABEL, Plan
from .robustness import DESIGN_KEYS, DesignInScenario, PlanRobustness, Robustness
from .thresholds import Threshold

LEADING_COLUMNS = ("height_m", "ratio", "installed_mw")
TEXT_COLUMNS = ("reason", "label", "turbine", "rule", "verdict", "plan")
MOST_READINGS = 100
"""Beyond this many, a file that is read in several ways is listed once."""


@dataclass
class _ScenarioNotes:
    """The scenarios' notes. Warnings that differ only in their figures count as one."""

    scenarios: int = 0
    warnings: dict[str, tuple[int, str]] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    differing: set[str] = field(default_factory=set)
    serious: set[str] = field(default_factory=set)
    assumptions: dict[str, Any] | None = None
    readings: dict[Reading, None] = field(default_factory=dict)
    files: set[str] = field(default_factory=set)

    def add(self, number: int, notes: Mapping[str, Any]) -> None:
        self.scenarios += 1
        kinds: dict[str, str] = {}
        for text in notes["warnings"]:
            pattern = without_figures(text)
            repeats = sum(kind.startswith(pattern) for kind in kinds)
            kinds[f"{pattern}{repeats}"] = text
        for kind, text in kinds.items():
            self.counts[kind] += 1
            _, first_text = self.warnings.setdefault(kind, (number, text))
            if text != first_text:
                self.differing.add(kind)
            if text in notes["serious_warnings"]:
                self.serious.add(kind)
        theirs = notes["assumptions"]
        ours = theirs if self.assumptions is None else self.assumptions
        self.assumptions = {key: item for key, item in ours.items() if theirs.get(key, item) == item}
        for fields in notes["readings"]:
            reading = Reading.from_document(fields)
            if reading.file not in self.files or len(self.readings) < MOST_READINGS:
                self.files.add(reading.file)
                self.readings[reading] = None

    def add_to(self, notes: Notes) -> None:
        for kind, (number, text) in self.warnings.items():
            count = self.counts[kind]
            if count == 1 and self.scenarios > 1:
                text = f"In scenario {number}: {text}"
            elif count < self.scenarios or kind in self.differing:
                text = f"In scenario {number}, and {count - 1:,} more like it: {text}"
            notes.warn(text, serious=kind in self.serious)
        notes.assumptions.update({key: Assumption(**item) for key, item in (self.assumptions or {}).items()})
        notes.readings += self.readings


@dataclass
class SweepTables:
    table: pd.DataFrame
    robustness: Robustness
    units: list[tuple[str | None, float]]
    """Each currency and money scale that a scenario used."""
    thresholds: list[str]
    gross: bool


def _thresholds(given: Sequence[Threshold], outcome: ScenarioOutcome) -> Sequence[Threshold]:
    """With none given, the study's own threshold for B/C, where there is a B/C."""
    if given or not _gives(outcome, "bc_ratio"):
        return given
    return [Threshold("bc_ratio", ">=", outcome.details["bc_threshold"])]


def _passes(outcome: ScenarioOutcome, tests: Sequence[Threshold]) -> bool:
    """Whether the scenario's own choice does."""
    designs = outcome.details["designs"]
    is_feasible = outcome.status == "ok" and not outcome.details.get("unmet")
    # A plan that builds nothing has blanks in the scenario's row, and zeros in its own.
    chosen = next((row for row in designs if "sizes" in row and row["recommended"]), outcome.best)
    return is_feasible and all(test.holds(chosen) for test in tests)


def _designs(outcome: ScenarioOutcome, tests: Sequence[Threshold]) -> Iterator[DesignInScenario]:
    for row in outcome.details["designs"]:
        passes = row["feasible"] and all(test.holds(row) for test in tests)
        yield DesignInScenario(row, passes, outcome.details["flat_top"])


def _gives(outcome: ScenarioOutcome, column: str) -> bool:
    return any(row.get(column) is not None for row in outcome.details.get("designs") or [outcome.best])


def _table(rows: list[dict[str, Any]], varied: Sequence[str], leading: Sequence[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows).sort_values("scenario", ignore_index=True)
    first = ["scenario", *varied, "status", *leading]
    last = ["score", "passes", "reason"]
    table = table.reindex(columns=[*first, *(name for name in table if name not in first + last), *last])
    return table.astype({name: _kind(table[name]) for name in table.columns[len(varied) + 2 :]})


def _kind(column: pd.Series) -> object:
    """The same type whether or not some scenarios lack a value."""
    held = pd.api.types.infer_dtype(column.dropna())
    if held == "string" or column.name in TEXT_COLUMNS:
        return object
    return "boolean" if held == "boolean" or column.name == "passes" else float


def gather(
    plan: Plan,
    scenarios: Sequence[Scenario],
    store: RunStore,
    metric: str,
    thresholds: Sequence[Threshold],
    notes: Notes,
) -> SweepTables:
    of_designs: Sequence[str] = DESIGN_KEYS
    leading: Sequence[str] = LEADING_COLUMNS if plan.study.site else ()
    robustness = Robustness(metric)
    if isinstance(plan.study, Cascade):
        of_designs, robustness = design_keys(plan.study, plan.varied), PlanRobustness(metric)
        leading = ("plan",) if plan.chooses_plants else ()

    def future_of(scenario: Scenario) -> str:
        return repr([item for item in scenario.varied.items() if item[0] not in (LABEL, *of_designs)])

    by_design = any(key in of_designs for key in plan.varied)
    ordered = sorted(scenarios, key=future_of) if by_design else scenarios
    stored = outcomes(store, [scenario.key for scenario in ordered])
    rows, scenario_notes, gross = [], _ScenarioNotes(), False
    units: dict[tuple[str | None, float], None] = {}
    applied: dict[Threshold, bool] = {}
    for _, group in groupby(ordered, key=future_of if by_design else id):
        members, entries = list(group), []
        for scenario, outcome in zip(members, islice(stored, len(members)), strict=True):
            row = {"scenario": scenario.number, **plan.shown(scenario.varied), "status": outcome.status}
            row |= outcome.best | {"reason": outcome.reason}
            rows.append(row)
            if outcome.status == "failed":
                continue
            details, tests = outcome.details, _thresholds(thresholds, outcome)
            row["score"], row["passes"] = details.get("scores", {}).get(metric), _passes(outcome, tests)
            entries += [(scenario.number, design) for design in _designs(outcome, tests)]
            for test in tests:
                applied[test] = applied.get(test, False) or _gives(outcome, test.column)
            units[details["currency"], details["money_scale"]] = None
            gross |= details["gross"]
            scenario_notes.add(scenario.number, details["notes"])
        if not entries and any(row["status"] == "infeasible" for row in rows[-len(members) :]):
            robustness.add_infeasible()
        robustness.add(entries)
    scenario_notes.add_to(notes)
    for test in (test for test, known in applied.items() if not known):
        notes.warn(
            f"Nothing passes {test}, because the study gives no figure for {test.column}.", serious=True
        )
    texts = [str(test) for test in thresholds or applied]
    if not thresholds and len(texts) > 1:
        texts = ["bc_ratio >= economics.bc_threshold"]
    table = _table(rows, plan.varied, leading)
    return SweepTables(table, robustness, list(units), texts, gross)

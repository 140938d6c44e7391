"""A study under many scenarios, and the design that holds up best across them."""

import shutil
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import mkdtemp
from typing import ClassVar

import pandas as pd

from ...models.errors import InputError
from ..notes import Notes
from ..progress import steps_shown
from ..result import NOT_IN_DOCUMENT, Document, Result
from ..store import scenarios as stored
from ..store.kept import KeptInputs
from ..store.runs import Store
from ..study.load import load_study, study_from_keys
from ..study.study import Study
from ..sweeps.compute import compute, prepare
from ..sweeps.findings import findings, warn_of_sweep
from ..sweeps.fingerprint import fingerprint
from ..sweeps.gather import gather
from ..sweeps.influence import height_changes, influence
from ..sweeps.plan import LABEL, Plan, ScenarioTable, make_plan
from ..sweeps.reading import Reader
from ..sweeps.thresholds import Threshold, parse_threshold

METRICS = {
    "net_energy": "net energy",
    "npv": "expected NPV",
    "bc_ratio": "B/C",
    "unit_cost": "cost per kWh",
    "dry_power": "dry-season power",
    "revenue": "revenue",
}


@dataclass(frozen=True, kw_only=True)
class SweepResult(Result):
    kind: ClassVar[str] = "sweep"
    csv_files: ClassVar[dict[str, str]] = {
        "sweep.csv": "scenarios",
        "robustness.csv": "robustness",
        "influence.csv": "influence",
        "height_changes.csv": "height_changes",
    }

    method: str
    """grid, table or latin_hypercube."""
    varied: list[str]
    metric: str
    """What `score`, the worst case and regret measure: one of the values of design.objective."""
    metric_name: str
    thresholds: list[str]
    currency: str | None
    money_scale: float
    """Plain currency units in each unit of `cost` and `npv`."""
    computed: int
    """Scenarios worked out this time. The others came from the store."""
    findings: list[str] = field(default_factory=list)
    most_robust: pd.Series | None
    scenarios: pd.DataFrame = field(repr=False)
    """scenario, the varied keys, status, the best design's columns, score, passes and reason."""
    robustness: pd.DataFrame | None = field(repr=False)
    """A row for each design, the most robust first."""
    influence: pd.DataFrame = field(repr=False)
    """output (a column of `scenarios`), input, variance_share and swing."""
    height_changes: pd.DataFrame | None = field(repr=False)
    """input, from_value, to_value, from_height_m, to_height_m, cases and of_cases."""
    _kept_in: tuple[Store, int] = field(repr=False, metadata=NOT_IN_DOCUMENT)

    def design_table(self) -> pd.DataFrame:
        """Every design in every scenario, with the columns of a run's `designs`."""
        return stored.design_table(*self._kept_in)

    def _add_to(self, store: Store, document: Document) -> int:
        source, run_id = self._kept_in
        if not store.path.samefile(source.path):
            study = study_from_keys(self.study or {}, Path("study.toml"))
            run_id = stored.copy_sweep(source, run_id, store, study)
        stored.finish_sweep(store, run_id, document, self.csv_files)
        return run_id


@dataclass(frozen=True)
class Manner:
    """How a sweep is run, which changes none of its figures."""

    jobs: int | None = None
    scheduler: str | None = None
    progress: bool = False
    command: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs is {self.jobs}. Give 1 or more, or leave it out to use every core.")
        if self.jobs and self.scheduler:
            raise InputError("--jobs sets this machine's processes, and --scheduler uses Dask's. Keep one.")


def sweep(
    study: Study | str | Path,
    vary: Mapping[str, Iterable[object]] | None = None,
    *,
    scenarios: ScenarioTable | None = None,
    samples: int | None = None,
    seed: int = 1,
    metric: str | None = None,
    thresholds: Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    store: str | Path | None = None,
    progress: bool = False,
    _command: str | None = None,
) -> SweepResult:
    """Run a study under every combination of the values in `vary`: `{"climate.mean_factor": [0.8, 1]}`.

    With `samples`, each of `vary` is a range, (low, high), for a Latin hypercube drawn with `seed`.
    `scenarios` is a table, or its file, with a column for each key. Designs are judged on `metric` (by
    default the study's objective) and against `thresholds`, such as "bc_ratio>=1.5". The work is spread
    over `jobs` processes (by default one a core) or a Dask `scheduler`. With a `store`, a file or its folder,
    scenarios are kept as they finish and are never computed twice. Raises InputError for bad input.
    """
    study = study if isinstance(study, Study) else load_study(study)
    manner, notes = Manner(jobs, scheduler, progress, _command), Notes()
    metric = metric or (study.design.objective if study.site else "npv")
    if metric not in METRICS:
        raise InputError(f"There is no metric {metric}. Choose from {', '.join(METRICS)}.")
    tests = [parse_threshold(text) for text in ([thresholds] if isinstance(thresholds, str) else thresholds)]
    with steps_shown(progress) as say:
        say("Checking the scenarios")
        plan = make_plan(study, vary, scenarios, samples, seed, notes)
    if samples:
        notes.assume("seed", seed, "Draws the Latin hypercube.", "default" if seed == 1 else "user")
    runs = temporary_store() if store is None else Store(store)
    return sweep_plan(plan, Reader(runs).read, runs, metric, tests, manner, notes)


def temporary_store() -> Store:
    """It lasts for as long as the result that refers to it."""
    store = Store(folder := mkdtemp(prefix="headpond-"))
    weakref.finalize(store, shutil.rmtree, folder, ignore_errors=True)
    return store


def sweep_plan(
    plan: Plan,
    read: Callable[[Study], KeptInputs],
    store: Store,
    metric: str,
    thresholds: Sequence[Threshold],
    manner: Manner,
    notes: Notes,
) -> SweepResult:
    """`read` puts a scenario's inputs in the store."""
    with steps_shown(manner.progress) as say:
        scenarios = prepare(plan, read, say)
    asked: Document = {
        "method": plan.method,
        "varied": plan.varied,
        "metric": metric,
        "thresholds": [str(threshold) for threshold in thresholds],
    }
    sweep_key = fingerprint(plan.study.name, asked, plan.rows, [scenario.key for scenario in scenarios])
    asked |= {"command": manner.command, "study_path": str(plan.study.path.absolute())}
    run_id = stored.begin_sweep(store, sweep_key, plan.study, asked, scenarios)
    computed = compute(
        plan, scenarios, store, run_id, jobs=manner.jobs, scheduler=manner.scheduler, progress=manner.progress
    )
    found = gather(plan, scenarios, store, metric, thresholds, notes)
    if len(found.units) > 1:
        notes.warn(
            "The scenarios differ in their currency or money unit: do not compare their sums.", serious=True
        )
    currency, money_scale = next(iter(found.units), (None, 1.0))
    table, robustness = found.table, found.robustness.table()
    keys = [key for key in plan.varied if key != LABEL]
    outputs = [name for name in ("score", "npv", "bc_ratio", "height_m") if name in table and name != metric]
    result = SweepResult(
        name=plan.study.name,
        notes=notes,
        study=plan.study.to_dict(),
        command=manner.command,
        method=plan.method,
        varied=plan.varied,
        metric=metric,
        metric_name="gross energy" if found.gross and metric == "net_energy" else METRICS[metric],
        thresholds=found.thresholds,
        currency=currency,
        money_scale=money_scale,
        computed=computed,
        most_robust=robustness.iloc[0] if robustness is not None and robustness["most_robust"][0] else None,
        scenarios=table,
        robustness=robustness,
        influence=influence(table, keys, outputs),
        height_changes=height_changes(table, keys) if "height_m" in table else None,
        _kept_in=(store, run_id),
    )
    warn_of_sweep(result, found.robustness.left_out, notes)
    result = replace(result, findings=findings(result, plan.study.design.objective))
    stored.finish_sweep(store, run_id, result.to_dict(), result.csv_files)
    return result

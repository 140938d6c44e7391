"""A study under many scenarios, and the design that holds up best across them."""

import logging
import shutil
import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from ...models.errors import InputError
from ..notes import Notes
from ..present.findings.sweep import findings, warn_of_sweep
from ..progress import steps_shown
from ..results.result import Document
from ..results.sweep import SweepResult
from ..store import scenarios as stored
from ..store.inputs import StoredInputs
from ..store.runs import RunStore
from ..store.schema import StoreError, check_store
from ..study.cascade import Cascade
from ..study.load import as_study
from ..study.objectives import NET_ENERGY, OBJECTIVES
from ..study.study import Study
from ..sweeps.cascade_keys import warn_of_overridden
from ..sweeps.compute import compute, prepare
from ..sweeps.fingerprint import fingerprint
from ..sweeps.gather import gather
from ..sweeps.influence import height_changes, influence
from ..sweeps.plan import LABEL, Plan, ScenarioTable, make_plan
from ..sweeps.reading import ScenarioReader
from ..sweeps.thresholds import Threshold, parse_threshold
from .saving import savable_sweep

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SweepOptions:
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
    """Run a study or a cascade at each combination of `vary`: `{"climate.mean_factor": [0.8, 1]}`.

    With `samples`, each of `vary` is a range, (low, high), for a Latin hypercube drawn with `seed`.
    `scenarios` is a table, or its file, with a column for each key. Designs are judged on `metric` (by
    default the study's objective) and against `thresholds`, such as "bc_ratio>=1.5". The work is spread
    over `jobs` processes (by default one a core) or a Dask `scheduler`. With a `store`, a file or its folder,
    scenarios are kept as they finish and are never computed twice. Raises InputError for bad input.
    """
    study = as_study(study)
    options, notes = SweepOptions(jobs, scheduler, progress, _command), Notes()
    if metric and metric not in OBJECTIVES:
        raise InputError(f"There is no metric {metric}. Choose from {', '.join(OBJECTIVES)}.")
    runs = temporary_store() if store is None else RunStore(store)
    check_store(runs.path)
    with steps_shown(progress) as say:
        say("Checking the scenarios")
        plan = make_plan(study, vary, scenarios, samples, seed, notes)
    texts = [thresholds] if isinstance(thresholds, str) else thresholds
    tests = [parse_threshold(text, plan.threshold_columns) for text in texts]
    metric = metric or _own_metric(plan)
    if samples:
        notes.assume("seed", seed, "Draws the Latin hypercube.", "default" if seed == 1 else "user")
    return sweep_plan(plan, ScenarioReader(runs).read, runs, metric, tests, options, notes)


def _own_metric(plan: Plan) -> str:
    objective = plan.study.design.objective
    if not isinstance(plan.study, Cascade):
        return objective if plan.study.site else "npv"
    # Plants that exist are not priced.
    return objective if plan.chooses_plants or objective == "dry_power" else NET_ENERGY.key


def _metric_name(plan: Plan, metric: str, *, gross: bool) -> str:
    name = OBJECTIVES[metric].name(knows_land_use=not gross)
    return f"added {name}" if plan.chooses_plants and not OBJECTIVES[metric].needs_costs else name


def temporary_store() -> RunStore:
    """It lasts for as long as the result that refers to it."""
    store = RunStore(folder := mkdtemp(prefix="headpond-"))
    weakref.finalize(store, shutil.rmtree, folder, ignore_errors=True)
    return store


def sweep_plan(
    plan: Plan,
    read: Callable[[Study], StoredInputs],
    store: RunStore,
    metric: str,
    thresholds: Sequence[Threshold],
    options: SweepOptions,
    notes: Notes,
) -> SweepResult:
    """`read` puts a scenario's inputs in the store."""
    with steps_shown(options.progress) as say:
        scenarios = prepare(plan, read, say)
    asked: Document = {
        "method": plan.method,
        "varied": plan.varied,
        "metric": metric,
        "thresholds": [str(threshold) for threshold in thresholds],
    }
    sweep_key = fingerprint(plan.study.name, asked, plan.rows, [scenario.key for scenario in scenarios])
    asked |= {"command": options.command, "study_path": str(plan.study.path.absolute())}
    run_id = stored.begin_sweep(store, sweep_key, plan.study, asked, scenarios)
    computed = compute(
        plan,
        scenarios,
        store,
        run_id,
        jobs=options.jobs,
        scheduler=options.scheduler,
        progress=options.progress,
    )
    if isinstance(plan.study, Cascade):
        warn_of_overridden(plan.study, plan.varied, notes)
    found = gather(plan, scenarios, store, metric, thresholds, notes)
    if len(found.units) > 1:
        notes.warn(
            "The scenarios differ in their currency or money unit: do not compare their sums.", serious=True
        )
    currency, money_scale = next(iter(found.units), (None, 1.0))
    table, robustness = found.table, found.robustness.table()
    keys = [key for key in plan.varied if key != LABEL]
    outputs = [name for name in ("score", "npv", "bc_ratio", "height_m") if name in table and name != metric]
    if isinstance(plan.study, Cascade) and "rule_p2_mw" in table:
        outputs.append("rule_p2_mw")
    result = SweepResult(
        name=plan.study.name,
        notes=notes,
        study=plan.study.to_dict(),
        command=options.command,
        method=plan.method,
        varied=plan.varied,
        metric=metric,
        metric_name=_metric_name(plan, metric, gross=found.gross),
        thresholds=found.thresholds,
        currency=currency,
        money_scale=money_scale,
        computed=computed,
        most_robust=robustness.iloc[0] if robustness is not None and robustness["most_robust"][0] else None,
        scenarios=table,
        robustness=robustness,
        influence=influence(table, keys, outputs),
        height_changes=height_changes(table, keys) if "height_m" in table else None,
        _design_table=partial(stored.design_table, store, run_id),
    )
    warn_of_sweep(result, found.robustness.left_out, notes)
    result = replace(result, findings=findings(result, plan.study.design.objective))
    try:
        stored.finish_sweep(store, run_id, result.to_dict(), result.csv_files)
    except StoreError as error:
        log.warning("Note: every scenario is saved, but the store lists the sweep as unfinished. %s", error)
    return savable_sweep(result, store, run_id)

"""Bring the store up to date with a plan: compute the scenarios that it lacks, and no others."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from uuid import uuid4

from ...models.cores import cores
from ...models.errors import InputError
from ..progress import FIRST_RUN, Say, can_redraw, steps_shown
from ..store.blobs import Blobs
from ..store.inputs import StoredInputs
from ..store.runs import RunStore
from ..store.scenarios import Scenario, ScenarioOutcome, blobs_of, done_keys, record
from ..store.schema import StoreError
from ..store.versions import versions
from ..study.study import Study
from .dispatch import dispatch, water_key
from .fingerprint import fingerprint
from .plan import Plan
from .pools import Processes, ThisProcess, WorkerPool
from .worker import Task


@dataclass(frozen=True)
class Prepared(Scenario):
    inputs: StoredInputs
    water: str | None = None
    unreadable: str | None = None
    """Why its files could not be read."""


def prepare(plan: Plan, read: Callable[[Study], StoredInputs], say: Say) -> list[Prepared]:
    """Find each scenario's inputs, and its key. If none can be read, the fault is the study's."""
    prepared = []
    for number, (values, study) in enumerate(zip(plan.rows, plan.studies(), strict=True), 1):
        say(f"Reading the inputs of scenario {number:,} of {len(plan.rows):,}")
        try:
            inputs, fault = read(study), None
        except StoreError:
            raise
        except InputError as error:
            inputs, fault = StoredInputs(), str(error)
        # Not all defaults act like the same value typed out, so the key is of what was set.
        key = fingerprint(versions(), study.to_dict() | {"name": None}, inputs, fault)
        prepared.append(Prepared(number, values, key, inputs, water_key(study, inputs), fault))
    if all(scenario.unreadable for scenario in prepared):
        raise InputError(str(prepared[0].unreadable))
    return prepared


def _worker_pool(jobs: int | None, scheduler: str | None, tasks: int) -> WorkerPool:
    if scheduler:
        from .cluster import Cluster

        return Cluster(scheduler)
    size = min(jobs or cores(), tasks)
    return Processes(size) if size > 1 else ThisProcess()


@contextmanager
def _progress_bar(shown: bool, done: int, total: int) -> Iterator[Callable[[], None]]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    if shown and done:
        console.print(f"{done:,} of the {total:,} scenarios are in the store already.", highlight=False)
    if shown and can_redraw(console):
        with progress.Progress("Scenarios", *columns, console=console, transient=True) as bar:
            task = bar.add_task("", total=total, completed=done)
            yield lambda: bar.advance(task)
    else:
        with steps_shown(shown) as say:
            say(f"Starting on the scenarios {FIRST_RUN}")
            finished = count(done + 1)
            yield lambda: say(f"Scenarios done: {next(finished):,} of {total:,}")


def compute(
    plan: Plan,
    scenarios: list[Prepared],
    store: RunStore,
    run_id: int,
    *,
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> int:
    """Returns how many scenarios had to be computed."""
    done = done_keys(store, run_id)
    missing = list({s.key: s for s in scenarios if s.key not in done}.values())

    def save(scenario: Prepared, outcome: ScenarioOutcome) -> None:
        record(store, scenario.key, plan.study_with(scenario.varied), scenario.inputs, outcome)

    groups: dict[str, list[int]] = {}
    for index, scenario in enumerate(missing):
        if scenario.unreadable:
            save(scenario, ScenarioOutcome("failed", scenario.unreadable, details={"unreadable": True}))
        else:
            groups.setdefault(scenario.water or scenario.key, []).append(index)
    if not groups:
        return len(missing)
    sweep_id, tasks = uuid4().hex, sum(map(len, groups.values()))

    @lru_cache(maxsize=4)
    def blobs(inputs: StoredInputs) -> Blobs:
        return blobs_of(store, inputs)

    def task_of(index: int) -> Task:
        study, inputs = plan.study_with(missing[index].varied), missing[index].inputs
        return Task(sweep_id, study.to_dict(), str(study.path), inputs, blobs(inputs))

    with (
        closing(_worker_pool(jobs, scheduler, tasks)) as pool,
        _progress_bar(progress, sum(s.key in done for s in scenarios), len(scenarios)) as advance,
    ):
        for index, outcome in dispatch(pool, list(groups.values()), task_of):
            save(missing[index], outcome)
            advance()
    return len(missing)

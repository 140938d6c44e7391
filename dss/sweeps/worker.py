"""What a worker does with a scenario, in this process, in another, or on another machine."""

import os
import pickle
import signal
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...models.errors import InputError
from ..store.blobs import Blobs
from ..store.inputs import StoredInputs
from ..store.scenarios import ScenarioOutcome
from ..study.cascade import Cascade
from ..study.load import study_from_keys
from .fingerprint import fingerprint

if TYPE_CHECKING:
    from ...models.designs.cache import DesignCache
    from ...models.designs.hydro import HydroInputs

MOST_CACHES = 3
_LISTS_OF_DESIGNS = {"heights_m", "ratios", "installed_mw", "flow_multiples"}


@dataclass(frozen=True)
class Task:
    """All that a scenario needs, so that a worker needs none of the study's files."""

    sweep: str
    """Solves are shared within one sweep, and no further."""
    study: dict[str, Any]
    study_path: str
    inputs: StoredInputs
    blobs: Blobs
    share: bool = False
    """Send the solved designs back, for the scenarios that wait on this one."""
    solved_key: str | None = None
    """Solved designs to use. They are large, so they are sent only to a worker that asks."""
    solved: bytes | None = None


@dataclass(frozen=True)
class Reply:
    outcome: ScenarioOutcome | None
    """None asks for the task again, with its solved designs."""
    solved_key: str | None = None
    solved: bytes | None = None


class Worker:
    """Works out scenarios, and remembers the designs solved for the last few sets of water and designs."""

    def __init__(self) -> None:
        self._caches: dict[str, DesignCache] = {}
        self._lock = threading.Lock()

    def work(self, task: Task) -> Reply:
        # A Dask worker may have several threads, and a cache is not made to be shared by them.
        with self._lock:
            if task.solved_key and task.solved_key not in self._caches:
                if task.solved is None:
                    return Reply(None, task.solved_key)
                self._remember(task.solved_key, pickle.loads(task.solved))
            return self._work(task)

    def _remember(self, key: str, cache: "DesignCache") -> None:
        self._caches.pop(key, None)
        self._caches[key] = cache
        if len(self._caches) > MOST_CACHES:
            del self._caches[next(iter(self._caches))]

    def _work(self, task: Task) -> Reply:
        from ...models.designs.cache import DesignCache
        from .evaluate import evaluate
        from .evaluate_cascade import evaluate_cascade

        key = None

        def cache_for(hydro: "HydroInputs") -> DesignCache:
            nonlocal key
            # A cache forgets nothing, and takes about a megabyte for a design on 90 years. Were it shared by
            # other lists of designs, it would grow with each scenario of a sweep that varies them.
            key = fingerprint(task.sweep, hydro, study.design.model_dump(include=_LISTS_OF_DESIGNS))
            self._remember(key, self._caches.get(key) or DesignCache(hydro))
            return self._caches[key]

        try:
            study = study_from_keys(task.study, Path(task.study_path))
            if isinstance(study, Cascade):
                return Reply(evaluate_cascade(study, task.inputs, task.blobs.__getitem__))
            outcome = evaluate(study, task.inputs, task.blobs.__getitem__, cache_for)
        except InputError as error:
            return Reply(ScenarioOutcome("failed", str(error)))
        except Exception as error:
            return Reply(ScenarioOutcome("failed", f"{type(error).__name__}: {error}", retry=True))
        if task.share and key:
            return Reply(outcome, key, pickle.dumps(self._caches[key]))
        return Reply(outcome, key)


_WORKER = Worker()


def work(task: Task) -> Reply:
    """The entry point of a worker process."""
    return _WORKER.work(task)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve() -> None:
    """Answer the tasks on standard input until it closes, or the sweep's own process dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    # Whatever a library prints must not be mixed with the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    try:
        while True:
            pickle.dump(work(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)

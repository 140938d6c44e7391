"""A pool of workers on a Dask cluster.

Many of Dask's calls block for as long as the scheduler or a worker is silent. So each is made in a thread
that can be abandoned, while the sweep's own thread says what it waits for, gives up in the end, and heeds
Ctrl-C.
"""

import threading
import time
import warnings
from asyncio import CancelledError
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from ...models.errors import InputError
from ..progress import GLANCE_S, UNSAID_S, Wait
from ..store.versions import LIBRARIES, versions
from .pools import WorkerLostError, take_worker
from .worker import Reply, Task, work

CONNECT_S = 15
ANSWER_S = 120
WORKERS_S = 120
WATCH_EVERY_S = 0.5
_TO_GO_ON = "Finished scenarios are saved: run the command again to go on."

Value = TypeVar("Value")


def _in_background(call: Callable[[], Value]) -> Future[Value]:
    """An executor's threads will not do, since Python waits for them when it exits."""
    future: Future[Value] = Future()

    def make_call() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=make_call, daemon=True).start()
    return future


def _with_time_limit(call: Callable[[], Value], awaited: str, longest_s: float) -> Value:
    future, waiting = _in_background(call), Wait(awaited, longest_s)
    while not wait([future], timeout=GLANCE_S).done:
        if not waiting.goes_on():
            raise TimeoutError(f"waited {longest_s:g} s for {awaited}")
    return future.result()


def _check_versions(worker: str, theirs: Mapping[str, str], ours: Mapping[str, str]) -> None:
    """The store records the sweep's own versions for every scenario, so a worker must have the same."""
    differences = []
    if theirs["source"] != ours["source"]:
        differences.append(f"another Headpond ({theirs['headpond']}, source {theirs['source'][:12]})")
    else:
        for name in LIBRARIES:
            if theirs[name] != ours[name]:
                differences.append(f"{name} {theirs[name]}, not {ours[name]}")
    # Python's last number only counts its bug fixes.
    if theirs["python"].split(".")[:2] != ours["python"].split(".")[:2]:
        differences.append(f"Python {theirs['python']}, not {ours['python']}")
    if differences:
        raise _refusal(worker, "; ".join(differences))


def _refusal(worker: str, has: str) -> InputError:
    return InputError(
        f"The Dask worker {worker} has {has}. Install the same as here, start the worker again, and run the "
        "command again."
    )


def _work_if_same(ours: Mapping[str, str], task: Task) -> Reply:
    """Dask may give the task to a worker that has only just joined, and has not been checked."""
    from distributed import get_worker

    _check_versions(get_worker().address, versions(), ours)
    return work(task)


@dataclass
class _SentTask:
    task: Task
    worker: str | None
    """The one that Dask was asked to use, since it may hold the task's solved designs."""
    remote: Any
    """Dask's own future."""
    looks_untaken: int = 0
    """At how many looks in a row no worker has had it."""

    @property
    def is_stuck(self) -> bool:
        """At a single look, it may only be on its way there or back."""
        return self.looks_untaken > 1


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install Headpond with its extra: headpond[cluster]."
            ) from None
        self._address = address
        self._sent: dict[Future[Reply], _SentTask] = {}
        self._lock = threading.Lock()
        self._workers: set[str] = set()
        self._idle: dict[str, str | None] = {}
        self._next_look_s = 0.0
        self._for_a_worker: Wait | None = None
        connect = partial(distributed.Client, address, timeout=CONNECT_S, set_as_default=False)
        try:
            # Dask's own limit comes first, since its error tells more.
            self._client = _with_time_limit(connect, f"a Dask scheduler at {address}", CONNECT_S + 5)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` "
                "printed, such as tcp://HOST:8786."
            ) from None
        try:
            self.watch()
        except BaseException:
            self.close()
            raise

    @property
    def size(self) -> int:
        return max(len(self._workers), 1)

    def submit(self, task: Task) -> Future[Reply]:
        answer: Future[Reply] = Future()
        with self._lock:
            self._send(answer, task, take_worker(self._idle, task) if self._idle else None)
        return answer

    def _send(self, answer: Future[Reply], task: Task, worker: str | None) -> None:
        placing: dict[str, Any] = {"workers": [worker], "allow_other_workers": True} if worker else {}
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                remote = self._client.submit(_work_if_same, versions(), task, pure=False, **placing)
        except Exception as error:
            raise self._lost(error) from None
        sent = self._sent[answer] = _SentTask(task, worker, remote)
        _in_background(partial(self._relay, answer, sent))

    def _relay(self, answer: Future[Reply], sent: _SentTask) -> None:
        from distributed import KilledWorker

        outcome: Reply | Exception
        try:
            outcome = sent.remote.result()
        except KilledWorker:
            outcome = WorkerLostError("on Dask")
        except BaseException as error:
            outcome = self._lost(error)
        with self._lock:
            if self._sent.get(answer) is not sent:
                return
            del self._sent[answer]
            if sent.worker in self._workers:
                self._idle[sent.worker] = outcome.solved_key if isinstance(outcome, Reply) else None
        if isinstance(outcome, Reply):
            answer.set_result(outcome)
        else:
            answer.set_exception(outcome)

    def watch(self) -> None:
        """Follow the workers as they join and leave, and see that no task is left without one."""
        if time.monotonic() < self._next_look_s:
            return
        keys_by_worker = self._ask(self._client.processing, "the Dask scheduler")
        if joined := sorted(keys_by_worker.keys() - self._workers):
            self._check(joined)
        taken = {key for keys in keys_by_worker.values() for key in keys}
        with self._lock:
            self._workers = set(keys_by_worker)
            self._update_idle()
            stranded = self._unpin_stranded(taken)
            is_stalled = bool(self._sent) and all(sent.is_stuck for sent in self._sent.values())
        if stranded:
            self._ask(partial(self._client.cancel, stranded), "the Dask scheduler")
        if is_stalled:
            self._wait_for_a_worker()
        else:
            self._for_a_worker = None
        self._next_look_s = time.monotonic() + WATCH_EVERY_S

    def _check(self, workers: list[str]) -> None:
        call = partial(self._client.run, versions, workers=workers, on_error="return")
        for worker, theirs in self._ask(call, "the workers").items():
            if isinstance(theirs, dict):
                _check_versions(worker, theirs, versions())
            # An OSError only says that the worker has left again.
            elif not isinstance(theirs, OSError):
                raise _refusal(worker, f"no Headpond that works ({theirs})")

    def _update_idle(self) -> None:
        busy = {sent.worker for sent in self._sent.values()}
        self._idle = {worker: key for worker, key in self._idle.items() if worker in self._workers}
        for worker in sorted(self._workers - busy):
            self._idle.setdefault(worker, None)

    def _unpin_stranded(self, taken: set[str]) -> list[Any]:
        """Send again, for any worker, each task that waits for its own. Returns the futures to cancel.

        Dask moves such a task only to a worker that is there at the time, and not to one that joins later.
        """
        stranded = []
        for answer, sent in list(self._sent.items()):
            is_taken = sent.remote.key in taken or sent.remote.done()
            sent.looks_untaken = 0 if is_taken else sent.looks_untaken + 1
            if sent.is_stuck and sent.worker:
                stranded.append(sent.remote)
                self._send(answer, sent.task, None)
        return stranded

    def _wait_for_a_worker(self) -> None:
        if self._for_a_worker is None:
            deed = "take a scenario from" if self._workers else "join"
            self._for_a_worker = Wait(f"a Dask worker to {deed} {self._address}", WORKERS_S)
        if not self._for_a_worker.goes_on():
            fault = "has no worker that takes a scenario" if self._workers else "has no workers"
            raise InputError(
                f"The scheduler {fault}. Start some with `dask worker {self._address}`. {_TO_GO_ON}"
            )

    def _ask(self, call: Callable[[], Any], whom: str) -> Any:
        try:
            return _with_time_limit(call, f"{whom} at {self._address} to answer", ANSWER_S)
        except (Exception, CancelledError) as error:
            raise self._lost(error) from None

    def _lost(self, error: BaseException) -> InputError:
        if isinstance(error, InputError):
            return error
        return InputError(
            f"The Dask cluster at {self._address} failed ({type(error).__name__}: {error}). {_TO_GO_ON}"
        )

    def close(self) -> None:
        wait([_in_background(self._client.close)], timeout=UNSAID_S)

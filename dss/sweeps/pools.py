"""Where scenarios are worked out: in this process, in processes on this machine, or on Dask."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Protocol, TypeVar

from .worker import Reply, Task, Worker

THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.worker import serve; serve()"

W = TypeVar("W")


class WorkerLostError(Exception):
    """The worker died with the task in hand."""


class WorkerPool(Protocol):
    @property
    def size(self) -> int:
        """How many tasks it should hold at once."""

    def submit(self, task: Task) -> Future[Reply]: ...

    def watch(self) -> None:
        """Called often while tasks are in hand. Raises InputError if they will never be done."""

    def close(self) -> None: ...


def take_worker(idle: dict[W, str | None], task: Task) -> W:
    """`idle` gives each worker's latest solved designs. Take one that has the task's, or the longest idle."""
    holders = [worker for worker, key in idle.items() if key == task.solved_key]
    worker = holders[0] if holders else next(iter(idle))
    del idle[worker]
    return worker


class ThisProcess:
    size = 1

    def __init__(self) -> None:
        self._worker = Worker()

    def submit(self, task: Task) -> Future[Reply]:
        future: Future[Reply] = Future()
        future.set_result(self._worker.work(task))
        return future

    def watch(self) -> None:
        pass

    def close(self) -> None:
        pass


class Processes:
    """Fresh interpreters, spoken to over pipes.

    The libraries' pools will not do. When one worker dies, as of too little memory, those of loky and
    concurrent.futures fail every task in hand, so the scenario at fault cannot be told from the others. They
    cannot send a task to the worker that already holds its designs. And those of `multiprocessing` run the
    user's script again, so that it needs a main guard.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size)
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: dict[subprocess.Popen[bytes], str | None] = {}
        for _ in range(size):
            self._start()

    def _start(self) -> None:
        process = subprocess.Popen(
            [sys.executable, "-c", _SERVE, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(THREAD_LIMITS, "1"),
            # Ctrl-C is for the sweep's own process, which then ends these.
            start_new_session=True,
        )
        self._all.append(process)
        self._idle[process] = None

    def submit(self, task: Task) -> Future[Reply]:
        if not self._idle:
            self._start()
        return self._threads.submit(self._ask, take_worker(self._idle, task), task)

    def _ask(self, process: subprocess.Popen[bytes], task: Task) -> Reply:
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            reply: Reply = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            process.kill()
            raise WorkerLostError(f"exit status {process.wait()}") from None
        self._idle[process] = reply.solved_key
        return reply

    def watch(self) -> None:
        """There is nothing to look for: a worker that dies closes its pipe."""

    def close(self) -> None:
        for process in self._all:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._all:
            with suppress(OSError), process:
                pass

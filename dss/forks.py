"""Share the parts of one job among the cores: this process, and forked copies of it.

A fork starts at once, with the libraries and the study already loaded; a fresh interpreter would take longer
to load them than most parts take. Forking is safe only on Linux, and in a process whose threads are known. So
only a command turns it on, with `on_all_cores`. Elsewhere the parts are done in turn, to the same result.

A `ProcessPoolExecutor` will not do: it cannot be stopped at once on Ctrl-C, and outlives a killed parent.
"""

import gc
import multiprocessing
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar

from ..models.cores import cores

Answer = TypeVar("Answer")

MOST_FORKS = 7
"""More would gain little, since one process takes in all their answers."""

_fork_count = ContextVar("fork_count", default=0)


@contextmanager
def on_all_cores() -> Iterator[None]:
    """Let `side_by_side` fork, where that is safe and there is a second core."""
    token = _fork_count.set(min(cores() - 1, MOST_FORKS) if sys.platform == "linux" else 0)
    try:
        yield
    finally:
        _fork_count.reset(token)
        gc.unfreeze()


@contextmanager
def side_by_side(
    parts: Sequence[Callable[[], Answer]], meanwhile: Iterable[Callable[[], object]] = ()
) -> Iterator[Iterator[Answer]]:
    """Start the parts, and give their answers in order. The caller may do other work before it asks.

    `meanwhile` are chores worth doing only on a spare core. They are done here until a fork first answers.

    What a part changes in memory may stay in a fork. A part that fails, or whose fork dies, is done again
    here in its turn. So an error is the one that doing them in turn would raise.
    """
    forks = _Forks(parts)
    try:
        # A machine that is short of memory or of processes refuses to fork.
        with suppress(OSError):
            forks.start(min(_fork_count.get(), len(parts)))
        for chore in meanwhile:
            if forks.are_awaited():
                chore()
        yield map(forks.answer, range(len(parts)))
    finally:
        forks.stop()


class _Forks(Generic[Answer]):
    """Each process takes the next part that none has begun. A fork sends its answers back down a pipe."""

    def __init__(self, parts: Sequence[Callable[[], Answer]]) -> None:
        self._parts = parts
        self._parent = os.getpid()
        self._begun: Any = None
        self._processes: list[BaseProcess] = []
        self._pipes: list[Any] = []
        self._answers: dict[int, Answer] = {}

    def start(self, count: int) -> None:
        if not count:
            return
        # A collection would visit every object, and so make each fork copy the memory that it shares.
        gc.freeze()
        context = multiprocessing.get_context("fork")
        self._begun = context.Value("i", count)
        for first in range(count):
            ours, theirs = context.Pipe()
            self._pipes.append(ours)
            with theirs:
                process = context.Process(target=self._serve, args=(first, theirs))
                process.start()
            self._processes.append(process)

    def are_awaited(self) -> bool:
        self._take_in(timeout_s=0)
        return bool(self._pipes) and not self._answers

    def answer(self, number: int) -> Answer:
        self._take_in(timeout_s=0)
        while number not in self._answers and self._pipes:
            own = self._begin_next()
            if own is not None:
                self._do_here(own)
            self._take_in(timeout_s=None if own is None else 0)
        return self._answers.pop(number) if number in self._answers else self._parts[number]()

    def stop(self) -> None:
        for process in self._processes:
            process.kill()
        while self._processes:
            self._processes.pop().join()
        while self._pipes:
            self._pipes.pop().close()

    def _begin_next(self) -> int | None:
        with self._begun.get_lock():
            number: int = self._begun.value
            self._begun.value += 1
        return number if number < len(self._parts) else None

    def _do_here(self, number: int) -> None:
        try:
            self._answers[number] = self._parts[number]()
        except Exception:
            self.stop()

    def _take_in(self, timeout_s: float | None) -> None:
        while self._pipes and (ready := wait(self._pipes, timeout_s)):
            pipe: Any = ready[0]
            try:
                number, answer = pipe.recv()
                self._answers[number] = answer
            except Exception:
                self._pipes.remove(pipe)
                pipe.close()
            timeout_s = 0

    def _serve(self, number: int | None, pipe: Any) -> None:
        """In the fork. It ends at its first failure, or once the parent has gone."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # A spinner stands in for these, and its thread may have held their lock.
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        _fork_count.set(0)
        for parents_end in self._pipes:
            parents_end.close()
        # The parent reads only between its own parts, so a thread does the waiting.
        with suppress(Exception), ThreadPoolExecutor(1) as sender:
            while number is not None and os.getppid() == self._parent:
                answer = self._parts[number]()
                sender.submit(pipe.send_bytes, pickle.dumps((number, answer), pickle.HIGHEST_PROTOCOL))
                number = self._begin_next()
        # The usual exit flushes standard error, whose lock a thread of the parent may have held at the fork.
        os._exit(0)

"""Hand scenarios to a pool of workers, so that the designs which they share are solved once."""

import logging
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from typing import Any

from ..progress import GLANCE_S
from ..store.inputs import StoredInputs
from ..store.scenarios import ScenarioOutcome
from ..study.study import Study
from .fingerprint import fingerprint
from .pools import WorkerLostError, WorkerPool
from .worker import Reply, Task

ATTEMPTS = 2
"""A scenario that kills this many workers is taken to be the cause."""
QUIET_S = 120.0
_NOT_OF_WATER: dict[str, Any] = {
    **dict.fromkeys(("name", "site", "inflow", "synthetic", "economics", "costs", "biomass"), True),
    **dict.fromkeys(("demand", "flood"), True),
    "design": {"min_dry_power_mw", "max_area_km2", "max_people", "max_cost", "objective", "energy_basis"},
}

log = logging.getLogger(__name__)


def water_key(study: Study, inputs: StoredInputs) -> str | None:
    """Equal for scenarios that are likely to share their solves. None where there are none.

    It only orders the work: a worker reuses a solve where the inputs themselves are equal.
    """
    return inputs.site and fingerprint(inputs.site, inputs.river, study.model_dump(exclude=_NOT_OF_WATER))


@dataclass
class _Group:
    waiting: deque[int]
    first_reply: Reply | None = None
    """It carries the designs that the rest of the group share."""
    is_solving: bool = False


@dataclass(frozen=True)
class _Job:
    index: int
    group: _Group
    task: Task
    attempt: int = 1


def _next_done(pool: WorkerPool, futures: Collection[Future[Reply]]) -> set[Future[Reply]]:
    """A large study may rightly take an hour, so a long silence is told of and left to the user to end."""
    start_s, next_note_s = time.monotonic(), QUIET_S
    while True:
        pool.watch()
        if done := wait(futures, timeout=GLANCE_S, return_when=FIRST_COMPLETED).done:
            return done
        if time.monotonic() - start_s >= next_note_s:
            log.warning(
                "No scenario has finished for %g s. Ctrl-C stops, and keeps those that have.", next_note_s
            )
            next_note_s *= 2


def dispatch(
    pool: WorkerPool, groups: Sequence[Sequence[int]], task_of: Callable[[int], Task]
) -> Iterator[tuple[int, ScenarioOutcome]]:
    """Each outcome as it comes. The first of a group solves the designs; the rest wait for them."""
    unopened = deque(_Group(deque(indexes)) for indexes in groups)
    opened: list[_Group] = []
    in_hand: dict[Future[Reply], _Job] = {}

    def send(job: _Job) -> None:
        in_hand[pool.submit(job.task)] = job

    def send_next() -> bool:
        opened[:] = [group for group in opened if group.waiting]
        # A worker does best on a group of its own, and helps with another's only when none is left.
        free = [group for group in opened if all(job.group is not group for job in in_hand.values())]
        if not free and unopened:
            opened.append(unopened.popleft())
            free = opened[-1:]
        ready = free or [group for group in opened if not group.is_solving]
        if not ready:
            return False
        group = max(ready, key=lambda group: len(group.waiting))
        index = group.waiting.popleft()
        task = task_of(index)
        if group.first_reply:
            task = replace(task, solved_key=group.first_reply.solved_key)
        else:
            task = replace(task, share=bool(group.waiting))
            group.is_solving = True
        send(_Job(index, group, task))
        return True

    while True:
        while len(in_hand) < pool.size and send_next():
            pass
        if not in_hand:
            return
        for future in _next_done(pool, in_hand):
            job = in_hand.pop(future)
            try:
                reply = future.result()
            except WorkerLostError as error:
                if job.attempt < ATTEMPTS:
                    send(replace(job, attempt=job.attempt + 1))
                    continue
                reason = f"Its worker died, and so did the next ({error}). It may need more memory."
                reply = Reply(ScenarioOutcome("failed", reason, retry=True))
            if reply.outcome is None:
                assert job.group.first_reply
                send(replace(job, task=replace(job.task, solved=job.group.first_reply.solved)))
                continue
            job.group.is_solving = False
            if reply.solved:
                job.group.first_reply = reply
            yield job.index, reply.outcome

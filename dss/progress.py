"""Show on standard error that a job is under way, or what it is waiting for."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Say = Callable[[str], None]

FIRST_RUN = "(slow the first time, while it compiles)"
UNSAID_S = 2.0
"""A wait that is shorter than this is not worth a word."""
GLANCE_S = 0.2
"""The longest that one call may block. Ctrl-C cannot interrupt SQLite, nor on Windows a wait for a thread."""

log = logging.getLogger(__name__)


class Wait:
    """A wait for another program, which says what it is for and has an end.

    Block for at most GLANCE_S at a time, and ask `goes_on` in between.
    """

    def __init__(self, awaited: str, longest_s: float) -> None:
        self._awaited, self._longest_s = awaited, longest_s
        self._start_s = time.monotonic()
        self._is_said = False

    def goes_on(self) -> bool:
        waited_s = time.monotonic() - self._start_s
        if waited_s >= self._longest_s:
            return False
        if waited_s >= UNSAID_S and not self._is_said:
            log.warning("Waiting up to %g s for %s. Ctrl-C stops.", self._longest_s, self._awaited)
            self._is_said = True
        return True


def silent(step: str) -> None:
    """Show nothing."""


@contextmanager
def steps_shown(shown: bool | Say) -> Iterator[Say]:
    """A function that names the step in hand beside a spinner, where standard error is a terminal.

    A function that is given takes the steps in its place.
    """
    if callable(shown) or not shown:
        yield shown or silent
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))

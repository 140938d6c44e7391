"""Show on standard error that a job is under way, or what it is waiting for."""

import logging
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

Say = Callable[[str], None]

FIRST_RUN = "(slow the first time, while it compiles)"
UNSAID_S = 2.0
"""A wait that is shorter than this is not worth a word."""
LINE_EVERY_S = 2.0
"""With no terminal, how often the step in hand is looked at."""
RECOUNT_S = 10.0
"""In a log, the least time between two lines that differ only in their count."""
GLANCE_S = 0.2
"""The longest that one call may block. Ctrl-C cannot interrupt SQLite, nor on Windows a wait for a thread."""

_COUNT = r"[\d,]+"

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


def can_redraw(console: "Console") -> bool:
    """Whether it can show a spinner or a bar."""
    return console.is_jupyter or (console.is_terminal and not console.is_dumb_terminal)


@contextmanager
def steps_shown(shown: bool | Say) -> Iterator[Say]:
    """A function that names the step in hand on standard error: beside a spinner, or in a log as lines.

    A function that is given takes the steps in its place.
    """
    if callable(shown) or not shown:
        yield shown or silent
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    if can_redraw(console):
        with console.status("Starting") as status:
            yield lambda step: status.update(Text(step))
    else:
        with _steps_logged() as say:
            yield say


@contextmanager
def _steps_logged() -> Iterator[Say]:
    """Print the step in hand every LINE_EVERY_S, if it is new. A quick job prints nothing."""
    in_hand, is_over = "", threading.Event()

    def say(step: str) -> None:
        nonlocal in_hand
        in_hand = step

    def watch() -> None:
        printed, printed_s = "", 0.0
        # With standard error closed, `print` would take standard output, which may hold JSON.
        while sys.stderr and not is_over.wait(LINE_EVERY_S):
            step = in_hand
            is_recount = re.sub(_COUNT, "", step) == re.sub(_COUNT, "", printed)
            if step != printed and (not is_recount or time.monotonic() - printed_s >= RECOUNT_S):
                print(step, file=sys.stderr, flush=True)
                printed, printed_s = step, time.monotonic()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield say
    finally:
        is_over.set()
        watcher.join()

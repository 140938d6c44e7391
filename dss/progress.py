"""Show on standard error that a job is under way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Say = Callable[[str], None]

FIRST_RUN = "(slow the first time, while it compiles)"


def silent(step: str) -> None:
    """Show nothing."""


@contextmanager
def steps_shown(shown: bool) -> Iterator[Say]:
    """A function that names the step in hand beside a spinner, where standard error is a terminal."""
    if not shown:
        yield silent
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))

"""Commands as the user would type them."""

import os
import re
import shlex
from collections.abc import Iterable

IS_WINDOWS = os.name == "nt"


def command_line(words: Iterable[object]) -> str:
    quote = _quoted_for_windows if IS_WINDOWS else shlex.quote
    return " ".join(quote(str(word)) for word in words)


def _quoted_for_windows(word: str) -> str:
    """For cmd and PowerShell. subprocess.list2cmdline leaves `>` bare, so a threshold would redirect."""
    if re.fullmatch(r"[\w.:/\\=-]+", word):
        return word
    # Backslashes stand for themselves, except before a quote.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'

"""How every benchmark is timed: by the wall clock, each side several times, in turn."""

import os
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from measured import largest_mb

HERE = Path(__file__).parent
HEADPOND = Path(sys.executable).with_name("headpond")


@dataclass(frozen=True)
class Turn:
    """One timing of one side."""

    seconds: float
    peak_mb: float | None = None
    answer: Any = None


def in_turn(turns, *sides):
    """A list of turns for each side, which is a function that gives a `Turn`.

    The sides alternate, so that a slow spell of the machine slows them alike.
    """
    rounds = [[side() for side in sides] for _ in range(turns)]
    return [list(of_side) for of_side in zip(*rounds, strict=True)]


def warmed(side):
    """The side, after one untimed turn that compiles and loads what it needs."""
    side()
    return side


def call(job, repeats=1):
    """Time a function in this process. One that is too brief to time alone is given the mean of `repeats`."""
    start_s = time.perf_counter()
    for _ in range(repeats):
        answer = job()
    seconds = (time.perf_counter() - start_s) / repeats
    return Turn(seconds, largest_mb(resource.RUSAGE_SELF), answer)


def apart(job, *arguments):
    """Call a function in a new process, so that its memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def command(*arguments, environment=None):
    """Time a command from the start of its process to the end. Its memory includes that of its workers."""
    # An installed copy has its bytecode, so a checkout must be let keep its own.
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (environment or {})
    done = subprocess.run(
        [sys.executable, HERE / "measured.py", *arguments], env=variables, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, arguments))} failed:\n{done.stderr}")
    seconds, peak_mb = map(float, done.stdout.split())
    return Turn(seconds, peak_mb)


def headpond(*arguments, environment=None):
    """Time a whole command of ours, into a new output folder and store. The answer is that folder."""
    out = Path(mkdtemp(dir=Path.cwd()))
    return replace(command(HEADPOND, *arguments, "--out", out, environment=environment), answer=out)


def empty_caches():
    """The environment of a first run. The runs that follow in it find what that one compiled."""
    folder = mkdtemp(dir=Path.cwd())
    return dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), folder)


def example(name):
    """The folder of an example, written as a user would write it."""
    command(HEADPOND, "example", name)
    return Path(name).absolute()

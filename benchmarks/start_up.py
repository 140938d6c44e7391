"""`headpond --help` against importing Pyomo and GeoPandas, and the first run, when Numba compiles."""

import sys

from rows import Comparison, Scaling
from timing import HEADPOND, command, empty_caches, example, headpond, in_turn, warmed


def measure(turns):
    ours, theirs = in_turn(
        turns,
        warmed(lambda: command(HEADPOND, "--help")),
        warmed(lambda: command(sys.executable, "-c", "import pyomo.environ, geopandas")),
    )
    yield Comparison("`headpond --help`", "Importing Pyomo and GeoPandas", ours, theirs, aim=3)


def first_and_later(turns, study):
    caches = {}

    def later_run():
        return headpond("run", study, environment=caches)

    def first_run():
        caches.update(empty_caches())
        return later_run()

    return in_turn(turns, first_run, later_run)


def first_runs(turns):
    for name in ("magod", "jacksboro"):
        first, later = first_and_later(turns, example(name))
        yield Scaling(f"`headpond run {name}`, with every file written", later)
        yield Scaling("Its first run, with empty caches", first, later)

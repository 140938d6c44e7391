"""The Grande's whole command against ten Magod runs, and the same command on ever more of Brazil's plants."""

from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from brazil import plants_of, table, write_cascade
from magod import magod_runs
from rows import Comparison, scalings
from timing import headpond, in_turn, warmed

SIZES = (15, 35, 70, 140)


def cascade_command(data, plants):
    return partial(headpond, "cascade", write_cascade(data, plants, Path(mkdtemp(dir=Path.cwd()))))


def measure(turns, data):
    grande = cascade_command(data, plants_of(data, "Grande"))
    ours, theirs = in_turn(turns, warmed(grande), magod_runs(10))
    yield Comparison("The whole command on the Grande", "Ten of `headpond run magod`", ours, theirs, aim=1)


def more_plants(turns, data):
    """The deck's first plants, which it lists river by river. A tree cannot hold pumps and transfers."""
    plants = table(data, "plants").query("diversion == 0 and installed_mw > 0")
    usual, *larger = (cascade_command(data, plants.head(size)) for size in SIZES)
    works = [f"`headpond cascade` on {SIZES[0]} of Brazil's plants for 94 years"]
    works += [f"{size} plants" for size in SIZES[1:]]
    yield from scalings(works, in_turn(turns, warmed(usual), *larger))

"""The whole `headpond run` on a study file, against the release 0.1.0 with the same Python and libraries.

The release is taken from this checkout's history. It fitted a rule only to the designs that could win, and
today's code fits one to each. Both sides have their bytecode, as pip leaves it. A first run has no other
cache, and the later runs have what the last first run compiled.
"""

import compileall
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from rows import Answers, Comparison
from timing import HERE, command, empty_caches, headpond, in_turn

RELEASE = "1c540be"
SAME_GRID = ("--set", "design.flow_multiples=[1, 1.5, 2, 3]", "--set", "plant.small_hydro_curves=true")
"""The release's plants. Turbine curves have since been blended near a border between two types, which moves
the capacity and the energy at such a head by about 1%."""
SAME_WORK = (
    *("--set", "operation.fit_on=record"),
    *("--set", "economics.construction.first_filling=false"),
    *("--set", "economics.hydrology.mean_flow_error=0"),
)
"""Leaves out the simulations that the release did for no design."""
GRID_COLUMNS = ["height_m", "ratio", "installed_mw"]
MOST_FIRST_RUNS = 3
SOURCE_FOLDERS = ("dss", "gis", "models", "data")


def compile_bytecode(checkout):
    for folder in SOURCE_FOLDERS:
        compileall.compile_dir(checkout / folder, quiet=1)


def release_environment():
    """The variables under which the `headpond` command is the release's."""
    checkout = Path("release/headpond").absolute()
    checkout.mkdir(parents=True)
    archive = subprocess.check_output(["git", "archive", RELEASE, *SOURCE_FOLDERS], cwd=HERE.parent)
    subprocess.run(["tar", "-x"], input=archive, cwd=checkout, check=True)
    compile_bytecode(checkout)
    environment = {"PYTHONPATH": str(checkout.parent)}
    is_found = f"import headpond.dss; assert headpond.dss.__file__.startswith({str(checkout)!r})"
    command(sys.executable, "-c", is_found, environment=environment)
    return environment


def designs_of(turn):
    return pd.read_csv(turn.answer / "designs.csv").sort_values(GRID_COLUMNS, ignore_index=True)


def compared(ours, theirs):
    """Two tables of designs, in the same order. Rules and costs have since been corrected."""
    if len(ours) != len(theirs) or not np.allclose(ours[GRID_COLUMNS], theirs[GRID_COLUMNS], rtol=1e-9):
        return Answers(False, "The heights, ratios or capacities differ")
    # A design with no optimum must have none on both sides.
    our_gwh, their_gwh = ours.energy_gwh.fillna(0), theirs.energy_gwh.fillna(0)
    worst = (our_gwh / their_gwh - 1).abs().where(our_gwh != their_gwh, 0).max()
    detail = f"The same heights, ratios and capacities; the optimum's energy to {worst:.0e}"
    return Answers(worst < 1e-4, detail)


def measure(turns, study):
    compile_bytecode(HERE.parent)
    today, release = {}, release_environment()
    same_grid = partial(headpond, "run", study, *SAME_GRID, environment=today)
    same_work = partial(same_grid, *SAME_WORK)
    default_grid = partial(headpond, "run", study, environment=today)
    in_release = partial(headpond, "run", study, environment=release)

    def first_run(side, environment):
        environment.update(empty_caches())
        return side()

    our_first, their_first = in_turn(
        min(turns, MOST_FIRST_RUNS),
        partial(first_run, same_grid, today),
        partial(first_run, in_release, release),
    )
    ours, theirs, with_less, by_default = in_turn(turns, same_grid, in_release, same_work, default_grid)

    their_designs, peer = designs_of(theirs[0]), "The release 0.1.0"
    work = f"The whole `headpond run {study.name}`, on the release's grid of {len(their_designs)} designs"
    yield Comparison(work, peer, ours, theirs, compared(designs_of(ours[0]), their_designs), aim=2)
    work = "The same, without the rules' synthetic years, first filling and the error in the mean flow"
    yield Comparison(work, peer, with_less, theirs, compared(designs_of(with_less[0]), their_designs))
    work = f"Today's default grid of {len(designs_of(by_default[0]))} designs"
    yield Comparison(work, f"{peer}, on its {len(their_designs)}", by_default, theirs)
    answers = compared(designs_of(our_first[0]), designs_of(their_first[0]))
    work = "The first run, with empty caches, on the release's grid"
    yield Comparison(work, "Its first run", our_first, their_first, answers)

"""How a sweep of Magod scales with its scenarios and with its jobs. It needs two idle cores.

Each figure is of the whole `headpond sweep` command, from starting Python to the last file, into an empty
store. Both the river and the tariff are varied. Memory is that of the command and its workers together.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from rows import Answers, scalings
from timing import example, headpond, in_turn, warmed

FEW_DESIGNS = ("--set", "design.heights_m=[72,77,87]", "--set", "design.ratios=[3]")


def vary(key, low, high, count):
    return "--vary", f"{key}={','.join(f'{value:.5f}' for value in np.linspace(low, high, count))}"


def sweep(study, rivers, tariffs, jobs, *options):
    """The answer is the table of scenarios."""
    varied = *vary("climate.mean_factor", 0.8, 1.2, rivers), *vary("economics.tariff_per_kwh", 1, 2, tariffs)
    turn = headpond("sweep", study, "--jobs", str(jobs), *varied, *options)
    table = (turn.answer / "sweep.csv").read_bytes()
    if table.count(b",ok,") != rivers * tariffs:
        raise RuntimeError(f"Not every scenario of {rivers} rivers and {tariffs} tariffs was solved.")
    return replace(turn, answer=table)


def more_scenarios(turns):
    study = example("magod")
    few, many = (partial(sweep, study, rivers, 10, 2, *FEW_DESIGNS) for rivers in (6, 60))
    works = ("`headpond sweep` of 3 designs with two jobs: 6 rivers at 10 tariffs", "60 rivers at 10 tariffs")
    yield from scalings(works, in_turn(turns, warmed(few), many))


def more_jobs(turns):
    study = example("magod")
    sweep(study, 1, 1, 1)  # It may have to compile.
    two, one = in_turn(turns, *(partial(sweep, study, 32, 3, jobs) for jobs in (2, 1)))
    works = ("`headpond sweep` of 21 designs with two jobs: 32 rivers at 3 tariffs", "With one job")
    tables = {turn.answer for turn in two + one}
    yield from scalings(works, (two, one), Answers(len(tables) == 1, "The tables, byte for byte"))

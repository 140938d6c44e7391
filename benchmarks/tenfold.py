"""A whole run of Magod with ten times the record, the designs or the draws: time and peak memory."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from magod import hydro_of
from rows import scalings
from timing import apart, call, in_turn, warmed

from headpond.dss import load_study, run
from headpond.dss.examples import EXAMPLES
from headpond.models.hydrology.synthetic import synthetic_inflows

ONE_DESIGN = {"design.heights_m": [82], "design.ratios": [3], "synthetic.records": 0}


def one_run(overrides):
    """A small run comes first, to load the libraries and the compiled code."""
    run(load_study(EXAMPLES / "magod", ONE_DESIGN))
    return replace(call(lambda: run(load_study(EXAMPLES / "magod", overrides))), answer=None)


def long_record():
    flows = synthetic_inflows(hydro_of("magod").record, 1, 900, 1)[0]
    months, path = np.datetime64("1701-06") + np.arange(len(flows)), Path("long.csv").absolute()
    path.write_text("month,flow\n" + "".join(f"{m},{q:.4f}\n" for m, q in zip(months, flows, strict=True)))
    return path


def measure(turns):
    cases = {
        "Magod by `run` in Python: 90 years, 21 designs, 10,000 draws": {},
        "900 years": {"inflow.file": str(apart(long_record))},
        "210 designs": {
            "design.heights_m": np.linspace(67, 107, 21).tolist(),
            "design.ratios": list(range(1, 11)),
        },
        "100,000 draws": {"economics.draws": 100_000},
    }
    usual, *larger = (partial(apart, one_run, overrides) for overrides in cases.values())
    yield from scalings(list(cases), in_turn(turns, warmed(usual), *larger))

"""The Grande's whole command against ten Magod runs: python benchmarks/cascade_vs_run.py FOLDER.

With --growth, it is timed on ever more of Brazil's plants.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from brazil import plants_of, table, write_cascade
from sites_vs_run import against_magod, best_of_two, command

SIZES = (15, 35, 70, 140)


def growth(data, folder):
    """The deck's first plants, which it lists river by river. A tree cannot hold pumps and transfers."""
    plants, figures = table(data, "plants").query("diversion == 0 and installed_mw > 0"), {}
    for size in SIZES:
        figures[size] = command(folder, "cascade", write_cascade(data, plants.head(size), folder))
    return figures


def measure(data, folder):
    ours = best_of_two(folder, "cascade", write_cascade(data, plants_of(data, "Grande"), folder))
    return against_magod(folder, ours, runs=10)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        job = growth if "--growth" in sys.argv else measure
        print(json.dumps(job(sys.argv[1], Path(scratch)), indent=2))

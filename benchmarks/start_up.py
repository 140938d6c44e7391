"""`headpond --help` against importing Pyomo and GeoPandas, and the first run, when Numba compiles."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from magod import timed

HEADPOND = Path(sys.executable).with_name("headpond")


def seconds(*command, turns=1, **options):
    return timed(lambda: subprocess.run(command, check=True, capture_output=True, **options), turns)[0]


def measure():
    figures = {
        "ours_s": seconds(HEADPOND, "--help", turns=7),
        "peer_s": seconds(sys.executable, "-c", "import pyomo.environ, geopandas", turns=7),
    }
    for example in ("magod", "jacksboro"):
        with TemporaryDirectory() as folder:
            options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}}
            seconds(HEADPOND, "example", example, **options)
            for run in ("first", "later"):
                figures[f"{example}_{run}_run_s"] = seconds(HEADPOND, "run", example, **options)
    return figures


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))

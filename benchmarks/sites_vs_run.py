"""`headpond sites` on a tile against three of `headpond run magod`; with --tenfold, against a larger DEM."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio

HEADPOND = Path(sys.executable).with_name("headpond")


def command(folder, *arguments):
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([HEADPOND, *arguments], cwd=folder, **quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"headpond {arguments[0]} failed.")
    return {
        "seconds": time.perf_counter() - start,
        "cpu_s": usage.ru_utime + usage.ru_stime,
        "peak_mb": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    }


def best_of_two(folder, *arguments):
    """The first may have to compile."""
    return min((command(folder, *arguments) for _ in range(2)), key=lambda turn: turn["seconds"])


def against_magod(folder, ours, runs):
    command(folder, "example", "magod")
    run = best_of_two(folder, "run", "magod")
    return {
        "ours_s": ours["seconds"],
        "peer_s": runs * run["seconds"],
        "ours_cpu_s": ours["cpu_s"],
        "peer_cpu_s": runs * run["cpu_s"],
        "peak_mb": ours["peak_mb"],
    }


def tenfold(dem, path):
    """Two rows of five copies. A blank strip lies between them, so that no copy dams another's rivers."""
    with rasterio.open(dem) as raster:
        heights, profile = np.tile(np.pad(raster.read(1), ((0, 1), (0, 1))), (2, 5)), raster.profile
    size = {"height": heights.shape[0], "width": heights.shape[1], "nodata": 0}
    with rasterio.open(path, "w", **profile | size) as raster:
        raster.write(heights, 1)
    return path


def measure(dem, is_tenfold):
    water = ("--runoff-mm", "1200", "--tariff", "0.08")
    with TemporaryDirectory() as folder:
        tile = best_of_two(folder, "sites", dem, *water)
        if is_tenfold:
            large = command(folder, "sites", tenfold(dem, Path(folder, "large.tif")), *water)
            return {"tile": tile, "tenfold": large, "time_ratio": large["seconds"] / tile["seconds"]}
        return against_magod(folder, tile, runs=3)


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]).absolute(), "--tenfold" in sys.argv), indent=2))

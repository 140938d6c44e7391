"""`headpond sites` on a tile, against three of `headpond run magod` and against a DEM ten times as large."""

from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from magod import magod_runs
from rows import Comparison, scalings
from timing import headpond, in_turn, warmed


def search(dem):
    return partial(headpond, "sites", dem, "--runoff-mm", "1200", "--tariff", "0.08")


def ten_copies(dem):
    """Two rows of five copies. A blank strip lies between them, so that no copy dams another's rivers."""
    with rasterio.open(dem) as raster:
        heights, profile = np.tile(np.pad(raster.read(1), ((0, 1), (0, 1))), (2, 5)), raster.profile
    path, size = Path("large.tif"), {"height": heights.shape[0], "width": heights.shape[1], "nodata": 0}
    with rasterio.open(path, "w", **profile | size) as raster:
        raster.write(heights, 1)
    return path


def measure(turns, dem):
    ours, theirs = in_turn(turns, warmed(search(dem)), magod_runs(3))
    work = "The whole command on that tile, with the surveys of its best sites"
    yield Comparison(work, "Three of `headpond run magod`", ours, theirs, aim=1)


def measure_tenfold(turns, dem):
    works = ("`headpond sites` on 1.4 million cells", "Ten copies of that tile in one DEM")
    yield from scalings(works, in_turn(turns, warmed(search(dem)), search(ten_copies(dem))))

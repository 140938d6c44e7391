"""The height of the vegetation over each cell of a DEM, from a raster of heights or from land cover."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..models.arrays import Heights
from .grid import Box, Grid
from .overlay import open_landcover, read_on

TALLEST_M = 100.0
"""Canopy maps use the values above this as codes, for water, snow or no data."""
SAMPLES_A_SIDE = 3
_STRIP_CELLS = 400_000

Canopy = Callable[[Grid], Heights]
"""Gives the mean height over each cell of a grid, and NaN where the map is blank."""


def canopy_from_heights(path: Path, share: float) -> Canopy:
    def heights_m(grid: Grid) -> Heights:
        values_m = read_on(path, grid)[0]
        return np.where((values_m >= 0) & (values_m <= TALLEST_M), share * values_m, np.nan)

    return lambda grid: _cell_means_m(grid, heights_m)


def canopy_from_cover(
    path: Path, field: str | None, height_of: Callable[[str], float], share: float
) -> Canopy:
    """`height_of` gives the canopy of a land-cover code, in metres."""
    cover_on = open_landcover(path, field)

    def heights_m(grid: Grid) -> Heights:
        cover = cover_on(grid)
        return np.array([*(share * height_of(code) for code in cover.codes), np.nan], np.float32)[cover.index]

    return lambda grid: _cell_means_m(grid, heights_m)


def _cell_means_m(grid: Grid, heights_m: Callable[[Grid], Heights]) -> Heights:
    rows, columns = grid.shape
    strip_rows = max(_STRIP_CELLS // columns, 1)
    strips = []
    for top in range(0, rows, strip_rows):
        box = Box(top, 0, min(top + strip_rows, rows), columns)
        samples_m = heights_m(grid.part(box, 1 / SAMPLES_A_SIDE))
        samples_m = samples_m.reshape(-1, SAMPLES_A_SIDE, columns, SAMPLES_A_SIDE)
        # What is blank within a mapped cell is water or bare ground.
        means_m = np.nan_to_num(samples_m).mean(axis=(1, 3))
        strips.append(np.where(np.isnan(samples_m).all(axis=(1, 3)), np.nan, means_m))
    return np.concatenate(strips).astype(np.float32)

"""A function worked out on a grid, so that it can be read for millions of schemes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..compiling import kernel

FLOOR = 1e-9
"""Stands for zero, which has no logarithm."""


@dataclass(frozen=True)
class Lookup:
    """Of one or two variables. It is linear between the logarithms, so a power law is exact.

    Beyond the grid it keeps its last value.
    """

    log_axes: tuple[Floats, ...]
    log_values: Floats
    """A row for each point of the grid, and a column for each figure that the function gives."""

    @classmethod
    def of(cls, function: Callable[..., Sequence[float]], *axes: ArrayLike) -> Self:
        grids = [np.asarray(axis, float) for axis in axes]
        values = np.array([function(*map(float, point)) for point in product(*grids)])
        return cls(tuple(map(np.log, grids)), np.log(np.maximum(values, FLOOR)))

    def __call__(self, *points: ArrayLike) -> list[Floats]:
        places = np.broadcast_arrays(
            *(
                np.interp(np.log(np.maximum(values, FLOOR)), axis, np.arange(len(axis)))
                for values, axis in zip(points, self.log_axes, strict=True)
            )
        )
        row, column = places if len(places) == 2 else (np.zeros_like(places[0]), places[0])
        grid = self.log_values.reshape(-1, len(self.log_axes[-1]), self.log_values.shape[1])
        return list(
            np.exp(_bilinear(grid, row.flatten(), column.flatten())).reshape(grid.shape[2], *row.shape)
        )


def _bilinear(grid: Floats, rows: Floats, columns: Floats) -> Floats:
    """By figure and point. NaN where a place is."""
    values = np.full((grid.shape[2], len(rows)), np.nan)
    _interpolate(values, grid, rows, columns)
    return values


@kernel()
def _interpolate(values: Floats, grid: Floats, rows: Floats, columns: Floats) -> None:
    for point in range(len(rows)):
        if np.isnan(rows[point] + columns[point]):
            continue
        top, left = int(rows[point]), int(columns[point])
        bottom, right = min(top + 1, grid.shape[0] - 1), min(left + 1, grid.shape[1] - 1)
        down, across = rows[point] - top, columns[point] - left
        for figure in range(grid.shape[2]):
            upper = (1 - across) * grid[top, left, figure] + across * grid[top, right, figure]
            lower = (1 - across) * grid[bottom, left, figure] + across * grid[bottom, right, figure]
            values[figure, point] = (1 - down) * upper + down * lower

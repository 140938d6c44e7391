"""A function worked out on a grid, so that it can be read for millions of schemes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..arrays import Floats

FLOOR = 1e-9
"""Stands for zero, which has no logarithm."""


@dataclass(frozen=True)
class Lookup:
    """Linear between the logarithms, so a power law is exact. Beyond the grid it keeps its last value."""

    log_axes: tuple[Floats, ...]
    log_values: Floats
    """The first index is the figure, where the function gives several."""

    @classmethod
    def of(cls, function: Callable[..., Sequence[float]], *axes: ArrayLike) -> Self:
        grids = [np.asarray(axis, float) for axis in axes]
        values = np.array([function(*map(float, point)) for point in product(*grids)])
        by_figure = values.T.reshape(-1, *map(len, grids))
        return cls(tuple(map(np.log, grids)), np.log(np.maximum(by_figure, FLOOR)))

    def __call__(self, *points: ArrayLike) -> list[Floats]:
        places = [
            np.interp(np.log(np.maximum(values, FLOOR)), axis, np.arange(len(axis)))
            for values, axis in zip(points, self.log_axes, strict=True)
        ]
        where = np.array(np.broadcast_arrays(*places))
        return [
            np.exp(ndimage.map_coordinates(figure, where, order=1, mode="nearest"))
            for figure in self.log_values
        ]

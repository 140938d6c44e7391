"""Signs that a DEM's numbers are not the ground's: a blank border, or heights in feet."""

import numpy as np

from ..models.arrays import Heights
from ..models.units import FOOT_M
from .masks import outermost

FEWEST_BORDER_CELLS = 20
BORDER_STEP_M = 5.0
FEWEST_LEVELS = 30
CLIFF_SLOPE = 2.0
CLIFF_SPACING_M = 25.0
MOST_CLIFF_SHARE = 0.01
"""Of the SRTM tile that holds Everest, 0.2% is this steep. Hills whose feet are read as metres have 3%."""


def border_value_m(ground_m: Heights) -> float | None:
    """A value that stands for no data, though the file does not say so.

    It is zero, or else the lowest or the highest value and lies on the edge. What tells it from a sea or a
    lake is that it meets the ground in a cliff nearly all the way round: a shore is low somewhere.
    """
    lowest_m, highest_m = float(np.fmin.reduce(ground_m, None)), float(np.fmax.reduce(ground_m, None))
    for value_m in dict.fromkeys((0.0, lowest_m, highest_m)):
        same = ground_m == value_m
        if np.count_nonzero(same) < FEWEST_BORDER_CELLS:
            continue
        if value_m and np.count_nonzero(same & outermost(np.isfinite(ground_m))) < FEWEST_BORDER_CELLS:
            continue
        beside_m = np.concatenate(
            [
                ground_m[1:][same[:-1] & ~same[1:]],
                ground_m[:-1][same[1:] & ~same[:-1]],
                ground_m[:, 1:][same[:, :-1] & ~same[:, 1:]],
                ground_m[:, :-1][same[:, 1:] & ~same[:, :-1]],
            ]
        )
        steps_m = np.abs(beside_m[np.isfinite(beside_m)] - value_m)
        if steps_m.size and np.percentile(steps_m, 10) > BORDER_STEP_M:
            return value_m
    return None


def are_metres_in_feet(stored: Heights) -> bool:
    """Whether the values are whole metres that were converted to feet, and perhaps rounded.

    Those all lie near multiples of 3.28, so the cosines of their phases average about 1, and not about 0.
    """
    levels = np.unique(stored[np.isfinite(stored)]).astype(float)
    return bool(levels.size >= FEWEST_LEVELS and np.cos(2 * np.pi * FOOT_M * levels).mean() > 0.7)


def cliff_share(ground_m: Heights, cell_m: float) -> float:
    """The share of the ground that is steeper than CLIFF_SLOPE, over at least CLIFF_SPACING_M."""
    every = int(np.ceil(CLIFF_SPACING_M / cell_m))
    spaced_m = ground_m[::every, ::every]
    if min(spaced_m.shape) < 2:
        return 0.0
    slope = np.hypot(*np.gradient(spaced_m, every * cell_m))
    return int((slope > CLIFF_SLOPE).sum()) / max(int(np.isfinite(slope).sum()), 1)

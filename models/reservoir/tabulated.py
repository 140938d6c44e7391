"""A level-area-volume table as a survey gives it, before it is a `Curve`."""

import numpy as np

from ..arrays import Floats

FIRST_STEP_M = 0.01


def slice_limits_mcm(level_m: Floats, area_km2: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each slice between two levels can hold: A1 dz <= dV <= A2 dz.

    That is so in a valley of any shape, since the area only grows from A1 to A2 as the level rises by dz.
    """
    depth_m = np.diff(level_m)
    return depth_m * area_km2[:-1], depth_m * area_km2[1:]


def starting_empty(level_m: Floats, area_km2: Floats, volume_mcm: Floats) -> tuple[Floats, Floats, Floats]:
    """The table with no volume at its lowest level. What that row holds is stored in the first centimetre."""
    if volume_mcm[0] <= 0:
        return level_m, area_km2, volume_mcm
    just_above_m = level_m[0] + min(FIRST_STEP_M, (level_m[1] - level_m[0]) / 2)
    return (
        np.insert(level_m, 1, just_above_m),
        np.insert(area_km2, 0, area_km2[0]),
        np.insert(volume_mcm, 0, 0.0),
    )

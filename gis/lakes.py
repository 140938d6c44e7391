"""Lakes that a DEM shows as sheets of level ground."""

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools, Heights, Ints
from .masks import AROUND, beside

LEAST_LAKE_KM2 = 0.5
"""Of open water, away from its shores. Like the share below, it is assumed."""
MOST_LOW_SHORE = 0.2
"""A lake has lower ground beside it only at its outlet. A terrace of whole metres has it half way round."""


def lakes(ground_m: Heights, block_km2: float) -> Ints:
    """For each block, the number of its lake from 1, or 0. Ground at sea level is no lake."""
    is_level = ndimage.maximum_filter(ground_m, 3) == ndimage.minimum_filter(ground_m, 3)
    sheets, _ = ndimage.label(is_level & (ground_m != 0), AROUND)
    is_wide = np.bincount(sheets.ravel()) * block_km2 >= LEAST_LAKE_KM2
    numbers, count = np.zeros(ground_m.shape, np.int32), 0
    for sheet, (rows, columns) in enumerate(ndimage.find_objects(sheets), 1):
        if not is_wide[sheet]:
            continue
        # Its narrow arms and its outlet lie beyond the open water.
        margin = max(rows.stop - rows.start, columns.stop - columns.start)
        window = tuple(slice(max(side.start - margin, 0), side.stop + margin) for side in (rows, columns))
        water = _lake_round(ground_m[window], sheets[window] == sheet)
        if water.any():
            known = numbers[window][water].max()
            count += int(not known)
            numbers[window][water] = known or count
    return np.asarray(numbers)


def _lake_round(ground_m: Heights, sheet: Bools) -> Bools:
    """All the ground that joins a sheet at its level. Empty, unless its shore rises nearly all round."""
    level_m = ground_m[sheet][0]
    parts, _ = ndimage.label(ground_m == level_m, AROUND)
    water = parts == parts[sheet][0]
    # Beyond the DEM, the ground may well fall.
    wet = np.pad(water, 1)
    shore_m = np.pad(ground_m, 1, constant_values=np.nan)[beside(wet) & ~wet]
    return np.asarray(water & ((shore_m > level_m).mean() > 1 - MOST_LOW_SHORE))

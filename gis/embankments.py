"""Barriers across the river that keep a rising pool from the lower ground behind them.

The river passes each by a culvert, a bridge or a gorge that the DEM does not show, and so would the pool.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools, Floats, Heights, Ints
from .dam import RiverDam
from .grid import Box, lengths
from .masks import AROUND

LEAST_RIVER_SHARE = 0.05
"""Of the dam's catchment. A hollow that drains less may well be closed."""
LEAST_HEIGHT_M = 3.0
LEAST_STORAGE_SHARE = 0.05
"""Of what the pool holds below the barrier's crest. A barrier that hides less is left alone."""
WIDEST_EMBANKMENT_M = 100.0
"""At half its height. A wider barrier may be a dam or a landslide, with no way through."""
FEWEST_FACING_CELLS = 8
"""Of low ground that near the pool. A shorter barrier cannot be told from a DEM's noise in a gorge."""
_FEW_PAIRS = 2_000_000
"""So many distances take less time to measure than SciPy's k-d tree takes to load."""


@dataclass(frozen=True)
class Blockage:
    px: Floats
    """Just upstream of the barrier."""
    crest_level_m: float
    height_m: float
    """Above the lowest ground behind it."""
    cells: Ints
    """Those of the hollow behind it, as flat indexes in the pool's window."""
    toe_level_m: float | None
    """The level at which the pool reaches the foot of an embankment. None for any other barrier."""


def find_blockages(
    dam: RiverDam, box: Box, ground_m: Heights, flood_level_m: Heights, top_m: float
) -> list[Blockage]:
    """The barriers that hide much of a pool that was flooded to `top_m`, lowest first."""
    reached = np.flatnonzero(flood_level_m < top_m)
    reached_at_m, reached_m = flood_level_m.ravel()[reached], ground_m.ravel()[reached]
    hollow = reached[reached_at_m > np.maximum(reached_m, dam.bed_level_m + LEAST_HEIGHT_M)]
    drained_km2 = dam.drainage.upstream_km2[dam.drainage.blocks(box.middles(hollow))]
    on_river = hollow[drained_km2 >= LEAST_RIVER_SHARE * dam.drainage.upstream_km2[dam.block]]
    deep = hollow[flood_level_m.ravel()[hollow] - ground_m.ravel()[hollow] >= LEAST_HEIGHT_M]
    if not on_river.size or not deep.size:
        return []

    in_hollow = np.zeros(box.shape, bool)
    in_hollow.flat[hollow] = True
    numbers = ndimage.label(in_hollow, AROUND)[0].ravel()
    blockages = []
    for number in np.intersect1d(numbers[on_river], numbers[deep]):
        cells = hollow[numbers[hollow] == number]
        crest_m = float(flood_level_m.flat[cells[0]])
        depths_m = crest_m - ground_m.ravel()[cells]
        if depths_m.sum() >= LEAST_STORAGE_SHARE * (crest_m - reached_m[reached_at_m < crest_m]).sum():
            half_way_m = crest_m - depths_m.max() / 2
            behind = cells[depths_m >= depths_m.max() / 2]
            px, toe_m = _crossing(dam, box, behind, flood_level_m, flood_level_m <= half_way_m)
            blockages.append(Blockage(px, crest_m, float(depths_m.max()), cells, toe_m))
    return sorted(blockages, key=lambda blockage: blockage.crest_level_m)


def _crossing(
    dam: RiverDam, box: Box, behind: Ints, flood_level_m: Heights, before: Bools
) -> tuple[Floats, float | None]:
    """Where the low ground behind a barrier comes nearest to the pool before it, and the level of its toe."""
    frame = dam.axis.frame
    behind_px = box.middles(behind)
    nearest_dam_px = behind_px[lengths(behind_px - frame.origin_px).argmin()]
    before_cells = np.flatnonzero(before)
    behind_m, before_m = frame.to_m(behind_px), frame.to_m(box.middles(before_cells))
    if _within_reach(behind_m, before_m).sum() < FEWEST_FACING_CELLS:
        return nearest_dam_px, None
    toe = before_cells[_within_reach(before_m, behind_m)]
    lowest = toe[flood_level_m.flat[toe].argmin()]
    toe_px = box.middles(np.array([lowest]))[0]
    return behind_px[lengths(behind_px - toe_px).argmin()], float(flood_level_m.flat[lowest])


def _within_reach(points_m: Floats, others_m: Floats) -> Bools:
    """Which points lie within an embankment's width of any of the others."""
    low_m, high_m = points_m.min(axis=0) - WIDEST_EMBANKMENT_M, points_m.max(axis=0) + WIDEST_EMBANKMENT_M
    others_m = others_m[((others_m > low_m) & (others_m < high_m)).all(axis=1)]
    if len(points_m) * len(others_m) <= _FEW_PAIRS:
        east_m, north_m = (np.subtract.outer(points_m[:, n], others_m[:, n]) for n in (0, 1))
        return np.asarray((east_m**2 + north_m**2 < WIDEST_EMBANKMENT_M**2).any(axis=1))
    from scipy.spatial import KDTree

    distance_m, _ = KDTree(others_m).query(points_m, distance_upper_bound=WIDEST_EMBANKMENT_M)
    return np.asarray(np.isfinite(distance_m))

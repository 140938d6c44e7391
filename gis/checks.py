"""Whether a pool is the one that a dam on this river would make."""

from enum import Enum

import numpy as np

from ..models.arrays import Bools
from .dam import RiverDam
from .flood import OUTSIDE
from .pool import Pool
from .rim import lowest_pass_m

MOST_MISSED = 0.1
"""Of the river's catchment. A straight dam always leaves a few slopes to drain past its foot."""
MOST_FOREIGN = 0.25
"""Of the pool's water, on ground that does not drain to the axis. Behind wings and on flats some does."""
FACE_BLOCKS = 2.0
"""The river below the dam may stray this far upstream of the axis, as it steps from block to block."""


class Fault(Enum):
    MISSES_RIVER = "the river above the dam stays outside the pool"
    RUNS_DOWNSTREAM = "the pool covers the river below the dam"
    LOW_SADDLE = "the pool leaks by a pass that is lower than the river bed"
    OUTSIDE_CATCHMENT = "much of the pool lies outside the dam's catchment"


def pool_fault(dam: RiverDam, pool: Pool) -> Fault | None:
    """The first check that a pool fails."""
    drainage = dam.drainage
    wet_blocks = drainage.blocks(pool.box.middles(pool.cells))
    is_wet = np.zeros(drainage.upstream_km2.size, bool)
    is_wet[wet_blocks] = True

    if _missed_share(dam, pool, is_wet) > MOST_MISSED:
        return Fault.MISSES_RIVER

    below = drainage.below(dam.block, sum(pool.box.shape) // drainage.step)
    below = below[is_wet[below]]
    upstream_cells, abreast = pool.axis.upstream_cells(drainage.px(below))
    if (~abreast | (np.abs(upstream_cells) > FACE_BLOCKS * drainage.step)).any():
        return Fault.RUNS_DOWNSTREAM

    if lowest_pass_m(pool) < dam.bed_level_m:
        return Fault.LOW_SADDLE

    water_mcm = pool.cell_km2 * np.maximum(pool.level_m[-1] - pool.ground_m.ravel()[pool.cells], 0)
    if water_mcm[~dam.basin.ravel()[wet_blocks]].sum() > MOST_FOREIGN * water_mcm.sum():
        return Fault.OUTSIDE_CATCHMENT
    return None


def _missed_share(dam: RiverDam, pool: Pool, is_wet: Bools) -> float:
    """The share of the river's water that first comes under the pool's level on ground outside the pool."""
    drainage = dam.drainage
    river_basin = drainage.basin(np.array([dam.block]))
    low = np.flatnonzero(river_basin & (drainage.filled_m < pool.level_m[-1]))
    passing = low[low != dam.block]
    from_low_km2 = np.bincount(
        np.searchsorted(low, drainage.downstream[passing]), drainage.upstream_km2[passing], low.size
    )
    arriving_km2 = drainage.upstream_km2[low] - from_low_km2
    is_outside = np.zeros_like(is_wet)
    is_outside[drainage.blocks(pool.box.middles(np.flatnonzero(pool.state == OUTSIDE)))] = True
    return float(arriving_km2[is_outside[low] & ~is_wet[low]].sum() / drainage.upstream_km2[dam.block])

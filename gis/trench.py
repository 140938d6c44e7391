"""Streams that were burnt into a DEM, to force its flow directions.

A side stream meets a real river at about its own slope. It meets a burnt one in a fall.
"""

import numpy as np

from .dam import RiverDam
from .dem import Dem
from .drainage import Drainage, route
from .grid import Box
from .river import nearest_river

REACH_CELLS = 60
"""How far up and down the river its side streams are looked at."""
STREAM_CELLS = 10
"""What a side stream drains, at least."""
FEWEST_STREAMS = 8
HALF_WIDTH_CELLS = 3
LEAST_FALL_M = 5.0


def burnt_in_m(dem: Dem, dam: RiverDam) -> float | None:
    """How deep the river at a dam was burnt in: the median fall, if three side streams in four have one."""
    drainage, cell, cell_m = dam.drainage, dam.block, dam.axis.frame.cell_m
    if drainage.step > 1:
        drainage = route(dem, Box.around(dam.bed_px, 3 * REACH_CELLS).within(dem.grid.box), cell_m)
        cell = nearest_river(drainage, dam.bed_px, dam.drainage.step)
    profiles_m = _side_streams_m(drainage, cell, STREAM_CELLS * cell_m**2 / 1e6)
    if len(profiles_m) < FEWEST_STREAMS:
        return None
    drops_m = np.diff(profiles_m, axis=1)
    # How much more a step drops than the one above it. The trench's wall may be one, two or three cells out.
    one_step_m = drops_m[:, :-1] - drops_m[:, 1:]
    two_steps_m = drops_m[:, :2].sum(axis=1) - drops_m[:, 2:].sum(axis=1)
    for fall_m in (*one_step_m.T, two_steps_m):
        if np.median(fall_m) >= LEAST_FALL_M and np.percentile(fall_m, 25) > 0:
            return float(np.median(fall_m))
    return None


def _side_streams_m(drainage: Drainage, cell: int, least_km2: float) -> list[list[float]]:
    """The ground along the last cells of each stream that joins a reach, from the river upwards."""
    river = drainage.reach(cell, REACH_CELLS)
    near = drainage.blocks_in(Box.around(drainage.px(river), 1))
    joins = np.isin(drainage.downstream[near], river) & ~np.isin(near, river)
    mouths = near[joins & (drainage.upstream_km2[near] >= least_km2)]
    paths = (
        [drainage.downstream[mouth], mouth, *drainage.above(mouth, HALF_WIDTH_CELLS)] for mouth in mouths
    )
    return [drainage.ground_m.flat[path].tolist() for path in paths if len(path) == HALF_WIDTH_CELLS + 2]

"""One rising flood that gives the pool at every level.

Water rises from the foot of the dam, and at the same pace from everywhere that it could escape to: the
dam's downstream face and the edges of the grid. Each cell belongs to whichever reaches it first, so the two
meet on the divide, and wherever they meet below the crest a saddle dam must stand.
"""

import numpy as np
from numpy.typing import NDArray

from ..models.arrays import Ints
from ..models.compiling import inner_kernel, kernel

DRY, FACE, BACK, POOL, OUTSIDE, VOID, FRAME = range(7)
"""The pool alone may wet the dam's FACE, and never its BACK. FRAME is ground just beyond the window."""

LEVELS_PER_M = 200

Links = NDArray[np.int32]
"""Cells by their flat index, or -1 for none."""


def flood(
    ground_m: NDArray[np.float32],
    state: NDArray[np.uint8],
    level_m: NDArray[np.float32],
    width: int,
    sources: Ints,
    source_level_m: NDArray[np.float32],
    top_m: float,
) -> tuple[float, float]:
    """Fill in `state`, and `level_m` for the pool's cells. The grids are flat, with a rim of VOID or FRAME.

    The first source is the pool's, and the others follow by level. Returns the lowest levels at which the
    pool touches a VOID and a FRAME cell.
    """
    count = int((float(top_m) - float(source_level_m[0])) * LEVELS_PER_M) + 1
    # A queue for each level, linked through the cells. First in, first out shares level ground fairly.
    first, last = np.full((2, count), -1, np.int32)
    following = np.empty(ground_m.size, np.int32)
    return _rise(ground_m, state, level_m, width, sources, source_level_m, first, last, following)


@inner_kernel()
def _push(first: Links, last: Links, following: Links, cell: int, queue: int) -> None:
    following[cell] = -1
    if first[queue] < 0:
        first[queue] = cell
    else:
        following[last[queue]] = cell
    last[queue] = cell


@kernel()
def _rise(
    ground_m: NDArray[np.float32],
    state: NDArray[np.uint8],
    level_m: NDArray[np.float32],
    width: int,
    sources: Ints,
    source_level_m: NDArray[np.float32],
    first: Links,
    last: Links,
    following: Links,
) -> tuple[float, float]:
    bed_m, count = source_level_m[0], len(first)
    around = (-1, 1, -width, width, -width - 1, -width + 1, width - 1, width + 1)
    void_m = frame_m = np.inf
    waiting = 0

    level_m[sources[0]] = bed_m
    for now in range(count):
        while waiting < sources.size and (source_level_m[waiting] - bed_m) * LEVELS_PER_M < now + 1:
            cell = sources[waiting]
            if waiting == 0 or state[cell] == DRY or state[cell] == BACK:
                state[cell] = OUTSIDE if waiting else POOL
                _push(first, last, following, cell, now)
            waiting += 1
        cell = first[now]
        while cell >= 0:
            pool = state[cell] == POOL
            for step in around:
                near = cell + step
                if state[near] == DRY or (pool and state[near] == FACE):
                    state[near] = state[cell]
                    if pool:
                        level_m[near] = max(ground_m[near], level_m[cell])
                    queue = max(int((ground_m[near] - bed_m) * LEVELS_PER_M), now)
                    if queue < count:
                        _push(first, last, following, near, queue)
                elif pool and state[near] == VOID:
                    void_m = min(void_m, level_m[cell])
                elif pool and state[near] == FRAME:
                    frame_m = min(frame_m, level_m[cell])
            cell = following[cell]
    return void_m, frame_m

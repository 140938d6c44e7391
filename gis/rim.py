"""Trace the barrier: the axis, and the lines where the pool's flood met the one from outside."""

from itertools import product

import numpy as np
import shapely
from scipy import ndimage

from ..models.arrays import Floats, Ints
from .axis import sample
from .barrier import AXIS, Barrier
from .flood import OUTSIDE
from .grid import lengths
from .masks import beside
from .pool import Pool

GAP_CELLS = 3.5


def trace_barrier(pool: Pool) -> Barrier:
    frame = pool.axis.frame
    lines = [_axis(pool), *_divide(pool)]
    strips = np.vstack(lines)
    return Barrier(
        line=AXIS + np.repeat(np.arange(len(lines)), [len(line) for line in lines]),
        east_north_m=strips[:, :2],
        lon_lat=pool.grid.lon_lat(frame.to_px(strips[:, :2]) - pool.box.corner),
        length_m=strips[:, 2],
        ground_m=strips[:, 3],
        wet_from_m=strips[:, 4],
        gap_m=GAP_CELLS * frame.cell_m,
    )


def lowest_pass_m(pool: Pool) -> float:
    """The lowest ground on the divide that holds the pool in. Infinite if none is under water."""
    return min((pass_m for pass_m, _ in _sides(pool).values()), default=np.inf)


def _axis(pool: Pool) -> Floats:
    """Rows of east, north, length, ground and the level at which the pool arrives."""
    middles_m, length_m = pool.axis.strips()
    px = pool.axis.frame.to_px(middles_m) - pool.box.corner
    columns, rows = px.astype(int).T
    width = pool.box.shape[1]
    around = np.add.outer(np.arange(-1, 2) * width, np.arange(-1, 2)).ravel()
    neighbours = (rows * width + columns)[:, None] + around
    wet_from_m = pool.flood_level_m.take(neighbours, mode="clip").min(axis=1)
    ground_m = sample(pool.ground_m, px)
    known = np.isfinite(ground_m)
    if known.any():
        ground_m = np.interp(np.arange(known.size), np.flatnonzero(known), ground_m[known])
    else:
        ground_m = wet_from_m.astype(float)
    return np.column_stack([middles_m, length_m, ground_m, wet_from_m])


def _divide(pool: Pool) -> list[Floats]:
    """The same rows for each line of cell sides that part the pool from the outside."""
    sides = _sides(pool)
    middles = np.reshape(list(sides), (-1, 2))
    half = np.where(middles % 1, 0.5, 0)
    pieces = shapely.linestrings(np.stack([middles - half, middles + half], axis=1))
    lines = []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces))):
        corners = shapely.get_coordinates(line)
        levels_m = [sides[x, y] for x, y in ((corners[1:] + corners[:-1]) / 2).tolist()]
        # Cell sides make a staircase, up to 41% longer than the line that they follow.
        padded = np.pad(corners, ((6, 6), (0, 0)), "reflect", reflect_type="odd")
        points_m = pool.axis.frame.to_m(ndimage.gaussian_filter1d(padded, 1.5, 0)[6:-6])
        length_m = lengths(np.diff(points_m, axis=0))
        lines.append(np.column_stack([(points_m[1:] + points_m[:-1]) / 2, length_m, levels_m]))
    return lines


def _sides(pool: Pool) -> dict[tuple[float, float], tuple[float, float]]:
    """By the middle of each such side: the level of the pass over it, and that at which the pool arrives."""
    width = pool.box.shape[1]
    ground_m = pool.ground_m.ravel()
    outside = pool.state == OUTSIDE
    shore = pool.cells[beside(outside).ravel()[pool.cells]]
    outside = outside.ravel()
    upstream, abreast = pool.axis.upstream_cells(pool.box.middles(shore))
    on_axis = abreast & (np.abs(upstream) < 1.5)
    shore = shore[~on_axis]
    sides: dict[tuple[float, float], tuple[float, float]] = {}

    def add(one: Ints, other: Ints, wet: Ints, dry: Ints) -> None:
        middles = (pool.box.middles(one) + pool.box.middles(other)) / 2
        levels_m = np.maximum(ground_m[wet], ground_m[dry]), pool.flood_level_m.ravel()[wet]
        for x, y, pass_m, wet_from_m in np.column_stack([middles, *levels_m]).tolist():
            if pass_m < pool.level_m[-1]:
                sides[x, y] = min(sides.get((x, y), (np.inf, np.inf)), (pass_m, wet_from_m))

    for step in (-1, 1, -width, width):
        wet = shore[outside[shore + step]]
        add(wet, wet + step, wet, wet + step)
    # Water also leaves by a corner between two higher cells. The sides that meet there take its level.
    for across, down in product((-1, 1), (-width, width)):
        diagonal = across + down
        wet = shore[outside[shore + diagonal]]
        flanks_m = np.minimum(ground_m[wet + across], ground_m[wet + down])
        wet = wet[flanks_m > np.maximum(ground_m[wet], ground_m[wet + diagonal])]
        dry = wet + diagonal
        for flank in (wet + across, wet + down):
            add(flank, np.where(outside[flank], wet, dry), wet, dry)
    return sides

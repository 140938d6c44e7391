"""Trace the barrier: the axis, and the lines where the pool's flood met the one from outside."""

import numpy as np
import shapely
from scipy import ndimage

from ..models.arrays import Floats
from .axis import sample
from .barrier import AXIS, Barrier
from .flood import OUTSIDE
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


def _axis(pool: Pool) -> Floats:
    """Rows of east, north, length, ground and the level at which the pool arrives."""
    middles_m, length_m = pool.axis.strips()
    px = pool.axis.frame.to_px(middles_m) - pool.box.corner
    columns, rows = px.astype(int).T
    around = np.add.outer(np.arange(-1, 2) * pool.box.shape[1], np.arange(-1, 2)).ravel()
    wet_from_m = pool.flood_level_m.take(
        (rows * pool.box.shape[1] + columns)[:, None] + around, mode="clip"
    ).min(axis=1)
    ground_m = sample(pool.ground_m, px)
    known = np.isfinite(ground_m)
    if known.any():
        ground_m = np.interp(np.arange(known.size), np.flatnonzero(known), ground_m[known])
    else:
        ground_m = wet_from_m.astype(float)
    return np.column_stack([middles_m, length_m, ground_m, wet_from_m])


def _divide(pool: Pool) -> list[Floats]:
    """The same rows for each line of cell sides that part the pool from the outside."""
    width, ground_m, state = pool.box.shape[1], pool.ground_m.ravel(), pool.state.ravel()
    outside = state == OUTSIDE
    shore = pool.cells[
        np.logical_or.reduce([outside[pool.cells + a + b] for a in (-width, 0, width) for b in (-1, 0, 1)])
    ]
    middles = np.column_stack(np.divmod(shore, width)[::-1]) + 0.5

    sides = []
    for column, row in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        ahead, aside = shore + column + row * width, abs(row) + abs(column) * width
        pass_m = np.where(outside[ahead], ground_m[ahead], np.inf)
        for turn in (-aside, aside):
            # Water also leaves by a corner, between two higher cells.
            corner_m = np.maximum(ground_m[ahead + turn], ground_m[shore])
            notch = outside[ahead + turn] & (np.minimum(ground_m[ahead], ground_m[shore + turn]) > corner_m)
            pass_m = np.where(notch, np.minimum(pass_m, corner_m), pass_m)
        middle, half = middles + np.array([column, row]) / 2, np.array([row, column]) / 2
        wet_from_m = pool.flood_level_m.ravel()[shore]
        found = np.column_stack(
            [middle - half, middle + half, np.maximum(pass_m, ground_m[shore]), wet_from_m]
        )
        upstream, abreast = pool.axis.upstream_cells(middles + pool.box.corner)
        sides.append(found[(found[:, 4] < pool.level_m[-1]) & ~(abreast & (np.abs(upstream) < 1.5))])
    levels = {(x0 + x1, y0 + y1): (ground, wet) for x0, y0, x1, y1, ground, wet in np.vstack(sides).tolist()}
    if not levels:
        return []
    unique = {(x0 + x1, y0 + y1): ((x0, y0), (x1, y1)) for x0, y0, x1, y1, *_ in np.vstack(sides).tolist()}

    lines = []
    for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(unique.values())))):
        corners = shapely.get_coordinates(line)
        heights_m = [levels[x, y] for x, y in (corners[1:] + corners[:-1]).tolist()]
        # Cell sides make a staircase, up to 41% longer than the line that they follow.
        smooth = ndimage.gaussian_filter1d(
            np.pad(corners, ((6, 6), (0, 0)), "reflect", reflect_type="odd"), 1.5, 0
        )[6:-6]
        points_m = pool.axis.frame.to_m(smooth + pool.box.corner)
        length_m = np.hypot(*np.diff(points_m, axis=0).T)
        lines.append(np.column_stack([(points_m[1:] + points_m[:-1]) / 2, length_m, heights_m]))
    return lines

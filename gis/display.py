"""Resample a pool's surroundings to a small north-up grid for maps."""

from collections.abc import Sequence

import numpy as np

from ..models.arrays import Floats, Heights
from .alignment import Powerhouse
from .axis import sample
from .barrier import Barrier
from .dem import Dem
from .flood import POOL
from .grid import Box, apply, compose
from .layers import MapLayers
from .overlay import LandCover
from .placing import DamSite
from .pool import Pool

MAX_PIXELS = 900
MIN_PIXELS = 400


def map_layers(
    dem: Dem,
    site: DamSite,
    pool: Pool,
    barrier: Barrier,
    cover: LandCover | None,
    level_m: float,
    powerhouses: Sequence[Powerhouse] = (),
) -> MapLayers:
    """The map around the pool at `level_m`, and the ways to any powerhouses."""
    frame = pool.axis.frame
    ways_m = [way.east_north_m for powerhouse in powerhouses for way in powerhouse.alignments]
    shown_m = np.vstack([_shore_m(pool, level_m), pool.axis.points_m, *ways_m])
    span_m = np.ptp(shown_m, axis=0)
    span_m = np.maximum(span_m, span_m.max() / 2.5) + 0.12 * span_m.max() + 8 * frame.cell_m
    cell_m = np.clip(frame.cell_m, span_m.max() / MAX_PIXELS, span_m.max() / MIN_PIXELS)
    width, height = np.rint(span_m / cell_m).astype(int)
    west_m, north_m = (shown_m.min(axis=0) + shown_m.max(axis=0)) / 2 + span_m * [-0.5, 0.5]

    to_dem, px = frame.north_up(west_m, north_m, cell_m, width, height)
    box = Box.around(apply(to_dem, [(0, 0), (width, 0), (0, height), (width, height)]), 2)
    step = 1 + int(np.sqrt(box.size / 25e6))
    elevation_m = sample(dem.read_lowest(box, step), (px - box.corner) / step)

    px -= pool.box.corner
    inside = np.asarray(((px >= 0) & (px < pool.box.shape[::-1])).all(axis=-1))
    cells = np.where(inside, px[..., 1].astype(np.int64) * pool.box.shape[1] + px[..., 0].astype(np.int64), 0)
    flood_level_m = pool.flood_level_m.ravel()[cells]
    if cell_m < frame.cell_m:
        reached = pool.state.ravel()[cells] == POOL
        flood_level_m[reached] = _between_cells_m(pool, px[reached], flood_level_m[reached])
    land_class = None
    if cover:
        fine = (px * (len(cover.index) // pool.box.shape[0])).astype(np.int64) * inside[..., None]
        land_class = np.where(inside, cover.index[fine[..., 1], fine[..., 0]], -1).astype(np.int16)

    return MapLayers(
        cell_m=float(cell_m),
        curve=pool.curve,
        truncated_above_m=pool.truncated_above_m,
        elevation_m=elevation_m.astype(np.float32),
        flood_level_m=flood_level_m,
        land_class=land_class,
        class_names=cover.codes if cover else (),
        dam_px=(float(-west_m / cell_m), float(north_m / cell_m)),
        barrier=barrier,
        crs_wkt=dem.grid.crs.to_wkt(),
        to_crs=tuple(map(float, compose(dem.grid.transform, to_dem)))[:6],
        catchment_wkb=site.catchment.outline_wkb,
        catchment_km2=site.catchment.area_km2,
        catchment_complete=site.catchment.complete,
    )


def _shore_m(pool: Pool, level_m: float) -> Floats:
    """The two ends of the water in each row of cells, as metres east and north of the dam."""
    wet = pool.flood_level_m <= level_m
    rows = np.flatnonzero(wet.any(axis=1))
    left = wet.argmax(axis=1)[rows]
    right = wet.shape[1] - wet[:, ::-1].argmax(axis=1)[rows]
    px = np.column_stack([np.concatenate([left, right]), np.tile(rows, 2)])
    return pool.axis.frame.to_m(px + pool.box.corner)


def _between_cells_m(pool: Pool, px: Floats, cell_level_m: Heights) -> Floats:
    """Flood levels finer than the cells: the shore follows the sloping ground, but never past the axis."""
    with np.errstate(invalid="ignore"):
        smooth_m = sample(pool.flood_level_m, px)
    level_m = np.where(np.isfinite(smooth_m), smooth_m, cell_level_m)
    upstream, abreast = pool.axis.upstream_cells(px + pool.box.corner)
    past_axis = abreast & (upstream < 0) & (upstream > -1.5)
    return np.where(past_axis, np.inf, level_m)

"""The pool behind a dam, at every level up to a top."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..models.arrays import Bools, Floats, Heights, Ints
from ..models.errors import InputError
from ..models.reservoir.curve import Curve, strictly_rising
from .axis import Axis, sample
from .dam import RiverDam
from .dem import Dem
from .embankments import LEAST_RIVER_SHARE, Blockage, find_blockages
from .flood import BACK, DRY, FACE, FRAME, VOID, flood
from .grid import Box, Grid, lengths
from .masks import beside, enclosed

MAX_WINDOW_CELLS = 80_000_000
STEP_M = 0.5
EDGE_DROP_M = 5.0
"""Ground must fall this far beyond a sill before the DEM's edge for the sill to count as a saddle. After a
smaller fall the valley may well go on beyond the edge, and the pool is truncated."""


class PoolTooLargeError(InputError):
    pass


def volume_by_level_mcm(
    level_m: Floats, flood_level_m: Heights, ground_m: Heights, cell_km2: Floats
) -> Floats:
    """The water held at each level, where the levels rise from the bed by STEP_M.

    V(z) = sum(a (z - g)), over the cells of area a and ground g that the pool has reached below the level z.
    """
    bed_m = level_m[0]
    count = level_m.size
    first_wet_row = np.floor((flood_level_m - bed_m) / STEP_M).astype(np.int64).clip(0) + 1
    wet_km2 = np.bincount(first_wet_row, cell_km2, count)[:count].cumsum()
    earth_mcm = np.bincount(first_wet_row, cell_km2 * (ground_m - bed_m), count)[:count].cumsum()
    return np.asarray(wet_km2 * (level_m - bed_m) - earth_mcm)


@dataclass(frozen=True)
class Pool:
    """A window of the DEM after the flood. `cells` are the flat indexes of those under the top."""

    box: Box
    grid: Grid
    axis: Axis
    ground_m: Heights
    state: NDArray[np.uint8]
    flood_level_m: Heights
    """The level at which the pool reaches each cell; infinite where it does not."""
    cells: Ints
    cell_km2: Floats
    """Less than a whole cell where the axis cuts it."""
    level_m: Floats
    """The rows of the curve."""
    whole_metres: bool
    truncated_above_m: float
    blockages: tuple[Blockage, ...]
    """The barriers that still keep it from lower ground."""
    breached: tuple[Blockage, ...]
    """The embankments that it was let through."""

    def below(self, flood_level_m: Heights, amounts: Floats) -> Floats:
        """For each row of the curve, the sum of the amounts that are under water.

        What lies at a row's own level counts by half. On a DEM in whole metres, each height stands for
        ground up to half a metre either way; counting it all dry or all wet would bias every area.
        """
        count = self.level_m.size
        row = np.minimum(np.rint((flood_level_m - self.level_m[0]) / STEP_M), count + 1).astype(np.int64)
        sums = np.bincount(row, amounts, count + 2).astype(float)
        if self.whole_metres:
            sums = np.convolve(sums, [0.25, 0.5, 0.25], "same") + np.append(sums[0] / 4, np.zeros(count + 1))
        return np.append(0.0, (sums.cumsum() - sums / 2)[1:count])

    def below_cells(self, amounts: Floats) -> Floats:
        return self.below(self.flood_level_m.ravel()[self.cells], amounts)

    @cached_property
    def curve(self) -> Curve:
        flood_level_m = self.flood_level_m.ravel()[self.cells]
        ground_m = self.ground_m.ravel()[self.cells]
        volume_mcm = volume_by_level_mcm(self.level_m, flood_level_m, ground_m, self.cell_km2)
        area_km2 = np.maximum.accumulate(self.below(flood_level_m, self.cell_km2))
        return Curve(self.level_m, area_km2, strictly_rising(volume_mcm))

    def hidden_mcm(self, blockage: Blockage) -> Floats:
        """For each row of the curve, the water that a barrier keeps out of the hollow behind it."""
        ground_m = self.ground_m.ravel()[blockage.cells]
        cell_km2 = np.full(ground_m.size, self.axis.frame.cell_m**2 / 1e6)
        behind_mcm = volume_by_level_mcm(self.level_m, ground_m, ground_m, cell_km2)
        return np.where(self.level_m <= blockage.crest_level_m, behind_mcm, 0.0)

    def lake(self) -> tuple[float, float] | None:
        """The level and km2 of the lowest sheet of level ground that stands out from the slopes around it."""
        ground_m, width = self.ground_m.ravel(), self.box.shape[1]
        own_m = ground_m[self.cells]
        level = np.logical_and.reduce(
            [ground_m[self.cells + step] == own_m for step in (-1, 1, -width, width)]
        )
        metre = np.rint(own_m - own_m.min()).astype(np.int64)
        all_km2, level_km2 = np.bincount(metre, self.cell_km2), np.bincount(metre, self.cell_km2 * level)
        least_km2 = max(0.02, 20 * self.cell_km2.max())
        for n in np.flatnonzero((level_km2 > least_km2) & (level_km2 > 0.3 * all_km2)):
            slopes_km2 = all_km2[n + 1 : n + 6]
            if slopes_km2.size and all_km2[n] > 3 * np.median(slopes_km2):
                return float(np.median(own_m[level & (metre == n)])), float(all_km2[n])
        return None


def fill_pool(dem: Dem, dam: RiverDam, height_m: float) -> Pool:
    """Flood to `height_m` above the bed, reading only the window that the pool needs."""
    level_m = dam.bed_level_m + STEP_M * np.arange(np.ceil(height_m / STEP_M) + 1)
    top_m = float(level_m[-1]) + 1
    axis = dam.axis if dam.drawn else _trimmed(dem, dam.axis, top_m)
    needed = Box.around(np.vstack([axis.px, dam.bed_px]))
    flood_to_m = _over_barriers_m(dam, top_m)
    low = dam.basin & (dam.drainage.filled_m < flood_to_m)
    if low.any():
        needed = needed.joined(dam.drainage.box_of(low))
    margin = 8 * dam.drainage.step + max(needed.shape) // 20
    while True:
        box = needed.grown(margin).within(dem.grid.box).grown(1)
        if box.size > MAX_WINDOW_CELLS:
            raise PoolTooLargeError(
                f"The pool spans {box.size / 1e6:.0f} million cells of {dem.name}, and the limit is "
                f"{MAX_WINDOW_CELLS / 1e6:.0f} million. Ask for lower heights, or use larger cells: "
                "gdal_translate -outsize 50% 50% -r average in.tif out.tif"
            )
        pool = _fill_window(dem, dam, axis, box, level_m, flood_to_m)
        if pool:
            return pool
        margin *= 3


def fill_what_fits(dem: Dem, dam: RiverDam, height_m: float, headroom_m: float = 0) -> tuple[Pool, float]:
    """Flood to a height and its headroom, halving the height until the pool fits. Return that height too."""
    while True:
        try:
            return fill_pool(dem, dam, height_m + headroom_m), height_m
        except PoolTooLargeError:
            if height_m < 10:
                raise
            height_m /= 2


def _over_barriers_m(dam: RiverDam, top_m: float) -> float:
    """The level to flood to: the top, or over the crest of any barrier with river below the top behind it."""
    drainage = dam.drainage
    behind = np.flatnonzero(dam.basin & (drainage.ground_m < top_m) & (drainage.filled_m >= top_m))
    outlets = drainage.hollows.outlet[drainage.hollows.number[behind]]
    behind = behind[drainage.upstream_km2[outlets] >= LEAST_RIVER_SHARE * drainage.upstream_km2[dam.block]]
    return float(drainage.filled_m.flat[behind].max()) + 1 if behind.size else top_m


def _trimmed(dem: Dem, axis: Axis, top_m: float) -> Axis:
    """Cut each end of a straight axis a few cells after it has climbed from its lowest to above the top."""
    box = Box.around(axis.px, 2)
    ground_m = dem.read(box)
    ends = []
    for end_m in axis.points_m:
        shares = np.linspace(0, 1, 2 + int(2 * lengths(end_m) / axis.frame.cell_m))
        px = axis.frame.to_px(shares[:, None] * end_m) - box.corner
        bank_m = np.nan_to_num(sample(ground_m, px), nan=np.inf)
        above = np.flatnonzero((bank_m > top_m) & (shares >= shares[bank_m.argmin()]))
        ends.append(end_m * shares[min(above[0] + 6, shares.size - 1)] if above.size else end_m)
    return Axis(axis.frame, np.array(ends))


def _fill_window(
    dem: Dem, dam: RiverDam, axis: Axis, box: Box, level_m: Floats, flood_to_m: float
) -> Pool | None:
    """None if the pool does not fit in the window."""
    ground_m = dem.read(box)
    top_m = float(level_m[-1]) + 1
    width = box.shape[1]
    void = np.isnan(ground_m)
    state = np.full(box.shape, DRY, np.uint8)
    state[[0, -1]] = state[:, [0, -1]] = FRAME
    state[void] = VOID
    edge = _edge_cells(state, void, ground_m < flood_to_m)

    # Two solid bands of cells line the axis, so that no water slips between diagonal neighbours.
    near = _cells_near(axis, box)
    near = near[state.flat[near] == DRY]
    upstream, abreast = axis.upstream_cells(box.middles(near))
    on_face = abreast & (upstream > -0.5) & (upstream < 1.5)
    on_back = abreast & (upstream <= -0.5) & (upstream > -2.5)
    face, back = near[on_face], near[on_back]
    state.flat[face] = FACE
    state.flat[back] = BACK

    escapes = np.concatenate([back, edge])
    # Water cannot leave by a hollow that the window happens to cut, until that hollow is full.
    drains_at_m = dam.drainage.filled_m.flat[dam.drainage.blocks(box.middles(edge))]
    edge_m = np.fmax(ground_m.flat[edge], drains_at_m).astype(float) + EDGE_DROP_M
    escape_m = np.concatenate([ground_m.flat[back], edge_m])
    order = escape_m.argsort(kind="stable")
    sources = np.append(box.flat(dam.bed_px), escapes[order])
    source_m = np.append(dam.bed_level_m, escape_m[order]).astype(np.float32)
    flood_level_m = np.full(box.shape, np.inf, np.float32)
    void_m, frame_m = flood(
        ground_m.ravel(), state.ravel(), flood_level_m.ravel(), width, sources, source_m, flood_to_m
    )
    if frame_m < flood_to_m:
        return None
    blockages, breached = [], []
    for blockage in find_blockages(dam, box, ground_m, flood_level_m, flood_to_m):
        if dam.breach_embankments and blockage.toe_level_m is not None:
            flood_level_m.flat[blockage.cells] = np.maximum(
                ground_m.flat[blockage.cells], blockage.toe_level_m
            )
            breached.append(blockage)
        else:
            blockages.append(blockage)

    grid = dem.grid.part(box)
    cells = np.flatnonzero(flood_level_m < top_m)
    cell_km2 = (grid.row_areas_m2(dam.bed_px[0] - box.left) / 1e6)[cells // width]
    wet = flood_level_m.flat[face] < top_m
    cell_km2[np.searchsorted(cells, face[wet])] *= np.minimum(upstream[on_face][wet] + 0.5, 1)
    sampled_m = ground_m.ravel()[cells[:: 1 + cells.size // 5000]]
    whole_metres = not (sampled_m % 1).any()
    return Pool(
        box=box,
        grid=grid,
        axis=axis,
        ground_m=ground_m,
        state=state,
        flood_level_m=flood_level_m,
        cells=cells,
        cell_km2=cell_km2,
        level_m=level_m,
        whole_metres=whole_metres,
        truncated_above_m=void_m,
        blockages=tuple(blockages),
        breached=tuple(breached),
    )


def _edge_cells(state: NDArray[np.uint8], void: Bools, under_top: Bools) -> Ints:
    """Where water can leave the window: over its frame or the DEM's edge, but not into a void inside it."""
    low = (state == DRY) & under_top
    beyond = state != DRY
    if (beside(void) & low).any():
        beyond &= ~enclosed(void)
    return np.flatnonzero(beside(beyond) & low)


def _cells_near(axis: Axis, box: Box) -> Ints:
    """The flat indexes of the cells within three rows and columns of the axis."""
    middles_m, _ = axis.strips(2)
    crossed = np.unique(box.flat(axis.frame.to_px(middles_m)))
    steps = np.arange(-3, 4)
    around = steps + box.shape[1] * steps[:, None]
    return np.asarray(np.unique(crossed[:, None, None] + around).clip(0, box.size - 1))

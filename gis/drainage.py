"""Flow directions on a window of a DEM. A window is routed once and kept for the next point."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from threading import Lock

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools, Floats, Heights, Ints
from .dem import Dem
from .flow import FlowDirections, fill_and_route
from .grid import Box, Grid, apply
from .masks import AROUND, enclosed

NATIVE_CELLS = 4_000_000
"""A window of up to this many cells is routed on the cells themselves."""
FINE_BLOCK_M = 30.0
FINE_BLOCKS = 700_000
"""A larger window of a fine DEM is routed on about this many blocks, as long as none passes FINE_BLOCK_M.
Wider blocks open false passes through narrow ridges."""
MOST_BLOCKS = 9_000_000
"""Only a window that would have more blocks than this gets wider ones. It takes about 600 MB."""
FIRST_WINDOW_BLOCKS = 1000
"""The width of the first window tried on a DEM too large to route whole."""
REACH_CELLS = 3
"""How far up and down the river its direction is taken from."""


@dataclass(frozen=True)
class Hollows:
    """The closed hollows that routing filled."""

    number: Ints
    """For each block, and 0 outside any hollow. The other arrays are by this number."""
    size: Ints
    floor_m: Floats
    """The mean of its ground."""
    outlet: Ints
    """The block that drains the most."""


@dataclass(frozen=True)
class Drainage:
    """Flow directions on blocks of `step` x `step` cells of the DEM. Blocks are known by their flat index."""

    box: Box
    step: int
    grid: Grid
    ground_m: Heights
    """The lowest ground of each block. Voids inside the DEM have the nearest heights."""
    filled_m: Heights
    voids: Bools
    flow: FlowDirections
    upstream_km2: Floats

    @cached_property
    def downstream(self) -> Ints:
        """The block that each drains to: itself at an outlet, and -1 where there is no ground."""
        return np.asarray(self.flow.idxs_ds)

    @cached_property
    def hollows(self) -> Hollows:
        labels, count = ndimage.label(self.filled_m > self.ground_m, AROUND)
        blocks = np.flatnonzero(labels)
        blocks = blocks[self.upstream_km2[blocks].argsort(kind="stable")]
        number = labels.ravel()[blocks]
        size = np.bincount(number, minlength=count + 1)
        floor_m = np.bincount(number, self.ground_m.ravel()[blocks], count + 1) / np.maximum(size, 1)
        # Of a hollow's blocks, the one that drains the most is written last.
        outlet = np.zeros(count + 1, np.int64)
        outlet[number] = blocks
        return Hollows(labels.ravel(), size, floor_m, outlet)

    def px(self, blocks: Ints) -> Floats:
        """The blocks' middles, in the DEM's pixel coordinates."""
        rows, columns = np.divmod(blocks, self.grid.shape[1])
        return np.asarray(self.box.corner + (np.stack([columns, rows], axis=-1) + 0.5) * self.step)

    def blocks(self, px: Floats) -> Ints:
        columns, rows = ((np.atleast_2d(px) - self.box.corner) // self.step).astype(np.int64).T
        return np.asarray(np.ravel_multi_index((rows, columns), self.grid.shape, mode="clip"))

    def blocks_in(self, box: Box) -> Ints:
        first, last = self.blocks(np.array([(box.left, box.top), (box.right - 1, box.bottom - 1)]))
        (top, bottom), (left, right) = np.divmod([first, last], self.grid.shape[1])
        return np.ravel(np.arange(top, bottom + 1)[:, None] * self.grid.shape[1] + np.arange(left, right + 1))

    def basin(self, outlets: Ints) -> Bools:
        return self.flow.basins(outlets) > 0

    def box_of(self, mask: Bools) -> Box:
        rows, columns = (np.flatnonzero(mask.any(axis=axis))[[0, -1]] for axis in (1, 0))
        return Box.around(self.px(rows * self.grid.shape[1] + columns), self.step / 2)

    def above(self, block: int, count: int) -> Ints:
        """Up to `count` blocks of the main stream above a block, going upstream."""
        rows, columns = self.grid.shape
        path = [block]
        for _ in range(count):
            row, column = divmod(path[-1], columns)
            feeders = [
                near_row * columns + near_column
                for near_row in range(max(row - 1, 0), min(row + 2, rows))
                for near_column in range(max(column - 1, 0), min(column + 2, columns))
            ]
            feeders = [near for near in feeders if near != path[-1] == self.downstream[near]]
            if not feeders:
                break
            path.append(max(feeders, key=self.upstream_km2.__getitem__))
        return np.array(path[1:], np.int64)

    def below(self, block: int, count: int) -> Ints:
        """Up to `count` blocks that the water passes after a block."""
        path = [block]
        while len(path) <= count and self.downstream[path[-1]] not in (path[-1], -1):
            path.append(int(self.downstream[path[-1]]))
        return np.array(path[1:], np.int64)

    def reach(self, block: int, count: int = REACH_CELLS) -> Ints:
        """A stretch of the main stream through a block, in the order that the water passes it."""
        return np.concatenate([self.above(block, count)[::-1], [block], self.below(block, count)])


def fine_step(cell_m: float) -> int:
    """The most cells to the side of a block that still shows the valleys truly."""
    return max(int(FINE_BLOCK_M / cell_m + 0.05), 1)


def block_step(box: Box, cell_m: float) -> int:
    if box.size <= NATIVE_CELLS:
        return 1
    quick = min(fine_step(cell_m), int(np.ceil(np.sqrt(box.size / FINE_BLOCKS))))
    return max(quick, int(np.ceil(np.sqrt(box.size / MOST_BLOCKS))))


def first_window(dem: Dem, around: Box, cell_m: float) -> Box:
    """All of a DEM that can be routed whole. Else a window round a place, the same for its neighbours."""
    if dem.grid.box.size <= NATIVE_CELLS:
        return dem.grid.box
    half = FIRST_WINDOW_BLOCKS * fine_step(cell_m) // 2
    return _on_lattice(dem.grid, around.grown(half), max(half // 2, 1)).within(dem.grid.box)


def route(dem: Dem, box: Box, cell_m: float, step: int | None = None) -> Drainage:
    """Route a window. Its blocks lie at the same places on the map, however the DEM was cropped."""
    step = step or block_step(box, cell_m)
    box = _on_lattice(dem.grid, box, step)
    ground_m = dem.read_for_routing(box, step)
    grid = dem.grid.part(box, step)
    key = (box, step, grid.crs.to_wkt(), tuple(grid.transform), hashlib.sha256(ground_m.data).digest())
    with _KEPT_LOCK:
        drainage = _KEPT.pop(key, None)
        while _KEPT and ground_m.size + sum(kept.ground_m.size for kept in _KEPT.values()) > MOST_BLOCKS:
            del _KEPT[next(iter(_KEPT))]
        _KEPT[key] = drainage = drainage or _routed(box, step, grid, ground_m)
    return drainage


_KEPT: dict[tuple[object, ...], Drainage] = {}
"""The latest windows, oldest first. They are known by their heights, so a changed file is routed afresh."""
_KEPT_LOCK = Lock()


def _routed(box: Box, step: int, grid: Grid, ground_m: Heights) -> Drainage:
    voids = enclosed(np.isnan(ground_m))
    if voids.any():
        # Left empty, a void would swallow the river that runs into it.
        nearest = ndimage.distance_transform_edt(
            np.isnan(ground_m), return_distances=False, return_indices=True
        )
        ground_m[voids] = ground_m[tuple(nearest[:, voids])]
    filled_m, flow = fill_and_route(ground_m)
    row_km2 = grid.row_areas_m2(grid.shape[1] / 2) / 1e6
    upstream_km2 = flow.accuflux(np.where(np.isnan(ground_m), 0.0, row_km2[:, None])).ravel()
    return Drainage(box, step, grid, ground_m, filled_m, voids, flow, upstream_km2)


def enclosing(
    dem: Dem, drainage: Drainage, cell_m: float, basin_on: Callable[[Drainage], Bools]
) -> tuple[Drainage, Bools]:
    """Widen a window until a basin meets no edge but the DEM's own. Return that drainage and the basin."""
    while True:
        basin = basin_on(drainage)
        if not basin.any():
            return drainage, basin
        window, held = drainage.box, drainage.box_of(basin).grown(3 * drainage.step)
        more = max(held.shape) // 2
        wider = Box(
            window.top - more * (held.top < window.top),
            window.left - more * (held.left < window.left),
            window.bottom + more * (held.bottom > window.bottom),
            window.right + more * (held.right > window.right),
        ).within(dem.grid.box)
        if wider == window.within(dem.grid.box):
            return drainage, basin
        drainage = route(dem, wider, cell_m)


def _on_lattice(grid: Grid, box: Box, step: int) -> Box:
    """A window grown until its sides lie a whole number of steps from the origin of the map."""
    # Rasters start on whole or half cells, so a quarter is the safest place to round at.
    column, row = np.floor(apply(~grid.transform, (0, 0)) + 0.25).astype(int).tolist()
    return Box(
        box.top - (box.top - row) % step,
        box.left - (box.left - column) % step,
        box.bottom + (row - box.bottom) % step,
        box.right + (column - box.right) % step,
    )

"""The river that a point or a line on the map means, and a window of drainage that holds its basin."""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Bools, Floats, Heights
from .dem import Dem
from .drainage import Drainage, block_step, enclosing, fine_step, first_window, route
from .flow import fill_and_route
from .grid import Box, lengths

RIVER_SHARE = 0.25
"""A cell counts as the river if it drains this share of the most that any cell in reach drains."""


@dataclass(frozen=True)
class RiverPlace:
    """A place on a river."""

    drainage: Drainage
    block: int
    px: Floats

    @property
    def catchment_km2(self) -> float:
        return float(self.drainage.upstream_km2[self.block])

    def flow_m(self, dem: Dem) -> Floats:
        """The way that the river runs here, as metres east and north."""
        source_m, mouth_m = dem.grid.frame(self.px).to_m(
            self.drainage.px(self.drainage.reach(self.block)[[0, -1]])
        )
        return np.asarray(mouth_m - source_m)

    def on(self, drainage: Drainage) -> int:
        """The same river's block in another window."""
        if drainage is self.drainage:
            return self.block
        if drainage.step == self.drainage.step:
            return int(drainage.blocks(self.drainage.px(np.array(self.block)))[0])
        return nearest_river(drainage, self.px, 1.5 * drainage.step)


def find_river(dem: Dem, px: Floats, line_px: Floats | None, radius_px: float, cell_m: float) -> RiverPlace:
    """The river under a line if there is one, else the largest within a radius of a point.

    It is chosen on the finest blocks that can be routed, so that no coarse block moves it to a neighbour.
    """
    chosen: list[RiverPlace] = []

    def basin_on(drainage: Drainage) -> Bools:
        if chosen and drainage.step > fine_step(cell_m):
            block, river_px = chosen[-1].on(drainage), chosen[-1].px
        elif line_px is None:
            block, river_px = _near_point(dem, drainage, px, radius_px)
        else:
            block, river_px = _under_line(drainage, line_px)
        chosen[:] = [RiverPlace(drainage, block, river_px)]
        return drainage.basin(np.array([block])) & np.isfinite(drainage.filled_m)

    searched = Box.around(px if line_px is None else line_px, radius_px)
    drainage, basin = enclosing(
        dem, route(dem, first_window(dem, searched, cell_m), cell_m), cell_m, basin_on
    )
    if drainage.step > 1 and basin.any():
        # A small basin gets the finer blocks that it would have in a crop.
        held = drainage.box_of(basin).joined(searched)
        crop = held.grown(max(held.shape) // 10 + 20 * drainage.step).within(dem.grid.box)
        if 2 * block_step(crop, cell_m) <= drainage.step:
            enclosing(dem, route(dem, crop, cell_m), cell_m, basin_on)
    return chosen[-1]


def nearest_river(drainage: Drainage, px: Floats, radius_px: float) -> int:
    """The nearest block of the largest river in reach. The largest block itself would lie downstream."""
    blocks = drainage.blocks_in(Box.around(px, radius_px))
    distance = lengths(drainage.px(blocks) - px)
    near = distance <= max(radius_px, distance.min())
    area_km2 = drainage.upstream_km2[blocks]
    on_river = near & (area_km2 >= RIVER_SHARE * area_km2[near].max())
    return int(blocks[np.where(on_river, distance, np.inf).argmin()])


def _near_point(dem: Dem, drainage: Drainage, px: Floats, radius_px: float) -> tuple[int, Floats]:
    own_px = np.floor(px) + 0.5
    if not radius_px:
        return nearest_river(drainage, px, 0), own_px
    if drainage.step == 1:
        block = nearest_river(drainage, px, radius_px)
        return block, drainage.px(np.array(block))
    # The river may run anywhere in its block, so look a little further, and then hold it to the limit.
    for slack_px in (drainage.step, 0):
        block = nearest_river(drainage, px, radius_px + slack_px)
        if drainage.upstream_km2[block] > 0:
            river_px = river_cell(dem, drainage, block, px)
            if lengths(river_px - px) <= radius_px:
                return block, river_px
    return nearest_river(drainage, px, 0), own_px


def _under_line(drainage: Drainage, line_px: Floats) -> tuple[int, Floats]:
    # A river that runs diagonally can pass between the blocks under the line.
    half = drainage.step / 2
    crossed = np.concatenate([drainage.blocks(line_px + shift) for shift in ((0, 0), (half, 0), (0, half))])
    block = int(crossed[drainage.upstream_km2[crossed].argmax()])
    return block, line_px[lengths(line_px - drainage.px(np.array(block))).argmin()]


def river_cell(dem: Dem, drainage: Drainage, block: int, px: Floats) -> Floats:
    """The middle of the DEM's own cell, on the river through a block, that is nearest to a point."""
    if drainage.step == 1:
        return drainage.px(np.array(block))
    ends = drainage.px(drainage.reach(block))
    box = Box.around(ends, 2 * drainage.step)
    ground_m = dem.read(box)
    wall_m = np.nanmax(ground_m) + 1
    ground_m[np.isnan(ground_m)] = wall_m
    ground_m[[0, -1]] = ground_m[:, [0, -1]] = wall_m
    source, mouth = (
        _lowest_in(ground_m, Box.around(end - box.corner, (drainage.step - 1) / 2)) for end in ends[[0, -1]]
    )
    # With walls all round and one hole, the water has to follow the channel from one end to the other.
    ground_m.flat[mouth] = np.nan
    _, flow = fill_and_route(ground_m)
    downstream = flow.idxs_ds
    path = [source]
    while path[-1] != mouth and downstream[path[-1]] != path[-1]:
        path.append(int(downstream[path[-1]]))
    cells = box.middles(np.array([*path, mouth]))
    return np.asarray(cells[lengths(cells - px).argmin()])


def _lowest_in(ground_m: Heights, box: Box) -> int:
    row, column = np.unravel_index(ground_m[box.top : box.bottom, box.left : box.right].argmin(), box.shape)
    return int((box.top + row) * ground_m.shape[1] + box.left + column)

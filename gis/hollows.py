"""Closed hollows of a DEM that could as well drain another way, and those that its edge cuts open.

A river has no closed hollow, so the rim that closes one in a DEM is false somewhere: at a gorge too narrow
for the cells, or at a dam. Routing lets the water out at the lowest point, which need not be that place.
"""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Bools, Floats, Ints
from .drainage import Drainage
from .masks import AROUND, beside

FEWEST_BLOCKS = 20
LEAST_DEPTH_M = 3.0
"""On average. Smaller hollows are the noise of a DEM."""
MOST_RISE_M = 30.0
"""A pass that is more than this above a hollow's outlet is no rival to it."""
RIVAL_CUT = 1.5
"""Nor is one that needs more than this many times as much ground cut away to drain the hollow."""
MOST_RIVALS = 20
LONGEST_CUT_BLOCKS = 200
LEAST_SHARE = 0.05
"""Of the catchment. A hollow that drains less is not worth a warning."""
VALLEY_FLOOR_SHARE = 0.1
"""A pass is as low as a valley's floor if no more than this share of the basin is lower."""
HOLLOW_M = 10.0
"""In a hollow, a river may lie this much lower than it does further downstream."""


@dataclass(frozen=True)
class TwoWaySpill:
    px: Floats
    """The pass that the water might take instead."""
    level_m: float
    """At which the hollow spills."""
    pass_level_m: float
    change_km2: float
    """What the catchment would gain if it did, or lose if negative."""


@dataclass(frozen=True)
class Inlet:
    """A pass on a basin's divide, by which a river from beyond the DEM may come in."""

    px: Floats
    level_m: float
    on_valley_floor: bool


def possible_inlet(drainage: Drainage, basin: Bools, dam_block: int) -> Inlet | None:
    """The lowest pass beyond which the ground falls only a little before the DEM ends.

    Where the edge cuts a hollow on a river, the hollow seems to drain upstream, and its rim becomes a divide.
    """
    filled_m = drainage.filled_m.ravel()
    near_side, far_side = _passes(drainage, basin)
    pass_m = np.maximum(filled_m[near_side], filled_m[far_side])
    is_inside = basin.flat[near_side]
    near_side, outlets, pass_m = near_side[is_inside], far_side[is_inside], pass_m[is_inside]
    for _ in range(LONGEST_CUT_BLOCKS):
        outlets = drainage.downstream[outlets]
    fall_m = pass_m - filled_m[outlets]
    is_open = (drainage.downstream[outlets] == outlets) & (fall_m <= MOST_RISE_M)
    is_open &= filled_m[outlets] > filled_m[dam_block] - HOLLOW_M
    is_open &= np.isin(outlets, drainage.below(dam_block, 2 * LONGEST_CUT_BLOCKS), invert=True)
    if not is_open.any():
        return None
    lowest = np.where(is_open, pass_m, np.inf).argmin()
    on_valley_floor = (drainage.filled_m[basin] < pass_m[lowest]).mean() <= VALLEY_FLOOR_SHARE
    return Inlet(drainage.px(near_side[lowest]), float(pass_m[lowest]), bool(on_valley_floor))


def two_way_spill(drainage: Drainage, basin: Bools, dam_block: int) -> TwoWaySpill | None:
    """The hollow that would change a basin most by spilling over its divide, if any would change it much."""
    hollows = drainage.hollows
    filled_m = drainage.filled_m.ravel()
    level_m, drained_km2 = filled_m[hollows.outlet], drainage.upstream_km2[hollows.outlet]
    # A hollow that the dam stands in, or that lies lower, can neither leave the basin nor join it.
    matters = level_m > filled_m[dam_block]
    matters &= (hollows.size >= FEWEST_BLOCKS) & (level_m - hollows.floor_m >= LEAST_DEPTH_M)
    matters &= drained_km2 > LEAST_SHARE * drainage.upstream_km2[dam_block]

    near_side, far_side = _passes(drainage, basin)
    pass_m = np.maximum(filled_m[near_side], filled_m[far_side])
    below = _first_hollow_below(drainage, near_side, pass_m, matters[hollows.number])
    numbers = np.where(below >= 0, hollows.number[below], 0)
    for number in sorted(set(numbers.tolist()) - {0}, key=lambda number: -drained_km2[number]):
        floor_m = hollows.floor_m[number]
        own_cut_m = _cut_m(drainage, int(hollows.outlet[number]), floor_m)
        rivals = np.flatnonzero(numbers == number)
        for rival in rivals[pass_m[rivals].argsort(kind="stable")][:MOST_RIVALS]:
            cut_m = _cut_m(drainage, near_side[rival], floor_m) + _cut_m(drainage, far_side[rival], floor_m)
            if cut_m <= RIVAL_CUT * own_cut_m or pass_m[rival] == level_m[number]:
                sign = -1 if basin.flat[near_side[rival]] else 1
                return TwoWaySpill(
                    drainage.px(near_side[rival]),
                    float(level_m[number]),
                    float(pass_m[rival]),
                    sign * float(drained_km2[number]),
                )
    return None


def _first_hollow_below(drainage: Drainage, starts: Ints, pass_m: Floats, in_hollow: Bools) -> Ints:
    """Where the water from each start first enters a hollow. It is -1 if it falls MOST_RISE_M before then."""
    filled_m = drainage.filled_m.ravel()
    found = np.full(starts.size, -1)
    waiting, blocks = np.arange(starts.size), starts
    for _ in range(LONGEST_CUT_BLOCKS):
        is_near = pass_m[waiting] - filled_m[blocks] <= MOST_RISE_M
        has_arrived = is_near & in_hollow[blocks]
        found[waiting[has_arrived]] = blocks[has_arrived]
        goes_on = is_near & ~has_arrived
        waiting, blocks = waiting[goes_on], drainage.downstream[blocks[goes_on]]
    return found


def _cut_m(drainage: Drainage, block: int, floor_m: float) -> float:
    """The sum of the ground's heights above a floor, on the water's way from a block down to it."""
    path = np.append(block, drainage.below(block, LONGEST_CUT_BLOCKS))
    above_m = drainage.ground_m.flat[path] - floor_m
    above_m[0] = max(above_m[0], 1e-6)
    return float(above_m[np.logical_and.accumulate(above_m > 0)].sum())


def _passes(drainage: Drainage, basin: Bools) -> tuple[Ints, Ints]:
    """Each block on either side of a basin's divide, and its lowest neighbour on the other side."""
    ground = np.isfinite(drainage.filled_m)
    near_side = np.flatnonzero((basin & beside(ground & ~basin)) | (ground & ~basin & beside(basin)))
    rows, columns = np.divmod(near_side, basin.shape[1])
    down, right = (np.argwhere(AROUND) - 1).T
    around = np.ravel_multi_index((rows[:, None] + down, columns[:, None] + right), basin.shape, mode="clip")
    is_across = (basin.flat[around] != basin.flat[near_side][:, None]) & ground.flat[around]
    lowest = np.where(is_across, drainage.filled_m.flat[around], np.inf).argmin(axis=1)
    return near_side, around[np.arange(near_side.size), lowest]

"""Put the powerhouse on a river: at the user's point, or at the places downstream that gain most head."""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Floats, Ints
from ..models.errors import InputError
from .alignment import Powerhouse, chainages_m
from .dam import PIT_M, RiverDam
from .dem import Dem
from .drainage import Drainage, first_window, route
from .grid import Box, lengths
from .river import nearest_river
from .routes import Routes

FURTHEST_M = 50_000.0
FURTHEST_SEARCHED_M = 15_000.0
MOST_SEARCHED = 4
LEAST_FALL_M = 5.0
AT_THE_DAM_CELLS = 2.0
RIVER_SEARCH_M = 2000.0
LAKE_RADIUS_M = 200.0
BROOK_SHARE, RIVER_SHARE = 0.1, 0.5
"""Of the dam's catchment. A point by a brook is taken for a cavern, whose tailrace leads to a river."""


@dataclass(frozen=True)
class PlacedPowerhouse:
    powerhouse: Powerhouse
    moved_m: float
    river_share: float
    """What its river drains, over what the dam's does."""
    hollow_m: float
    """How deep it lies in a closed hollow of the DEM."""
    is_on_lake: bool


def powerhouse_at(dem: Dem, dam: RiverDam, px: Floats, snap_m: float) -> PlacedPowerhouse:
    frame = dam.axis.frame
    if (away_m := float(lengths(frame.to_m(px)))) > FURTHEST_M:
        raise InputError(
            f"site.powerhouse is {away_m / 1000:,.0f} km from the dam, and the limit is "
            f"{FURTHEST_M / 1000:g} km. Check the point, or give the lengths in [waterway]."
        )
    drainage, dam_block = _drainage(
        dem, dam, Box.around(np.array([px, frame.origin_px]), RIVER_SEARCH_M / frame.cell_m)
    )
    block = _outfall(drainage, px, snap_m / frame.cell_m, RIVER_SEARCH_M / frame.cell_m, dam_block)
    river_px, tailwater_m = drainage.px(np.array(block)), float(_river_level_m(drainage, np.array(block)))
    end_m = frame.to_m(river_px)
    if not np.isfinite(tailwater_m):
        raise InputError(f"site.powerhouse lies where {dem.name} has no data. Move it, or fill the void.")
    if lengths(end_m) <= AT_THE_DAM_CELLS * frame.cell_m:
        found = at_the_foot(dem, dam)
    elif tailwater_m > dam.bed_level_m + LEAST_FALL_M:
        raise InputError(
            f"The river at site.powerhouse, {dem.grid.place(river_px)}, is at {tailwater_m:,.0f} m, above "
            f"the dam's bed at {dam.bed_level_m:,.0f} m. Move the point downstream, or onto a lower river."
        )
    else:
        alignments = Routes(dem, frame, dam.bed_level_m, end_m[None]).alignments(end_m, tailwater_m)
        if not alignments:
            raise InputError(
                f"Voids in {dem.name} part site.powerhouse from the dam. Fill them, or give the lengths in "
                "[waterway]."
            )
        below, along_m = _river_below(drainage, dam, dam_block)
        is_near = lengths(drainage.px(below) - river_px) <= 1.5 * drainage.step
        bypassed_km = float(along_m[is_near][0]) / 1000 if is_near.any() else None
        lon, lat = dem.grid.lon_lat(river_px)[0].tolist()
        found = Powerhouse(lon, lat, tailwater_m, alignments, bypassed_km)
    return PlacedPowerhouse(
        powerhouse=found,
        moved_m=float(lengths(end_m - frame.to_m(px))),
        river_share=float(drainage.upstream_km2[block] / drainage.upstream_km2[dam_block]),
        hollow_m=float(drainage.filled_m.flat[block] - drainage.ground_m.flat[block]),
        is_on_lake=_is_on_lake(dem, river_px, frame.cell_m),
    )


def _is_on_lake(dem: Dem, px: Floats, cell_m: float) -> bool:
    """Whether much of the ground round a point is at exactly the lowest level there."""
    ground_m = dem.read(Box.around(px, max(LAKE_RADIUS_M / cell_m, 2)))
    return bool(np.mean(ground_m == np.nanmin(ground_m)) > 1 / 3)


def at_the_foot(dem: Dem, dam: RiverDam) -> Powerhouse:
    lon, lat = dem.grid.lon_lat(dam.axis.frame.origin_px)[0].tolist()
    return Powerhouse(lon, lat, dam.bed_level_m, (), 0.0)


def powerhouses_downstream(dem: Dem, dam: RiverDam) -> tuple[Powerhouse, ...]:
    """The dam's foot, and a few places on its river that have the most fall for their waterway."""
    frame = dam.axis.frame
    drainage, dam_block = _drainage(dem, dam, Box.around(frame.origin_px, FURTHEST_SEARCHED_M / frame.cell_m))
    below, along_m = _river_below(drainage, dam, dam_block)
    ends_m = frame.to_m(drainage.px(below))
    # A filled hollow hides the fall, and a pit makes one up. The first of the two is the safer fault.
    level_m = drainage.filled_m.flat[below].astype(float)
    is_in_reach = np.logical_and.accumulate(lengths(ends_m) <= FURTHEST_SEARCHED_M)
    tried = np.flatnonzero(is_in_reach & (level_m <= dam.bed_level_m - LEAST_FALL_M))
    tried = tried[lengths(ends_m[tried]) > AT_THE_DAM_CELLS * frame.cell_m]
    found = [at_the_foot(dem, dam)]
    if not tried.size:
        return tuple(found)
    routes = Routes(dem, frame, dam.bed_level_m, ends_m[tried])
    for n in tried[best_trades(routes.tunnel_effort_m(ends_m[tried]), dam.bed_level_m - level_m[tried])]:
        lon, lat = dem.grid.lon_lat(drainage.px(below[n]))[0].tolist()
        alignments = routes.alignments(ends_m[n], float(level_m[n]))
        found.append(Powerhouse(lon, lat, float(level_m[n]), alignments, float(along_m[n]) / 1000))
    return tuple(found)


def best_trades(effort_m: Floats, fall_m: Floats) -> Ints:
    """Up to MOST_SEARCHED places, each of which is the best at some price of a metre of fall, nearest first.

    Those are the corners of the upper convex hull of fall against effort. The place with most fall comes
    first, and then each time the corner that stands highest above the line through its chosen neighbours.
    """
    known = np.flatnonzero(np.isfinite(effort_m))
    if not known.size:
        return known
    effort_m, fall_m = effort_m[known], fall_m[known]
    chosen = [int(np.lexsort((effort_m, -fall_m))[0])]
    while len(chosen) < MOST_SEARCHED:
        chosen.sort(key=effort_m.__getitem__)
        above_m = fall_m - np.interp(effort_m, [0, *effort_m[chosen]], [0, *fall_m[chosen]])
        if above_m.max() < LEAST_FALL_M:
            break
        chosen.append(int(above_m.argmax()))
    return np.asarray(known[sorted(chosen, key=effort_m.__getitem__)])


def _drainage(dem: Dem, dam: RiverDam, box: Box) -> tuple[Drainage, int]:
    """Flow directions that cover a box, and the dam's block in them."""
    frame, box = dam.axis.frame, box.within(dem.grid.box)
    if box.within(dam.drainage.box) == box:
        return dam.drainage, dam.block
    drainage = route(dem, first_window(dem, box, frame.cell_m), frame.cell_m)
    return drainage, nearest_river(drainage, frame.origin_px, 1.5 * drainage.step)


def _outfall(drainage: Drainage, px: Floats, snap_px: float, search_px: float, dam_block: int) -> int:
    block, dam_km2 = nearest_river(drainage, px, snap_px), drainage.upstream_km2[dam_block]
    if not snap_px or drainage.upstream_km2[block] >= BROOK_SHARE * dam_km2:
        return block
    blocks = drainage.blocks_in(Box.around(px, search_px))
    blocks = blocks[drainage.upstream_km2[blocks] >= RIVER_SHARE * dam_km2]
    away_px = lengths(drainage.px(blocks) - px)
    return int(blocks[away_px.argmin()]) if (away_px <= search_px).any() else block


def _river_level_m(drainage: Drainage, blocks: Ints) -> Floats:
    """As for a dam's bed: a shallow hollow is the DEM's noise, and a deep one has a false rim."""
    filled_m, ground_m = drainage.filled_m.flat[blocks], drainage.ground_m.flat[blocks]
    return np.where(filled_m - ground_m < PIT_M, filled_m, ground_m)


def _river_below(drainage: Drainage, dam: RiverDam, block: int) -> tuple[Ints, Floats]:
    """The blocks of the river below the dam, and the distance along it to each."""
    frame = dam.axis.frame
    below = drainage.below(block, int(3 * FURTHEST_M / (drainage.step * frame.cell_m)))
    points_m = frame.to_m(drainage.px(np.append(block, below)))
    return below, chainages_m(points_m)[1:]

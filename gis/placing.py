"""From a rough point or a line on the map to a dam that holds its river back."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..models.arrays import Floats
from ..models.errors import InputError
from .axis import Axis, edge_decides, trial_axes
from .catchment import Catchment, catchment
from .checks import Fault, pool_fault
from .dam import PIT_M, RiverDam, dam_on
from .dem import Dem
from .grid import Box, lengths
from .off_dem import refuse_off_dem
from .pool import fill_what_fits
from .river import RIVER_SHARE, RiverPlace, find_river, nearest_river, river_cell

SNAP_M = 200.0
SNAP_CELLS = 3
FEWEST_RIVER_BLOCKS = 10
LEAST_STREAM_KM2 = 1.0
CHECKED_HEIGHT_M = 40.0
"""Axes are checked at one height, so that the choice does not depend on the heights asked for."""
MOST_OTHER_PLACES = 4
CLEAR_BLOCKS = 30
CLEAR_FALL_M = 10.0


@dataclass(frozen=True)
class DamSite:
    dam: RiverDam
    catchment: Catchment
    river_km2: float
    """The catchment of the river itself, without the others that the axis crosses."""
    snap_m: float
    larger_river: tuple[float, float] | None
    """The distance in m and the catchment in km2 of a far larger river just out of reach."""
    stream_left_km2: float | None
    """The catchment of a smaller stream that the point lay on."""
    passed_over: Fault | None
    """Why the axis that needs the least dam was not taken."""
    near_edge: bool
    """More terrain round the dam could have given it another axis or another bed."""


def place_dam(
    dem: Dem, given_px: Floats, snap_m: float | None = None, breach_embankments: bool = True
) -> DamSite:
    """Put the dam on the river nearest one point, or where the line of several crosses it."""
    is_drawn = len(given_px) > 1
    px = given_px.mean(axis=0)
    frame = dem.grid.frame(px)
    snap_m = max(SNAP_M, SNAP_CELLS * frame.cell_m) if snap_m is None else snap_m
    line_px = frame.to_px(Axis(frame, frame.to_m(given_px)).strips()[0]) if is_drawn else None

    river = find_river(dem, px, line_px, snap_m / frame.cell_m, frame.cell_m)
    block_km2 = (river.drainage.step * frame.cell_m) ** 2 / 1e6
    if river.catchment_km2 < FEWEST_RIVER_BLOCKS * block_km2:
        where = "under the axis at" if is_drawn else f"within {snap_m:.0f} m of"
        raise InputError(
            f"{dem.name} shows no river {where} {dem.grid.place(px)}. Move the dam onto the river, or raise "
            "--snap-m (site.snap_m)."
        )
    if is_drawn:
        dam, passed_over, near_edge = _drawn_dam(dem, river, given_px), None, False
    else:
        dam, passed_over = _first_sound_dam(dem, river, px, snap_m)
        near_edge = edge_decides(dem, dam.axis.frame, river.flow_m(dem), first_only=passed_over is None)
        near_edge = near_edge or _leaves_soon(dam)

    drainage = dam.drainage
    found = catchment(drainage, dam.basin, dam.block, px[0])
    larger = nearest_river(drainage, px, 5 * max(snap_m / frame.cell_m, drainage.step))
    larger_away_m = float(lengths(dam.axis.frame.to_m(drainage.px(np.array(larger)))))
    larger_km2 = float(drainage.upstream_km2[larger])
    missed = not is_drawn and larger_km2 > 20 * found.area_km2
    river_km2, own_km2 = drainage.upstream_km2[[dam.block, drainage.blocks(px)[0]]].tolist()
    left_stream = not is_drawn and LEAST_STREAM_KM2 <= own_km2 < RIVER_SHARE * river_km2
    return DamSite(
        dam=replace(dam, breach_embankments=breach_embankments),
        catchment=found,
        river_km2=river_km2,
        snap_m=snap_m,
        larger_river=(larger_away_m, larger_km2) if missed else None,
        stream_left_km2=own_km2 if left_stream else None,
        passed_over=passed_over,
        near_edge=near_edge,
    )


def _drawn_dam(dem: Dem, river: RiverPlace, line_px: Floats) -> RiverDam:
    frame = dem.grid.frame(river.px)
    axis = Axis(frame, frame.to_m(line_px))
    source, mouth = axis.upstream_cells(river.drainage.px(river.drainage.reach(river.block)[[0, -1]]))[0]
    if source <= mouth:
        axis = Axis(frame, axis.points_m[::-1])
    dam = dam_on(dem, river, axis, drawn=True)
    if dam is None:
        raise _no_valley(dem, line_px.mean(axis=0))
    return dam


def _first_sound_dam(dem: Dem, river: RiverPlace, px: Floats, snap_m: float) -> tuple[RiverDam, Fault | None]:
    """The least dam whose pool passes its checks, and the fault of the first that did not.

    An axis that reaches across to a far larger river stands in for a faulty one only if no other will.
    """
    first_fault, last_resort = None, None
    for dam in _trial_dams(dem, river, px, snap_m):
        if first_fault is None:
            _refuse_hillside(dem, dam, px, snap_m)
        pool, _ = fill_what_fits(dem, dam, dam.hollow_m + CHECKED_HEIGHT_M)
        fault = pool_fault(dam, pool)
        if fault is None and (first_fault is None or not dam.crosses_larger_river):
            return dam, first_fault
        if fault is None:
            last_resort = last_resort or dam
        first_fault = first_fault or fault
    if last_resort:
        return last_resort, first_fault
    if first_fault is None:
        raise _no_valley(dem, px)
    raise InputError(
        f"No straight dam within {snap_m:.0f} m of {dem.grid.place(px)} holds the river back in {dem.name}: "
        f"with the shortest, {first_fault.value}. That is usual at a tight bend, at a confluence, on a "
        "plain, or where the DEM ends just upstream. Move the dam along the river, or draw its line with "
        "--axis (site.axis)."
    )


def _trial_dams(dem: Dem, river: RiverPlace, px: Floats, snap_m: float) -> Iterator[RiverDam]:
    for place in _places(dem, river, px, snap_m):
        for axis in trial_axes(dem, dem.grid.frame(place.px), place.flow_m(dem)):
            if dam := dam_on(dem, place, axis, drawn=False):
                yield dam


def _places(dem: Dem, river: RiverPlace, px: Floats, snap_m: float) -> Iterator[RiverPlace]:
    """The place itself, then a few others on its river that are within reach of the point, nearest first."""
    yield river
    drainage = river.drainage
    radius_px = snap_m / dem.grid.frame(px).cell_m
    count = int(radius_px / drainage.step) + 1
    # Places too close together would only fail alike.
    apart = max(count // 4, 1)
    sides = drainage.above(river.block, count), drainage.below(river.block, count)
    blocks = np.concatenate([side[apart - 1 :: apart] for side in sides])
    # Past a confluence it would be another river.
    blocks = blocks[np.abs(np.log(drainage.upstream_km2[blocks] / river.catchment_km2)) < np.log(1.25)]
    for block in blocks[lengths(drainage.px(blocks) - px).argsort(kind="stable")][:MOST_OTHER_PLACES]:
        river_px = river_cell(dem, drainage, block, drainage.px(block))
        if lengths(river_px - px) <= radius_px:
            yield replace(river, block=int(block), px=river_px)


def _leaves_soon(dam: RiverDam) -> bool:
    """Whether the river leaves the DEM so soon and so high that more terrain might close a hollow here."""
    below = np.append(dam.block, dam.drainage.below(dam.block, CLEAR_BLOCKS))
    fall_m = -np.diff(dam.drainage.filled_m.flat[below[[0, -1]]])[0]
    return bool(below.size <= CLEAR_BLOCKS and fall_m < CLEAR_FALL_M)


def _refuse_hillside(dem: Dem, dam: RiverDam, px: Floats, snap_m: float) -> None:
    frame = dam.axis.frame
    below_m = float(dem.read(Box.around(frame.origin_px))[0, 0]) - dam.bed_level_m
    away_m = float(lengths(frame.to_m(dam.bed_px)))
    if below_m > PIT_M and away_m > max(snap_m, SNAP_CELLS * frame.cell_m):
        raise InputError(
            f"{dem.grid.place(px)} is on a hillside of {dem.name}, {below_m:.0f} m above the valley floor "
            f"and about {away_m:.0f} m from it. Move the dam onto the river, or raise --snap-m "
            "(site.snap_m)."
        )


def _no_valley(dem: Dem, px: Floats) -> InputError:
    return InputError(
        f"{dem.name} shows no valley at {dem.grid.place(px)}: the ground is missing there, or does not rise "
        "on both banks. Move the dam, or draw its line with --axis (site.axis)."
    )


def given_pixels(dem: Dem, point: Floats | None, line: Floats | None) -> Floats:
    """Where on the DEM the user's line lies, or else their point. Both are in degrees."""
    given = point if line is None else line
    assert given is not None
    lon_lat, what = np.atleast_2d(given), "dam" if line is None else "axis"
    refuse_off_dem(dem, lon_lat, what)
    px = dem.grid.pixels(lon_lat)
    px = px[np.append(True, np.diff(px, axis=0).any(axis=1))]
    if what == "axis" and lengths(px[-1] - px[0]) < 1:
        raise InputError(
            f"The ends of the axis are less than one cell of {dem.name} apart. Draw it from bank to bank."
        )
    if np.isnan(dem.read(Box.around(px, 2))).all():
        odd = ""
        if dem.odd_values:
            odd = " Its values there are beyond the heights of land: check --z-unit (site.z_unit)."
        raise InputError(
            f"The {what} at {lon_lat[0, 0]:.10g}, {lon_lat[0, 1]:.10g} lies where {dem.name} has no data. "
            f"Move it, or fill the void.{odd}"
        )
    return np.asarray(px)

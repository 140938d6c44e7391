"""The canal that could run from a weir to a powerhouse, for many pairs at once.

The rules and their constants are those of `routes.py`, which lays out the canal of a single site. That traces
contours over a whole window for one level, which is too slow where every weir has a level of its own.
"""

import numpy as np

from ..models.arrays import Floats, Heights, Ints
from ..models.compiling import inner_kernel, jit
from .network import Network
from .routes import (
    CANAL_ABOVE_BED_M,
    COVER_M,
    NEAREST_BANK_CELLS,
    PENSTOCK_OVER_CANAL,
    STEEP_CANAL_SHARE,
    STEEPEST_CANAL_HILLSIDE,
)

MOST_STATIONS = 4000


def canal_lengths_m(network: Network, dams: Ints, ends: Ints) -> tuple[Floats, Floats]:
    """Of the canal along the contour, and of its penstock in plan. NaN where the hillsides bear none."""
    grid = network.drainage.grid
    across_m, down_m = grid.cell_sides_m
    rows, columns = np.divmod(network.blocks, grid.shape[1])
    levels_m, order = network.rivers.level_m + CANAL_ABOVE_BED_M, np.argsort(dams, kind="stable")
    found = _canals(network.drainage.ground_m, down_m, across_m, rows, columns, levels_m, dams, ends, order)
    return found[0], found[1]


@jit(nogil=True)
def _canals(
    ground_m: Heights, down_m: float, across_m: float, rows: Ints, columns: Ints, levels_m: Floats,
    dams: Ints, ends: Ints, order: Ints,
) -> Floats:  # fmt: skip
    found, stations = np.full((2, len(dams)), np.nan), np.empty((2 * MOST_STATIONS, 3))
    traced, count = -1, 0
    for pair in order:
        dam, row, column = dams[pair], rows[ends[pair]], columns[ends[pair]]
        if dam != traced:
            traced, count = dam, 0
            for turn in (1, -1):
                count += _trace(
                    ground_m, down_m, across_m, rows[dam], columns[dam], levels_m[dam], turn, stations[count:]
                )
        if not count:
            continue
        forebay, penstock_m = _forebay(stations[:count], row, column, down_m, across_m)
        if not 0 < penstock_m < stations[forebay, 2]:
            continue
        for share in np.linspace(0, 1, int(penstock_m / min(down_m, across_m)) + 2):
            on_row = round(row + share * (stations[forebay, 0] - row))
            on_column = round(column + share * (stations[forebay, 1] - column))
            if share < 1 and ground_m[on_row, on_column] > levels_m[dam] + COVER_M:
                break
        else:
            found[0, pair], found[1, pair] = stations[forebay, 2], penstock_m
    return found


@inner_kernel()
def _forebay(stations: Floats, row: int, column: int, down_m: float, across_m: float) -> tuple[int, float]:
    """The station from which a cell is most easily reached, and how far away it is."""
    forebay, least_m, penstock_m = 0, np.inf, 0.0
    for station in range(len(stations)):
        south_m, east_m = (stations[station, 0] - row) * down_m, (stations[station, 1] - column) * across_m
        away_m = np.sqrt(south_m**2 + east_m**2)
        effort_m = stations[station, 2] + PENSTOCK_OVER_CANAL * away_m
        if effort_m < least_m:
            forebay, least_m, penstock_m = station, effort_m, away_m
    return forebay, penstock_m


@inner_kernel()
def _trace(
    ground_m: Heights, down_m: float, across_m: float, row: int, column: int, level_m: float, turn: int,
    stations: Floats,
) -> int:  # fmt: skip
    """Follow a contour one way from the bank nearest a cell. Fill in rows, columns and chainages; count them.

    It always lies between a low cell at (row, column) and the high one a step of (south, east) away.
    """
    row, column, south, east = _nearest_bank(ground_m, row, column, level_m)
    along_m, steep_m, start = 0.0, 0.0, (row, column, south, east)
    for count in range(MOST_STATIONS):
        is_inside = 1 < row < ground_m.shape[0] - 2 and 1 < column < ground_m.shape[1] - 2
        if not is_inside or south == east == 0 or (count and (row, column, south, east) == start):
            return count
        low_m, high_m = ground_m[row, column], ground_m[row + south, column + east]
        if not low_m < level_m <= high_m:
            return count
        share = (level_m - low_m) / (high_m - low_m)
        at_row, at_column = row + share * south, column + share * east
        if count:
            last = stations[count - 1]
            step_m = np.hypot((at_row - last[0]) * down_m, (at_column - last[1]) * across_m)
            slope = _slope(ground_m, round(at_row), round(at_column), down_m, across_m)
            along_m += step_m
            steep_m += 0.0 if slope <= STEEPEST_CANAL_HILLSIDE else step_m
            if steep_m > STEEP_CANAL_SHARE * along_m + down_m + across_m:
                return count
        stations[count, 0], stations[count, 1], stations[count, 2] = at_row, at_column, along_m

        on_south, on_east = turn * east, -turn * south
        if ground_m[row + south + on_south, column + east + on_east] < level_m:
            row, column = row + south + on_south, column + east + on_east
            south, east = -on_south, -on_east
        elif ground_m[row + on_south, column + on_east] < level_m:
            row, column = row + on_south, column + on_east
        else:
            south, east = on_south, on_east
    return MOST_STATIONS


@inner_kernel()
def _nearest_bank(ground_m: Heights, row: int, column: int, level_m: float) -> tuple[int, int, int, int]:
    """The last low cell before it, and the step to it. The step is none if there is no bank near."""
    for cells in range(1, NEAREST_BANK_CELLS + 1):
        for south, east in ((0, 1), (1, 0), (0, -1), (-1, 0)):
            high_row, high_column = row + cells * south, column + cells * east
            is_inside = 0 <= high_row < ground_m.shape[0] and 0 <= high_column < ground_m.shape[1]
            if is_inside and ground_m[high_row, high_column] >= level_m:
                return high_row - south, high_column - east, south, east
    return row, column, 0, 0


@inner_kernel()
def _slope(ground_m: Heights, row: int, column: int, down_m: float, across_m: float) -> float:
    southward = (ground_m[row + 1, column] - ground_m[row - 1, column]) / (2 * down_m)
    eastward = (ground_m[row, column + 1] - ground_m[row, column - 1]) / (2 * across_m)
    return float(np.hypot(southward, eastward))

"""The dam's line across the valley."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools, Floats, Heights
from .alignment import chainages_m
from .dem import Dem
from .grid import Box, LocalFrame, lengths

REACH_M = 3000.0
"""How far from the river an abutment is looked for, or 60 cells if that is more."""
MAX_SKEW_DEG = 50
BEND_SKEW_DEG = 88
"""At a tight bend, the valley's direction may be far from the river's."""
APART_DEG = 6
"""A line this close to one that failed would fail too."""
DIP_M = 5.0
"""The axis ends on a summit once the ground beyond has fallen this far. Smaller dips are a DEM's noise."""
LOWEST_BANK_M = 1.0
JUDGED_HEIGHT_M = 80.0
UNSEEN_SLOPE = 0.2


@dataclass(frozen=True)
class Axis:
    """A line from the left bank to the right, looking downstream, in a frame centred on the river."""

    frame: LocalFrame
    points_m: Floats

    @property
    def px(self) -> Floats:
        return self.frame.to_px(self.points_m)

    @property
    def bearing_deg(self) -> float:
        east_m, north_m = self.points_m[-1] - self.points_m[0]
        return float(np.degrees(np.arctan2(east_m, north_m)) % 360)

    def strips(self, per_cell: int = 4) -> tuple[Floats, Floats]:
        """The middle and the length of each of many short pieces of the line."""
        along_m = chainages_m(self.points_m)
        count = max(int(per_cell * along_m[-1] / self.frame.cell_m), 2)
        middles_m = (np.arange(count) + 0.5) * along_m[-1] / count
        points_m = np.column_stack([np.interp(middles_m, along_m, values) for values in self.points_m.T])
        return points_m, np.full(count, along_m[-1] / count)

    def upstream_cells(self, px: Floats) -> tuple[Floats, Bools]:
        """How many cells upstream of the line each point lies, and whether it is abreast of the line.

        Cells are counted along rows or columns, whichever cross the line more squarely.
        """
        corners = self.px
        sides = np.diff(corners, axis=0)
        handedness = -np.sign(np.linalg.det(self.frame.metres_per_px))
        nearest = np.full(len(px), np.inf)
        offset = np.zeros(len(px))
        abreast = np.zeros(len(px), bool)
        for n, (start, side) in enumerate(zip(corners[:-1], sides, strict=True)):
            share = (px - start) @ side / (side @ side)
            distance = lengths(px - start - share.clip(0, 1)[:, None] * side)
            nearer = distance < nearest
            nearest[nearer] = distance[nearer]
            normal = [-side[1], side[0]]
            offset[nearer] = handedness * (px[nearer] - start) @ normal / np.abs(side).max()
            after_start = (share >= 0) | (n > 0)
            before_end = (share <= 1) | (n < len(sides) - 1)
            abreast[nearer] = (after_start & before_end)[nearer]
        return offset, abreast


def sample(ground_m: Heights, px: Floats) -> Floats:
    """Bilinear heights at pixel coordinates. NaN off the array and beside voids."""
    where = [px[..., 1] - 0.5, px[..., 0] - 0.5]
    return np.asarray(ndimage.map_coordinates(ground_m, where, float, order=1, cval=np.nan))


@dataclass(frozen=True)
class _Banks:
    """The ground along trial lines, above the river. Arrays are by line, then bank, then distance."""

    distance_m: Floats
    highest_m: Floats
    """The highest ground so far, going out from the river. Infinite once the bank has ended."""
    summit_m: Floats
    summit_at_m: Floats


@dataclass(frozen=True)
class _Fan:
    """Trial lines through one point of a river. Arrays are by line, then bank, then distance."""

    skews_deg: list[int]
    rays: Floats
    distance_m: Floats
    rise_m: Floats
    """The ground above the river, and NaN where there is none."""


def trial_axes(dem: Dem, frame: LocalFrame, flow_m: Floats) -> Iterator[Axis]:
    """Straight lines through the frame's origin that close the valley, the one with the least dam first.

    Each end runs up to the first summit. Lines within MAX_SKEW_DEG of square to the river come before the
    rest. The order does not depend on the heights asked for. There are none where no line has rising
    ground at both ends.
    """
    tried_deg: list[int] = []
    for most_deg in (MAX_SKEW_DEG, BEND_SKEW_DEG):
        fan = _fan(dem, frame, flow_m, most_deg)
        banks = _climb_banks(fan.rise_m, fan.distance_m)
        for line in _least_dam_first(banks, fan.skews_deg):
            if all(abs(fan.skews_deg[line] - skew_deg) >= APART_DEG for skew_deg in tried_deg):
                tried_deg.append(fan.skews_deg[line])
                yield Axis(frame, fan.rays[line] * banks.summit_at_m[line][:, None])
        if not tried_deg:
            return


def edge_decides(dem: Dem, frame: LocalFrame, flow_m: Floats, first_only: bool) -> bool:
    """Whether the lines would come in another order, had the banks gone on rising where the DEM ends."""
    fan = _fan(dem, frame, flow_m, MAX_SKEW_DEG)
    is_missing = np.logical_or.accumulate(np.isnan(fan.rise_m), axis=-1)
    beyond_m = is_missing.cumsum(axis=-1) * fan.distance_m[1]
    rising_m = np.fmax.accumulate(fan.rise_m, axis=-1) + UNSEEN_SLOPE * beyond_m
    as_seen, if_rising = (
        _least_dam_first(_climb_banks(rise_m, fan.distance_m), fan.skews_deg)
        for rise_m in (fan.rise_m, np.where(is_missing, rising_m, fan.rise_m))
    )
    return as_seen[:1] != if_rising[:1] if first_only else as_seen != if_rising


def _fan(dem: Dem, frame: LocalFrame, flow_m: Floats, most_skew_deg: int) -> _Fan:
    reach_m = max(REACH_M, 60 * frame.cell_m)
    corners_m = reach_m * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
    box = Box.around(frame.to_px(corners_m), 2).within(dem.grid.box)
    step = 1 + max(box.shape) // 2500
    ground_m = dem.read_lowest(box, step)

    square_deg = round(np.degrees(np.arctan2(flow_m[0], flow_m[1]))) + 90
    skews_deg = sorted(range(-most_skew_deg, most_skew_deg + 1, 2), key=abs)
    bearings = np.radians(square_deg + np.array(skews_deg))
    rays = np.column_stack([np.sin(bearings), np.cos(bearings)])[:, None] * np.array([[-1], [1]])
    distance_m = np.arange(0, reach_m, max(frame.cell_m / 2, reach_m / 600))
    px = frame.to_px(rays[:, :, None] * distance_m[:, None])
    profiles_m = sample(ground_m, (px - box.corner) / step)
    return _Fan(skews_deg, rays, distance_m, profiles_m - profiles_m[0, 0, 0])


def _least_dam_first(banks: _Banks, skews_deg: list[int]) -> list[int]:
    """The lines that have rising ground at both ends."""
    lower_summit_m = banks.summit_m.min(axis=-1)
    closes = lower_summit_m >= LOWEST_BANK_M
    if not closes.any():
        return []
    judged_m = min(JUDGED_HEIGHT_M, float(np.percentile(lower_summit_m[closes], 75)))
    volume = _relative_dam_volume(banks, judged_m)
    # Averaging over neighbouring bearings keeps single cells from deciding.
    order = np.argsort(skews_deg)
    volume[order] = np.exp(ndimage.gaussian_filter1d(np.log(volume[order]), 1.5, mode="nearest"))
    return [int(line) for line in volume.argsort(kind="stable") if closes[line]]


def _climb_banks(rise_m: Floats, distance_m: Floats) -> _Banks:
    """Follow each bank up to its first summit, or to a void."""
    highest_m = np.fmax.accumulate(rise_m, axis=-1)
    # Close to the river the ground may still be falling to the true bed.
    fallen = (highest_m - rise_m > DIP_M) & (highest_m > DIP_M)
    ended = np.logical_or.accumulate(np.isnan(rise_m) | fallen, axis=-1)
    bank_m = np.where(ended, -np.inf, rise_m)
    return _Banks(
        distance_m=distance_m,
        highest_m=np.where(ended, np.inf, highest_m),
        summit_m=bank_m.max(axis=-1),
        summit_at_m=distance_m[bank_m.argmax(axis=-1)],
    )


def _relative_dam_volume(banks: _Banks, height_m: float) -> Floats:
    """A measure of the dam that each line needs, for ranking them: sum(w(z) (1.5 H - z)) over ten levels z.

    A dam thickens with depth, so the valley's width w counts for more low down. Above a bank's summit the
    width is taken to grow as the square of the level.
    """
    step_m = banks.distance_m[1]
    summit_at_m = np.maximum(banks.summit_at_m, step_m)
    summit_m = np.maximum(banks.summit_m, 1e-6)
    volume = np.zeros(len(summit_m))
    for level_m in np.linspace(0.05, 0.95, 10) * height_m:
        to_bank_m = (banks.highest_m < level_m).sum(axis=-1) * step_m
        beyond_m = summit_at_m * (level_m / summit_m) ** 2
        width_m = np.where(banks.summit_m >= level_m, to_bank_m, beyond_m).sum(axis=-1)
        volume += width_m * (1.5 * height_m - level_m)
    return volume

"""The dam's line across the valley."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..models.arrays import Bools, Floats
from .dem import Dem, Heights
from .grid import Box, Frame

REACH_M = 3000.0
"""How far from the river an abutment is looked for, or 60 cells if that is more."""
MAX_SKEW_DEG = 50
DIP_M = 5.0
"""The axis ends on a summit once the ground beyond has fallen this far. Smaller dips are a DEM's noise."""
LOWEST_BANK_M = 1.0
JUDGED_HEIGHT_M = 80.0


@dataclass(frozen=True)
class Axis:
    """A line from the left bank to the right, looking downstream, in a frame centred on the river."""

    frame: Frame
    points_m: Floats

    @property
    def px(self) -> Floats:
        return self.frame.to_px(self.points_m)

    @property
    def bearing_deg(self) -> float:
        return float(np.degrees(np.arctan2(*(self.points_m[-1] - self.points_m[0]))) % 360)

    def strips(self, per_cell: int = 4) -> tuple[Floats, Floats]:
        """The middle and the length of each of many short pieces of the line."""
        along_m = np.append(0, np.hypot(*np.diff(self.points_m, axis=0).T).cumsum())
        count = max(int(per_cell * along_m[-1] / self.frame.cell_m), 2)
        middles_m = (np.arange(count) + 0.5) * along_m[-1] / count
        points_m = np.column_stack([np.interp(middles_m, along_m, values) for values in self.points_m.T])
        return points_m, np.full(count, along_m[-1] / count)

    def upstream_cells(self, px: Floats) -> tuple[Floats, Bools]:
        """How many cells upstream of the line each point lies, and whether it is abreast of the line.

        Cells are counted along rows or columns, whichever cross the line more squarely.
        """
        corners, handed = self.px, -np.sign(np.linalg.det(self.frame.metres_per_px))
        nearest, offset, abreast = np.full(len(px), np.inf), np.zeros(len(px)), np.zeros(len(px), bool)
        for n, (start, side) in enumerate(zip(corners, np.diff(corners, axis=0), strict=False)):
            share = (px - start) @ side / (side @ side)
            distance = np.hypot(*(px - start - share.clip(0, 1)[:, None] * side).T)
            nearer = distance < nearest
            nearest[nearer] = distance[nearer]
            offset[nearer] = handed * (px[nearer] - start) @ [-side[1], side[0]] / np.abs(side).max()
            abreast[nearer] = (((share >= 0) | (n > 0)) & ((share <= 1) | (n < len(corners) - 2)))[nearer]
        return offset, abreast


def sample(ground_m: Heights, px: Floats) -> Floats:
    """Bilinear heights at pixel coordinates. NaN off the array and beside voids."""
    where = [px[..., 1] - 0.5, px[..., 0] - 0.5]
    return np.asarray(ndimage.map_coordinates(ground_m, where, float, order=1, cval=np.nan))


def choose_axis(dem: Dem, frame: Frame, flow_m: Floats) -> Axis | None:
    """The straight line through the frame's origin that closes the valley with the least dam.

    Each end runs up to the first summit. The choice does not depend on the heights asked for, so neither
    does any height's pool. None where no line has rising ground at both ends.
    """
    reach_m = max(REACH_M, 60 * frame.cell_m)
    box = Box.around(frame.to_px(reach_m * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])), 2).within(
        dem.grid.box
    )
    step = 1 + max(box.shape) // 2500
    ground_m = dem.read_lowest(box, step)

    square_deg = round(np.degrees(np.arctan2(*flow_m))) + 90
    bearings = np.radians(square_deg + np.array(sorted(range(-MAX_SKEW_DEG, MAX_SKEW_DEG + 1, 2), key=abs)))
    rays = np.column_stack([np.sin(bearings), np.cos(bearings)])[:, None] * np.array([[-1], [1]])
    distance_m = np.arange(0, reach_m, max(frame.cell_m / 2, reach_m / 600))
    rise_m = sample(ground_m, (frame.to_px(rays[:, :, None] * distance_m[:, None]) - box.corner) / step)
    if np.isnan(rise_m[0, 0, 0]):
        return None
    rise_m -= rise_m[0, 0, 0]

    highest_m = np.fmax.accumulate(rise_m, axis=-1)
    # Close to the river the ground may still be falling to the true bed.
    fallen = (highest_m - rise_m > DIP_M) & (highest_m > DIP_M)
    ended = np.logical_or.accumulate(np.isnan(rise_m) | fallen, axis=-1)
    bank_m = np.where(ended, -np.inf, rise_m)
    summit_m, summit_at_m = bank_m.max(axis=-1), distance_m[bank_m.argmax(axis=-1)]
    closes_m = np.where(summit_m.min(axis=-1) >= LOWEST_BANK_M, summit_m.min(axis=-1), 0)
    if closes_m.max() <= 0:
        return None

    # A section's area grows as the square of its height, so each level's width counts by its depth.
    judged_m = min(JUDGED_HEIGHT_M, float(np.percentile(closes_m[closes_m > 0], 75)))
    volume = np.zeros(len(bearings))
    for level_m in np.linspace(0.05, 0.95, 10) * judged_m:
        width_m = (np.where(ended, np.inf, highest_m) < level_m).sum(axis=-1) * distance_m[1]
        beyond_m = np.maximum(summit_at_m, distance_m[1]) * (level_m / np.maximum(summit_m, 1e-6)) ** 2
        volume += np.where(summit_m >= level_m, width_m, beyond_m).sum(axis=-1) * (1.5 * judged_m - level_m)
    # Averaging over neighbouring bearings keeps single cells from deciding.
    order = bearings.argsort()
    volume[order] = np.exp(ndimage.gaussian_filter1d(np.log(volume[order]), 1.5, mode="nearest"))
    best = np.where(closes_m > 0, volume, np.inf).argmin()
    return Axis(frame, rays[best] * summit_at_m[best][:, None])

"""A dam on a river: its axis, its bed and the basin that drains to it."""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Bools, Floats
from .axis import Axis
from .catchment import basin_of
from .dem import Dem
from .drainage import Drainage, enclosing
from .grid import Box, lengths
from .river import RIVER_SHARE, RiverPlace

PIT_M = 20.0
"""A closed hollow shallower than this is taken for an error of the DEM."""


@dataclass(frozen=True)
class RiverDam:
    axis: Axis
    """Its frame is centred on the river."""
    drawn: bool
    """The axis is the user's own."""
    bed_px: Floats
    bed_level_m: float
    drainage: Drainage
    block: int
    """Where the river crosses the axis."""
    basin: Bools
    breach_embankments: bool = True
    """Whether the pool passes through the embankments that cross its river."""

    @property
    def crosses_larger_river(self) -> bool:
        upstream_km2 = self.drainage.upstream_km2
        return bool(upstream_km2[self.block] < RIVER_SHARE * upstream_km2[self.basin.ravel()].max())

    @property
    def hollow_m(self) -> float:
        """How deep the bed lies in a closed hollow of the DEM."""
        return max(float(self.drainage.filled_m.flat[self.block]) - self.bed_level_m, 0.0)


def dam_on(dem: Dem, river: RiverPlace, axis: Axis, drawn: bool) -> RiverDam | None:
    """None where the ground under the axis is missing."""
    bed = _bed(dem, axis, float(river.drainage.filled_m.flat[river.block]))
    if bed is None:
        return None
    drainage, basin = enclosing(
        dem, river.drainage, axis.frame.cell_m, lambda window: basin_of(window, axis, river.on(window))
    )
    return RiverDam(axis, drawn, *bed, drainage, river.on(drainage), basin)


def _bed(dem: Dem, axis: Axis, drains_at_m: float) -> tuple[Floats, float] | None:
    """The lowest cell on the axis, and the level that heights are measured from.

    That is the cell's own level, unless it is a pit beside the river that cannot drain so low.
    """
    cells = np.unique(np.floor(axis.frame.to_px(axis.strips()[0])), axis=0) + 0.5
    cells = cells[np.abs(axis.upstream_cells(cells)[0]) < 0.499]
    if not len(cells):
        cells = np.floor(axis.frame.origin_px[None]) + 0.5
    cells = cells[lengths(cells - axis.frame.origin_px).argsort(kind="stable")]
    box = Box.around(cells)
    columns, rows = (cells - box.corner).astype(int).T
    ground_m = dem.read(box)[rows, columns]
    if np.isnan(ground_m).all():
        return None
    level_m = np.nanmin(ground_m)
    if drains_at_m < level_m + PIT_M:
        level_m = max(level_m, min(drains_at_m, ground_m[np.isfinite(ground_m)][0]))
    return cells[np.nanargmin(ground_m)], round(float(level_m), 3)

"""The catchment of a dam, and whether the DEM holds all of it."""

from dataclasses import dataclass

import numpy as np
import shapely
from rasterio.features import shapes

from ..models.arrays import Bools
from .axis import Axis
from .drainage import Drainage
from .grid import Box, lengths
from .hollows import Inlet, TwoWaySpill, possible_inlet, two_way_spill
from .masks import beside, outermost

STRAIGHT_CUT = (50, 1500.0)
SQUARE_CUT = (25, 750.0)
"""No divide runs straight for this many blocks and metres; still less along one row or column."""


@dataclass(frozen=True)
class Catchment:
    area_km2: float
    complete: bool
    clipped_to_divide: bool
    """It meets the DEM's edge, but the edge seems to follow the divide."""
    void_km2: float
    outline_wkb: bytes
    two_way_spill: TwoWaySpill | None
    inlet: Inlet | None


def basin_of(drainage: Drainage, axis: Axis, river_block: int) -> Bools:
    """All that drains across the axis, so that a dam across two branches has both."""
    blocks = drainage.blocks_in(Box.around(axis.px, 2 * drainage.step))
    blocks = blocks[drainage.upstream_km2[blocks] > 0]
    before, abreast = axis.upstream_cells(drainage.px(blocks))
    after, _ = axis.upstream_cells(drainage.px(drainage.downstream[blocks].astype(np.int64)))
    return drainage.basin(np.union1d(blocks[abreast & (before >= 0) & (after < 0)], [river_block]))


def catchment(drainage: Drainage, basin: Bools, river_block: int, column: float) -> Catchment:
    """Cell areas are those at `column`."""
    row_km2 = drainage.grid.row_areas_m2((column - drainage.box.left) / drainage.step) / 1e6
    ground = np.isfinite(drainage.filled_m)
    contact = basin & beside(outermost(ground))
    on_divide = bool(contact.any()) and edge_is_divide(drainage, ground, contact, float(row_km2.mean()))
    parts = shapes(basin.astype(np.uint8), basin, transform=drainage.grid.transform)
    outline = shapely.MultiPolygon([shapely.geometry.shape(part) for part, _ in parts])
    return Catchment(
        area_km2=float(basin.sum(axis=1) @ row_km2),
        complete=on_divide or not contact.any(),
        clipped_to_divide=on_divide,
        void_km2=float((basin & drainage.voids).sum(axis=1) @ row_km2),
        outline_wkb=outline.wkb,
        two_way_spill=two_way_spill(drainage, basin, river_block),
        inlet=possible_inlet(drainage, basin, river_block),
    )


def edge_is_divide(drainage: Drainage, ground: Bools, contact: Bools, block_km2: float) -> bool:
    """Whether the DEM was clipped to its basin, so that meeting its edge loses nothing.

    A tile's edge, turned or not, lies on the hull of the ground, where a divide wanders in and out. Any
    other cut crosses hillsides, so that streams gather along it; on a divide none do. And however much of
    the edge is a divide, one straight stretch shows that some was cut off.
    """
    contacts = shapely.points(np.argwhere(contact)[:, ::-1] + 0.5)
    hull = shapely.convex_hull(shapely.linestrings(np.argwhere(outermost(ground))[:, ::-1] + 0.5))
    on_hull = shapely.distance(hull.boundary, contacts) < 3
    streams = drainage.upstream_km2[contact.ravel()] > 10 * block_km2
    if on_hull.mean() >= 0.5 or streams.mean() >= 0.04:
        return False
    cuts = _straight_edges(ground, 1000 * np.sqrt(block_km2))
    return not (shapely.distance(cuts, contacts) < 2).any()


def _straight_edges(ground: Bools, block_m: float) -> shapely.MultiLineString:
    """The stretches of the ground's outline that are too straight for a divide, in blocks."""
    cuts = []
    for part, _ in shapes(ground.astype(np.uint8), ground, connectivity=8):
        outline = shapely.LineString(part["coordinates"][0])
        # The steps of a slanting line stray by up to a block's diagonal.
        for tolerance, (blocks, metres) in ((0, SQUARE_CUT), (1, STRAIGHT_CUT)):
            corners = shapely.get_coordinates(outline.simplify(tolerance))
            is_long = lengths(np.diff(corners, axis=0)) >= max(blocks, metres / block_m)
            cuts += [corners[n : n + 2] for n in np.flatnonzero(is_long)]
    return shapely.MultiLineString(cuts)

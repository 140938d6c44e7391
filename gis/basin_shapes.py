"""Trace a basin's shaded terrain, its reaches and its schemes, for a map."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio import features
from shapely.geometry import shape

from ..models.arrays import Bools, Floats, Ints
from .axis import sample
from .basin_map import BasinMap, SchemeShapes
from .drainage import Drainage
from .grid import apply, compose
from .layers import shaded_relief
from .network import Network

MOST_PIXELS, LEAST_PIXELS = 1200, 600
"""Along the map's longer side."""


@dataclass(frozen=True)
class SchemePlace:
    dam: int
    powerhouse: int
    """Both are nodes."""
    level_m: float
    axis_px: Floats


def basin_map(
    network: Network,
    catchment_km2: Floats,
    flow_m3s: Floats,
    is_incomplete: Bools,
    schemes: Sequence[SchemePlace],
) -> BasinMap:
    """The arrays are by node."""
    grid, has_reach = network.drainage.grid, network.rivers.down >= 0
    shade, cell_m, to_grid = _shaded(network.drainage)
    reaches = reach_lines(network)
    nodes_xy = apply(grid.transform, network.grid_px(network.blocks))
    shapes = []
    for scheme, pool in zip(schemes, _pools(network, schemes), strict=True):
        bypassed = reaches[network.rivers.bypassed(scheme.dam, scheme.powerhouse)]
        shapes.append(
            SchemeShapes(
                dam_wkb=shapely.Point(nodes_xy[scheme.dam]).wkb,
                axis_wkb=shapely.LineString(apply(grid.transform, scheme.axis_px)).wkb,
                powerhouse_wkb=shapely.Point(nodes_xy[scheme.powerhouse]).wkb,
                pool_wkb=pool.wkb,
                bypassed_wkb=_joined(bypassed).wkb if len(bypassed) else None,
            )
        )
    return BasinMap(
        crs_wkt=grid.crs.to_wkt(),
        shade=shade,
        cell_m=cell_m,
        to_crs=tuple(map(float, compose(grid.transform, to_grid)))[:6],
        reaches_wkb=shapely.multilinestrings(reaches[has_reach]).wkb,
        catchment_km2=catchment_km2[has_reach],
        mean_flow_m3s=flow_m3s[has_reach],
        is_incomplete=is_incomplete[has_reach],
        schemes=tuple(shapes),
    )


def _joined(lines: Any) -> Any:
    return shapely.line_merge(shapely.multilinestrings(lines), directed=True)


def _shaded(drainage: Drainage) -> tuple[NDArray[np.uint8], float, Affine]:
    """The shade, the size of its pixels, and the transform from them to the drainage's grid."""
    frame = drainage.grid.frame(drainage.grid.middle_px)
    corners_m = frame.to_m(drainage.grid.corners_px)
    span_m, west_m, north_m = np.ptp(corners_m, axis=0), corners_m[:, 0].min(), corners_m[:, 1].max()
    cell_m = float(np.clip(frame.cell_m, span_m.max() / MOST_PIXELS, span_m.max() / LEAST_PIXELS))
    width, height = np.maximum(np.rint(span_m / cell_m), 2).astype(int)
    to_grid, px = frame.north_up(west_m, north_m, cell_m, width, height)
    light = shaded_relief(sample(drainage.ground_m, px), cell_m)
    return np.nan_to_num(1 + 254 * light).astype(np.uint8), cell_m, to_grid


def reach_lines(network: Network) -> Any:
    """The line below each node, or None at an outlet."""
    flowing = np.flatnonzero(network.cell_down >= 0)
    above = np.flatnonzero(network.rivers.down >= 0)
    # A reach's cells are in order already, and the next node ends it.
    cells = np.concatenate([flowing, network.nodes[network.rivers.down[above]]])
    reach = np.concatenate([network.reach_of_cell[flowing], above])
    order = np.argsort(reach, kind="stable")
    xy = apply(network.drainage.grid.transform, network.grid_px(network.cells[cells[order]]))
    lines = np.full(len(network.nodes), None)
    shapely.linestrings(xy, indices=reach[order], out=lines)
    return lines


def _pools(network: Network, schemes: Sequence[SchemePlace]) -> Iterator[Any]:
    """The ground below each scheme's level that drains through its dam."""
    drowned = [np.array([*network.rivers.drowned(each.dam, each.level_m), each.dam]) for each in schemes]
    highest_m = np.full(len(network.nodes), -np.inf, np.float32)
    for scheme, reaches in zip(schemes, drowned, strict=True):
        highest_m[reaches] = np.maximum(highest_m[reaches], scheme.level_m)
    # Ground that meets no river has the owner -1, so it finds the last.
    by_cell_m = np.append(highest_m[network.reach_of_cell], np.float32(-np.inf))
    filled_m = network.drainage.filled_m.ravel()
    low = np.flatnonzero(filled_m < by_cell_m[network.owner])
    low = low[np.argsort(network.reach_of_cell[network.owner[low]], kind="stable")]
    starts = np.searchsorted(network.reach_of_cell[network.owner[low]], np.arange(len(network.nodes) + 1))
    for scheme, reaches in zip(schemes, drowned, strict=True):
        blocks = np.concatenate([low[starts[reach] : starts[reach + 1]] for reach in reaches])
        # Of the dam's own reach, only its first cell is above it.
        is_above = network.owner[blocks] <= network.nodes[scheme.dam]
        yield _outline(network.drainage, blocks[is_above & (filled_m[blocks] < scheme.level_m)])


def _outline(drainage: Drainage, blocks: Ints) -> Any:
    rows, columns = np.divmod(blocks, drainage.grid.shape[1])
    is_wet = np.zeros((np.ptp(rows) + 1, np.ptp(columns) + 1), np.uint8)
    is_wet[rows - rows.min(), columns - columns.min()] = 1
    to_crs = compose(drainage.grid.transform, Affine.translation(columns.min(), rows.min()))
    return shapely.MultiPolygon([shape(part) for part, _ in features.shapes(is_wet, is_wet, 4, to_crs)])

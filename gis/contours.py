"""A DEM from contour lines, by triangles between them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from affine import Affine
from rasterio.crs import CRS
from scipy.interpolate import LinearNDInterpolator
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay

from ..models.arrays import Floats, Ints
from ..models.errors import InputError
from .dem import parse_crs
from .grid import lengths
from .vectors import find_field, numbers, read_vectors

HEIGHT_FIELDS = (
    *("elevation", "elev", "elevation_m", "elev_m", "level", "level_m", "contour", "contourelevation"),
    *("height", "height_m", "altitude", "alt", "z", "elevation_ft", "elev_ft"),
)
USUAL_CELLS = 2_000_000
MAX_CELLS = 25_000_000


@dataclass(frozen=True)
class Gridded:
    field: str
    interval: float
    """In the contours' own unit of height."""
    cell_m: float
    crs: CRS
    """That of the lines. The grid is in UTM, unless they are in metres."""
    left_out: int
    """How many features of a drawing are not contours."""


def default_cell_m(area_m2: float, contour_length_m: float) -> float:
    """A fifth of the contours' mean spacing, which is area / length, to two figures.

    A map is given at least 300 cells a side, and at most about USUAL_CELLS in all.
    """
    spacing_m = area_m2 / contour_length_m
    coarsest_m = np.sqrt(area_m2) / 300
    finest_m = np.sqrt(area_m2 / USUAL_CELLS)
    cell_m = max(min(spacing_m / 5, coarsest_m), finest_m)
    return float(f"{cell_m:.2g}")


def grid_contours(path: Path, out: Path, field: str | None, crs: str | None, cell_m: float | None) -> Gridded:
    """Write a GeoTIFF of the ground between the contours. Heights keep their unit."""
    cure = "Give it with --crs (site.crs in a study), such as EPSG:32643."
    features = read_vectors(path, crs=parse_crs(crs) if crs else None, crs_cure=cure).explode()
    lines, field, heights, left_out = _contour_lines(path, features, field)
    if np.unique(heights).size < 3:
        raise InputError(
            f"{path} has fewer than three different heights in {field}. Check --contour-field "
            "(site.contour_field)."
        )

    own_crs = lines.crs.to_wkt()
    map_unit_m = lines.crs.axis_info[0].unit_conversion_factor
    if map_unit_m != 1:
        lines = lines.to_crs(lines.estimate_utm_crs())
    west, south, east, north = lines.total_bounds
    area_m2 = (east - west) * (north - south)
    if cell_m is None:
        cell_m = default_cell_m(area_m2, lines.length.sum())
    if not 100 * cell_m**2 < area_m2 <= MAX_CELLS * cell_m**2:
        raise InputError(
            f"{path} covers {east - west:.0f} m by {north - south:.0f} m, which cells of {cell_m:g} m do "
            f"not suit. Set site.contour_cell_m to give between 100 and {MAX_CELLS:,} cells."
        )

    even = shapely.segmentize(shapely.simplify(lines.geometry.to_numpy(), cell_m / 10), 2 * cell_m)
    points, line = shapely.get_coordinates(even, return_index=True)
    # Straight contours put many points on one circle or line, on which triangulation is very slow.
    points += np.random.default_rng(0).normal(0, cell_m / 1000, points.shape) - (west, north)
    extra, extra_heights = _valley_floors(points, heights[line], line)
    surface = LinearNDInterpolator(np.vstack([points, extra]), np.append(heights[line], extra_heights))
    x = np.arange(cell_m / 2, east - west, cell_m)
    y = -np.arange(cell_m / 2, north - south, cell_m)
    profile = {"width": x.size, "height": y.size, "count": 1, "dtype": "float32", "nodata": np.nan}
    transform = Affine(cell_m, 0, west, 0, -cell_m, north)
    with rasterio.open(out, "w", "GTiff", crs=lines.crs.to_wkt(), transform=transform, **profile) as raster:
        raster.write(surface(x, y[:, None]).astype(np.float32), 1)
    interval = float(np.median(np.diff(np.unique(heights))))
    return Gridded(field, interval, cell_m, CRS.from_wkt(own_crs), left_out)


def _contour_lines(path: Path, features: Any, field: str | None) -> tuple[Any, str, Floats, int]:
    """A file's contours, the field of their heights, the heights, and how many features are no contours."""
    outlines = features.geometry.where(features.geom_type != "Polygon", features.boundary)
    features = features.set_geometry(outlines).explode()
    lines = features[features.geom_type == "LineString"]
    is_drawing = path.suffix.lower() == ".dxf"
    if lines.empty or (len(lines) < len(features) and not is_drawing):
        raise InputError(f"{path} holds points. Terrain must be contour lines or a raster.")
    named = any(str(name).lower() in HEIGHT_FIELDS for name in lines.columns)
    if field is not None or named or not (is_drawing or lines.has_z.all()):
        field = find_field(lines, path, field, HEIGHT_FIELDS, "--contour-field (site.contour_field)")
        return lines, field, numbers(lines, path, field), len(features) - len(lines)

    shapes = lines.geometry.to_numpy()
    heights = shapely.get_z(shapely.get_point(shapes, 0))
    if is_drawing:
        # A drawing also has labels, roads and a frame. Those are not level, or lie far below, at no height.
        corners, line = shapely.get_coordinates(shapes, include_z=True, return_index=True)
        is_contour = np.bincount(line, ~(np.abs(corners[:, 2] - heights[line]) < 0.01)) == 0
        levels = np.unique(heights[is_contour & (heights != 0)])
        if levels.size < 2 or np.abs(levels).min() > 1.5 * np.median(np.diff(levels)):
            is_contour &= heights != 0
        if not is_contour.any():
            raise InputError(f"The lines in {path} have no heights. Give each contour its elevation as Z.")
        lines, heights = lines[is_contour], heights[is_contour]
    return lines, "Z", heights, len(features) - len(lines)


def _valley_floors(points: Floats, heights: Floats, line: Ints) -> tuple[Floats, Floats]:
    """Points that give a slope to the triangles whose corners all lie on one contour.

    Left level, those would make every valley floor and spur a flight of steps. Their heights run evenly
    from the next contour, where the bend opens, to their own at its far end.
    """
    mesh = Delaunay(points)
    corners = heights[mesh.simplices]
    middles = points[mesh.simplices].mean(axis=1)
    level = np.ptp(corners, axis=1) == 0
    triangle, side = np.nonzero(level[:, None] & (mesh.neighbors >= 0))
    other = mesh.neighbors[triangle, side]
    one = mesh.simplices[triangle, (side + 1) % 3]
    two = mesh.simplices[triangle, (side + 2) % 3]
    apex = mesh.simplices[other].sum(axis=1) - one - two
    # A path from triangle to triangle may not cross a contour.
    on_contour = (np.abs(one - two) == 1) & (line[one] == line[two])
    triangle, other, apex = triangle[~on_contour], other[~on_contour], apex[~on_contour]

    # A sloping neighbour is stood for by its corner on the next contour.
    opens = ~level[other]
    if not opens.any():
        return np.empty((0, 2)), np.empty(0)
    start = np.where(opens, len(middles) + np.arange(opens.size), other)
    length = lengths(np.where(opens[:, None], points[apex], middles[other]) - middles[triangle])
    size = len(middles) + opens.size
    graph = coo_array((length, (start.astype(np.int32), triangle.astype(np.int32))), shape=(size, size))
    distance, _, source = dijkstra(graph, indices=start[opens], min_only=True, return_predecessors=True)
    reached = np.flatnonzero(level & np.isfinite(distance[: len(middles)]))
    opening = source[reached] - len(middles)
    furthest = np.zeros(opens.size)
    np.maximum.at(furthest, opening, distance[reached])
    share = distance[reached] / furthest[opening]
    return middles[reached], share * corners[reached, 0] + (1 - share) * heights[apex[opening]]

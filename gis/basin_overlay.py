"""The user's maps on the grid of a whole basin."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from rasterio.features import rasterize
from scipy.spatial import KDTree

from ..models.arrays import Bools, Floats, Heights, Ints
from ..models.errors import InputError
from .catchment import edge_is_divide
from .drainage import Drainage
from .grid import Grid, apply
from .masks import outermost
from .network import earth_centred_m
from .overlay import read_on, refuse_negative_people
from .sources import is_vector
from .vectors import find_field, in_crs, numbers, read_vectors

VERTEX_SPACING_M = 100.0


def _on_grid(path: Path, grid: Grid) -> Any:
    return in_crs(read_vectors(path, all_layers=True), grid.crs)


def touched(path: Path, grid: Grid) -> Bools:
    """The cells that any feature of a file touches."""
    shapes = list(_on_grid(path, grid).geometry)
    if not shapes:
        return np.zeros(grid.shape, bool)
    return np.asarray(
        rasterize(shapes, grid.shape, transform=grid.transform, all_touched=True, dtype="uint8") > 0
    )


def vertices_m(path: Path) -> Floats:
    """Points close together along a file's features, from the earth's centre."""
    shapes = read_vectors(path, all_layers=True).to_crs(4326).geometry.to_numpy()
    return earth_centred_m(shapely.get_coordinates(shapely.segmentize(shapes, VERTEX_SPACING_M / 111_000)))


def nearest(points_m: Floats, among_m: Floats) -> tuple[Floats, Ints]:
    """For each point, the distance to the nearest of some others, and which that is."""
    distance_m, which = KDTree(among_m).query(points_m)
    return np.asarray(distance_m), np.asarray(which)


def people_by_cell(path: Path, field: str | None, grid: Grid, cell_km2: Heights) -> Heights:
    """From a raster of people a cell, or from points or polygons. A polygon's are spread evenly over it."""
    if not is_vector(path):
        values, source = read_on(path, grid)
        refuse_negative_people(path, values)
        return np.asarray(np.nan_to_num(values.ravel()) * cell_km2 / source.cell_km2_under(grid))
    features = _on_grid(path, grid)
    field = find_field(features, path, field, ("population", "people", "pop"), "sites.people_field")
    counts, shapes = numbers(features, path, field), features.geometry.to_numpy()
    if (counts < 0).any():
        raise InputError(f"{path}: {field} is negative in a feature. Correct it.")
    people = np.zeros(cell_km2.size, np.float32)
    area_cells = shapely.area(shapes) / abs(grid.transform.determinant)
    is_wide = area_cells >= 4
    if is_wide.any():
        densities = zip(shapes[is_wide], (counts / np.maximum(area_cells, 1))[is_wide], strict=True)
        people += rasterize(densities, grid.shape, transform=grid.transform, dtype="float32").ravel()
    px = apply(~grid.transform, shapely.get_coordinates(shapely.centroid(shapes[~is_wide])))
    is_inside = ((px >= 0) & (px < grid.shape[::-1])).all(axis=1)
    np.add.at(people, grid.box.flat(px[is_inside]), counts[~is_wide][is_inside])
    return people


def cut_by_edge(drainage: Drainage) -> Bools:
    """The blocks through which water may come in from beyond the DEM, unless its edge is a divide."""
    ground = np.isfinite(drainage.filled_m)
    rim = outermost(ground)
    # Routing lets every block of the rim drain outward, so the ground behind it is what a basin can hold.
    inner = outermost(ground & ~rim)
    largest = drainage.basin(np.array([drainage.upstream_km2.argmax()]))
    block_km2 = float(drainage.grid.row_areas_m2(drainage.grid.shape[1] / 2).mean()) / 1e6
    contact = largest & (rim | inner)
    if contact.any() and not ground.all() and edge_is_divide(drainage, ground, contact, block_km2):
        return np.asarray((rim | inner) & ~largest)
    return np.asarray(rim | inner)

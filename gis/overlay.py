"""What lies under the pool: land cover, and the user's points, lines, polygons and population grids."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.enums import Resampling
from rasterio.errors import RasterioError
from rasterio.features import rasterize

from ..models.arrays import Floats, Heights
from ..models.errors import InputError
from .dem import on_earth, warped
from .grid import Grid, apply, lengths
from .pool import Pool
from .sources import is_vector, open_raster, rasters_in
from .vectors import find_field, in_crs, numbers, read_vectors

CLASS_FIELDS = (
    "class",
    "class_name",
    "landcover",
    "land_cover",
    "landuse",
    "land_use",
    "lulc",
    "code",
    "gridcode",
)
MAX_CLASSES = 255
_SAMPLES = 4_000_000


@dataclass(frozen=True)
class LandCover:
    codes: tuple[str, ...]
    index: NDArray[np.int16]
    """Into `codes`, and -1 where the map is blank. It may have several samples to a cell of the pool."""

    def renamed(self, names: list[str]) -> "LandCover":
        """With a name for each code. Codes that share a name become one class."""
        classes = tuple(dict.fromkeys(names))
        return LandCover(classes, np.array([*map(classes.index, names), -1], np.int16)[self.index])

    def areas_km2(self, pool: Pool) -> dict[str | None, Floats]:
        """The area under each level of each class that the pool reaches. None holds what is blank."""
        samples = _samples(self.index, pool)
        names = (*self.codes, None)
        blank_last = sorted(np.unique(samples), key=lambda n: n < 0)
        return {names[n]: pool.below_cells(pool.cell_km2 * (samples == n).mean(axis=1)) for n in blank_last}


@dataclass(frozen=True)
class Counted:
    """One of the user's layers, under each level of the pool."""

    amounts: dict[str, Floats]
    """By unit: count, km, km2 or people."""
    warning: str | None


def read_landcover(path: Path, field: str | None, pool: Pool) -> LandCover:
    return open_landcover(path, field)(_sampling_grid(pool))


def open_landcover(path: Path, field: str | None) -> Callable[[Grid], LandCover]:
    """A function that gives a map's classes on any grid."""
    if not is_vector(path):
        return partial(_raster_cover, path)
    polygons = read_vectors(path)
    field = find_field(polygons, path, field, CLASS_FIELDS, "--landcover-field (site.landcover_field)")
    return partial(_polygon_cover, path, polygons, field)


def _polygon_cover(path: Path, everything: Any, field: str, grid: Grid) -> LandCover:
    polygons = _in_window(everything, grid)
    if not polygons.geom_type.str.contains("Polygon").all():
        raise InputError(f"{path} holds points or lines. Land cover must be polygons or a raster.")
    polygons = polygons[polygons[field].notna()]
    labels = [f"{code:.10g}" if isinstance(code, float) else str(code).strip() for code in polygons[field]]
    codes = tuple(sorted(set(labels)))
    _check_classes(path, len(codes))
    index = _burn(polygons.geometry, [codes.index(label) for label in labels], grid, -1)
    return LandCover(codes, index.astype(np.int16))


def _raster_cover(path: Path, grid: Grid) -> LandCover:
    values = read_on(path, grid)[0]
    found = np.unique(values[np.isfinite(values)])
    _check_classes(path, found.size)
    index = np.where(np.isnan(values), -1, np.searchsorted(found, values))
    return LandCover(tuple(f"{code:.10g}" for code in found), index.astype(np.int16))


def count_layer(path: Path, layer: str | None, people_field: str | None, pool: Pool) -> Counted:
    if not is_vector(path):
        return _count_raster(path, pool)
    everything = read_vectors(path, layer)
    if people_field:
        people_field = find_field(everything, path, people_field, (), "people_field")
    kinds = set(shapely.get_dimensions(everything.geometry.to_numpy()))
    if len(kinds) > 1:
        raise InputError(f"{path} mixes points, lines and polygons. Save each kind as a layer of its own.")
    features = _in_window(everything, pool.grid)
    people = numbers(features, path, people_field) if people_field else None
    if people is not None and (people < 0).any():
        raise InputError(
            f"{path}, feature {features.index[people.argmin()] + 1}: {people_field} is negative. Correct it."
        )
    shapes = shapely.transform(features.geometry.to_numpy(), lambda xy: apply(~pool.grid.transform, xy))

    if kinds == {0}:
        totals = _count_points(pool, shapes, people)
    elif kinds == {1}:
        if people is not None:
            raise InputError(f"{path} holds lines, where nobody lives. Remove people_field.")
        totals = {"km": _flooded_length_km(pool, shapes)}
    else:
        totals = {"km2": _flooded_area_km2(pool, features.geometry)}
        if people is not None:
            totals["people"] = _spread(pool, shapes, people)
    away = f"Nothing in {path.name} lies near the pool. If something should, check the file's CRS."
    return Counted(totals, away if features.empty else None)


def _count_points(pool: Pool, shapes: Any, people: Floats | None) -> dict[str, Floats]:
    """A feature of several points shares its people evenly among them."""
    px, owner = shapely.get_coordinates(shapes, return_index=True)
    level_m = _flood_level_m(pool, px)
    totals = {"count": _strictly_below(pool, level_m, np.ones(len(px)))}
    if people is not None:
        per_point = people / shapely.get_num_coordinates(shapes)
        totals["people"] = _strictly_below(pool, level_m, per_point[owner])
    return totals


def _flooded_length_km(pool: Pool, lines: Any) -> Floats:
    """Lines are cut into pieces of a quarter of a cell, and each floods with its middle."""
    rows, columns = pool.box.shape
    inside = shapely.get_parts(shapely.clip_by_rect(lines, 0, 0, columns, rows))
    px, owner = shapely.get_coordinates(shapely.segmentize(inside, 0.25), return_index=True)
    joined = owner[1:] == owner[:-1]
    length_km = lengths(np.diff(pool.axis.frame.to_m(px), axis=0))[joined] / 1000
    middles = ((px[1:] + px[:-1]) / 2)[joined]
    return pool.below(_flood_level_m(pool, middles), length_km)


def _flooded_area_km2(pool: Pool, polygons: Any) -> Floats:
    burnt = _burn(polygons, [1] * len(polygons), _sampling_grid(pool), 0)
    covered_share = _samples(burnt, pool).mean(axis=1)
    return pool.below_cells(pool.cell_km2 * covered_share)


def _count_raster(path: Path, pool: Pool) -> Counted:
    values, source = read_on(path, _sampling_grid(pool))
    people = _samples(values, pool)
    if np.isnan(values).all():
        raise InputError(f"{path} has no values near the pool. Give a population grid that covers it.")
    refuse_negative_people(path, people)
    per_km2 = np.nan_to_num(people).mean(axis=1) / source.cell_km2_under(pool.grid)
    blank = np.isnan(people).mean()
    warning = f"{path.name} is blank under {blank:.0%} of the surveyed pool. Nobody is counted there."
    return Counted({"people": pool.below_cells(pool.cell_km2 * per_km2)}, warning if blank > 0.01 else None)


def refuse_negative_people(path: Path, people: Heights) -> None:
    if (people < 0).any():
        raise InputError(f"{path} has {np.nanmin(people):g} people in a cell. Set that value as its nodata.")


def _spread(pool: Pool, polygons: Any, people: Floats) -> Floats:
    """People spread evenly over their polygons, which may be smaller than a cell or larger than the pool."""
    total = np.zeros(pool.level_m.size)
    for polygon, count in zip(polygons, people, strict=True):
        bounds = np.reshape(polygon.bounds, (2, 2)).clip(0, pool.box.shape[::-1])
        sides = bounds[1] - bounds[0]
        counts = np.clip(np.ceil(2 * sides), 20, 1000).astype(int)
        across, down = (bounds[0, n] + (np.arange(counts[n]) + 0.5) * sides[n] / counts[n] for n in (0, 1))
        x, y = np.meshgrid(across, down)
        px = np.column_stack([x.ravel(), y.ravel()])[shapely.contains_xy(polygon, x, y).ravel()]
        if len(px):
            whole = np.array_equal(bounds.ravel(), polygon.bounds)
            share = 1 / len(px) if whole else sides.prod() / x.size / polygon.area
            total += pool.below(_flood_level_m(pool, px), np.full(len(px), count * share))
    return total


def _strictly_below(pool: Pool, level_m: Heights, amounts: Floats) -> Floats:
    """A point is flooded or it is not, so it is never shared between rows."""
    rows = np.searchsorted(pool.level_m, level_m, side="right")
    return np.bincount(rows, amounts, pool.level_m.size + 1)[:-1].cumsum().astype(float)


def _flood_level_m(pool: Pool, px: Floats) -> Heights:
    """The window's rim is never wet, so what lies beyond it can be moved onto it."""
    columns, rows = np.floor(px).clip(0, np.array(pool.box.shape[::-1]) - 1).astype(int).T
    return np.asarray(pool.flood_level_m[rows, columns])


def _sampling_grid(pool: Pool) -> Grid:
    """Several samples to a cell where the window is small, since land cover is often finer than a DEM."""
    per_side = int(np.clip(np.sqrt(_SAMPLES / pool.box.size), 1, 4))
    return pool.grid.part(pool.grid.box, 1 / per_side)


def _samples(values: NDArray[Any], pool: Pool) -> NDArray[Any]:
    """A row of samples for each of the pool's cells."""
    height, width = pool.box.shape
    rows, columns = np.divmod(pool.cells, width)
    blocks = values.reshape(height, len(values) // height, width, -1)
    return np.asarray(blocks[rows, :, columns].reshape(rows.size, -1))


def _in_window(features: Any, grid: Grid) -> Any:
    rows, columns = grid.shape
    window = shapely.Polygon(apply(grid.transform, [(0, 0), (columns, 0), (columns, rows), (0, rows)]))
    moved = in_crs(features, grid.crs)
    return moved[moved.envelope.intersects(window)]


def _burn(polygons: Any, values: list[int], grid: Grid, blank: int) -> NDArray[np.int16]:
    burnt = np.full(grid.shape, blank, np.int16)
    if values:
        rasterize(zip(polygons, values, strict=True), out=burnt, transform=grid.transform)
    return burnt


def read_on(path: Path, grid: Grid) -> tuple[Heights, Grid]:
    """A raster's nearest values on a grid, and the raster's own grid."""
    source, *others = rasters_in(path)
    if others:
        raise InputError(f"{path} holds {1 + len(others)} rasters. Unpack it, and name one or a VRT of them.")
    with open_raster(source) as raster:
        if not on_earth(raster.crs):
            raise InputError(f"{path} has no map CRS. Set one: gdal_edit -a_srs EPSG:CODE {path.name}")
        try:
            with warped(raster, grid, Resampling.nearest) as view:
                return view.read(1), Grid(raster.crs, raster.transform, raster.shape)
        except RasterioError as error:
            raise InputError(
                f"{path} cannot be read over the pool ({error.__cause__ or error}). Check the file."
            ) from None


def _check_classes(path: Path, count: int) -> None:
    if count > MAX_CLASSES:
        raise InputError(
            f"{path} has {count:,} different values near the pool, so they are not classes. Give a map of "
            "class codes."
        )

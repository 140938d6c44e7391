"""A DEM of one or many tiles, read by windows as metres with NaN for voids."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.enums import MaskFlags, Resampling
from rasterio.errors import CRSError, RasterioError
from rasterio.vrt import WarpedVRT
from rasterio.warp import transform_bounds
from rasterio.windows import Window

from ..models.arrays import Floats, Heights
from ..models.errors import InputError
from ..models.units import FOOT_M
from .artefacts import border_value_m
from .grid import Box, Grid, apply
from .sources import RasterSource, open_raster, rasters_in

MAX_CELLS = 2_000_000_000
METRES_PER_UNIT = {"m": 1.0, "ft": FOOT_M, "us-ft": 1200 / 3937}
LAND_RANGE_M = (-500.0, 9000.0)
_STRIP_CELLS = 2_000_000


@dataclass(frozen=True)
class _DemTile:
    source: RasterSource
    raster: Any
    box: Box
    scale: float
    offset: float
    """With `scale`, turns a stored value into metres."""


@dataclass
class Dem:
    name: str
    grid: Grid
    z_unit: str | None
    """As given, or as the file states it. None where metres had to be assumed."""
    tiles: list[_DemTile]
    odd_values: set[float] = field(default_factory=set)
    """Examples of stored values that no land has. They were read as voids."""
    border_values_m: set[float] = field(default_factory=set)
    """Values found to stand for no data, though the file does not say so. They are read as voids."""
    canopy: Callable[[Grid], Heights] | None = None
    """Gives the height of what stands on the ground, to be taken off the DEM's."""

    def read(self, box: Box) -> Heights:
        """A window, which may overhang the DEM. Where tiles overlap, the first with a value wins."""
        tiles = [tile for tile in self.tiles if box.within(tile.box).size]
        if len(tiles) == 1 and box.within(tiles[0].box) == box:
            heights_m = self._read_tile(tiles[0], box)
        else:
            heights_m = np.full(box.shape, np.nan, np.float32)
            for tile in tiles:
                part = box.within(tile.box)
                view = heights_m[part.slices_in(box)]
                np.copyto(view, self._read_tile(tile, part), where=np.isnan(view))
        if self.canopy:
            heights_m -= np.nan_to_num(self.canopy(self.grid.part(box)))
        return heights_m

    def read_for_routing(self, box: Box, step: int) -> Heights:
        """As `read_lowest`. Any undeclared border that shows in the window is a void from now on."""
        surface = replace(self, canopy=None)
        ground_m = surface.read_lowest(box, step)
        while (value_m := border_value_m(ground_m)) is not None:
            self.border_values_m.add(value_m)
            ground_m = surface.read_lowest(box, step)
        return self.read_lowest(box, step) if self.canopy else ground_m

    def read_as_feet(self) -> None:
        """Change the unit of a DEM that states none."""
        self.tiles = [replace(t, scale=t.scale * FOOT_M, offset=t.offset * FOOT_M) for t in self.tiles]
        self.z_unit = "ft"
        self.odd_values.clear()

    def read_lowest(self, box: Box, step: int) -> Heights:
        """The lowest ground in each block of step x step cells, which keeps narrow channels open."""
        if step == 1:
            return self.read(box)
        strips = []
        rows = step * max(_STRIP_CELLS // (box.shape[1] * step), 1)
        for top in range(box.top, box.bottom, rows):
            strip = self.read(Box(top, box.left, min(top + rows, box.bottom), box.right))
            strips.append(_lowest_rows(_lowest_rows(strip, step).T, step).T)
        return np.ascontiguousarray(np.concatenate(strips))

    def _read_tile(self, tile: _DemTile, box: Box) -> Heights:
        window = Window.from_slices(*box.slices_in(tile.box))
        try:
            stored = tile.raster.read(1, window=window)
            if MaskFlags.per_dataset in tile.raster.mask_flag_enums[0]:
                void = tile.raster.read_masks(1, window=window) == 0
            else:
                void = stored == (np.nan if tile.raster.nodata is None else tile.raster.nodata)
        except RasterioError as error:
            raise InputError(
                f"{tile.source} cannot be read to its end ({error.__cause__ or error}). Get a whole copy."
            ) from None
        with np.errstate(over="ignore", invalid="ignore"):
            scaled = stored if (tile.scale, tile.offset) == (1, 0) else stored * tile.scale + tile.offset
            heights_m: Heights = scaled.astype(np.float32, copy=False)
        heights_m[void] = np.nan
        for value_m in self.border_values_m:
            heights_m[heights_m == value_m] = np.nan
        lowest_m, highest_m = LAND_RANGE_M
        if np.fmin.reduce(heights_m, None) < lowest_m or np.fmax.reduce(heights_m, None) > highest_m:
            odd = (heights_m < lowest_m) | (heights_m > highest_m)
            self.odd_values.add(float(stored[odd][0]))
            heights_m[odd] = np.nan
        return heights_m


def _lowest_rows(heights_m: Heights, step: int) -> Heights:
    lowest_m = heights_m[::step].copy(order="K")
    for offset in range(1, step):
        rows = heights_m[offset::step]
        np.fmin(lowest_m[: len(rows)], rows, out=lowest_m[: len(rows)])
    return lowest_m


def parse_crs(text: str, key: str = "--crs (site.crs)") -> CRS:
    try:
        with rasterio.Env():
            crs = CRS.from_user_input(f"EPSG:{text}" if text.isdigit() else text)
    except (CRSError, ValueError):
        crs = None
    if not on_earth(crs):
        raise InputError(f'"{text}" is not a known map CRS. Give {key} as a code such as EPSG:32643.')
    return crs


def on_earth(crs: CRS | None) -> bool:
    return crs is not None and bool(crs) and bool(crs.is_geographic or crs.is_projected)


@contextmanager
def open_dem(paths: Sequence[Path], crs: str | None = None, z_unit: str | None = None) -> Iterator[Dem]:
    """Open tiles as one DEM, on the grid of the first. `crs` and `z_unit` overrule the files'."""
    name = paths[0].name if len(paths) == 1 else f"the {len(paths)} tiles from {paths[0].name}"
    with ExitStack() as stack:
        # GDAL would otherwise cache a twentieth of the machine's memory, for strips that are read once, and
        # leave a file of its own beside each .gz.
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=64 * 2**20, CPL_VSIL_GZIP_WRITE_PROPERTIES="NO"))
        sources = [source for path in paths for source in rasters_in(path)]
        rasters = [stack.enter_context(open_raster(source)) for source in sources]
        grids = [_grid(source, raster, crs) for source, raster in zip(sources, rasters, strict=True)]
        boxes = [_box_on(grids[0], grid) for grid in grids]
        whole = reduce(Box.joined, boxes)
        if whole.size > MAX_CELLS:
            raise InputError(
                f"{name} spans {whole.size / 1e9:.1f} billion cells, and the limit is {MAX_CELLS / 1e9:g} "
                "billion. Crop it to the catchment: gdal_translate -projwin WEST NORTH EAST SOUTH in.tif "
                "out.tif"
            )
        units = [
            z_unit or _stated_unit(source, raster, grid.crs)
            for source, raster, grid in zip(sources, rasters, grids, strict=True)
        ]
        tiles = []
        for source, raster, grid, box, unit in zip(sources, rasters, grids, boxes, units, strict=True):
            metres = METRES_PER_UNIT[unit or "m"]
            scale = raster.scales[0] * metres
            offset = raster.offsets[0] * metres
            target = grids[0].part(box)
            if not _same_cells(grid, target):
                raster = stack.enter_context(warped(raster, target, Resampling.bilinear, grid.crs))
            placed = Box(
                box.top - whole.top, box.left - whole.left, box.bottom - whole.top, box.right - whole.left
            )
            tiles.append(_DemTile(source, raster, placed, scale, offset))
        yield Dem(name, grids[0].part(whole), None if None in units else units[0], tiles)


def warped(raster: Any, grid: Grid, resampling: Resampling, source_crs: CRS | None = None) -> WarpedVRT:
    """A raster seen on another grid, as floats with NaN where it has no value."""
    return WarpedVRT(
        raster,
        src_crs=source_crs or raster.crs,
        crs=grid.crs,
        transform=grid.transform,
        height=grid.shape[0],
        width=grid.shape[1],
        resampling=resampling,
        dtype="float32",
        nodata=np.nan,
    )


def extent(grid: Grid) -> str:
    """Where a grid lies, in words."""
    lon, lat = grid.lon_lat(grid.corners_px).T
    return f"longitude {lon.min():.4f} to {lon.max():.4f} and latitude {lat.min():.4f} to {lat.max():.4f}"


def _grid(source: RasterSource, raster: Any, crs: str | None) -> Grid:
    if crs is None and not on_earth(raster.crs):
        raise InputError(
            f"{source} has no map CRS. Give it with --crs (site.crs in a study), such as EPSG:32643."
        )
    grid = Grid(parse_crs(crs) if crs else raster.crs, raster.transform, raster.shape)
    if not abs(grid.lon_lat(grid.middle_px)[0, 1]) <= 90:
        raise InputError(
            f"The coordinates of {source} do not fit its CRS. Give the right one with --crs (site.crs)."
        )
    return grid


def _corners(grid: Grid) -> Floats:
    return apply(grid.transform, grid.corners_px)


def _box_on(base: Grid, grid: Grid) -> Box:
    corners = _corners(grid)
    if grid.crs != base.crs:
        west, south, east, north = transform_bounds(
            grid.crs, base.crs, *corners.min(axis=0), *corners.max(axis=0)
        )
        corners = np.array([(west, south), (east, south), (west, north), (east, north)])
    return Box.around(apply(~base.transform, corners), margin=-0.01)


def _same_cells(one: Grid, other: Grid) -> bool:
    shift = apply(~one.transform, _corners(other)) - apply(~one.transform, _corners(one))
    return bool(one.crs == other.crs and one.shape == other.shape and np.abs(shift).max() < 0.01)


def _stated_unit(source: RasterSource, raster: Any, crs: CRS) -> str | None:
    """The unit of heights, from the band or from a vertical CRS."""
    stated = (raster.units[0] or crs.to_dict().get("vunits") or "").strip().lower()
    if raster.driver in ("SRTMHGT", "DTED") or stated in ("m", "meter", "meters", "metre", "metres"):
        return "m"
    if any(word in stated for word in ("ft", "foot", "feet")):
        return "us-ft" if "us" in stated else "ft"
    if stated in ("", "unknown", "unspecified"):
        return None
    raise InputError(
        f'{source} gives its heights in "{stated}". Say which unit that is with --z-unit (site.z_unit).'
    )

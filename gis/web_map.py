"""Terrain, rivers and pools as a web map takes them: grids in Web Mercator, and lines in degrees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from affine import Affine
from rasterio import warp

from ..models.arrays import Floats, Heights
from .basin_shapes import reach_lines
from .drainage import Drainage
from .grid import LON_LAT, WGS84_RADIUS_M, Grid, apply, lengths, reproject
from .layers import shaded_relief
from .network import network_of

WEB_MERCATOR = "EPSG:3857"
TILE_PX = 256
MOST_PIXELS = 2000
RIVER_SHARE, MOST_RIVER_BLOCKS = 0.02, 40_000
"""Of the terrain's blocks, those that drain the most are drawn as rivers."""
RIVER_SIZES = 3
DEGREE_DECIMALS = 5
DEGREE_OF_LATITUDE_M = 111_200


def ground_resolution_m(latitude: float, zoom: float) -> float:
    """The ground under one pixel of a web map at the zoom z: 2 pi R cos(latitude) / (256 2^z)."""
    parallel_m = 2 * np.pi * WGS84_RADIUS_M * np.cos(np.radians(latitude))
    return float(parallel_m / (TILE_PX * 2**zoom))


@dataclass(frozen=True)
class WebGrid:
    """Square pixels of Web Mercator, north up, that cover another grid."""

    source: Grid
    grid: Grid

    @classmethod
    def over(cls, source: Grid) -> "WebGrid":
        rows, columns = source.shape
        edge = np.linspace(0, 1, 9)
        outline = [(x * columns, y * rows) for x in edge for y in edge]
        places = reproject(source.crs, WEB_MERCATOR, apply(source.transform, outline))
        span = np.ptp(places, axis=0)
        size = max(float(np.sqrt(span.prod() / (rows * columns))), span.max() / MOST_PIXELS)
        width, height = np.maximum(np.ceil(span / size), 2).astype(int).tolist()
        transform = Affine(size, 0, places[:, 0].min(), 0, -size, places[:, 1].max())
        return cls(source, Grid(warp.CRS.from_string(WEB_MERCATOR), transform, (height, width)))

    @property
    def corners(self) -> Floats:
        """The longitude and latitude of its south-west and north-east corners."""
        rows, columns = self.grid.shape
        return self.grid.lon_lat([(0, rows), (columns, 0)])

    def warped(self, values: Any, *, smooth: bool = False) -> Heights:
        """NaN off the source."""
        moved = np.full(self.grid.shape, np.nan, np.float32)
        warp.reproject(
            np.asarray(values, np.float32),
            moved,
            src_transform=self.source.transform,
            src_crs=self.source.crs,
            src_nodata=np.nan,
            dst_transform=self.grid.transform,
            dst_crs=self.grid.crs,
            dst_nodata=np.nan,
            resampling=warp.Resampling.bilinear if smooth else warp.Resampling.nearest,
        )
        return moved

    def light(self, ground_m: Heights) -> Floats:
        """The brightness of ground that is on these pixels, from 0 to 1."""
        return shaded_relief(ground_m, self.grid.frame(self.grid.middle_px).cell_m)


@dataclass(frozen=True)
class DrawnRivers:
    lines: list[list[Floats]]
    """In degrees, from the smallest streams to the largest rivers."""
    lon_lat: Floats
    catchment_km2: Floats
    """These two are by block of river."""
    block_m: float

    def near(self, lon_lat: Floats, within_m: float) -> Floats | None:
        """The nearest point of the main river within reach. A brook does not take a click on a river."""
        to_m = DEGREE_OF_LATITUDE_M * np.array([np.cos(np.radians(lon_lat[1])), 1.0])
        away_m = lengths((self.lon_lat - lon_lat) * to_m)
        is_near = away_m <= max(within_m, self.block_m)
        if not is_near.any():
            return None
        is_main = is_near & (self.catchment_km2 >= self.catchment_km2[is_near].max() / 3)
        return np.asarray(self.lon_lat[np.where(is_main, away_m, np.inf).argmin()])


def drawn_rivers(drainage: Drainage) -> DrawnRivers:
    upstream_km2 = np.where(np.isnan(drainage.ground_m.ravel()), 0, drainage.upstream_km2)
    count = int(min(RIVER_SHARE * np.count_nonzero(upstream_km2), MOST_RIVER_BLOCKS)) + 1
    least_km2 = np.partition(upstream_km2, -count)[-count]
    network = network_of(drainage, (upstream_km2 >= least_km2) & (upstream_km2 > 0))
    reaches, has_reach = reach_lines(network), network.rivers.down >= 0
    rise = np.log(upstream_km2[network.blocks] / least_km2) / max(
        np.log(upstream_km2.max() / least_km2), 1e-9
    )
    sizes, grid = np.minimum(RIVER_SIZES * rise, RIVER_SIZES - 1).astype(int), drainage.grid
    lines = []
    for size in range(RIVER_SIZES):
        joined = shapely.line_merge(shapely.MultiLineString(list(reaches[has_reach & (sizes == size)])))
        lines.append(lines_in_degrees(joined.simplify(0.6 * abs(grid.transform.a)), grid.crs))
    lon_lat, block_m = grid.lon_lat(network.grid_px(network.cells)), grid.frame(grid.middle_px).cell_m
    return DrawnRivers(lines, lon_lat, upstream_km2[network.cells], block_m)


def lines_in_degrees(geometry: Any, crs: Any) -> list[Floats]:
    """The longitudes and latitudes of each line, or of each ring of a polygon."""
    if geometry.is_empty:
        return []
    lines = geometry.boundary if shapely.get_dimensions(geometry) == 2 else geometry
    moved = shapely.transform(lines, lambda points: reproject(crs, LON_LAT, points).round(DEGREE_DECIMALS))
    return [shapely.get_coordinates(line) for line in shapely.get_parts(moved)]

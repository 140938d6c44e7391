"""Pictures to lay on a web map: shaded terrain, and a pool at any level."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from affine import Affine
from matplotlib.image import imsave
from rasterio.crs import CRS

from ....gis.grid import Grid
from ....gis.layers import MapLayers
from ....gis.web_map import WebGrid, lines_in_degrees
from ....models.arrays import Floats, Heights

LOW_GROUND, HIGH_GROUND = np.array([214, 224, 200]), np.array([250, 244, 236])
WATER, SHORE = (42, 111, 181, 215), (8, 48, 96, 255)


@dataclass(frozen=True)
class Overlay:
    png: bytes
    corners: Floats
    """The longitude and latitude of its south-west and north-east corners."""


def _png(rgba: Any) -> bytes:
    file = io.BytesIO()
    imsave(file, rgba, format="png", pil_kwargs={"compress_level": 2})
    return file.getvalue()


def shaded_terrain(grid: Grid, ground_m: Heights, range_m: tuple[float, float]) -> Overlay:
    """`range_m` is that of the whole DEM, so that a closer view has the same tints."""
    web = WebGrid.over(grid)
    ground_m = web.warped(ground_m, smooth=True)
    light = web.light(ground_m)
    height = np.nan_to_num((ground_m - range_m[0]) / max(range_m[1] - range_m[0], 1)).clip(0, 1)[..., None]
    tint = LOW_GROUND + height * (HIGH_GROUND - LOW_GROUND)
    colour = tint * (0.5 + 0.5 * np.nan_to_num(light) ** 0.8)[..., None]
    return Overlay(_png(np.dstack([colour, 255 * np.isfinite(light)]).astype(np.uint8)), web.corners)


class PoolPictures:
    """One surveyed site, ready to be drawn at any height."""

    def __init__(self, layers: MapLayers) -> None:
        self._layers = layers
        self.grid = Grid(CRS.from_wkt(layers.crs_wkt), Affine(*layers.to_crs), layers.flood_level_m.shape)
        self._web = WebGrid.over(self.grid)
        self.corners = self._web.corners
        self._flood_level_m = self._web.warped(layers.flood_level_m)

    def catchment(self) -> list[Floats]:
        outline = shapely.from_wkb(self._layers.catchment_wkb)
        return lines_in_degrees(outline.simplify(abs(self.grid.transform.a) / 2), self.grid.crs)

    def pool_corners(self, height_m: float) -> Floats:
        """Two opposite corners of the pool, in degrees. A pool smaller than a pixel has none."""
        rows, columns = np.nonzero(self._flood_level_m < self._layers.bed_level_m + height_m)
        if not rows.size:
            return np.empty((0, 2))
        return self._web.grid.lon_lat([(columns.min(), rows.min()), (columns.max() + 1, rows.max() + 1)])

    def pool(self, height_m: float) -> Overlay:
        wet = self._flood_level_m < self._layers.bed_level_m + height_m
        inside = np.pad(wet[:-2, 1:-1] & wet[2:, 1:-1] & wet[1:-1, :-2] & wet[1:-1, 2:], 1)
        colours = np.array([(0, 0, 0, 0), SHORE, WATER], np.uint8).view(np.uint32).ravel()
        rgba = colours[wet.astype(np.uint8) + (wet & inside)].view(np.uint8).reshape(*wet.shape, 4)
        return Overlay(_png(rgba), self.corners)

    def dams(self, height_m: float, freeboard_m: float) -> tuple[list[Floats], list[list[Floats]]]:
        """The lines of the main dam, and those of each saddle dam, in degrees."""
        main, saddles = self._layers.dams_px(height_m, freeboard_m)
        lines = [[self.grid.lon_lat(line) for line in dam] for dam in (main, *saddles)]
        return lines[0], lines[1:]

"""What a map of the pool needs, as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..models.arrays import Floats, Heights
from ..models.reservoir.curve import Curve
from .barrier import Barrier


def illumination(rise_east: Floats, rise_south: Floats) -> Floats:
    """The cosine of the angle between the ground's normal and a sun 45 degrees above the north-west.

    For ground that rises p to the east and q to the south: (sqrt(1/2) + (p + q) / 2) / sqrt(1 + p^2 + q^2).
    """
    towards_sun = np.sqrt(0.5) + (rise_east + rise_south) / 2
    return np.asarray(towards_sun / np.sqrt(1 + rise_east**2 + rise_south**2))


def shaded_relief(ground_m: Floats | Heights, cell_m: float) -> Floats:
    """The illumination of north-up square pixels, from 0 to 1. NaN beside a void."""
    rise_south, rise_east = np.asarray(np.gradient(ground_m, cell_m))
    return illumination(rise_east, rise_south).clip(0, 1)


@dataclass(frozen=True)
class MapLayers:
    """A grid of square pixels around the largest pool, north up, with its first row at the top.

    Pixel coordinates are (x, y) from the grid's top left corner, so the first pixel's middle is (0.5, 0.5).
    """

    cell_m: float
    curve: Curve
    truncated_above_m: float
    elevation_m: NDArray[np.float32]
    """NaN off the DEM."""
    flood_level_m: NDArray[np.float32]
    """A pixel is under any pool whose level is above this. Infinite where no surveyed pool reaches."""
    land_class: NDArray[np.int16] | None
    """Indexes into `class_names`, and -1 where the land cover is unknown."""
    class_names: tuple[str, ...]
    dam_px: tuple[float, float]
    barrier: Barrier
    crs_wkt: str
    to_crs: tuple[float, ...]
    """The affine transform (a, b, c, d, e, f) from pixel coordinates to the DEM's CRS."""
    catchment_wkb: bytes
    """In the DEM's CRS."""
    catchment_km2: float
    catchment_complete: bool

    @property
    def bed_level_m(self) -> float:
        return self.curve.bed_level_m

    @property
    def hillshade(self) -> NDArray[np.uint8]:
        """The brightness of the ground, from 0 to 255. White off the DEM."""
        light = shaded_relief(self.elevation_m, self.cell_m)
        shade: NDArray[np.uint8] = (255 * np.nan_to_num(light, nan=1.0)).astype(np.uint8)
        return shade

    def dams_px(self, height_m: float, freeboard_m: float) -> tuple[list[Floats], list[list[Floats]]]:
        """The lines of the main dam's crest, and those of each saddle dam, as rows of (x, y)."""
        main, saddles = self.barrier.dams(self.bed_level_m + height_m + freeboard_m)
        lines = [[self.pixels(self.barrier.path_m(run)) for run in dam] for dam in (main, *saddles)]
        return lines[0], lines[1:]

    def pixels(self, east_north_m: Floats) -> Floats:
        return np.asarray(self.dam_px + east_north_m * np.array([1, -1]) / self.cell_m)

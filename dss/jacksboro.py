"""The `jacksboro` example's rasters: real terrain from Matplotlib's samples, and made-up land cover."""

from pathlib import Path

import numpy as np
from affine import Affine
from matplotlib.cbook import get_sample_data
from scipy import ndimage

from ..gis.geotiff import write_raster

TREES, GRASS, CROPS = 10, 30, 40
"""ESA WorldCover's codes."""


def write_rasters(folder: Path) -> None:
    """Write dem.tif and landcover_synthetic.tif."""
    with np.load(str(get_sample_data("jacksboro_fault_dem.npz", asfileobj=False))) as sample:
        elevation_m = sample["elevation"]
        # The first row is the north, although its latitude is stored as ymin.
        transform = Affine(
            float(sample["dx"]), 0, float(sample["xmin"]), 0, -float(sample["dy"]), float(sample["ymin"])
        )

    # Fields on the valley floors, pasture just above them and forest elsewhere, with ragged edges.
    above_floor_m = elevation_m - ndimage.minimum_filter(elevation_m, 7)
    ragged_m = ndimage.gaussian_filter(np.random.default_rng(1).normal(0, 60, elevation_m.shape), 2)
    cover = np.array([CROPS, GRASS, TREES], np.uint8)[np.digitize(above_floor_m + ragged_m, [12, 28])]

    for name, values, unit, description in (
        ("dem.tif", elevation_m, "m", "The Jacksboro fault, Tennessee, from Matplotlib's sample data"),
        ("landcover_synthetic.tif", cover, "", "SYNTHETIC land cover, made up from the terrain"),
    ):
        write_raster(folder / name, values, "EPSG:4326", transform, unit, description)

"""Write one band as a GeoTIFF that states its unit and what it is."""

from pathlib import Path
from typing import Any

import rasterio
from affine import Affine
from numpy.typing import NDArray


def write_raster(
    path: Path, values: NDArray[Any], crs: str, transform: Affine, unit: str, description: str
) -> None:
    rows, columns = values.shape
    profile = {"crs": crs, "transform": transform, "dtype": values.dtype, "compress": "deflate"}
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, **profile) as raster:
        raster.write(values, 1)
        raster.units = (unit,)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=description)

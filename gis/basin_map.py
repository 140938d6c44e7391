"""What a map of a searched basin needs, as plain data. Shapes are WKB, in the DEM's CRS."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..models.arrays import Bools, Floats


@dataclass(frozen=True)
class SchemeShapes:
    dam_wkb: bytes
    """A point on the river."""
    axis_wkb: bytes
    powerhouse_wkb: bytes
    pool_wkb: bytes
    """The outline of the cells that were counted."""
    bypassed_wkb: bytes | None
    """The river from the dam to the powerhouse. None where that is at the dam's foot."""


@dataclass(frozen=True)
class BasinMap:
    crs_wkt: str
    shade: NDArray[np.uint8]
    """The ground's brightness on square pixels, north up, from 1 to 255. It is 0 off the DEM."""
    cell_m: float
    """Of those pixels, at the middle of the map."""
    to_crs: tuple[float, ...]
    """The affine transform (a, b, c, d, e, f) from those pixels to the DEM's CRS."""
    reaches_wkb: bytes
    """A line for each reach. The next three arrays are in the same order."""
    catchment_km2: Floats
    mean_flow_m3s: Floats
    is_incomplete: Bools
    schemes: tuple[SchemeShapes, ...]
    """For each row of the result's sites."""

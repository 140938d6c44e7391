"""Names for the array types that the models pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Heights = NDArray[np.float32]
"""Ground levels on a raster, in metres, with NaN for voids."""

"""Synthetic mountains, grown from a seed."""

import numpy as np
from scipy import ndimage

from ..models.arrays import Floats
from .flow import fill_and_route

MARGIN_CELLS = 10
OUTLET_LEVEL_M = 600.0
STEEPNESS, CONCAVITY, STEEPEST_HILLSIDE = 250.0, 0.45, 0.6
"""About those of the middle Himalaya."""


def _channel_slope(catchment_m2: Floats) -> Floats:
    """S = ks A^-theta (Flint 1974), for a steepness ks and a concavity theta, up to that of a hillside."""
    return np.minimum(STEEPNESS * catchment_m2**-CONCAVITY, STEEPEST_HILLSIDE)


def mountains_m(shape: tuple[int, int], cell_m: float, seed: int) -> Floats:
    """Rivers grow on a rough slope, and the ground is rebuilt upstream from their mouth until they settle."""
    generator = np.random.default_rng(seed)
    rows, columns = np.indices(shape)
    roughness = sum(
        sigma * ndimage.gaussian_filter(generator.normal(size=shape), sigma) for sigma in (2, 6, 18)
    )
    ground_m = np.round(shape[0] - rows + np.abs(columns - shape[1] / 2) / 2 + 30 * roughness, 3)
    for _ in range(3):
        ground_m = _graded_m(ground_m, cell_m)
    # The far sides of the ridges, so that the basin's divide lies within the DEM.
    margins = ((MARGIN_CELLS, 0), (MARGIN_CELLS, MARGIN_CELLS))
    beyond_m = cell_m * ndimage.distance_transform_edt(np.pad(np.zeros(shape), margins, constant_values=1))
    return np.asarray(np.pad(ground_m, margins, "edge") - np.round(STEEPEST_HILLSIDE * beyond_m))


def _graded_m(ground_m: Floats, cell_m: float) -> Floats:
    """The ground rebuilt upstream from one outlet, each cell at the slope that its catchment gives it."""
    columns = ground_m.shape[1]
    walled_m = np.pad(ground_m, 1, constant_values=1e5).astype(np.float32)
    walled_m[-1, columns // 2] = -1e4
    _, flow = fill_and_route(walled_m)
    slope = _channel_slope(cell_m**2 * flow.upstream_area())
    cells = np.arange(walled_m.size)
    step_m = cell_m * np.hypot(
        *(np.subtract(np.divmod(cells, columns + 2), np.divmod(flow.idxs_ds, columns + 2)))
    )
    level_m = flow.accuflux(slope * step_m.reshape(slope.shape), direction="down")[1:-1, 1:-1]
    # Hillsides slump, and rivers keep their beds.
    return np.asarray(
        np.round(OUTLET_LEVEL_M + np.minimum(level_m, ndimage.gaussian_filter(level_m, 1.0)), 2)
    )

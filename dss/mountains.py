"""The `mountains` example's files: seeded, synthetic terrain and a monsoon river. Neither is a real place."""

from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from scipy import ndimage

from ..gis.drainage import fill_and_route
from ..models.arrays import Floats

SEED = 1
CELLS, CELL_M = (420, 300), 90.0
MARGIN_CELLS = 10
OUTLET_LEVEL_M = 600.0
STEEPNESS, CONCAVITY, STEEPEST_HILLSIDE = 250.0, 0.45, 0.6
"""A river's slope is 250 A^-0.45, for A in m2 (Flint 1974): about that of the middle Himalaya."""
RUNOFF_L_S_KM2 = (9, 8, 8, 9, 14, 38, 100, 115, 80, 38, 19, 12)
"""By month. The mean, 37.5, is about that of eastern Nepal."""
YEARS = 30
CATCHMENT_KM2 = 417
"""At the example's dam."""


def terrain_m() -> Floats:
    """Rivers grow on a rough slope, and the ground is rebuilt upstream from their mouth until they settle."""
    generator = np.random.default_rng(SEED)
    rows, columns = np.indices(CELLS)
    roughness = sum(
        sigma * ndimage.gaussian_filter(generator.normal(size=CELLS), sigma) for sigma in (2, 6, 18)
    )
    ground_m = np.round(CELLS[0] - rows + np.abs(columns - CELLS[1] / 2) / 2 + 30 * roughness, 3)
    for _ in range(3):
        ground_m = _graded_m(ground_m)
    # The far sides of the ridges, so that the basin's divide lies within the DEM.
    margins = ((MARGIN_CELLS, 0), (MARGIN_CELLS, MARGIN_CELLS))
    beyond_m = CELL_M * ndimage.distance_transform_edt(np.pad(np.zeros(CELLS), margins, constant_values=1))
    return np.asarray(np.pad(ground_m, margins, "edge") - np.round(STEEPEST_HILLSIDE * beyond_m))


def _graded_m(ground_m: Floats) -> Floats:
    walled_m = np.pad(ground_m, 1, constant_values=1e5).astype(np.float32)
    walled_m[-1, CELLS[1] // 2] = -1e4
    _, flow = fill_and_route(walled_m)
    slope = np.minimum(STEEPNESS * (CELL_M**2 * flow.upstream_area()) ** -CONCAVITY, STEEPEST_HILLSIDE)
    cells = np.arange(walled_m.size)
    step_m = CELL_M * np.hypot(
        *(np.subtract(np.divmod(cells, CELLS[1] + 2), np.divmod(flow.idxs_ds, CELLS[1] + 2)))
    )
    level_m = flow.accuflux(slope * step_m.reshape(slope.shape), direction="down")[1:-1, 1:-1]
    # Hillsides slump, and rivers keep their beds.
    return np.asarray(
        np.round(OUTLET_LEVEL_M + np.minimum(level_m, ndimage.gaussian_filter(level_m, 1.0)), 2)
    )


def write_files(folder: Path) -> None:
    """Write dem_synthetic.tif and inflow_synthetic.csv."""
    ground_m = terrain_m().astype(np.float32)
    # The open Pacific, so that nobody takes it for a place.
    place = {"crs": "EPSG:32701", "transform": Affine(CELL_M, 0, 480_000, 0, -CELL_M, 6_000_000)}
    size = {"height": ground_m.shape[0], "width": ground_m.shape[1], "count": 1, "dtype": ground_m.dtype}
    with rasterio.open(
        folder / "dem_synthetic.tif", "w", "GTiff", **place, **size, compress="deflate"
    ) as raster:
        raster.write(ground_m, 1)
        raster.units = ("m",)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="SYNTHETIC mountains, grown from a seed")

    generator = np.random.default_rng(SEED)
    wetness = generator.lognormal(0, 0.12, (YEARS, 1)) * generator.lognormal(0, 0.15, (YEARS, 12))
    flows_m3s = wetness / wetness.mean() * np.array(RUNOFF_L_S_KM2) * CATCHMENT_KM2 / 1000
    months = np.datetime64("1991-01") + np.arange(12 * YEARS)
    rows = "".join(f"{month},{flow:.2f}\n" for month, flow in zip(months, flows_m3s.ravel(), strict=True))
    note = "# SYNTHETIC flows: no gauge measured them, and the dates are only labels.\n"
    (folder / "inflow_synthetic.csv").write_text(f"{note}month,flow_m3s\n{rows}", newline="\n")

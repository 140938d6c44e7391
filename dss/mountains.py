"""The `mountains` example's files: seeded, synthetic terrain and a monsoon river. Neither is a real place."""

from pathlib import Path

import numpy as np
from affine import Affine

from ..gis.geotiff import write_raster
from ..gis.synthetic import mountains_m

SEED = 1
CELLS, CELL_M = (420, 300), 90.0
RUNOFF_L_S_KM2 = (9, 8, 8, 9, 14, 38, 100, 115, 80, 38, 19, 12)
"""By month. The mean, 37.5, is about that of eastern Nepal."""
YEARS = 30
CATCHMENT_KM2 = 417
"""At the example's dam."""


def write_files(folder: Path) -> None:
    """Write dem_synthetic.tif and inflow_synthetic.csv."""
    ground_m = mountains_m(CELLS, CELL_M, SEED).astype(np.float32)
    # The open Pacific, so that nobody takes it for a place.
    crs, transform = "EPSG:32701", Affine(CELL_M, 0, 480_000, 0, -CELL_M, 6_000_000)
    description = "SYNTHETIC mountains, grown from a seed"
    write_raster(folder / "dem_synthetic.tif", ground_m, crs, transform, "m", description)

    generator = np.random.default_rng(SEED)
    wetness = generator.lognormal(0, 0.12, (YEARS, 1)) * generator.lognormal(0, 0.15, (YEARS, 12))
    flows_m3s = wetness / wetness.mean() * np.array(RUNOFF_L_S_KM2) * CATCHMENT_KM2 / 1000
    months = np.datetime64("1991-01") + np.arange(12 * YEARS)
    rows = "".join(f"{month},{flow:.2f}\n" for month, flow in zip(months, flows_m3s.ravel(), strict=True))
    note = "# SYNTHETIC flows: no gauge measured them, and the dates are only labels.\n"
    (folder / "inflow_synthetic.csv").write_text(f"{note}month,flow_m3s\n{rows}", newline="\n")

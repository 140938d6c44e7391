"""The whole `headpond survey` command at 20 heights, against 20 runs of GRASS r.lake.

python benchmarks/survey_vs_grass.py PRAVARA_DEM [--tenfold]

The DEM is resampled to 5 m (23 million cells). Ours is timed from the start of the process to its end: it
finds the river, the axis and the catchment, and writes every result file. GRASS is handed the DEM already
imported with the dam burnt in, and only r.lake is timed. `--tenfold` instead measures our memory on a DEM ten
times larger that holds the same pool.
"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
import shapely
from pyogrio import raw
from rasterio.enums import Resampling
from rasterio.features import rasterize
from rasterio.warp import reproject
from rasterio.windows import Window

DAM = "73.85491,19.55944"
HEIGHTS = "5:100:5"
CELL_M = 5
SEED_UPSTREAM_M = 15
PROFILE = {"driver": "GTiff", "count": 1, "dtype": "float32", "nodata": -9999, "tiled": True}
# The parent's own peak would otherwise be inherited by a child that it starts.
_MEASURED = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
    "use = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(time.perf_counter() - start, use.ru_utime + use.ru_stime, use.ru_maxrss / 1024)"
)


def resample(source: Path, target: Path) -> None:
    with rasterio.open(source) as coarse:
        rows, columns = (round(count * coarse.res[0] / CELL_M) for count in coarse.shape)
        transform = rasterio.Affine(CELL_M, 0, coarse.bounds.left, 0, -CELL_M, coarse.bounds.top)
        with rasterio.open(
            target, "w", width=columns, height=rows, crs=coarse.crs, transform=transform, **PROFILE
        ) as fine:
            reproject(rasterio.band(coarse, 1), rasterio.band(fine, 1), resampling=Resampling.bilinear)


def run_ours(dem: Path, out: Path, repeats: int = 3) -> dict:
    """The median run, after one that compiles what an installed copy has compiled already."""
    command = [
        str(Path(sys.executable).with_name("headpond")),
        "survey",
        str(dem),
        "--dam",
        DAM,
        "--heights",
        HEIGHTS,
    ]
    environment = os.environ | {
        "PYTHONPYCACHEPREFIX": str(dem.parent / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    timed = [sys.executable, "-c", _MEASURED, *command, "--out", str(out)]
    runs = [
        [*map(float, subprocess.check_output(timed, env=environment).split())] for _ in range(1 + repeats)
    ]
    return dict(zip(("ours_s", "ours_cpu_s", "peak_mb"), np.median(runs[1:], axis=0).tolist(), strict=True))


def run_grass(dem: Path, out: Path, document: dict) -> tuple[float, np.ndarray]:
    """Seconds in r.lake, and its km2 and Mm3 at each level."""
    walls = [
        shape
        for layer in ("axis", "saddles")
        for shape in shapely.from_wkb(raw.read(out / "pool.gpkg", layer=layer)[2])
    ]
    dammed = out / "dammed.tif"
    with rasterio.open(dem) as source, rasterio.open(dammed, "w", **source.profile) as target:
        ground = source.read(1)
        # A wing along the divide starts two cells from the axis, so each line's ends are thickened.
        joints = shapely.buffer(shapely.boundary(shapely.get_parts(walls[0])), 3 * CELL_M)
        wall = shapely.union_all([*shapely.buffer(walls, CELL_M), *joints])
        rasterize([(wall, 5000)], out=ground, transform=source.transform)
        target.write(ground, 1)
    lowest = shapely.from_wkb(raw.read(out / "pool.gpkg", layer="axis")[2][-1]).centroid
    upstream = np.radians(document["site"]["axis_bearing_deg"] + 90)
    seed = f"{lowest.x + SEED_UPSTREAM_M * np.sin(upstream)},{lowest.y + SEED_UPSTREAM_M * np.cos(upstream)}"

    location = out / "grass"
    subprocess.run(["grass", "-c", dammed, "-e", location], check=True, capture_output=True)

    def grass(script: str) -> str:
        command = ["grass", location / "PERMANENT", "--exec", "bash", "-ec", script]
        return subprocess.run(command, check=True, capture_output=True, text=True).stderr

    grass(f"r.in.gdal input={dammed} output=dem; g.region raster=dem")
    lakes = [
        f"r.lake elevation=dem water_level={row['level_m']} lake=lake coordinates={seed} --o"
        for row in document["levels"]
    ]
    start = time.perf_counter()
    log = grass("; ".join(lakes))
    seconds = time.perf_counter() - start
    return seconds, np.array(
        [re.findall(rf"Lake {word} ([\d.]+)", log) for word in ("area", "volume")], float
    ).T / 1e6


def measure(pravara: Path) -> dict:
    with TemporaryDirectory() as scratch:
        dem, out = Path(scratch) / "pravara_5m.tif", Path(scratch) / "out"
        resample(pravara, dem)
        figures = run_ours(dem, out)
        document = json.loads((out / "results.json").read_text())
        peer_s, theirs = run_grass(dem, out, document)
    ours = np.array([(row["area_km2"], row["volume_mcm"]) for row in document["levels"]])
    area, volume = np.abs(ours / theirs - 1).max(axis=0).tolist()
    return figures | {
        "peer_s": peer_s,
        "agree": max(area, volume) < 0.02,
        "worst_area_difference": area,
        "worst_volume_difference": volume,
    }


def measure_tenfold(pravara: Path) -> dict:
    """The 5 m DEM beside nine copies of itself."""
    with TemporaryDirectory() as scratch:
        small, large = Path(scratch) / "pravara_5m.tif", Path(scratch) / "tenfold.tif"
        resample(pravara, small)
        with rasterio.open(small) as source:
            ground, (rows, columns) = source.read(1), source.shape
            with rasterio.open(
                large, "w", **source.profile | {"height": 5 * rows, "width": 2 * columns}
            ) as target:
                for n in range(10):
                    target.write(ground, 1, window=Window(n % 2 * columns, n // 2 * rows, columns, rows))
        figures, volumes = run_ours(large, large.with_suffix(""), repeats=1), []
        run_ours(small, small.with_suffix(""), repeats=1)
        for dem in (small, large):
            volumes.append(
                json.loads((dem.with_suffix("") / "results.json").read_text())["levels"][-1]["volume_mcm"]
            )
    return figures | {"cells": 10 * rows * columns, "volume_difference": abs(volumes[1] / volumes[0] - 1)}


if __name__ == "__main__":
    print(json.dumps((measure_tenfold if "--tenfold" in sys.argv else measure)(Path(sys.argv[1])), indent=2))

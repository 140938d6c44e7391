"""The whole `headpond survey` command at 20 heights, against 20 runs of GRASS r.lake.

The DEM is resampled to 5 m (23 million cells). Ours is timed from the start of the process to its end: it
finds the river, the axis and the catchment, and writes every result file. GRASS is handed the DEM already
imported with the dam burnt in, and only r.lake is timed.
"""

import json
import re
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import shapely
from pyogrio import raw
from rasterio.enums import Resampling
from rasterio.features import rasterize
from rasterio.warp import reproject
from rasterio.windows import Window
from rows import Answers, Comparison, scalings
from timing import Turn, headpond, in_turn, warmed

DAM = "73.85491,19.55944"
HEIGHTS = "5:100:5"
CELL_M = 5
SEED_UPSTREAM_M = 15
PROFILE = {"driver": "GTiff", "count": 1, "dtype": "float32", "nodata": -9999, "tiled": True}


def resample(source: Path) -> Path:
    target = Path("pravara_5m.tif")
    with rasterio.open(source) as coarse:
        rows, columns = (round(count * coarse.res[0] / CELL_M) for count in coarse.shape)
        transform = rasterio.Affine(CELL_M, 0, coarse.bounds.left, 0, -CELL_M, coarse.bounds.top)
        with rasterio.open(
            target, "w", width=columns, height=rows, crs=coarse.crs, transform=transform, **PROFILE
        ) as fine:
            reproject(rasterio.band(coarse, 1), rasterio.band(fine, 1), resampling=Resampling.bilinear)
    return target


def survey(dem):
    return partial(headpond, "survey", dem, "--dam", DAM, "--heights", HEIGHTS)


def document_in(out):
    return json.loads((out / "results.json").read_text())


def areas_and_volumes(turn):
    return np.array([(row["area_km2"], row["volume_mcm"]) for row in document_in(turn.answer)["levels"]])


def grass_lakes(dem, out):
    """GRASS's side, for the dam of the survey in `out`. Its answer is the km2 and Mm3 at each level."""
    document = document_in(out)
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

    def side():
        # The shell does the timing, so that starting GRASS does not count.
        log = grass(f"TIMEFORMAT='Seconds %R'; time {{ {'; '.join(lakes)}; }}")
        sizes = np.array([re.findall(rf"Lake {word} ([\d.]+)", log) for word in ("area", "volume")], float)
        return Turn(float(re.search(r"Seconds ([\d.]+)", log)[1]), answer=sizes.T / 1e6)

    return side


def compared(sizes, their_sizes):
    difference = np.abs(sizes / their_sizes - 1).max()
    return Answers(difference < 0.02, f"Area and volume within {difference:.1%}")


def measure(turns, pravara):
    dem = resample(pravara)
    untimed = survey(dem)()
    ours, theirs = in_turn(turns, survey(dem), grass_lakes(dem, untimed.answer))
    yield Comparison(
        "The whole command, 20 levels, 23 million cells",
        "20 runs of GRASS r.lake",
        ours,
        theirs,
        compared(areas_and_volumes(ours[0]), theirs[0].answer),
        aim=20,
    )


def measure_tenfold(turns, pravara):
    """The 5 m DEM beside nine copies of itself."""
    small, large = resample(pravara), Path("tenfold.tif")
    with rasterio.open(small) as source:
        ground, (rows, columns) = source.read(1), source.shape
        with rasterio.open(
            large, "w", **source.profile | {"height": 5 * rows, "width": 2 * columns}
        ) as target:
            for n in range(10):
                target.write(ground, 1, window=Window(n % 2 * columns, n // 2 * rows, columns, rows))
    usual, tenfold = in_turn(turns, warmed(survey(small)), survey(large))
    works = ("`headpond survey` on 23 million cells", "231 million cells, with the same pool")
    answers = compared(areas_and_volumes(tenfold[0]), areas_and_volumes(usual[0]))
    yield from scalings(works, (usual, tenfold), answers)

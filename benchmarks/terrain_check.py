"""The survey at seeded river points, against D8 basins; and whole DEMs against crops of them.

python benchmarks/terrain_check.py FOLDER_OF_DEMS [--points 1000] [--seed 15] [--maps twenty.png]

The points are spread evenly over the DEMs, on rivers that drain 10 km2 or more. Each has a level 20, 40, 60
or 80 m above its filled ground. The reference pool is the connected cells of the point's D8 basin below that
level. Where the survey says that it left the point's stream for a larger river, it is run again with no snap,
as it advises. Every fifth point is surveyed again on crops that hold its basin, with several margins.
"""

import argparse
import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyflwdir
import rasterio
import shapely
from rasterio.warp import transform
from rasterio.windows import Window
from scipy import ndimage

from headpond.dss import InputError, survey
from headpond.gis.dem import open_dem
from headpond.gis.placing import place_dam
from headpond.gis.pool import fill_pool

AROUND = np.ones((3, 3))
LEAST_RIVER_KM2 = 10
MARGINS_CELLS = (3, 10, 30, 100)
AXIS_CELLS = 3
"""The river this near the axis may lie on either side of it."""


class Reference:
    def __init__(self, path: Path) -> None:
        self.path = path
        with rasterio.open(path) as raster:
            self.ground_m = raster.read(1, masked=True).astype("float32").filled(np.nan)
            self.crs, self.transform = raster.crs, raster.transform
        self.filled_m, d8 = pyflwdir.fill_depressions(self.ground_m, nodata=np.nan)
        self.flow = pyflwdir.from_array(d8, "d8", transform=self.transform, latlon=self.crs.is_geographic)
        self.upstream_km2 = self.flow.upstream_area("km2")
        self.cell_km2 = np.broadcast_to(self.flow.area, d8.shape) / 1e6

    def px(self, cells: np.ndarray) -> np.ndarray:
        return np.column_stack(np.divmod(cells, self.ground_m.shape[1])[::-1]) + 0.5

    def lon_lat(self, cell: int) -> list[float]:
        x, y = rasterio.transform.xy(self.transform, *divmod(cell, self.ground_m.shape[1]))
        return np.ravel(transform(self.crs, 4326, [x], [y])).tolist()

    def pool(self, cell: int, level_m: float) -> np.ndarray:
        basin = self.flow.basins(idxs=np.array([cell])) > 0
        parts, _ = ndimage.label(basin & (self.ground_m < level_m), AROUND)
        return parts == parts.flat[cell]

    def river(self, cell: int, direction: str) -> np.ndarray:
        return self.flow.path(idxs=np.array([cell]), direction=direction)[0][0]


@dataclass
class Trial:
    reference: Reference
    cell: int
    height_m: float
    level_m: float
    reference_mcm: float = 0.0
    volume_mcm: float = 0.0
    wet: np.ndarray | None = None
    axis_px: np.ndarray | None = None
    basin_box: object = None
    snap_m: float | None = None


def trials_on(reference: Reference, count: int, rng: np.random.Generator) -> list[Trial]:
    inland = ndimage.binary_erosion(np.isfinite(reference.ground_m), AROUND, iterations=5)
    cells = rng.choice(np.flatnonzero(inland & (reference.upstream_km2 >= LEAST_RIVER_KM2)), count, False)
    heights_m = [float(rng.choice([20, 40, 60, 80])) for _ in cells]
    return [
        Trial(reference, int(cell), height_m, float(reference.filled_m.flat[cell]) + height_m)
        for cell, height_m in zip(cells, heights_m, strict=True)
    ]


def flood(trial: Trial) -> list[str]:
    """Survey one point, and say what is wrong with its pool by the reference's own river."""
    reference, level_m = trial.reference, trial.level_m
    with open_dem([reference.path]) as dem:
        try:
            site = place_dam(dem, dem.grid.pixels(reference.lon_lat(trial.cell)), trial.snap_m)
        except InputError:
            return ["refused"]
        if site.stream_left_km2:
            trial.snap_m = 0
            return ["beside a larger river", *flood(trial)]
        pool = fill_pool(dem, site.dam, max(level_m - site.dam.bed_level_m, 1) + 20)
    rows, columns = np.nonzero(pool.flood_level_m < level_m)
    trial.wet = (rows + pool.box.top) * reference.ground_m.shape[1] + columns + pool.box.left
    trial.volume_mcm, trial.axis_px = pool.curve.volume_at_level(level_m), site.dam.axis.px
    trial.basin_box = site.dam.drainage.box_of(site.dam.basin)
    theirs = reference.pool(trial.cell, level_m)
    trial.reference_mcm = float(reference.cell_km2[theirs] @ (level_m - reference.ground_m[theirs]))

    axis = shapely.LineString(trial.axis_px)
    above, below = (
        cells[shapely.distance(axis, shapely.points(reference.px(cells))) > AXIS_CELLS]
        for cells in (reference.river(trial.cell, "up"), reference.river(trial.cell, "down"))
    )
    above = above[reference.filled_m.flat[above] < level_m]
    found = ["another axis"] * bool(site.passed_over)
    if np.isin(above, trial.wet, invert=True).sum() > max(0.1 * above.size, AXIS_CELLS):
        found.append("misses its river")
    if np.isin(below, trial.wet).any():
        found.append("runs downstream")
    return found


def compare_crops(trial: Trial, scratch: Path) -> list[str]:
    """Whether the catchment, and the storage at the level and at the height, agree within 2%."""

    def figures(path: Path) -> tuple[np.ndarray, bool]:
        dam = trial.reference.lon_lat(trial.cell)
        keys = {} if trial.snap_m is None else {"site.snap_m": trial.snap_m}
        results = (
            survey(path, keys, dam=dam, levels_m=[trial.level_m]),
            survey(path, keys, dam=dam, heights_m=[trial.height_m]),
        )
        sizes = [results[0].site.catchment_km2, *(result.levels.volume_mcm[0] for result in results)]
        return np.array(sizes), any("ambiguous" in text for result in results for text in result.warnings)

    whole, whole_warns = figures(trial.reference.path)
    found = []
    for margin in MARGINS_CELLS:
        with rasterio.open(trial.reference.path) as raster:
            box = trial.basin_box.grown(margin)
            window = Window.from_slices((max(box.top, 0), box.bottom), (max(box.left, 0), box.right))
            window = window.crop(*raster.shape)
            size = {
                "width": window.width,
                "height": window.height,
                "transform": raster.window_transform(window),
            }
            with rasterio.open(scratch / "crop.tif", "w", **raster.meta | size) as target:
                target.write(raster.read(1, window=window), 1)
        try:
            crop, crop_warns = figures(scratch / "crop.tif")
        except InputError:
            found.append(f"margin {margin}: refused")
            continue
        if np.abs(crop / whole - 1).max() <= 0.02:
            found.append(f"margin {margin}: agree")
        else:
            found.append(
                f"margin {margin}: " + ("differ, and warn" if whole_warns or crop_warns else "DIFFER")
            )
    return found


def draw(trials: list[Trial], path: Path) -> None:
    """Blue is in both pools, orange only in the reference's, and purple only in ours."""
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(4, 5, figsize=(20, 16.5), layout="constrained")
    for panel, trial in zip(panels.flat, trials, strict=False):
        reference = trial.reference
        theirs = reference.pool(trial.cell, trial.level_m)
        ours = np.zeros_like(theirs)
        ours.flat[trial.wet] = True
        middle = reference.px(np.array([trial.cell]))[0]
        half = np.clip(
            np.percentile(np.abs(reference.px(np.flatnonzero(ours ^ theirs)) - middle), 90), 15, 80
        )
        extent = (0, ours.shape[1], ours.shape[0], 0)
        shades = {"vmin": trial.level_m - trial.height_m - 10, "vmax": trial.level_m + 80}
        panel.imshow(reference.ground_m, cmap="gray", extent=extent, **shades)
        colours = np.array(
            [(0, 0, 0, 0), (255, 150, 0, 130), (220, 0, 255, 110), (0, 100, 255, 110)], np.uint8
        )
        panel.imshow(colours[theirs + 2 * ours], extent=extent)
        streams = np.flatnonzero(reference.upstream_km2 > reference.upstream_km2.flat[trial.cell] / 20)
        panel.plot(*reference.px(streams).T, ",", color="cyan")
        for direction, colour in (("up", "navy"), ("down", "green")):
            panel.plot(*reference.px(reference.river(trial.cell, direction)).T, color=colour)
        panel.plot(*trial.axis_px.T, color="red")
        panel.set(xlim=middle[0] + [-half, half], ylim=middle[1] + [half, -half], xticks=[], yticks=[])
        lon, lat = reference.lon_lat(trial.cell)
        sizes = f"{trial.volume_mcm:,.1f} against {trial.reference_mcm:,.1f} Mm3"
        panel.set_title(f"{lon:.4f}, {lat:.4f} at {trial.level_m:.0f} m\n{sizes}", fontsize=11)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--points", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=15)
    parser.add_argument("--maps", type=Path)
    parser.add_argument("--no-crops", action="store_true")
    options = parser.parse_args()

    rng, paths = np.random.default_rng(options.seed), sorted(options.folder.glob("*.tif"))
    counts, surveyed = Counter(), []
    for number, path in enumerate(paths):
        trials = trials_on(Reference(path), len(range(number, options.points, len(paths))), rng)
        for trial in trials:
            found = flood(trial)
            counts.update(found)
            if set(found) - {"another axis", "beside a larger river"}:
                print(path.name, trial.reference.lon_lat(trial.cell), trial.level_m, found)
        surveyed += [trial for trial in trials if trial.wet is not None]
    with TemporaryDirectory() as scratch:
        for trial in () if options.no_crops else surveyed[::5]:
            found = compare_crops(trial, Path(scratch))
            counts.update(found)
            if any("DIFFER" in text or "refused" in text for text in found):
                print(trial.reference.path.name, trial.reference.lon_lat(trial.cell), trial.level_m, found)

    ratios = np.array([trial.volume_mcm / trial.reference_mcm for trial in surveyed])
    quantiles = dict(
        zip(("1%", "10%", "50%", "90%", "99%"), np.percentile(ratios, [1, 10, 50, 90, 99]), strict=True)
    )
    print(json.dumps({**dict(sorted(counts.items())), "volume over the reference's": quantiles}, indent=2))
    if options.maps:
        draw([surveyed[n] for n in np.argsort(-np.abs(np.log(ratios)))[:20]], options.maps)


if __name__ == "__main__":
    main()

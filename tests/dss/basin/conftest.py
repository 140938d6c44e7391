"""A made-up valley that runs south: 10 km between its divides, with a gorge and a waterfall."""

from types import SimpleNamespace

import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely

from headpond.dss.inputs.basin.read import read_basin
from headpond.dss.inputs.economics.assumptions import read_economics
from headpond.dss.jobs.sites import sites
from headpond.dss.notes import Notes
from headpond.dss.study.load import study_from_keys

CRS, ORIGIN = "EPSG:32645", np.array([500_000.0, 3_000_000.0])
GORGE_M, FALL_M, HEAD_M = 8000, 20_000, 29_000
TO_LON_LAT = pyproj.Transformer.from_crs(CRS, 4326, always_xy=True)
QUICK = {"sites.heights_m": [10, 60], "design.flow_multiples": [1.0], "sites.surveys": 0}


def ground_m(east, north, waterfall_m=200, gorge_m=250):
    """The bed falls 1 in 125, and the sides 1 in 10. Beyond the divides, the ground falls away."""
    up, across = HEAD_M - np.abs(north - HEAD_M), np.abs(east)
    bed_m = 500 + 0.008 * up + waterfall_m * np.clip((up - FALL_M) / 200, 0, 1)
    spurs_m = np.minimum(1.5 * across, gorge_m) * np.clip(2 - np.abs(north - GORGE_M) / 400, 0, 1)
    return bed_m + 0.1 * (5000 - np.abs(across - 5000)) + spurs_m - 0.3 * np.maximum(north - HEAD_M, 0)


@pytest.fixture
def valley(tmp_path):
    def raster(name, values, cell_m=100, north_m=30_000, half_m=6000, **options):
        east, north = np.meshgrid(np.arange(-half_m, half_m + 1, cell_m), np.arange(north_m, -1, -cell_m))
        west, top = ORIGIN + np.array([east[0, 0] - cell_m / 2, north_m + cell_m / 2])
        transform, size = rasterio.Affine(cell_m, 0, west, 0, -cell_m, top), east.shape[::-1]
        cells = np.broadcast_to(values(east, north), east.shape).astype(options.pop("dtype", "float32"))
        with rasterio.open(
            tmp_path / name, "w", "GTiff", *size, 1, CRS, transform, cells.dtype, **options
        ) as file:
            file.write(cells, 1)
        return str(tmp_path / name)

    def features(name, *shapes, **fields):
        placed = [shapely.transform(shape, lambda xy: xy + ORIGIN) for shape in shapes]
        geopandas.GeoDataFrame(fields, geometry=placed, crs=CRS).to_crs(4326).to_file(tmp_path / name)
        return str(tmp_path / name)

    def east_north(lon, lat):
        return np.column_stack(TO_LON_LAT.transform(lon, lat, direction="INVERSE")) - ORIGIN

    def keys_of(keys):
        has_water = {"sites.gauges", "sites.runoff", "sites.rainfall"} & set(keys)
        water = {} if has_water else {"sites.runoff_mm": 3000}
        return QUICK | water | {"economics.tariff_per_kwh": 0.25} | keys

    def read(keys=(), dem=None):
        """The basin before any screening. `at` finds the node of the main river nearest a place."""
        given = {"sites.dem": dem or raster("dem.tif", ground_m)} | keys_of(dict(keys))
        study, notes = study_from_keys({"name": "valley"}, tmp_path / "study.toml", given), Notes()
        basin = read_basin(study, read_economics(study.economics, study.costs, notes), notes, lambda _: None)
        east, north = east_north(*basin.network.lon_lat(np.arange(len(basin.network.nodes))).T).T
        return SimpleNamespace(
            **vars(basin),
            east=east,
            north=north,
            notes=notes,
            says=lambda words: any(words in warning for warning in notes.warnings),
            at=lambda north_m, east_m=0: int(np.hypot(east - east_m, north - north_m).argmin()),
        )

    def search(keys=(), dem=None):
        """The result, and its chosen schemes with the distance north of each dam and powerhouse."""
        result = sites(dem or raster("dem.tif", ground_m), keys_of(dict(keys)), jobs=1)
        rows = result.sites.assign(
            dam_m=east_north(result.sites.lon, result.sites.lat)[:, 1],
            powerhouse_m=east_north(result.sites.powerhouse_lon, result.sites.powerhouse_lat)[:, 1],
        )
        return result, rows[rows.chosen]

    return SimpleNamespace(
        ground_m=ground_m,
        raster=raster,
        features=features,
        read=read,
        search=search,
        point=lambda north_m, east_m=0: list(TO_LON_LAT.transform(*(ORIGIN + np.array([east_m, north_m])))),
    )

"""Synthetic terrain whose pools have closed forms."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pyproj
import pytest
import rasterio

from headpond.dss.jobs.survey import survey

DAM = (-105.0, 40.0)
LOCAL = f"+proj=aeqd +lon_0={DAM[0]} +lat_0={DAM[1]} +ellps=WGS84"
BED_M, FALL, SIDE = 500.0, 0.05, 0.2


def valley(up, across):
    """A V whose bed falls 1 in 20, with sides of 1 in 5."""
    return BED_M + FALL * up + SIDE * np.abs(across)


def write(path, values, transform, crs, **options):
    tags = {key: options.pop(key) for key in ("scales", "offsets", "units") if key in options}
    rows, columns = values.shape
    driver = options.pop("driver", "GTiff")
    with rasterio.open(
        path, "w", driver, columns, rows, 1, crs, transform, values.dtype, **options
    ) as raster:
        raster.write(values, 1)
        for key, value in tags.items():
            setattr(raster, key, (value,))
    return path


@cache
def cells(crs, cell, reach_m, south_up):
    to_map = pyproj.Transformer.from_crs(LOCAL, crs, always_xy=True)
    x0, y0 = to_map.transform(0, 0)
    columns = round((to_map.transform(reach_m, 0)[0] - x0) / cell[0])
    rows = round((to_map.transform(0, reach_m)[1] - y0) / cell[1])
    dx, dy = cell[0], cell[1] if south_up else -cell[1]
    x, y = np.meshgrid(x0 + dx * np.arange(-columns, columns + 1), y0 + dy * np.arange(-rows, rows + 1))
    east, north = to_map.transform(x, y, direction="INVERSE")
    return east, north, rasterio.Affine(dx, 0, x[0, 0] - dx / 2, 0, dy, y[0, 0] - dy / 2)


def lay_out(shape=valley, bearing=0, crs="EPSG:32613", cell=(10, 10), reach_m=1300, south_up=False):
    """Heights and transform of `shape(metres upstream, metres across)`, with a cell centred on the dam."""
    east, north, transform = cells(crs, cell, reach_m, south_up)
    sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    return shape(east * sin + north * cos, east * cos - north * sin).astype(np.float32), transform


@pytest.fixture
def land(tmp_path):
    """Tools to make terrain. At bearing 0 the river runs south, so upstream is north and across is east."""

    def dem(shape=valley, name="dem.tif", crs="EPSG:32613", **layout):
        return write(tmp_path / name, *lay_out(shape, crs=crs, **layout), crs)

    def lon_lat(up, across):
        return list(pyproj.Transformer.from_crs(LOCAL, 4326, always_xy=True).transform(across, up))

    def run(source, heights=(40,), dam=DAM, **site):
        return survey(
            source, {f"site.{key}": value for key, value in site.items()}, dam=dam, heights_m=heights
        )

    def vectors(name, shapes, crs=4326, **fields):
        import geopandas

        geopandas.GeoDataFrame(fields, geometry=list(shapes), crs=LOCAL).to_crs(crs).to_file(tmp_path / name)
        return str(tmp_path / name)

    def is_v(result, within=0.02):
        height = result.levels.height_m.to_numpy()
        assert result.levels.area_km2.to_numpy() == pytest.approx(height**2 / (FALL * SIDE) / 1e6, rel=within)
        assert result.levels.volume_mcm.to_numpy() == pytest.approx(
            height**3 / (3 * FALL * SIDE) / 1e6, rel=within
        )

    return SimpleNamespace(
        dem=dem,
        lay_out=lay_out,
        write=write,
        lon_lat=lon_lat,
        survey=run,
        vectors=vectors,
        is_v=is_v,
        says=lambda result, words: any(words in warning for warning in result.warnings),
        valley=valley,
        dam=DAM,
        local=LOCAL,
    )

"""sites.gpkg: a search's schemes and rivers, in the DEM's CRS."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyogrio import raw

from ...gis.basin_map import BasinMap
from ..results.fields.sites import SITES
from ..results.result import Rows

FLAGS = ("chosen", "incomplete", "has_canal", "below_lake")


def write_sites(sites: Rows, basin: BasinMap, path: Path) -> None:
    """Each layer of the schemes has every column of `sites`. A layer with nothing in it is left out."""
    figures = {key: _column(key, [site[key] for site in sites]) for key in sites[0]}
    dams, axes, powerhouses, pools, bypassed = (
        shapely.from_wkb([getattr(scheme, f"{part}_wkb") for scheme in basin.schemes])
        for part in ("dam", "axis", "powerhouse", "pool", "bypassed")
    )
    waterways = np.where(shapely.is_missing(bypassed), None, shapely.shortest_line(dams, powerhouses))
    for name, kind, shapes in (
        ("dams", "Point", dams),
        ("powerhouses", "Point", powerhouses),
        ("axes", "LineString", axes),
        ("waterways", "LineString", waterways),
        ("bypassed_reaches", "LineString", bypassed),
        ("pools", "MultiPolygon", pools),
    ):
        if (has := ~shapely.is_missing(shapes)).any():
            columns = {key: values[has] for key, values in figures.items()}
            _write_layer(path, name, kind, shapes[has], columns, basin.crs_wkt)
    flows = {
        "catchment_km2": basin.catchment_km2,
        "mean_flow_m3s": basin.mean_flow_m3s,
        "incomplete": basin.is_incomplete,
    }
    reaches = shapely.get_parts(shapely.from_wkb(basin.reaches_wkb))
    _write_layer(path, "rivers", "LineString", reaches, flows, basin.crs_wkt)


def _column(key: str, values: list[Any]) -> Any:
    """Its type is the field's, so it is the same where no value is known."""
    if key in FLAGS or key == "rank":
        return np.array(values)
    is_text = key not in SITES or SITES[key].measure.kind == "text"
    return np.array(values, object if is_text else float)


def _write_layer(
    path: Path, name: str, kind: str, shapes: Any, columns: Mapping[str, Any], crs_wkt: str
) -> None:
    raw.write(
        str(path),
        shapely.to_wkb(shapes),
        list(columns.values()),
        list(columns),
        layer=name,
        driver="GPKG",
        geometry_type=kind,
        crs=crs_wkt,
        # Older versions of QGIS warn about the newest version of the format.
        dataset_options={"VERSION": "1.2"},
    )

"""Read points, lines and polygons."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..models.arrays import Floats
from ..models.errors import InputError

VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".kml", ".gml", ".zip")


def is_vector(path: Path) -> bool:
    return path.suffix.lower() in VECTOR_SUFFIXES and not path.name.lower().endswith(".hgt.zip")


def read_vectors(
    path: Path, layer: str | None = None, crs: Any = None, crs_cure: str = "Set one in a GIS."
) -> Any:
    """A GeoDataFrame with a CRS and no empty shapes. `crs` overrules the file's."""
    import geopandas

    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    try:
        names = list(geopandas.list_layers(path).dropna()["name"])
        if layer not in names and (layer or len(names) != 1):
            raise InputError(
                f"{path} holds the layers {names}. Name one of them, or save it as a file of its own."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            features = geopandas.read_file(path, layer=layer or names[0])
    except RuntimeError:
        raise InputError(
            f"{path} cannot be read as map features. Give a GeoPackage, GeoJSON or whole Shapefile."
        ) from None
    if crs is not None:
        features = features.set_crs(crs.to_wkt(), allow_override=True)
    if features.crs is None or not (features.crs.is_geographic or features.crs.is_projected):
        raise InputError(f"{path} has no map CRS. {crs_cure}")
    features = features[~(features.geometry.isna() | features.geometry.is_empty)]
    if features.empty:
        raise InputError(f"{path} holds no features. Check the file.")
    if features.crs.is_geographic and np.abs(features.total_bounds[1::2]).max() > 90:
        raise InputError(f"The coordinates of {path} are not the degrees that its CRS says. {crs_cure}")
    return features


def find_field(features: Any, path: Path, name: str | None, usual: tuple[str, ...], key: str) -> str:
    """The attribute named, or else the one that has a usual name, or else the only one."""
    fields = {str(field).lower(): str(field) for field in features.columns if field != features.geometry.name}
    found = [fields[word] for word in ([name.lower()] if name else usual) if word in fields]
    if not found and not name and len(fields) == 1 and not fields.keys() & {"id", "fid", "objectid"}:
        found = list(fields.values())
    if not found:
        problem = f'has no attribute "{name}"' if name else "does not say which attribute to read"
        raise InputError(
            f"{path} {problem}. Set {key} to one of: {', '.join(fields.values()) or '(it has none)'}."
        )
    return found[0]


def numbers(features: Any, path: Path, field: str) -> Floats:
    values: Floats = pd.to_numeric(features[field], errors="coerce").to_numpy(float, na_value=np.nan)
    if not np.isfinite(values).all():
        bad = np.isfinite(values).argmin()
        raise InputError(
            f"{path}, feature {features.index[bad] + 1}: {field} is {features[field].iloc[bad]!r}. Give it "
            "a number, or remove the feature."
        )
    return values


def read_line(path: Path) -> Floats:
    """The longitudes and latitudes of a file's one line."""
    lines = read_vectors(path).geometry.explode().to_crs(4326)
    if list(lines.geom_type) != ["LineString"]:
        raise InputError(
            f"{path} holds {len(lines)} features of type {lines.geom_type.iloc[0]}. An axis is one line."
        )
    return np.array(lines.iloc[0].coords)[:, :2]

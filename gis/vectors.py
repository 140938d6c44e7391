"""Read points, lines and polygons."""

import warnings
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..models.arrays import Floats
from ..models.errors import InputError


def read_vectors(
    path: Path,
    layer: str | None = None,
    crs: Any = None,
    crs_cure: str = "Set one in a GIS.",
    all_layers: bool = False,
) -> Any:
    """A GeoDataFrame with a CRS and no empty shapes. `crs` overrules the file's."""
    import geopandas

    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    try:
        names = list(geopandas.list_layers(path).dropna()["name"])
        if all_layers and names:
            # A GPX file lists the points of its tracks and routes again, as layers of their own.
            names = [name for name in names if name not in ("track_points", "route_points")]
        elif layer not in names and (layer or len(names) != 1):
            raise InputError(
                f"{path} holds the layers {names}. Name one of them, or save it as a file of its own."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            features, *others = (
                geopandas.read_file(path, layer=name) for name in ([layer] if layer else names)
            )
            if others:
                features = pd.concat([features, *(other.to_crs(features.crs) for other in others)])
    except (RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{path} cannot be read as map features. Give a GeoPackage, GeoJSON, KML or whole Shapefile."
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


def in_crs(features: Any, crs: Any) -> Any:
    """The features in another CRS, less any that it cannot hold."""
    moved = features.to_crs(crs.to_wkt())
    return moved[np.isfinite(moved.bounds.to_numpy()).all(axis=1)]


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


def read_one(path: Path, kind: Literal["Point", "LineString"]) -> Floats:
    """The longitudes and latitudes of a file's one pin or one line. Features of other kinds may be there."""
    shapes = read_vectors(path, all_layers=True).geometry.explode().to_crs(4326)
    wanted = shapes[shapes.geom_type == kind]
    if len(wanted) != 1:
        pins, lines = ((shapes.geom_type == name).sum() for name in ("Point", "LineString"))
        cure = "An axis is one line" if kind == "LineString" else "A dam or a powerhouse is one pin"
        if wanted.empty and pins + lines == 1:
            cure += f": give this file as {'--dam (site.dam)' if pins else '--axis (site.axis)'}"
        raise InputError(f"{path} holds {pins} pin(s) and {lines} line(s). {cure}.")
    return np.array(wanted.iloc[0].coords)[:, :2]

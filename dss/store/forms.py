"""The stored form of inputs as read: JSON, with each array as a .npy file beside it. Nothing is pickled.

A form's name and the names of its fields are part of the schema. If one of these classes loses or renames a
field, or gains one with no default, `_build` must translate the old form.
"""

import io
import json
import math
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from ...gis.alignment import Alignment, Powerhouse
from ...gis.barrier import Barrier
from ...gis.basin_map import BasinMap, SchemeShapes
from ...gis.layers import MapLayers
from ...gis.site import Flooded, LandClass, RiverBarrier, Site, Terrain
from ...models.hydrology.runoff import RunoffFit
from ...models.reservoir.curve import Curve
from ..inputs.inflow import River
from ..notes import Assumption, Notes, Reading
from .blobs import Blobs

FORMS: dict[str, type] = {
    "alignment": Alignment,
    "assumption": Assumption,
    "barrier": Barrier,
    "basin_map": BasinMap,
    "curve": Curve,
    "flooded": Flooded,
    "land_class": LandClass,
    "map_layers": MapLayers,
    "notes": Notes,
    "powerhouse": Powerhouse,
    "reading": Reading,
    "river": River,
    "river_barrier": RiverBarrier,
    "runoff_fit": RunoffFit,
    "scheme_shapes": SchemeShapes,
    "site": Site,
    "terrain": Terrain,
}
_NAMES = {kind: name for name, kind in FORMS.items()}

Fetch = Callable[[str], bytes]


def pack(value: object, blobs: Blobs) -> str:
    """Add a value to `blobs`, and return the hash that `unpack` takes."""
    return blobs.add_json(_form(value, blobs))


def unpack(sha256: str, fetch: Fetch) -> Any:
    return _build(json.loads(fetch(sha256)), fetch)


def _form(value: Any, blobs: Blobs) -> Any:
    """JSON's own values stand for themselves. Anything else is an object whose one key names its form."""
    if isinstance(value, np.generic):
        value = value.item()
    match value:
        case float() if not math.isfinite(value):
            return {"float": str(value)}
        case None | str() | int() | float():
            return value
        case list():
            return [_form(item, blobs) for item in value]
        case tuple():
            return {"tuple": _form(list(value), blobs)}
        case dict():
            return {"mapping": {key: _form(item, blobs) for key, item in value.items()}}
        case bytes():
            return {"bytes": blobs.add(value)}
        case np.ndarray():
            file = io.BytesIO()
            np.save(file, np.ascontiguousarray(value), allow_pickle=False)
            return {"array": blobs.add(file.getvalue())}
    return {_NAMES[type(value)]: {f.name: _form(getattr(value, f.name), blobs) for f in fields(value)}}


def _build(form: Any, fetch: Fetch) -> Any:
    if isinstance(form, list):
        return [_build(item, fetch) for item in form]
    if not isinstance(form, dict):
        return form
    [(name, content)] = form.items()
    match name:
        case "float":
            return float(content)
        case "tuple":
            return tuple(_build(content, fetch))
        case "bytes":
            return fetch(content)
        case "array":
            return np.load(io.BytesIO(fetch(content)), allow_pickle=False)
    parts = {key: _build(item, fetch) for key, item in content.items()}
    return parts if name == "mapping" else FORMS[name](**parts)

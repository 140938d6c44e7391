"""What the page needs to draw the pool at any height."""

import base64
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...results.fields.works import COST_ITEM_NAMES
from ...results.result import Document, Rows
from ..charts.waterway import LOOKS, powerhouse_station, stretches
from ..land_classes import OTHERS, land_groups
from ..selection import freeboard_m

if TYPE_CHECKING:
    from ....gis.layers import MapLayers

STEPS = 60_000
"""Flood levels are packed in this many steps, from the bed to a little above the highest pool."""
HEADROOM = 1.15
MOST_DAM_POINTS = 12


def map_data(document: Document, layers: "MapLayers") -> dict[str, Any]:
    """Three grids, row by row and deflated, and the dams at each of the document's `levels`, in pixels.

    A shade of zero marks ground that the DEM does not cover.
    """
    levels, groups = document["levels"], land_groups(document)
    step_m = HEADROOM * max(level["height_m"] for level in levels) / STEPS
    flood = np.nan_to_num((layers.flood_level_m - layers.bed_level_m) / step_m, nan=STEPS, posinf=STEPS)
    colours = {name: place for place, group in enumerate(groups, 1) for name in group.classes}
    # Zero is unknown land. It comes last, where the class -1 finds it.
    lookup = np.array([*(colours.get(name, len(groups) + 1) for name in layers.class_names), 0], np.uint8)
    land = None if layers.land_class is None or not groups else lookup[layers.land_class]
    unknown = np.isnan(layers.elevation_m)
    rows, columns = flood.shape
    return {
        "width": columns,
        "height": rows,
        "cell_m": layers.cell_m,
        "shade": packed(np.where(unknown, 0, layers.hillshade | 1).astype(np.uint8)),
        "has_gaps": bool(unknown.mean() > 0.002),
        "flood": packed(flood.clip(0, STEPS).astype("<u2")),
        "land": None if land is None else packed(land),
        "colours": [*(group.colour for group in groups), OTHERS],
        "has_unflooded_classes": land is not None and bool((land > len(groups)).any()),
        "dam": list(layers.dam_px),
        "downstream": _downstream(flood < STEPS, layers.dam_px),
        "waterway": _waterway(document, layers),
        "pools": [_pool(layers, level["height_m"], freeboard_m(document, level), step_m) for level in levels],
    }


def _pool(layers: "MapLayers", height_m: float, freeboard_m: float, step_m: float) -> dict[str, Any]:
    main, saddles = layers.dams_px(height_m, freeboard_m)
    return {
        "below": height_m / step_m,
        "dam": _lines(main),
        "saddles": [_lines(saddle) for saddle in saddles],
    }


def _waterway(document: Document, layers: "MapLayers") -> dict[str, Any] | None:
    """That of the design studied, whichever height the map shows."""
    if not (stations := document.get("long_section")):
        return None

    def px(rows: Rows) -> list[Any]:
        east_north_m = np.array([(row["east_m"], row["north_m"]) for row in rows])
        return list(layers.pixels(east_north_m).round(1).tolist())

    lines = [
        {
            "name": COST_ITEM_NAMES[kind],
            "colour": LOOKS[kind][0],
            "is_buried": LOOKS[kind][1] != "solid",
            "line": px(run),
        }
        for kind, run in stretches(stations)
        if kind != "shaft"
    ]
    return {"stretches": lines, "powerhouse": px(stations)[powerhouse_station(stations)]}


def _downstream(wet: NDArray[np.bool_], dam_px: tuple[float, float]) -> list[float]:
    """The direction from the nearest water to the dam, where a label will not cover the pool."""
    away = np.asarray(dam_px) - (np.argwhere(wet)[:, ::-1] + 0.5)
    near = away[np.hypot(*away.T) < max(wet.shape) / 15]
    x, y = near.sum(axis=0)
    angle = np.arctan2(y, x)
    return [float(np.cos(angle)), float(np.sin(angle))]


def _lines(lines: list[NDArray[np.float64]]) -> list[Any]:
    picked = (np.unique(np.linspace(0, len(line) - 1, MOST_DAM_POINTS).round().astype(int)) for line in lines)
    return [line[places].round(1).tolist() for line, places in zip(lines, picked, strict=True)]


def packed(grid: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(grid.tobytes(), 3)).decode()

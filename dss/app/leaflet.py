"""The map, and what is drawn on it. It has no tiles, so it needs no network."""

import base64
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from nicegui import ui

from ...gis.web_map import ground_resolution_m
from ...models.arrays import Floats
from ..jobs.preview import TerrainView
from ..present.page.overlays import Overlay

INK, RIVER, SADDLE, WATERWAY = "#111111", "#2a6fb5", "#b34700", "#7a1f7a"
LOOKS: dict[str, dict[str, Any]] = {
    "catchment": {
        "color": INK,
        "weight": 2,
        "dashArray": "1 5",
        "pane": "tilePane",
        "noClip": True,
        "fill": True,
        "fillColor": "#ffd24d",
        "fillOpacity": 0.18,
    },
    "waterway": {"color": WATERWAY, "weight": 3, "dashArray": "10 6"},
    "saddles": {"color": SADDLE, "weight": 4, "dashArray": "2 6"},
    "halo": {"color": "white", "weight": 9},
    "dam": {"color": INK, "weight": 5},
    "sites": {"color": WATERWAY, "weight": 2.5, "dashArray": "6 5"},
}
MARKS: dict[str, dict[str, Any]] = {
    "dam": {"radius": 1, "stroke": False, "fill": False},
    "bank": {"radius": 4, "color": "white", "fillColor": INK, "fillOpacity": 1},
    "powerhouse": {"radius": 7, "color": "white", "weight": 2, "fillColor": WATERWAY, "fillOpacity": 1},
    "saddles": {"radius": 10, "color": SADDLE, "weight": 2.5, "fill": False},
    "sites": {"radius": 6, "color": "white", "weight": 2, "fillColor": INK, "fillOpacity": 1},
}
"""No two that are shown together differ only in colour. The dam has just a label, to leave its line clear."""
LABEL_OFFSETS_PX = {"right": (8, 0), "left": (-8, 0), "top": (0, -8), "bottom": (0, 8)}
MOST_FITTED_ZOOM = 15
RIVER_WIDTHS_PX = (1, 1.8, 3)


def data_address(picture: Overlay) -> str:
    return f"data:image/png;base64,{base64.b64encode(picture.png).decode()}"


def _lat_lon(points: Any) -> list[Any]:
    return list(np.asarray(points)[..., ::-1].round(6).tolist())


class MapView:
    def __init__(self) -> None:
        options = {"attributionControl": False, "zoomSnap": 0.25, "maxZoom": 18, "doubleClickZoom": False}
        self.map = ui.leaflet(options=options)
        self.map.clear_layers()
        self.map.props("role=application")
        self.map.props["aria-label"] = (
            "Map. Arrow keys move it, plus and minus zoom, and Enter acts as a click at its middle."
        )
        # The cross at the middle is for the keyboard, and would mislead after a click.
        self.map.on("keyup", js_handler="event => event.currentTarget.dataset.keyboard = ''")
        self.map.on("pointerdown", js_handler="event => delete event.currentTarget.dataset.keyboard")
        self._lines: dict[str, Any] = {}
        self._pictures: dict[str, Any] = {}
        self._marks: dict[str, list[Any]] = {}

    def metres_a_pixel(self, latitude: float) -> float:
        return ground_resolution_m(latitude, self.map.zoom)

    def fit(self, points: Floats) -> None:
        options = {"animate": False, "padding": [32, 32], "maxZoom": MOST_FITTED_ZOOM}
        self.map.run_map_method("fitBounds", _lat_lon([points.min(axis=0), points.max(axis=0)]), options)

    def show_terrain(self, view: TerrainView) -> None:
        self.picture("terrain", view.picture)
        self.map.run_map_method(":addControl", "L.control.scale({imperial: false})")
        for lines, width_px in zip(view.rivers.lines, RIVER_WIDTHS_PX, strict=True):
            look = {"color": RIVER, "weight": width_px, "interactive": False}
            self.map.generic_layer(name="polyline", args=[[_lat_lon(line) for line in lines], look])

    def picture(self, name: str, picture: Overlay | None) -> None:
        """Later ones lie on top."""
        if picture is None:
            if name in self._pictures:
                self.map.remove_layer(self._pictures.pop(name))
        elif name in self._pictures:
            self._pictures[name].run_method("setUrl", data_address(picture))
        else:
            options = {"className": f"picture-{name}", "alt": "", "zIndex": 1 + len(self._pictures)}
            # The catchment's tint lies over the ground, and under the water.
            options["pane"] = "overlayPane" if name == "pool" else "tilePane"
            layer = self.map.image_overlay(
                url=data_address(picture), bounds=_lat_lon(picture.corners), options=options
            )
            self._pictures[name] = layer

    def lines(self, name: str, lines: Iterable[Floats]) -> None:
        points = [_lat_lon(line) for line in lines]
        if name in self._lines:
            self._lines[name].run_method("setLatLngs", points)
        else:
            look = LOOKS[name] | {"interactive": False, "className": f"line-{name}"}
            self._lines[name] = self.map.generic_layer(name="polyline", args=[points, look])

    def marks(self, name: str, marks: Sequence[tuple[Any, str]], side: str = "right") -> None:
        """Points, with any label on that side. A label is markup, so it must hold no text of the user's."""
        for layer in self._marks.pop(name, ()):
            self.map.remove_layer(layer)
        for point, label in marks:
            options = MARKS[name] | {"interactive": False, "className": f"mark-{name}"}
            layer = self.map.generic_layer(name="circleMarker", args=[_lat_lon(point), options])
            if label:
                place = {
                    "permanent": True,
                    "direction": side,
                    "offset": LABEL_OFFSETS_PX[side],
                    "className": f"map-label mark-{name}",
                }
                layer.run_method("bindTooltip", label, place)
            self._marks.setdefault(name, []).append(layer)


def legend() -> None:
    entries = {
        "River": f"border-top: 2px solid {RIVER}",
        "Pool": f"height: 12px; background: {RIVER}",
        "Dam": f"border-top: 5px solid {INK}",
        "Saddle dam": f"width: 14px; height: 14px; border: 2.5px solid {SADDLE}; border-radius: 50%",
        "Catchment": f"border-top: 2px dotted {INK}",
        "Waterway": f"border-top: 3px dashed {WATERWAY}",
        "Powerhouse": f"width: 12px; height: 12px; background: {WATERWAY}; border-radius: 50%",
    }
    with ui.row().classes("legend hint"):
        for name, look in entries.items():
            with ui.row().classes("items-center gap-0"):
                ui.element("i").style(look)
                ui.label(name)

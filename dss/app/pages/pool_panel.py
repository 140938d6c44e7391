"""The slider of the dam's height, and the pool and the figures that follow it."""

import numpy as np
from nicegui import ui

from ....models.arrays import Floats
from ....models.errors import InputError
from ...figures import typeset
from ...jobs.preview import SitePreview
from ...present.account.kinds import account_of
from ...present.account.survey import drowned_figures
from ...present.page.overlays import shaded_terrain
from .. import parts
from ..fields import follow
from ..frame import Frame
from ..leaflet import MapView
from .river_panel import ask_for_gauge, show_river_at

MOST_SADDLE_RINGS = 12
SLIDER_PAUSE_S = 0.04


class PoolPanel:
    def __init__(self, frame: Frame, preview: SitePreview, view: MapView | None) -> None:
        self._frame, self._study, self._preview, self._view = frame, frame.study, preview, view
        top_m, usual_m = preview.site.max_height_m, preview.site.default_heights_m
        step_m = 1 if top_m > 15 else 0.1
        listed_m = preview.study.design.heights_m or usual_m
        self._left_at = (frame.study.path, "height")
        height_m = min(frame.study.workspace.views.get(self._left_at, listed_m[len(listed_m) // 2]), top_m)
        self._label = parts.text("h2", "", "pool-headline")
        self._slider = ui.slider(
            min=step_m, max=top_m // step_m * step_m if step_m == 1 else top_m, step=step_m, value=height_m
        )
        self._slider.props('aria-label="Height of the dam in metres" thumb-size=26px').classes("px-3")
        self._slider.on(
            "update:model-value", lambda event: self.show(event.args), [None], throttle=SLIDER_PAUSE_S
        )
        with ui.row().classes("hint justify-between w-full -mt-3"):
            for words in (
                f"{step_m:g} m",
                "Slide the height above the river bed",
                f"{self._slider.props['max']:g} m",
            ):
                ui.label(words)
        self._figures = ui.column().classes("w-full gap-2")
        if view:
            show_river_at(frame.study, preview)
            ask_for_gauge(frame.study)
        with ui.row().classes("gap-2"):
            ui.button("Study only this height", on_click=self._keep_height).props("outline no-caps")
            self._all = ui.button("Let a run choose", on_click=lambda: self._save(None)).props("flat no-caps")
        self._asked = parts.text("p", "", "hint")
        self._notes = ui.column().classes("w-full gap-2")
        self._shown_notes: object = None
        self.height_m = height_m
        follow(frame.study, self._asked, self._say_heights)
        self._say_heights()
        self.show(height_m)

    def _keep_height(self) -> None:
        self._save([self.height_m])

    def _save(self, heights_m: list[float] | None) -> None:
        self._frame.save({"design.heights_m": heights_m})

    def _say_heights(self) -> None:
        heights_m = self._study["design.heights_m"]
        self._all.visible = heights_m is not None
        self._asked.text = "The slider only shows. A run tries about eight heights, and finds the best."
        if heights_m is not None:
            self._asked.text = f"A run tries {', '.join(f'{each:g}' for each in np.atleast_1d(heights_m))} m."

    def show(self, height_m: float) -> None:
        self.height_m = height_m = round(float(np.clip(height_m, 0.1, self._preview.site.max_height_m)), 3)
        self._study.workspace.views[self._left_at] = height_m
        try:
            document = self._preview.at(height_m).to_dict()
        except InputError as error:
            return self._frame.refuse(error)
        account = account_of(document)
        self._draw(height_m, document["freeboard_m"])
        self._label.text = typeset(f"{account.headline}.")
        with self._figures.clear():
            parts.serious_warnings(self._study, account.serious_warnings)
            layout = self._preview.layout_figures(height_m)
            parts.tiles([*account.key_figures[1:], *layout])
            if drowned := drowned_figures(document):
                with ui.column().classes("drowned w-full gap-1"):
                    parts.text("h3", "Under water")
                    parts.tiles(drowned)
        notes = account.sentences, account.other_warnings
        if notes != self._shown_notes:
            self._shown_notes = notes
            with self._notes.clear():
                parts.bullets(account.sentences)
                parts.keep_in_mind(self._study, account.other_warnings)
        return None

    def _draw(self, height_m: float, freeboard_m: float) -> None:
        view, pictures = self._view, self._preview.pictures
        if view is None or pictures is None:
            return
        view.picture("pool", pictures.pool(height_m))
        main, saddles = pictures.dams(height_m, freeboard_m)
        view.lines("saddles", [line for saddle in saddles for line in saddle])
        view.marks(
            "saddles",
            [(saddle[0][len(saddle[0]) // 2], "") for saddle in saddles[:MOST_SADDLE_RINGS]],
        )
        view.lines("halo", main)
        view.lines("dam", main)


def scheme_points(preview: SitePreview) -> Floats:
    """The dam, and any powerhouses."""
    site = preview.site
    assert site.terrain
    return np.array(
        [(site.terrain.lon, site.terrain.lat), *((each.lon, each.lat) for each in site.powerhouses)]
    )


def _side_away_from(pool: Floats, dam: Floats) -> str:
    east, north = dam - pool.mean(axis=0)
    if abs(east) > abs(north):
        return "right" if east > 0 else "left"
    return "top" if north > 0 else "bottom"


def draw_site(view: MapView, preview: SitePreview, range_m: tuple[float, float], is_coarse: bool) -> None:
    """What does not change with the height. `is_coarse` is whether the whole DEM's picture lacks detail."""
    site, pictures = preview.site, preview.pictures
    assert site.layers and site.terrain and pictures  # noqa: PT018
    for name in ("pool", "detail"):
        view.picture(name, None)
    if is_coarse:
        view.picture("detail", shaded_terrain(pictures.grid, site.layers.elevation_m, range_m))
    view.lines("catchment", pictures.catchment())
    places = [each for each in site.powerhouses if each.alignments]
    view.lines("waterway", [each.alignments[0].lon_lat for each in places])
    label = "Powerhouse" if len(places) == 1 else ""
    view.marks("powerhouse", [((each.lon, each.lat), label) for each in places])
    dam = scheme_points(preview)[0]
    pool = np.vstack([dam, pictures.pool_corners(site.max_height_m)])
    view.marks("dam", [(dam, "Dam")], _side_away_from(pool, dam))

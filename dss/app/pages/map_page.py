"""Click a river to place the dam, redraw its axis, or place the powerhouse."""

from contextlib import suppress
from functools import partial

import numpy as np
from nicegui import background_tasks, events, ui

from ....models.arrays import Floats
from ....models.errors import InputError
from ...jobs.preview import SitePreview, TerrainView
from .. import parts
from ..fields import fields, problem
from ..frame import Frame, off_the_loop, waiting
from ..leaflet import MapView, legend
from ..study_file import Changes
from ..terrain import preview_of, terrain_of, terrain_table
from .pool_panel import PoolPanel, draw_site
from .sites_panel import SitesPanel

CLICK_PX = 10
TOOLS = {"dam": "Place the dam", "axis": "Draw its axis", "powerhouse": "Place the powerhouse"}
PROMPTS = {
    "dam": "Click a river to place the dam.",
    "axis": "Click one bank and then the other, above the dam's crest.",
    "powerhouse": "Click where the water returns to a river.",
}


async def show(frame: Frame) -> None:
    study = frame.study
    if study["site.curve"]:
        parts.text("p", "This site is a table of levels and areas, so it has no map.")
        PoolPanel(frame, await preview_of(study), None)
    elif terrain_table(study):
        await MapPage(frame).open()
    else:
        parts.text("p", "There is no terrain yet.")
        ui.link("Drop a DEM on the Files page", study.address("files"))


class MapPage:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._study = frame, frame.study
        self._terrain: TerrainView | None = None
        self._preview: SitePreview | None = None
        self._bank: Floats | None = None
        self._turn, self._shown = 0, self._keys_shown()
        with ui.element("div").classes("map-page"):
            with ui.column().classes("gap-2"):
                with ui.row().classes("items-center gap-2"):
                    self._tool = (
                        ui.toggle(TOOLS, value="dam", on_change=self._take_tool)
                        .props("no-caps unelevated")
                        .classes("border")
                    )
                    self._sites = SitesPanel(frame)
                    self._prompt = ui.label(PROMPTS["dam"]).props("role=status")
                self._view = MapView()
                with ui.row().classes("items-center justify-between w-full gap-2"):
                    legend()
                    with ui.row().classes("gap-0"):
                        ui.button("Zoom to the pool", on_click=self._zoom_to_pool).props(
                            "flat dense no-caps padding='2px 8px'"
                        )
                        ui.button("Show all", on_click=self._zoom_to_all).props(
                            "flat dense no-caps padding='2px 8px'"
                        )
            with ui.column().classes("gap-2"):
                self._news = ui.column().classes("w-full empty:hidden")
                self._pool = ui.column().classes("w-full gap-2")
                ui.button(
                    "Next: the inputs", on_click=lambda: ui.navigate.to(self._study.address("inputs"))
                ).props("no-caps")
                parts.folded("Type the places, or clear them", self._typed_places)
        self._found = ui.column().classes("w-full")
        self._view.map.on("map-click", self._click, ["latlng"])
        self._view.map.on("keydown.enter.self", self._press_enter, [])
        self._view.map.on("map-moveend", self._remember_view, ["center", "zoom"])
        self._study.listeners.append(self._follow)

    def _typed_places(self) -> None:
        fields(self._study, "site.dam", "site.axis", "site.powerhouse")

    def _keys_shown(self) -> object:
        return self._study["site"], max(np.atleast_1d(self._study["design.heights_m"] or 0), default=0)

    async def open(self) -> None:
        await self._view.map.initialized()
        try:
            with self._news, waiting("Reading the terrain and finding its rivers"):
                self._terrain = await terrain_of(self._study)
        except InputError as error:
            with self._news:
                return problem(self._study, error)
        self._table, left_at = (
            terrain_table(self._study),
            self._study.workspace.views.get((self._study.path, "map")),
        )
        self._view.show_terrain(self._terrain)
        self._zoom_to_all()
        if left_at and left_at[0] == self._table:
            self._view.map.run_map_method("setView", *left_at[1:], {"animate": False})
        with self._found:
            self._sites.show(self._view)
        if self._has_dam():
            await self._survey({})
            if not left_at:
                self._zoom_to_pool()
        else:
            background_tasks.create(self._warm_up())
        self._view.map.props("data-ready=true")
        return None

    async def _warm_up(self) -> None:
        """A survey that is never shown loads the compiled code, so that the first click is quick too."""
        assert self._terrain is not None
        rivers = self._terrain.rivers
        point = rivers.lon_lat[np.argsort(rivers.catchment_km2)[len(rivers.lon_lat) // 2]]
        with suppress(InputError):
            await preview_of(self._study, {"site.dam": point.tolist()})

    def _has_dam(self) -> bool:
        return bool(self._study["site.dam"] or self._study["site.axis"])

    def _remember_view(self, event: events.GenericEventArguments) -> None:
        if self._terrain:
            self._study.workspace.views[self._study.path, "map"] = (
                self._table,
                event.args["center"],
                event.args["zoom"],
            )

    def _zoom_to_all(self) -> None:
        if self._terrain:
            self._view.fit(self._terrain.picture.corners)

    def _zoom_to_pool(self) -> None:
        if self._preview and self._preview.pictures:
            self._view.fit(self._preview.pictures.corners)

    def _take_tool(self) -> None:
        self._bank, self._prompt.text = None, PROMPTS[self._tool.value]
        self._view.marks("bank", [])

    async def _press_enter(self) -> None:
        middle = await self._view.map.run_map_method("getCenter")
        await self._act_at(np.array([middle["lng"], middle["lat"]]))

    async def _click(self, event: events.GenericEventArguments) -> None:
        await self._act_at(np.array([event.args["latlng"]["lng"], event.args["latlng"]["lat"]]))

    async def _act_at(self, point: Floats) -> None:
        if self._terrain is None:
            return
        reach_m, tool = CLICK_PX * self._view.metres_a_pixel(point[1]), self._tool.value
        if tool == "dam" and self._sites.open_near(point, reach_m):
            return
        if self._study.is_search:
            self._prompt.text = "This study is a search. Click one of its sites to study that."
        elif tool == "axis" and self._bank is None:
            self._bank, self._prompt.text = point, "Now click the other bank."
            self._view.marks("bank", [(point, "First bank")])
        elif tool == "axis":
            axis = np.array([self._bank, point]).round(6).tolist()
            self._take_tool()
            await self._survey({"site.axis": axis, "site.dam": None, "site.point_crs": None})
        elif tool == "powerhouse" and not self._has_dam():
            self._prompt.text = "Place the dam first."
        else:
            on_river = self._terrain.rivers.near(point, reach_m)
            place = (point if on_river is None else on_river).round(6).tolist()
            # A new site starts afresh: the old axis and powerhouse belong to another.
            fresh = {"site.axis": None, "site.snap_m": None, "site.point_crs": None} if tool == "dam" else {}
            if tool == "dam" and self._study["site.powerhouse"] != "auto":
                fresh["site.powerhouse"] = None
            await self._survey({**fresh, f"site.{tool}": place})

    def _follow(self) -> None:
        if self._terrain and terrain_table(self._study) != self._table:
            ui.navigate.reload()
        elif self._terrain and self._keys_shown() != self._shown:
            self._shown = self._keys_shown()
            if not self._has_dam():
                return ui.navigate.reload()
            with self._found:
                ui.timer(0, partial(self._survey, {}), once=True)
        return None

    async def _survey(self, changes: Changes) -> None:
        """A place is saved only once it has proved to be a site. Of several clicks, the last counts."""
        self._turn = turn = self._turn + 1
        try:
            with self._news.clear(), waiting("Surveying the site"):
                preview = await preview_of(self._study, changes)
                await off_the_loop(lambda: preview.pictures)
            if turn != self._turn:
                return
            if changes:
                listeners, self._study.listeners = (
                    self._study.listeners,
                    [each for each in self._study.listeners if each != self._follow],
                )
                try:
                    self._study.save(changes)
                finally:
                    self._study.listeners = listeners
        except InputError as error:
            if turn == self._turn:
                with self._news.clear():
                    problem(
                        self._study, f"Nothing was changed. {error}" if changes else error, asks=not changes
                    )
            return
        is_first = self._preview is None and bool(changes)
        self._preview, self._shown = preview, self._keys_shown()
        assert self._terrain is not None
        draw_site(self._view, preview, self._terrain.range_m, self._terrain.is_coarse)
        with self._pool.clear():
            PoolPanel(self._frame, preview, self._view)
        if is_first:
            self._zoom_to_pool()

"""Click a river to place the dam, redraw its axis, or place the powerhouse."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from nicegui import background_tasks, events, ui

from ....gis.site import Site
from ....models.arrays import Floats
from ....models.errors import InputError
from ...jobs.preview import SitePreview, TerrainView
from .. import parts, placing
from ..fields import fields, offer_undo, problem
from ..frame import Frame, off_the_loop, waiting
from ..leaflet import MapView, legend
from ..study_file import Changes
from ..terrain import has_dam, preview_of, terrain_of, terrain_table
from .pool_panel import PoolPanel, draw_site, scheme_points
from .river_panel import offer_old_catchment
from .sites_panel import SitesPanel

CLICK_PX = 14
SAME_SITE_SHARE = 0.2
"""A dam that is moved with less change of catchment than this leaves the map where it is."""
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


def _link(words: str, on_click: Callable[[], object]) -> ui.button:
    return ui.button(words, on_click=on_click).props("flat dense no-caps padding='2px 8px'")


class MapPage:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._study = frame, frame.study
        self._terrain: TerrainView | None = None
        self._preview: SitePreview | None = None
        self._bank: Floats | None = None
        self._turn, self._shown, self._is_saving = 0, self._keys_shown(), False
        with ui.element("div").classes("map-page"):
            with ui.column().classes("gap-2 map-side") as self._around_map:
                self._toolbar()
                self._view = MapView()
                self._under_map()
            with ui.column().classes("gap-2"):
                self._beside_map()
        self._below = ui.column().classes("w-full")
        self._view.map.on("map-click", self._click, ["latlng"])
        self._view.map.on("keydown.enter.self", self._press_enter, [])
        self._view.map.on("map-moveend", self._remember_view, ["center", "zoom"])
        self._study.listeners.append(self._follow)

    def _toolbar(self) -> None:
        with ui.row().classes("items-center gap-2"):
            self._tool = ui.toggle(TOOLS, value="dam", on_change=self._take_tool)
            self._tool.props("no-caps unelevated").classes("border")
            self._sites = SitesPanel(self._frame)
            self._prompt = ui.label(PROMPTS["dam"]).props("role=status")
        if self._study.is_search:
            self._tool.visible, self._prompt.text = False, "This study is a search. Open a site to study it."

    def _under_map(self) -> None:
        with ui.row().classes("items-center justify-between w-full gap-2"):
            legend()
            with ui.row().classes("gap-0 items-center"):
                ui.label("Zoom to").classes("hint")
                zooms = {
                    "Pool": self._zoom_to_pool,
                    "Catchment": self._zoom_to_catchment,
                    "All": self._zoom_to_all,
                }
                for name, zoom in zooms.items():
                    _link(name, zoom).props["aria-label"] = f"Zoom to {name.lower()}"

    def _beside_map(self) -> None:
        self._side = ui.toggle(
            {"dam": "This dam", "sites": "Sites found"}, value="dam", on_change=self._show_side
        )
        self._side.props("no-caps unelevated spread").classes("border w-full").visible = False
        self._news = ui.column().classes("w-full empty:hidden")
        with ui.column().classes("notice") as self._other_powerhouses:
            ui.label("Click the map for the powerhouse, or:")
            with ui.row().classes("gap-2"):
                for words, place in (("Let a run find the best", "auto"), ("At the dam's foot", None)):
                    choose = partial(self._survey, {"site.powerhouse": place})
                    ui.button(words, on_click=choose).props("outline no-caps")
        self._other_powerhouses.visible = False
        with ui.column().classes("w-full gap-2") as self._of_dam:
            with ui.column().classes("w-full gap-2") as self._pool:
                if not has_dam(self._study):
                    parts.text("h2", "There is no dam yet")
                    parts.text(
                        "p", "Click a river to see its catchment and pool, or let Find sites propose some."
                    )
            ui.button(
                "Next: the inputs", on_click=lambda: ui.navigate.to(self._study.address("inputs"))
            ).props("no-caps")
            places = partial(fields, self._study, "site.dam", "site.axis", "site.powerhouse")
            parts.folded("Type the places, or clear them", places)
        self._of_dam.visible = not self._study.is_search
        self._of_sites = ui.column().classes("w-full gap-2")

    def _show_side(self) -> None:
        shows_sites = self._side.value == "sites"
        self._study.workspace.views[self._study.path, "side"] = self._side.value
        self._of_dam.visible = not shows_sites
        self._of_sites.visible = self._below.visible = shows_sites
        self._around_map.classes(add="shows-sites" * shows_sites, remove="shows-sites")
        self._sites.draw(shows_sites)

    def _keys_shown(self) -> object:
        """The site, and any height that is asked for beyond its survey."""
        heights_m = self._study["design.heights_m"]
        listed_m = heights_m if isinstance(heights_m, list) else [heights_m]
        top_m = self._preview.site.max_height_m if self._preview else 0
        return self._study["site"], [
            each for each in listed_m if isinstance(each, int | float) and each > top_m
        ]

    async def open(self) -> None:
        study, views = self._study, self._study.workspace.views
        await self._view.map.initialized()
        try:
            with self._news, waiting("Reading the terrain and finding its rivers"):
                self._terrain = await terrain_of(study)
        except InputError as error:
            with self._news:
                return problem(study, error)
        self._table, left_at = terrain_table(study), views.get((study.path, "map"))
        self._view.show_terrain(self._terrain)
        self._zoom_to_all()
        is_kept = left_at and left_at[0] == self._table
        if left_at and is_kept:
            self._view.map.run_map_method("setView", *left_at[1:], {"animate": False})
        if self._sites.show(self._view, self._of_sites, self._below):
            self._side.visible = not study.is_search
            self._side.value = views.get((study.path, "side"), "dam" if has_dam(study) else "sites")
            self._show_side()
        if has_dam(study):
            await self._survey({})
            if not is_kept and self._side.value == "dam":
                self._zoom_to_catchment()
        else:
            background_tasks.create(self._warm_up())
        self._view.map.props("data-ready=true")
        return None

    async def _warm_up(self) -> None:
        """A survey that is never shown loads the compiled code, so that the first click is quick too."""
        assert self._terrain is not None
        rivers = self._terrain.rivers
        if len(rivers.lon_lat):
            point = rivers.lon_lat[np.argsort(rivers.catchment_km2)[len(rivers.lon_lat) // 2]]
            with suppress(InputError):
                await preview_of(self._study, {"site.dam": point.tolist()})

    def _remember_view(self, event: events.GenericEventArguments) -> None:
        if self._terrain:
            view = self._table, event.args["center"], event.args["zoom"]
            self._study.workspace.views[self._study.path, "map"] = view

    def _zoom_to_all(self) -> None:
        if self._terrain:
            self._view.fit(self._terrain.picture.corners)

    def _zoom_to_pool(self) -> None:
        if self._preview and self._preview.pictures:
            pool = self._preview.pictures.pool_corners(self._panel.height_m)
            self._view.fit(np.vstack([scheme_points(self._preview)[:1], pool]))

    def _zoom_to_catchment(self) -> None:
        if self._preview and self._preview.pictures:
            self._view.fit(np.vstack([scheme_points(self._preview), *self._preview.pictures.catchment()]))

    def _take_tool(self) -> None:
        self._bank, self._prompt.text = None, PROMPTS[self._tool.value]
        self._view.marks("bank", [])
        self._other_powerhouses.visible = self._tool.value == "powerhouse" and has_dam(self._study)

    async def _press_enter(self) -> None:
        middle = await self._view.map.run_map_method("getCenter", timeout=30)
        await self._act_at(np.array([middle["lng"], middle["lat"]]))

    async def _click(self, event: events.GenericEventArguments) -> None:
        await self._act_at(np.array([event.args["latlng"]["lng"], event.args["latlng"]["lat"]]))

    async def _act_at(self, point: Floats) -> None:
        if self._terrain is None:
            return
        study, tool = self._study, self._tool.value
        reach_m = CLICK_PX * self._view.metres_a_pixel(point[1])
        if (tool == "dam" and self._sites.open_near(point, reach_m)) or study.is_search:
            return
        on_river = self._terrain.rivers.near(point, reach_m)
        if tool == "axis" and self._bank is None:
            self._bank, self._prompt.text = point, "Now click the other bank."
            self._view.marks("bank", [(point, "First bank")])
        elif tool == "axis":
            banks = np.array([self._bank, point])
            self._take_tool()
            await self._survey(placing.new_axis(study, banks))
        elif tool == "powerhouse" and not has_dam(study):
            self._prompt.text = "Place the dam first."
        else:
            place = placing.new_dam if tool == "dam" else placing.new_powerhouse
            if on_river is None:
                self._ask_if_meant(place(study, point))
            else:
                await self._survey(place(study, on_river))

    def _ask_if_meant(self, changes: Changes) -> None:
        """A stray click must not move a scheme onto a hillside, but an undrawn brook may be meant."""
        with self._news.clear(), ui.column().classes("notice").props("role=status"):
            ui.label("No river is drawn there, so nothing was changed. Click on a river's line.")
            anyway = ui.button("Use that point anyway", on_click=partial(self._survey, changes))
            anyway.props("outline no-caps")

    def _follow(self) -> None:
        if self._terrain is None or self._is_saving:
            return
        is_changed = self._keys_shown() != self._shown
        if terrain_table(self._study) != self._table or (is_changed and not has_dam(self._study)):
            ui.navigate.reload()
        elif is_changed:
            self._shown = self._keys_shown()
            with self._view.map.client.content:
                ui.timer(0, partial(self._survey, {}), once=True)

    async def _survey(self, changes: Changes) -> None:
        """A place is saved only once it has proved to be a site. Of several clicks, the last counts."""
        self._turn = turn = self._turn + 1
        study = self._study
        before = {key: study[key] for key in changes}
        try:
            with self._news.clear(), waiting("Surveying the site"):
                preview = await preview_of(study, changes)
                await off_the_loop(lambda: preview.pictures)
            if turn != self._turn:
                return
            if changes:
                self._save(changes)
        except InputError as error:
            if turn == self._turn:
                with self._news.clear():
                    problem(study, f"Nothing was changed. {error}" if changes else error, asks=not changes)
                if not changes:
                    # The figures were those of a site that the study no longer has.
                    self._pool.clear()
            return
        old = self._preview.site if self._preview else None
        self._show(preview)
        if changes:
            self._side.value = "dam"
            self._tell_of(changes, before, old)

    def _save(self, changes: Changes) -> None:
        self._is_saving = True
        try:
            self._study.save(changes)
        finally:
            self._is_saving = False

    def _show(self, preview: SitePreview) -> None:
        assert self._terrain is not None
        self._preview = preview
        self._shown = self._keys_shown()
        draw_site(self._view, preview, self._terrain.range_m, self._terrain.is_coarse)
        with self._pool.clear():
            self._panel = PoolPanel(self._frame, preview, self._view)

    def _tell_of(self, changes: Changes, before: Changes, old: Site | None) -> None:
        assert self._preview is not None
        study, new_km2 = self._study, self._preview.site.catchment_km2
        old_km2 = old.catchment_km2 if old else None
        is_elsewhere = not (old_km2 and new_km2) or abs(new_km2 / old_km2 - 1) > SAME_SITE_SHARE
        if is_elsewhere or changes.get("site.powerhouse") == "auto":
            self._zoom_to_catchment()
        if not (done := placing.what_was_done(before, changes)):
            return
        with self._news, offer_undo(study, done, before):
            if changes.get("site.dam") or is_elsewhere:
                parts.warnings(study, placing.left_from_old_site(study))
            if old and old_km2 and old.catchment_complete and is_elsewhere:
                offer_old_catchment(study, old_km2)

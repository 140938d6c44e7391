"""Find the basin's best schemes, show them on the map, and open one as a study of its own."""

from functools import partial
from pathlib import Path

import numpy as np
from nicegui import ui

from ....gis.grid import lengths
from ....models.arrays import Floats
from ....models.errors import InputError
from ...figures import typeset
from ...jobs.preview import TERRAIN_KEYS
from ...present.account.kinds import account_of
from ...present.account.sites import site_card
from ...results.result import Row
from ...store.runs import StoredRun
from ...study.keys import study_keys
from .. import parts
from ..fields import fields
from ..frame import Frame
from ..leaflet import WATERWAY, MapView
from ..session import OpenStudy, address_of
from ..terrain import terrain_table
from .results import downloads

MOST_SHOWN = 40
SEARCH_FILE = "sites.toml"
SEEDED = tuple(f"economics.{key}" for key in ("tariff_per_kwh", "currency", "price_year", "discount_rate"))
"""What a new search takes from the study."""
METRES_A_DEGREE = 111_200


class SitesPanel:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._study = frame, frame.study
        self._run: StoredRun | None = None
        self._sites: list[Row] = []
        self._are_on_map = True
        ui.button("Find sites", icon="search", on_click=self._ask).props("outline no-caps")
        self._dialog = ui.dialog()

    def _search_file(self) -> OpenStudy:
        """A search has a study of its own, since most of one dam's keys cannot hold for a whole basin."""
        study = self._study
        if study.is_search:
            return study
        return OpenStudy(study.workspace, study.folder.name_of(study.path.with_name(SEARCH_FILE)))

    def _ask(self) -> None:
        try:
            self._file = search = self._search_file()
            if search is not self._study:
                terrain = {f"sites.{key}": terrain_table(self._study).get(key) for key in TERRAIN_KEYS}
                search.save(terrain | ({} if search.keys else {key: self._study[key] for key in SEEDED}))
        except InputError as error:
            return self._frame.refuse(error)
        with self._dialog.clear(), ui.card().classes("w-[700px] !max-w-full"):
            parts.text("h2", "Find the basin's best sites")
            fields(search, "sites.runoff_mm", "economics.tariff_per_kwh")
            others = [key for key in study_keys() if key.startswith("sites.") and key != "sites.runoff_mm"]
            parts.folded("Gauges, protected areas and other limits", partial(fields, search, *others))
            parts.text("p", f"The search is saved as {search.path.name}.", "hint")
            with ui.row():
                ui.button("Search", on_click=self._search).props("no-caps")
                ui.button("Close", on_click=self._dialog.close).props("flat no-caps")
        self._dialog.open()
        return None

    def _search(self) -> None:
        if not self._file.refused:
            self._dialog.close()
            self._frame.start("sites", self._file.study)

    def show(self, view: MapView) -> None:
        self._view, self._run = view, self._search_file().latest("sites")
        if self._run is None:
            return
        document = self._run.document
        self._sites = [site for site in document["sites"] if site["chosen"]][:MOST_SHOWN] or document[
            "sites"
        ][:MOST_SHOWN]
        account = account_of(document)
        parts.opening(account)
        ui.checkbox(
            "Show these sites on the map", value=True, on_change=lambda event: self._draw(event.value)
        )
        with ui.row().classes("gap-1"):
            for site in self._sites:
                ui.button(f"Site {site['rank']}", on_click=partial(self._tell_of, site)).props(
                    "outline dense no-caps padding='2px 8px'"
                )
        downloads(self._frame, self._run)
        for part in account.sections:
            parts.folded(part.title, partial(parts.section, part))
        parts.keep_in_mind(account.other_warnings)
        self._draw(True)

    def _draw(self, is_shown: bool) -> None:
        self._are_on_map, sites = is_shown, self._sites if is_shown else []
        ends = [
            [(site["lon"], site["lat"]), (site["powerhouse_lon"], site["powerhouse_lat"])] for site in sites
        ]
        self._view.lines("sites", np.array(ends))
        self._view.marks(
            "sites",
            [(pair[0], str(int(site["rank"]))) for pair, site in zip(ends, sites, strict=True)],
            WATERWAY,
        )

    def open_near(self, point: Floats, within_m: float) -> bool:
        """Tell of the site at a click, if there is one."""
        if not (self._sites and self._are_on_map):
            return False
        degrees = np.array([(site["lon"], site["lat"]) for site in self._sites]) - point
        away_m = METRES_A_DEGREE * lengths(degrees * [np.cos(np.radians(point[1])), 1])
        if away_m.min() > within_m:
            return False
        self._tell_of(self._sites[int(away_m.argmin())])
        return True

    def _tell_of(self, site: Row) -> None:
        assert self._run is not None
        card = site_card(self._run.document, site)
        with self._dialog.clear(), ui.card().classes("w-[640px] !max-w-full"):
            parts.text("h2", typeset(card.title))
            parts.text("p", typeset(card.standing))
            parts.tiles(card.figures)
            parts.cautions(card.cautions)
            with ui.row():
                ui.button("Open this site", on_click=partial(self._open, site)).props("no-caps")
                ui.button("Close", on_click=self._dialog.close).props("flat no-caps")
        self._dialog.open()

    def _open(self, site: Row) -> None:
        """Its study is copied to a folder of its own, so that the next search leaves it alone."""
        assert self._run is not None
        folder, texts = self._study.folder, self._run.document["files"]
        try:
            home = folder.free_folder(self._study.path.parent, f"site-{int(site['rank'])}")
            home.mkdir()
            for name, text in texts.items():
                if name == site["study"] or not name.endswith(".toml"):
                    file = "study.toml" if name == site["study"] else Path(name).name
                    (home / file).write_text(text, encoding="utf-8")
        except (InputError, OSError) as error:
            return self._frame.refuse(error)
        return ui.navigate.to(address_of(folder, home / "study.toml", "map"))

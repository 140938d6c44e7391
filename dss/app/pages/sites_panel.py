"""Find the basin's best schemes, show them on the map, and open one as a study of its own."""

from functools import partial
from pathlib import Path

import numpy as np
from nicegui import ui

from ....gis.network import earth_centred_m
from ....models.arrays import Floats
from ....models.errors import InputError
from ...figures import power, typeset
from ...jobs.preview import TERRAIN_KEYS
from ...present.account.kinds import account_of
from ...present.account.sites import site_card
from ...results.result import Row
from ...store.runs import StoredRun
from ...study.keys import study_keys
from .. import parts
from ..fields import fields, problem
from ..frame import Frame, search_of
from ..leaflet import MapView
from ..session import address_of
from ..terrain import terrain_study, terrain_table
from .results import downloads, tell_if_stale

MOST_SHOWN = 40
SEEDED = tuple(f"economics.{key}" for key in ("tariff_per_kwh", "currency", "price_year", "discount_rate"))
"""What a new search takes from the study."""


class SitesPanel:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._study = frame, frame.study
        self._run: StoredRun | None = None
        self._sites: list[Row] = []
        self._are_on_map = False
        ui.button("Find sites", icon="search", on_click=self._ask).props("outline no-caps")
        self._dialog = ui.dialog().props('aria-label="Sites"')

    def _ask(self) -> None:
        try:
            self._file = search = search_of(self._study)
            if search is not self._study:
                terrain = {f"sites.{key}": terrain_table(self._study).get(key) for key in TERRAIN_KEYS}
                seeds = {"name": self._study.title} | {key: self._study[key] for key in SEEDED}
                search.save(terrain | ({} if search.keys else seeds))
        except InputError as error:
            return self._frame.refuse(error)
        with self._dialog.clear(), ui.card().classes("w-[700px] !max-w-full"):
            parts.text("h2", "Find the basin's best sites")
            parts.text(
                "p", "A search needs a tariff, and the basin's runoff. It does not use the dam's flow record."
            )
            fields(search, "sites.runoff_mm", "economics.tariff_per_kwh")
            others = [key for key in study_keys() if key.startswith("sites.") and key != "sites.runoff_mm"]
            parts.folded("Gauges, protected areas and other limits", partial(fields, search, *others))
            parts.text("p", f"The search is saved as {search.path.name}.", "hint")
            self._refusals = ui.column().classes("w-full empty:hidden")
            with ui.row():
                ui.button("Search", on_click=self._search).props("no-caps")
                ui.button("Close", on_click=self._dialog.close).props("flat no-caps")
        self._dialog.open()
        return None

    def _search(self) -> None:
        try:
            self._file.catch_up()
            self._file.study()
        except InputError as error:
            with self._refusals.clear():
                problem(self._file, error, asks=False)
            return
        if not self._file.refused:
            self._dialog.close()
            self._frame.start("sites", self._file.study)

    def show(self, view: MapView, beside: ui.column, below: ui.column) -> bool:
        """The last search's answer, if there has been one on this terrain."""
        search = search_of(self._study)
        self._view, self._run = view, search.latest("sites")
        terrain = terrain_study(self._study).to_dict()["site"]["dem"]
        if self._run is None or self._run.document["study"]["sites"]["dem"] != terrain:
            return False
        document = self._run.document
        chosen = [site for site in document["sites"] if site["chosen"]]
        self._sites = (chosen or document["sites"])[:MOST_SHOWN]
        account = account_of(document)
        with beside:
            tell_if_stale(search, self._run, "search again")
            parts.text("h2", typeset(f"{account.headline}."))
            parts.text("p", typeset(" ".join(account.sentences)))
            parts.serious_warnings(search, account.serious_warnings)
            with ui.element("div").classes("tiles"):
                for site in self._sites:
                    words = f"Site {site['rank']}: {power(site['installed_mw'])}, B/C {site['bc_ratio']:.2f}"
                    ui.button(words, on_click=partial(self._tell_of, site)).props("outline dense no-caps")
        with below:
            parts.tiles(account.key_figures)
            downloads(self._frame, self._run)
            for part in account.sections:
                parts.folded(part.title, partial(parts.section, part))
            parts.keep_in_mind(search, account.other_warnings)
        return True

    def draw(self, is_shown: bool) -> None:
        if is_shown == self._are_on_map:
            return
        self._are_on_map, sites = is_shown, self._sites if is_shown else []
        ends = [
            [(site["lon"], site["lat"]), (site["powerhouse_lon"], site["powerhouse_lat"])] for site in sites
        ]
        self._view.lines("sites", np.array(ends))
        self._view.marks(
            "sites",
            [(pair[0], str(int(site["rank"]))) for pair, site in zip(ends, sites, strict=True)],
        )

    def open_near(self, point: Floats, within_m: float) -> bool:
        """Tell of the site at a click, if there is one."""
        if not (self._sites and self._are_on_map):
            return False
        dams = np.array([(site["lon"], site["lat"]) for site in self._sites])
        away_m = np.linalg.norm(earth_centred_m(dams) - earth_centred_m(point[None]), axis=1)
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
            parts.serious_warnings(search_of(self._study), card.warnings)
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

"""The flow record as it reaches the dam, and the question of where it was gauged."""

from contextlib import suppress
from functools import partial

from nicegui import ui

from ....models.errors import InputError
from ...figures import figure, typeset
from ...jobs.flows import flows
from ...jobs.preview import SitePreview
from ...present.account.flows import runoff_sentences
from ...present.account.kinds import account_of
from ...present.charts.river import record
from ...results.result import Document
from .. import parts
from ..fields import fields, follow, problem
from ..frame import off_the_loop, waiting
from ..panel import Panel
from ..session import OpenStudy
from ..terrain import has_dam, preview_of

GAUGE = "inflow.gauge_catchment_km2"
RIVER_TABLES = ("inflow", "climate")


def has_river(study: OpenStudy) -> bool:
    return bool(study["inflow.file"] or study["inflow.rainfall"])


async def _flows(study: OpenStudy, preview: SitePreview | None) -> Document:
    if preview:
        work = partial(preview.river, study.study(*RIVER_TABLES))
    else:
        # Until there is a dam to move it to, the record is shown as it was gauged.
        is_unplaced = (
            study["inflow.file"] and study["inflow.catchment_km2"] is None and not study["site.curve"]
        )
        keys = {"inflow.catchment_km2": study[GAUGE]} if is_unplaced else {}
        work = partial(flows, study.study(*RIVER_TABLES, changes=keys))
    with waiting("Reading the record"):
        return (await off_the_loop(work)).to_dict()


async def show_river(study: OpenStudy) -> None:
    """In full: how the record was read, and its chart."""
    if not has_river(study):
        return
    preview = None
    if has_dam(study):
        # What is wrong with the dam is told on the map.
        with suppress(InputError):
            preview = await preview_of(study)
    document = await _flows(study, preview)
    account = account_of(document)
    parts.readings(document["inputs"], study.plain)
    parts.text("p", typeset(f"{account.headline}. {' '.join(account.sentences)}"))
    parts.serious_warnings(study, account.serious_warnings)
    parts.charts([record(document)])
    parts.keep_in_mind(study, account.other_warnings)


def ask_for_gauge(study: OpenStudy) -> None:
    """The field stays while the figures beside it are redrawn, so that typing is not cut short."""

    def show() -> None:
        box.visible = bool(study["inflow.file"])
        words.text = "The record is moved to the dam by the ratio of the two catchments."
        if study[GAUGE] is None:
            words.text = (
                "The record is taken, unchanged, as the flow at the dam. If it was gauged anywhere else, "
                "give the gauge's catchment."
            )

    with ui.column().classes("notice gauge") as box:
        words = parts.text("p", "")
        fields(study, GAUGE)
    follow(study, box, show)
    show()


def offer_old_catchment(study: OpenStudy, old_km2: float) -> None:
    """The record stood for the flow at the last dam, so that may be where it was gauged."""

    def take_it() -> None:
        try:
            study.save({GAUGE: round(old_km2, 2)})
        except InputError as error:
            problem(study, error, asks=False)

    if study["inflow.file"] and study[GAUGE] is None and study["inflow.catchment_km2"] is None:
        with ui.column().classes("gap-1") as box:
            ui.label(
                "The flow record has not been scaled to the new catchment. Was it gauged at the last site?"
            )
            words = typeset(f"Yes: the gauge drains {figure(old_km2)} km2")
            ui.button(words, on_click=take_it).props("outline no-caps")
        follow(study, box, lambda: box.set_visibility(study[GAUGE] is None))


def show_river_at(study: OpenStudy, preview: SitePreview) -> None:
    """In brief: the water that a run would take this dam to have."""

    async def draw() -> None:
        if not has_river(study):
            ui.link("There is no flow record yet. Drop one on the Files page.", study.address("files"))
            return
        of_catchment = preview.catchment_warnings(study.study(*RIVER_TABLES))
        document = await _flows(study, preview)
        account = account_of(document)
        parts.text(
            "p", typeset(f"{account.headline}. {' '.join(runoff_sentences(document))}"), "river font-medium"
        )
        parts.text("p", f"{account.subject}.", "hint")
        parts.serious_warnings(study, account.serious_warnings)
        parts.warnings(study, of_catchment)

    Panel(study, draw, lambda: [study[name] for name in RIVER_TABLES]).fill_soon()

"""Drop the terrain and the flow record, and see how each was read."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from nicegui import events, ui

from ....models.errors import InputError
from ...figures import figure
from ...jobs.preview import SitePreview
from ...present.account.kinds import account_of
from ...results.result import plain
from .. import parts, uploads
from ..fields import fields, problem, save_file
from ..frame import Frame, off_the_loop, waiting
from ..guard import MOST_UPLOAD_BYTES, MOST_UPLOAD_MB
from ..leaflet import data_address
from ..panel import Panel
from ..session import OpenStudy
from ..study_file import Changes
from ..terrain import terrain_of, terrain_table
from .river_panel import ask_for_gauge, show_river

RECORD_KEYS = (
    "file",
    "unit",
    "column",
    "sheet",
    "station",
    "date_order",
    "decimal",
    "negatives",
    "first",
    "last",
    "catchment_km2",
)


async def show(frame: Frame) -> None:
    study = frame.study
    with ui.element("div").classes("pair"):
        with ui.column():
            parts.text("h2", "1. Terrain")
            _drop_zone(
                study,
                "terrain",
                "Drop a DEM here, or its tiles, contours, or a level-area table",
                uploads.as_terrain,
            )
            terrain = Panel(
                study,
                partial(_terrain, study),
                lambda: (terrain_table(study), study["site.curve"] and study["site"]),
            )
            parts.folded(
                "Change how the terrain is read",
                lambda: fields(study, "site.dem", "site.crs", "site.z_unit", "site.curve"),
            )
        with ui.column():
            parts.text("h2", "2. The river's flow")
            _drop_zone(study, "record", "Drop a flow record here: CSV, Excel or NetCDF", uploads.as_record)
            river = Panel(study, partial(show_river, study), lambda: study["inflow"])
            ask_for_gauge(study)
            parts.folded(
                "Change how the record is read",
                lambda: fields(study, *(f"inflow.{key}" for key in RECORD_KEYS)),
            )
    parts.folded("Other files: land cover, costs, prices, rainfall", partial(_other_files, study))
    with ui.row().classes("items-center"):
        onward = "Next: see the pool" if study["site.curve"] else "Next: place the dam"
        ui.button(onward, on_click=lambda: ui.navigate.to(study.address("map"))).props("no-caps")
        parts.text(
            "p",
            f"Dropped files are copied beside the study, {study.folder.name_of(study.path)}. The limit is "
            f"{MOST_UPLOAD_MB} MB at a time.",
            "hint",
        )
    await ui.context.client.connected()
    await river.fill()
    await terrain.fill()


def _drop_zone(study: OpenStudy, name: str, label: str, keys_for: Callable[[Sequence[str]], Changes]) -> None:
    def refuse(error: object) -> None:
        with refusals.clear():
            problem(study, error, asks=False)

    async def take(event: events.MultiUploadEventArguments) -> None:
        refusals.clear()
        zone.reset()
        try:
            with TemporaryDirectory() as scratch:
                dropped = [Path(scratch, uploads.checked_name(file.name)) for file in event.files]
                keys_for([path.name for path in dropped])
                for file, path in zip(event.files, dropped, strict=True):
                    await file.save(path)
                names = await off_the_loop(partial(uploads.keep, study.folder, study.path, dropped))
            with refusals:
                save_file(study, changes := keys_for(names))
        except InputError as error:
            refuse(error)
        except OSError as error:
            refuse(f"The file cannot be kept in the folder: {error.strerror}.")
        else:
            if not changes:
                ui.notify(
                    f"Kept {', '.join(names)}. Choose it on the Inputs page.", close_button="OK", timeout=0
                )

    too_large = f"That is over {MOST_UPLOAD_MB} MB. Copy it into {study.path.parent}, and choose it below."
    zone = ui.upload(
        label=label,
        multiple=True,
        auto_upload=True,
        max_total_size=MOST_UPLOAD_BYTES,
        on_multi_upload=take,
        on_rejected=lambda: refuse(too_large),
    ).classes("drop")
    zone.props["data-drop"] = name
    with zone.add_slot("list"), ui.row().classes("justify-center p-2"):
        pick = ui.button("Choose files", icon="folder_open").props("outline no-caps")
        pick.props["aria-label"] = f"Choose files: {name}"
        pick.on("click", js_handler=f"() => getElement({zone.id}).$refs.qRef.pickFiles()")
    refusals = ui.column().classes("w-full empty:hidden")


def _other_files(study: OpenStudy) -> None:
    if not study["site.curve"]:
        _drop_zone(
            study, "land cover", "Drop land cover here: a raster of codes, or polygons", uploads.as_land_cover
        )
        fields(study, "site.landcover", "site.legend")
    parts.text("p", "Drop other files here, and then choose each on the Inputs page.")
    _drop_zone(study, "other", "Drop any other file that the study needs", lambda _: {})


async def _terrain(study: OpenStudy) -> None:
    if study["site.curve"]:
        preview = await off_the_loop(partial(SitePreview.of, study.study("site")))
        document = preview.at(*preview.site.default_heights_m).to_dict()
        account = account_of(document)
        parts.readings(document["inputs"], study.plain)
        parts.serious_warnings(study, account.serious_warnings)
        parts.charts(account.sections[0].charts[:1])
        parts.keep_in_mind(study, account.other_warnings)
    elif terrain_table(study):
        with waiting("Reading the terrain and finding its rivers"):
            view = await terrain_of(study)
        low_m, high_m = view.range_m
        parts.readings(plain(view.notes.readings), study.plain)
        parts.text(
            "p",
            f"Cells are about {figure(view.cell_m, digits=2)} m wide. The ground lies from {low_m:,.0f} to "
            f"{high_m:,.0f} m.",
        )
        parts.serious_warnings(study, view.notes.serious_warnings)
        parts.keep_in_mind(
            study, [each for each in view.notes.warnings if each not in view.notes.serious_warnings]
        )
        ui.image(data_address(view.picture)).props('alt="The shaded terrain" fit=contain').classes("h-56")

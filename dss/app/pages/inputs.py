"""The few inputs that matter, with all the rest folded away."""

from functools import partial
from itertools import groupby

from nicegui import ui

from ...study.keys import about_table, faults_of, study_keys
from .. import parts
from ..fields import fields
from ..frame import Frame
from ..session import OpenStudy

SHORT_FORM = {
    "Money": (
        "economics.tariff_per_kwh",
        "economics.currency",
        "economics.discount_rate",
        "costs.land_per_ha",
    ),
    "Water": ("inflow.gauge_catchment_km2", "reservoir.evaporation_mm", "reservoir.environmental_flow_m3s"),
    "Designs": ("design.heights_m", "design.installed_mw", "design.reliability", "design.objective"),
    "Land": ("site.landcover", "site.legend", "name"),
}


def show(frame: Frame) -> None:
    study = frame.study
    parts.text(
        "p",
        f"A blank takes its default. Each change is saved at once, in {study.folder.name_of(study.path)}.",
    )
    faults = ui.column().classes("w-full empty:hidden")
    study.listeners.append(partial(_show_faults, study, faults))
    _show_faults(study, faults)
    for title, keys in SHORT_FORM.items():
        parts.text("h2", title)
        fields(study, *(key for key in keys if not (study["site.curve"] and key.startswith("site."))))
    ui.button("Run the study", icon="play_arrow", on_click=frame.run_study).props("no-caps").classes(
        "self-start"
    )
    parts.text("h2", "All other inputs", "mt-4")
    with ui.column().classes("w-full gap-0"):
        for table, own in groupby(study_keys(), lambda key: key.partition(".")[0]):
            if table != "name":
                given = f" {len(study[table])} set." if isinstance(study[table], dict) else ""
                parts.folded(table, partial(fields, study, *own), about_table(table) + given)


def _show_faults(study: OpenStudy, box: ui.column) -> None:
    """Those of keys that are each valid, but that do not go together."""
    with box.clear():
        if faults := faults_of(study.keys, study.path.parent):
            with ui.column().classes("problem").props("role=alert"):
                parts.text("strong", "The study cannot be run yet")
                parts.bullets(study.plain(text) for text in faults.values())

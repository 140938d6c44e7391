"""The few inputs that matter, with all the rest folded away."""

from functools import partial
from itertools import groupby

from nicegui import ui

from ...study.keys import about_table, faults_of, keys_matching, study_keys
from .. import parts
from ..fields import KeyField, fields
from ..frame import Frame, is_appraisal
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
    "Land": ("site.landcover", "site.legend"),
    "The report": ("name",),
}
MOST_FOUND = 12


def show(frame: Frame) -> None:
    study = frame.study
    parts.text(
        "p",
        f"A blank takes its default. Each change is saved at once, in {study.folder.name_of(study.path)}.",
    )
    faults = ui.column().classes("w-full empty:hidden")
    study.listeners.append(partial(_show_faults, study, faults))
    _show_faults(study, faults)
    short_form = _short_form(study)
    for title, keys in short_form.items():
        parts.text("h2", title)
        fields(study, *keys)
    frame.run_button()
    parts.text("h2", "All other inputs", "mt-4")
    _finder(study)
    with ui.column().classes("w-full gap-0"):
        shown = {key for keys in short_form.values() for key in keys}
        if others := [key for key in _given(study) if key not in shown]:
            parts.folded("Also set in this study", partial(fields, study, *others), ", ".join(others))
        for table, own in groupby(study_keys(), lambda key: key.partition(".")[0]):
            if table != "name":
                given = f" {len(study[table])} set." if isinstance(study[table], dict) else ""
                parts.folded(table.capitalize(), partial(fields, study, *own), about_table(table) + given)


def _given(study: OpenStudy) -> list[str]:
    return [key for key in study_keys() if study[key] is not None]


def _short_form(study: OpenStudy) -> dict[str, list[str]]:
    if is_appraisal(study):
        return {"What this study sets": _given(study)}
    has_map = not study["site.curve"]
    return {title: list(keys) for title, keys in SHORT_FORM.items() if has_map or title != "Land"}


def _finder(study: OpenStudy) -> None:
    shown: list[KeyField] = []

    def find() -> None:
        for field in shown:
            field.forget()
        keys = keys_matching(words.value) if (words.value or "").strip() else None
        with found.clear():
            shown[:] = fields(study, *(keys or [])[:MOST_FOUND])
            if keys == []:
                parts.text("p", "No input has those words.").props("role=status")
            elif keys and len(keys) > MOST_FOUND:
                parts.text("p", f"{len(keys) - MOST_FOUND} more match. Add a word.", "hint")

    words = ui.input("Find an input", placeholder="such as tailwater, or flood.peak_m3s", on_change=find)
    words.props("outlined dense stack-label debounce=300 type=search").classes("w-96 max-w-full")
    found = ui.column().classes("w-full")


def _show_faults(study: OpenStudy, box: ui.column) -> None:
    """Those of keys that are each valid, but that do not go together."""
    with box.clear():
        if faults := faults_of(study.keys, study.path.parent):
            with ui.column().classes("problem").props("role=alert"):
                parts.text("strong", "The study cannot be run yet")
                parts.warnings(study, faults.values())

"""Edit a rule's monthly values, and compare it with the other rules on one dam."""

import calendar
from dataclasses import replace
from functools import partial

from nicegui import ui

from ....models.errors import InputError
from ...jobs.own_rule import rule_of_run
from ...present.account.kinds import account_of
from ...store.runs import StoredRun
from ...study.keys import faults_of
from ...study.operation import RuleSection
from .. import parts
from ..fields import TYPING_PAUSE_MS, offer_undo, problem
from ..frame import Frame
from ..study_file import changed
from ..typed import text_of, value_of
from .results import downloads, show_rest, tell_if_stale

OWN_RULE = "mine"
ROWS = {
    "weights": ("Shape of the targets", 1),
    "targets_mw": ("Targets (MW)", None),
    "rule_curve": ("Rule curve", 1),
    "flood_limit": ("Flood limit", 1),
    "minimum": ("Minimum", 0),
    "hedge_below": ("Ration below", 0),
}
"""Each with the share that changes nothing, which a new row starts from."""
TARGETS = ("weights", "targets_mw")
CURVE_UNITS = {"share": "share of the active storage, from 0 to 1", "level_m": "level in m"}


def show(frame: Frame) -> None:
    study, last = frame.study, frame.study.latest("run")
    best = (last.document["best"] if last else None) or {}
    compared = study.latest("compare")
    design = compared.document["design"] if compared and (not last or compared.id > last.id) else best
    parts.text("h2", "Your own operating rule")
    editors = ui.column().classes("w-full")
    RuleEditors(frame, editors, last)
    parts.text("h2", "Compare it with the others, on one dam")
    with ui.row().classes("items-center"):
        given = {
            name: ui.number(label, value=design.get(name), min=0).props("outlined dense stack-label")
            for name, label in (
                ("height_m", "Dam height (m)"),
                ("ratio", "Seasonal ratio"),
                ("installed_mw", "Capacity (MW)"),
            )
        }
        for field in given.values():
            field.value = None if field.value is None else float(f"{field.value:.4g}")

        def compare() -> None:
            if not given["height_m"].value:
                given["height_m"].error = "Give a height."
            else:
                frame.start(
                    "compare",
                    study.study,
                    {name: field.value for name, field in given.items() if field.value},
                )

        ui.button("Compare the rules", on_click=compare).props("no-caps")
    parts.text("p", "A blank ratio or capacity is that of the best design at this height.", "hint")
    if compared:
        account = account_of(compared.document)
        parts.text("h2", account.subject, "mt-4")
        tell_if_stale(study, compared, "compare again")
        parts.serious_warnings(study, account.serious_warnings)
        for part in account.sections[0].tables[:2]:
            parts.table(part)
        downloads(frame, compared)
        show_rest(
            study,
            replace(account, sections=[replace(account.sections[0], tables=account.sections[0].tables[2:])]),
        )


class RuleEditors:
    def __init__(self, frame: Frame, box: ui.column, last: StoredRun | None) -> None:
        self._frame, self._study, self._box, self._last = frame, frame.study, box, last
        self._draw()
        self._study.listeners.append(self._follow)

    def _rules(self) -> dict[str, dict[str, object]]:
        rules = self._study["operation.rules"]
        return rules if isinstance(rules, dict) else {}

    def _follow(self) -> None:
        if self._rules() != self._shown:
            self._draw()

    def _draw(self) -> None:
        self._shown = self._rules()
        self._study.refused -= {key for key in self._study.refused if key.startswith("operation.rules.")}
        with self._box.clear():
            for name, rule in self._shown.items():
                if "." in name:
                    parts.text("p", f"The rule {name} has a dot in its name, so edit it in the study file.")
                else:
                    self._editor(name, rule)
            if not self._shown:
                self._starts()

    def _starts(self) -> None:
        parts.text(
            "p",
            "A rule is a few rows of twelve monthly values. A new one keeps the pool full and makes even "
            "power.",
        )
        starts: dict[str, object] = {
            "Write a rule": {"weights": [1] * 12, "curve_unit": "share", "rule_curve": [1] * 12}
        }
        if self._last and (rule := rule_of_run(self._last.document)):
            height_m = self._last.document["best"]["height_m"]
            starts[f"Start from the operator's table of the last run ({height_m:g} m)"] = rule
        with ui.row():
            for words, start in starts.items():
                write = partial(self._frame.save, {f"operation.rules.{OWN_RULE}": start})
                ui.button(words, on_click=write).props("outline no-caps")

    def _delete(self, name: str) -> None:
        keys = [f"operation.rules.{name}", *["operation.rule"] * (self._study["operation.rule"] == name)]
        before = {key: self._study[key] for key in keys}
        self._frame.save(dict.fromkeys(keys))
        with self._box:
            offer_undo(self._study, f"The rule {name} was deleted.", before)

    def _editor(self, name: str, rule: dict[str, object]) -> None:
        table, unit = f"operation.rules.{name}", str(rule.get("curve_unit", "share"))
        with ui.row().classes("items-center"):
            parts.text("h3", f"The rule named {name}")
            ui.button("Delete this rule", on_click=partial(self._delete, name)).props("flat dense no-caps")
        if unit == "level_m" or "targets_mw" in rule:
            parts.text("p", "Levels and targets in MW are used as given, so they suit one dam only.", "hint")
        for key, (label, _) in ROWS.items():
            if isinstance(values := rule.get(key), list):
                about = RuleSection.model_fields[key].description or ""
                with ui.row().classes("items-center gap-2"):
                    parts.text("strong", label if key in TARGETS else f"{label} ({CURVE_UNITS.get(unit)})")
                    parts.text("p", about, "hint")
                    remove = ui.button("Remove", on_click=partial(self._frame.save, {f"{table}.{key}": None}))
                    remove.visible = len(rule.keys() - {"curve_unit"}) > 1
                    remove.props("flat dense no-caps").props["aria-label"] = f"Remove {label}"
                self._months(table, key, label, values)
        with ui.row().classes("items-center gap-2"):
            for key, (label, neutral) in ROWS.items():
                has_targets = any(each in rule for each in (*TARGETS, "seasons"))
                if key in rule or neutral is None or (has_targets if key in TARGETS else unit != "share"):
                    continue
                keys = {f"{table}.{key}": [neutral] * 12} | (
                    {} if key in TARGETS else {f"{table}.curve_unit": unit}
                )
                ui.button(f"Add: {label}", on_click=partial(self._frame.save, keys)).props(
                    "outline dense no-caps padding='2px 8px'"
                )
            is_used = self._study["operation.rule"] == name
            ui.checkbox(
                "Run the study by this rule",
                value=is_used,
                on_change=lambda event: self._frame.save({"operation.rule": name if event.value else None}),
            )

    def _months(self, table: str, key: str, label: str, values: list[object]) -> None:
        def save() -> None:
            faults.clear()
            self._study.refused.discard(f"{table}.{key}")
            try:
                row = [value_of(None, cell.value) for cell in cells]
                if not all(isinstance(value, int | float) for value in row):
                    raise InputError(f"{label} needs a number for every month.")
                changes = {f"{table}.{key}": row}
                keys = changed(self._study.keys, changes)
                if fault := faults_of(keys, self._study.path.parent).get(table):
                    raise InputError(fault)
                self._shown = keys["operation"]["rules"]
                self._study.save(changes)
            except InputError as error:
                self._shown = self._rules()
                self._study.refused.add(f"{table}.{key}")
                with faults:
                    problem(self._study, f"Not saved. {error}", asks=False)

        with ui.element("div").classes("months"):
            cells = [
                ui.input(month, value=text_of(value), on_change=save)
                for month, value in zip(calendar.month_abbr[1:], values, strict=False)
            ]
        for cell, month in zip(cells, calendar.month_name[1:], strict=False):
            cell.props(f"outlined dense stack-label inputmode=decimal debounce={TYPING_PAUSE_MS}").props[
                "aria-label"
            ] = f"{label}, {month}"
        faults = ui.column().classes("w-full empty:hidden")

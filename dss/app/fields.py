"""The fields of a form. Each shows one key of the study, and saves it as soon as it is changed."""

from collections.abc import Callable, Sequence
from typing import Any

from nicegui import ui

from ...models.errors import InputError
from ..figures import typeset, typeset_unit
from ..readers.questions import question_in
from ..study.keys import StudyKey, keys_named, look_up, study_keys
from .session import OpenStudy
from .study_file import Changes
from .typed import text_of, value_of

TYPING_PAUSE_MS, UNTIL_ENTER_MS = 700, 3_600_000
WORDS = {True: "yes", False: "no"}
BUILT_IN = {"site.legend": ("worldcover", "nlcd"), "sites.legend": ("worldcover", "nlcd")}


def follow(study: OpenStudy, element: ui.element, show: Callable[[], object]) -> None:
    """Call `show` whenever the study's keys change, for as long as the element is on the page."""

    def listen() -> None:
        if not element.is_deleted:
            show()
        elif listen in study.listeners:
            study.listeners.remove(listen)

    study.listeners.append(listen)


def _label(key: StudyKey) -> str:
    return f"{key.label} ({typeset_unit(key.unit)})" if key.unit else key.label


def _word(value: object) -> str:
    return WORDS[value] if isinstance(value, bool) else text_of(value)


class KeyField:
    def __init__(self, study: OpenStudy, key: str, offered: Sequence[str] = ()) -> None:
        """`offered` are choices that a file's reader has named. Other text may be typed too."""
        self.study, self.key = study, study_keys()[key]
        self._saved, self._is_showing = study[key], False
        files = study.folder.files_beside(study.path) if self.key.is_file else []
        offered = (*offered, *BUILT_IN.get(key, ()))
        self._choices = {_word(choice): choice for choice in (*self.key.choices, *offered, *files)}
        with ui.column().classes("field") as self.box:
            self.control = self._control().without_auto_validation()
            self.control.props("outlined dense stack-label hide-bottom-space").classes("w-full")
            self.control.props["data-key"] = key
            default = "" if self.key.default is None else f" Default: {_word(self.key.default)}."
            example = self.key.example and f" For example: {self.key.example}"
            with ui.element("p").classes("hint"):
                ui.label(f"{typeset(self.key.about)}{default}{example} ").classes("inline")
                ui.label(key).classes("inline key")
        self.control.on_value_change(self._save)
        follow(study, self.control, self._show)

    def _control(self) -> Any:
        label, text = _label(self.key), _word(self._saved)
        if not self._choices and not self.key.is_file:
            field = ui.input(label, value=text, placeholder=_word(self.key.default))
            return field.props(f"debounce={TYPING_PAUSE_MS}")
        is_open = not self.key.choices
        return ui.select(
            self._options(text),
            label=label,
            value=text or None,
            clearable=True,
            new_value_mode="add-unique" if is_open else None,
        )

    def _options(self, text: str) -> list[str]:
        return list(dict.fromkeys(filter(None, [*self._choices, text])))

    def _save(self) -> None:
        if self._is_showing:
            return
        text = self.control.value or ""
        try:
            value = self._choices[text] if text in self._choices else value_of(self.key, text)
            before, self._saved = self._saved, value
            try:
                tell_of_removed(self.study.save({self.key.key: value}))
            except InputError:
                self._saved = before
                raise
        except InputError as error:
            self._show()
            self._mark(f"Not saved. {self.study.plain(error)}")
        else:
            self._mark(None)

    def _mark(self, refusal: str | None) -> None:
        (self.study.refused.add if refusal else self.study.refused.discard)(self.key.key)
        if not self.control.is_deleted:
            self.control.error = refusal

    def wait_for_enter(self) -> None:
        """For a field that goes once it is answered: a pause in typing 420 must not save 4."""
        if isinstance(self.control, ui.input):
            self.control.props(f"debounce={UNTIL_ENTER_MS}").props["placeholder"] = "Type it, and press Enter"

    def forget(self) -> None:
        """Text that was refused holds up no run once its field has gone."""
        self._mark(None)

    def _show(self) -> None:
        """Text that is being typed is left alone, unless the key itself was changed elsewhere."""
        if self.study[self.key.key] != self._saved:
            self._saved, self._is_showing = self.study[self.key.key], True
            text = _word(self._saved)
            if isinstance(self.control, ui.select):
                self.control.set_options(self._options(text), value=text or None)
            else:
                self.control.value = text
            self._is_showing = False
            self._mark(None)


def _removed(keys: Sequence[str]) -> str:
    labels = ", ".join(study_keys()[key].label if key in study_keys() else key for key in keys)
    return f"These belonged to the file before, and were removed: {labels}."


def tell_of_removed(keys: Sequence[str]) -> None:
    if keys:
        ui.notify(_removed(keys), close_button="OK", timeout=0)


def offer_undo(study: OpenStudy, words: str, before: Changes) -> ui.column:
    """Say what was done, with a button that puts back the keys as they were `before`."""

    def undo() -> None:
        try:
            study.save(before)
        except InputError as error:
            with notice.clear():
                problem(study, error, asks=False)
        else:
            notice.visible = False

    notice = ui.column().classes("notice").props("role=status")
    with notice, ui.row(wrap=False).classes("items-center justify-between w-full"):
        ui.label(words)
        ui.button("Undo", on_click=undo).props("outline no-caps dense padding='2px 12px'").classes("shrink-0")
    return notice


def save_file(study: OpenStudy, changes: Changes) -> None:
    """A file dropped in the wrong place can displace much, so that can be undone."""
    keys = study.keys
    gone = study.save(changes)
    if gone:
        offer_undo(study, _removed(gone), {key: look_up(keys, key) for key in (*changes, *gone)})


def fields(study: OpenStudy, *keys: str) -> list[KeyField]:
    with ui.element("div").classes("fields"):
        return [KeyField(study, key) for key in keys]


def ask_for(study: OpenStudy, key: str) -> None:
    """Open one key's field over the page. It outlives the sentence that named it, which may be redrawn."""
    with ui.context.client.content, ui.dialog(value=True) as dialog, ui.card().classes("w-[480px]"):
        dialog.props["aria-label"] = study_keys()[key].label
        field = KeyField(study, key)
        field.box.classes("w-full")
        field.control.props("autofocus")
        ui.button("Done", on_click=dialog.close).props("no-caps")
    dialog.on("hide", field.forget).on("hide", dialog.delete)


def problem(study: OpenStudy, error: object, *, asks: bool = True) -> None:
    """A refusal, and under it the fields that it names, with any choices that it offers."""
    message = study.plain(error)
    with ui.column().classes("problem").props("role=alert"):
        with ui.row(wrap=False).classes("items-start"):
            ui.icon("error_outline", size="sm")
            ui.label(typeset(message)).classes("whitespace-pre-line")
        question = question_in(message)
        named = [] if question.choices else [key for _, key in keys_named(message) if key]
        keys = [key for key in dict.fromkeys([*question.keys, *named]) if key in study_keys()]
        if keys and asks and not study.is_cascade:
            with ui.element("div").classes("fields"):
                for key in keys:
                    KeyField(study, key, question.choices.get(key, ())).wait_for_enter()

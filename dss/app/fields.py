"""The fields of a form. Each shows one key of the study, and saves it as soon as it is changed."""

from collections.abc import Sequence
from typing import Any

from nicegui import ui

from ...models.errors import InputError
from ..figures import typeset, typeset_unit
from ..readers.questions import question_in
from ..study.keys import StudyKey, study_keys
from .session import OpenStudy
from .typed import text_of, value_of

TYPING_PAUSE_MS = 700
WORDS = {True: "yes", False: "no"}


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
        self._choices = {_word(choice): choice for choice in (*self.key.choices, *offered, *files)}
        with ui.column().classes("field") as self.box:
            self.control = self._control().without_auto_validation()
            self.control.props("outlined dense stack-label hide-bottom-space").classes("w-full")
            self.control.props["data-key"] = key
            default = "" if self.key.default is None else f" Default: {_word(self.key.default)}."
            with ui.element("p").classes("hint"):
                ui.label(typeset(self.key.about) + default + " ").classes("inline")
                ui.label(key).classes("inline key")
        self.control.on_value_change(self._save)
        study.listeners.append(self._show)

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

    def _show(self) -> None:
        """Text that is being typed is left alone, unless the key itself was changed elsewhere."""
        if self.control.is_deleted:
            self.study.listeners.remove(self._show)
        elif self.study[self.key.key] != self._saved:
            self._saved, self._is_showing = self.study[self.key.key], True
            text = _word(self._saved)
            if isinstance(self.control, ui.select):
                self.control.set_options(self._options(text), value=text or None)
            else:
                self.control.value = text
            self._is_showing = False
            self._mark(None)


def tell_of_removed(keys: Sequence[str]) -> None:
    if keys:
        ui.notify(
            f"These belonged to the file before, and were removed: {', '.join(keys)}.",
            close_button="OK",
            timeout=0,
        )


def fields(study: OpenStudy, *keys: str) -> None:
    with ui.element("div").classes("fields"):
        for key in keys:
            KeyField(study, key)


def problem(study: OpenStudy, error: object, *, asks: bool = True) -> None:
    """A refusal, and under it the fields that it names, with any choices that it offers."""
    message = study.plain(error)
    with ui.column().classes("problem").props("role=alert"):
        with ui.row(wrap=False).classes("items-start"):
            ui.icon("error_outline", size="sm")
            ui.label(typeset(message)).classes("whitespace-pre-line")
        question = question_in(message)
        keys = [key for key in question.keys if key in study_keys()] if asks and not study.is_cascade else []
        if keys:
            with ui.element("div").classes("fields"):
                for key in keys:
                    KeyField(study, key, question.choices.get(key, ()))

"""A run's verdict, then its designs, then all the rest."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from nicegui import ui

from ....models.errors import InputError
from ...present.account.kinds import account_of
from ...present.account.parts import Account
from ...present.files import write_files
from ...store.runs import StoredRun
from .. import parts
from ..fields import follow, problem
from ..frame import Frame, off_the_loop
from ..session import OpenStudy
from ..since_run import has_changed

DOWNLOADS = {"report.html": "Download the report", "results.xlsx": "Download the workbook"}
FIRST_SECTIONS = ("designs", "proposals")


def show(frame: Frame, run_id: int | None) -> None:
    study = frame.study
    run = study.store.load(run_id) if run_id and study.store else study.latest("run", "cascade", "appraise")
    if run is None:
        parts.text("p", "This study has not been run yet.")
        if study.is_cascade:
            parts.text("p", f"A cascade's plants are set in its file, {study.path.name}, and not on a form.")
        frame.run_button()
        return
    account = account_of(run.document)
    tell_if_stale(study, run, "press Run")
    if run.kind == "run" and not run.document["best"]:
        # Where no design is feasible, the findings say why, which is the first thing to know.
        account = replace(account, sentences=account.findings, findings=[])
    parts.opening(study, account)
    downloads(frame, run)
    weighty = []
    if account.summary:
        weighty = [each for each in account.summary.warnings if each in account.other_warnings]
        with ui.element("div").classes("pair"):
            if account.summary.table:
                parts.table(account.summary.table)
            with ui.column().classes("gap-1"):
                parts.keep_in_mind(study, weighty, "What could change the verdict")
    others = [each for each in account.other_warnings if each not in weighty]
    show_rest(study, replace(account, other_warnings=others))


def show_rest(study: OpenStudy, account: Account) -> None:
    is_alone = len(account.sections) == 1
    for part in account.sections:
        if part.name in FIRST_SECTIONS or is_alone:
            parts.text("h2", part.title)
            parts.section(part)
    with ui.element("div").classes("pair"):
        if account.findings:
            with ui.column().classes("gap-1"):
                parts.keep_in_mind(study, account.findings, "In plain words")
        with ui.column().classes("gap-1"):
            parts.keep_in_mind(study, account.other_warnings)
    with ui.column().classes("w-full gap-0"):
        for part in account.sections:
            if part.name not in FIRST_SECTIONS and not is_alone:
                parts.folded(part.title, partial(parts.section, part))


def tell_if_stale(study: OpenStudy, run: StoredRun, remedy: str) -> None:
    def show_it() -> None:
        notice.visible = has_changed(study, run)

    words = (
        f"This is run {run.id}. The study or its files have changed since: {remedy} to bring it up to date."
    )
    notice = parts.text("p", words, "notice stale").props("role=status")
    follow(study, notice, show_it)
    show_it()


def _file_of(run: StoredRun, name: str) -> bytes:
    """Made again from the store, since the folder holds only the latest run's."""
    with TemporaryDirectory() as scratch:
        write_files(run.document, run.layers, scratch, {})
        return Path(scratch, name).read_bytes()


def downloads(frame: Frame, run: StoredRun) -> None:
    async def send(name: str, button: ui.button) -> None:
        button.props("loading")
        try:
            ui.download.content(await off_the_loop(partial(_file_of, run, name)), f"run-{run.id}-{name}")
        except InputError as error:
            with row:
                problem(frame.study, error, asks=False)
        finally:
            button.props(remove="loading")

    with ui.row() as row:
        for name, label in DOWNLOADS.items():
            button = ui.button(label, icon="download").props("outline no-caps")
            button.on_click(partial(send, name, button))

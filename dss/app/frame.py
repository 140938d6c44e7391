"""What every page of a study has: its name, the way to the other pages, and the run in hand."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from typing import TypeVar

from nicegui import run, ui

from ...models.errors import InputError
from ..study.study import Study
from .background import BackgroundJob
from .fields import problem
from .parts import text
from .session import OpenStudy
from .study_file import Changes

Answer = TypeVar("Answer")

PAGES = {
    "files": "Files",
    "map": "Map",
    "inputs": "Inputs",
    "results": "Results",
    "rules": "Rules",
    "runs": "Earlier runs",
}
FOR_A_CASCADE = ("results", "runs")
FOR_AN_APPRAISAL = ("inputs", "results", "runs")
FOR_A_SEARCH = ("map", "runs")
SEARCH_FILE = "sites.toml"
PAGE_OF_JOB = {
    "run": "results",
    "cascade": "results",
    "appraise": "results",
    "compare": "rules",
    "sites": "map",
}
GLANCE_S = 0.4


def style() -> None:
    ui.colors(primary="#0b5394", negative="#a32000")
    ui.add_css(files(__package__).joinpath("app.css").read_text(encoding="utf-8"))


@contextmanager
def waiting(words: str) -> Iterator[None]:
    with ui.row().classes("items-center").props("role=status") as row:
        ui.spinner()
        ui.label(words)
    try:
        yield
    finally:
        if not row.is_deleted:
            row.delete()


async def off_the_loop(work: Callable[[], Answer]) -> Answer:
    """On a thread, so that other pages go on answering."""
    answer = await run.io_bound(lambda: (work(),))
    if answer is None:
        raise InputError("The app is closing.")
    return answer[0]


def is_appraisal(study: OpenStudy) -> bool:
    """Of a plant that is given, with no site to design."""
    has_plant = any(study[f"economics.{key}"] for key in ("plant", "cash_flows", "portfolio"))
    return has_plant and not study["site"]


def pages_of(study: OpenStudy) -> Sequence[str]:
    if study.is_cascade:
        return FOR_A_CASCADE
    if study.is_search:
        return FOR_A_SEARCH
    return FOR_AN_APPRAISAL if is_appraisal(study) else list(PAGES)


def search_of(study: OpenStudy) -> OpenStudy:
    """A search has a study of its own, since most of one dam's keys cannot hold for a whole basin."""
    if study.is_search:
        return study
    return OpenStudy(study.workspace, study.folder.name_of(study.path.with_name(SEARCH_FILE)))


class Frame:
    def __init__(self, study: OpenStudy, page: str) -> None:
        self.study, self._page = study, page
        self._followed = study.job if study.job and study.job.is_running else None
        self._is_own = False
        ui.page_title(f"{PAGES[page]}: {study.title} - Headpond")
        with ui.header().classes("bar"):
            ui.link("Headpond", "/?all=1").classes("home")
            text("h1", study.title)
            with ui.element("nav").props('aria-label="Pages"'):
                for name in pages_of(study):
                    link = ui.link(PAGES[name], study.address(name))
                    if name == page:
                        link.props('aria-current="page"')
            self._run = ui.button("Run", icon="play_arrow", on_click=self.run_study).props(
                "color=white text-color=primary no-caps"
            )
            with ui.row().classes("progress") as self._progress:
                ui.spinner(color="white")
                self._step = ui.label().props("role=status")
                self._clock = ui.label()
                self._cancel = ui.button("Cancel", on_click=self._cancel_job).props(
                    "outline color=white no-caps dense padding='2px 12px'"
                )
        self._notices = ui.column().classes("w-full empty:hidden")
        self._is_unreadable = False
        self._show_job()
        if self._followed is None and study.job and study.job.error and page == PAGE_OF_JOB[study.job.kind]:
            self._tell_of(study.job)
        ui.timer(GLANCE_S, self._glance)

    def refuse(self, error: object, kind: str = "run") -> None:
        """The keys that a search is refused for are those of its own study."""
        with self._notices.clear():
            problem(search_of(self.study) if kind == "sites" else self.study, error)
        ui.run_javascript("window.scrollTo(0, 0)")

    def save(self, changes: Changes) -> None:
        """A refusal is shown at the top of the page."""
        try:
            self.study.save(changes)
        except InputError as error:
            self.refuse(error)

    def run_button(self) -> None:
        button = ui.button("Run the study", icon="play_arrow", on_click=self.run_study)
        button.props("no-caps").classes("self-start")

    def start(
        self, kind: str, study: Callable[[], Study], options: Mapping[str, float] | None = None
    ) -> None:
        self._notices.clear()
        try:
            self.study.catch_up()
            self._followed, self._is_own = self.study.start(kind, study(), options), True
        except InputError as error:
            self.refuse(error, kind)
        self._show_job()

    def run_study(self) -> None:
        if self.study.is_cascade:
            self.start("cascade", self.study.study)
        elif self.study.is_search:
            self.start("sites", self.study.study)
        elif missing := self._first_missing():
            with self._notices.clear(), ui.row().classes("problem items-center").props("role=alert"):
                ui.label(missing[0])
                ui.link(f"Go to {PAGES[missing[1]]}", self.study.address(missing[1]))
        else:
            self.start("run" if self.study["site"] else "appraise", self.study.study)

    def _first_missing(self) -> tuple[str, str] | None:
        study = self.study
        if is_appraisal(study):
            return None
        if not (study["site.dem"] or study["sites.dem"] or study["site.curve"]):
            return "A run needs terrain, or a table of levels and areas.", "files"
        if not (study["site.curve"] or study["site.dam"] or study["site.axis"]):
            return "A run needs a dam. Click a river to place it.", "map"
        if not (study["inflow.file"] or study["inflow.rainfall"]):
            return "A run needs the river's flow record.", "files"
        return None

    def _cancel_job(self) -> None:
        if self.study.job:
            self.study.job.cancel()

    def _show_job(self) -> None:
        job = self._followed
        self._progress.visible = job is not None
        self._run.enabled = job is None
        if job:
            self._step.text, self._clock.text = job.step, f"{time.monotonic() - job.started_s:.0f} s"
            self._cancel.enabled = not job.is_saving

    def _glance(self) -> None:
        """Follow changes to the file, and the job, whichever page or program made them."""
        try:
            stamp = self.study.stamp
            self.study.catch_up()
            if self._is_unreadable and self.study.stamp != stamp:
                self._is_unreadable = False
                self._notices.clear()
        except InputError as error:
            self._is_unreadable = True
            self.refuse(error)
        job = self.study.job
        if job and job.is_running and job is not self._followed:
            self._followed, self._is_own = job, False
        if self._followed and not self._followed.is_running:
            ended, self._followed = self._followed, None
            self._tell_of(ended)
        self._show_job()

    def _tell_of(self, job: BackgroundJob) -> None:
        page = PAGE_OF_JOB[job.kind]
        if job.error:
            self.refuse(job.error, job.kind)
        elif job.run_id is not None and (self._is_own or page == self._page):
            if job.kind == "sites":
                self.study.workspace.views.pop((self.study.path, "map"), None)
                self.study.workspace.views[self.study.path, "side"] = "sites"
            ui.navigate.to(self.study.address(page))
        else:
            with self._notices.clear(), ui.row().classes("notice").props("role=status"):
                ui.label(
                    "The run was cancelled, and nothing was saved."
                    if job.run_id is None
                    else "The run has finished."
                )
                if job.run_id is not None:
                    ui.link("See it", self.study.address(page))

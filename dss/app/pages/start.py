"""The first page: a new study, one that is in the folder, or an example."""

from functools import partial
from pathlib import Path
from typing import Annotated

from fastapi import Query
from nicegui import ui
from starlette.responses import RedirectResponse

from ....models.errors import InputError
from ...examples import descriptions, write_example
from ..frame import off_the_loop, pages_of, style
from ..parts import text
from ..session import OpenStudy, Workspace, address_of

WITH_A_MAP = ("mountains", "jacksboro")


def add_page(workspace: Workspace) -> None:
    folder = workspace.folder

    def new_study() -> None:
        home = (
            folder.root
            if not (folder.root / "study.toml").exists()
            else folder.free_folder(folder.root, "study")
        )
        home.mkdir(exist_ok=True)
        ui.navigate.to(address_of(folder, home / "study.toml", "files"))

    async def open_example(name: str) -> None:
        try:
            path = await off_the_loop(partial(write_example, name, folder.free_folder(folder.root, name)))
        except InputError as error:
            ui.notify(str(error), type="negative", close_button="OK", timeout=0)
        else:
            ui.navigate.to(first_page(path))

    def first_page(path: Path) -> str:
        try:
            study = OpenStudy(workspace, folder.name_of(path))
        except InputError:
            return address_of(folder, path, "files")
        return study.address("map" if study["site.dem"] and study["site.dam"] else pages_of(study)[0])

    @ui.page("/")
    def page(shows_all: Annotated[bool, Query(alias="all")] = False) -> RedirectResponse | None:
        studies = folder.studies()
        if len(studies) == 1 and not shows_all:
            return RedirectResponse(first_page(studies[0]))
        style()
        with ui.header().classes("bar"):
            text("h1", "Headpond", "home")
        text("h2", "Where should a dam stand, how high, and is it worth building?", "headline")
        text("p", "You need terrain (a DEM) and a record of the river's flow. Nothing leaves this computer.")
        ui.button("Start from my own files", icon="upload_file", on_click=new_study).props("no-caps").classes(
            "self-start"
        )
        with ui.element("div").classes("pair"):
            with ui.column():
                text("h2", "Or try an example")
                for name, about in sorted(descriptions().items(), key=lambda item: item[0] not in WITH_A_MAP):
                    with ui.row(wrap=False).classes("items-center"):
                        button = ui.button(name, on_click=partial(open_example, name))
                        button.props("outline no-caps").classes("w-36 shrink-0")
                        ui.label(about.split(": run it")[0])
            with ui.column():
                text("h2", "Studies in this folder")
                text("p", str(folder.root), "hint")
                for study in studies:
                    ui.link(folder.name_of(study), first_page(study))
                if not studies:
                    ui.label("There are none yet.")
        return None

"""Serve the app on this machine alone."""

import inspect
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from ...models.errors import InputError
from .folder import AppFolder
from .frame import FOR_A_CASCADE, Frame, style
from .guard import Guard
from .pages import files, history, inputs, map_page, results, rules, start
from .parts import text
from .scratch import clear_scratch, scratch_in
from .session import OpenStudy, Workspace

HOST = "127.0.0.1"
RECONNECT_S = 30.0
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M0 5h9v10H0z" fill="#2a6fb5"/>'
    '<path d="M8 2h3l5 13H8z" fill="#1b2733"/></svg>'
)
PAGES: dict[str, Callable[..., object]] = {
    "files": files.show,
    "map": map_page.show,
    "inputs": inputs.show,
    "results": results.show,
    "rules": rules.show,
    "runs": history.show,
}


def _add_page(workspace: Workspace, name: str) -> None:
    @ui.page(f"/{name}", response_timeout=60)
    async def page(study: str = "study.toml", run: int | None = None) -> None:
        style()
        try:
            opened = OpenStudy(workspace, study)
            if opened.is_cascade and name not in FOR_A_CASCADE:
                return ui.navigate.to(opened.address("results"))
            frame = Frame(opened, name)
            shown = PAGES[name](frame, run) if name == "results" else PAGES[name](frame)
            if inspect.isawaitable(shown):
                await shown
        except InputError as error:
            text("p", str(error), "problem whitespace-pre-line").props("role=alert")
            ui.link("Back to the studies", "/?all=1")
        return None


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Leave out --port."
        ) from None


def serve(folder: Path, port: int = 0, *, opens_browser: bool = True) -> None:
    """Until Ctrl-C or SIGTERM, which also stop any run that is not already being saved."""
    if folder.is_file():
        raise InputError(f"{folder} is a file. Give its folder: the app lists the studies there.")
    # Uvicorn raises the signal again once it has stopped, and by default that would skip the tidying.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _listening(port) as listener, ExitStack() as ending:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            ending.enter_context(scratch_in(folder.absolute()))
        except OSError as error:
            raise InputError(
                f"The app cannot write in {folder}: {error.strerror}. Choose another folder."
            ) from None
        clear_scratch(folder)
        workspace = Workspace(AppFolder(folder))
        ending.callback(workspace.stop_jobs)
        site = _site(workspace, listener.getsockname()[1], opens_browser)
        config = uvicorn.Config(site, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=2)
        uvicorn.Server(config).run([listener])


def _site(workspace: Workspace, port: int, opens_browser: bool) -> Guard:
    token = secrets.token_urlsafe(24)
    address = f"http://{HOST}:{port}/?token={token}"

    def announce() -> None:
        print(
            f"Headpond is at {address}\nIts folder is {workspace.folder.root}. Ctrl-C stops it.", flush=True
        )
        if opens_browser:
            # Opening some browsers blocks until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    for name in PAGES:
        _add_page(workspace, name)
    start.add_page(workspace)
    app.on_startup(announce)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="Headpond",
        favicon=ICON,
        language="en-GB",
        reconnect_timeout=RECONNECT_S,
        show_welcome_message=False,
    )
    return Guard(site, port, token)

"""`headpond app`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from ...models.errors import InputError
from ..paths import in_home
from .common import plain_errors


def command(
    folder: Annotated[
        Path,
        typer.Argument(metavar="[DIR]", help="The folder for the studies, their files and their results."),
    ] = Path(),
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="Default: any that is free.", show_default=False)
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the address, and open nothing.")
    ] = False,
) -> None:
    """Open the web app, on this machine only: click the river, slide the height, get a report."""
    with plain_errors():
        if not all(map(find_spec, ("nicegui", "tomlkit"))):
            raise InputError(
                'The web app is an extra. In Headpond\'s source folder, run: pip install ".[app]"'
            )
        from ..app.server import serve

        serve(in_home(folder), port, opens_browser=not no_browser)

"""`headpond cascade`."""

from pathlib import Path
from typing import Annotated

import typer

from ..paths import is_file
from .common import AsJson, Out, Settings, Verbose, finish, plain_errors


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The cascade file, or its folder.")],
    out: Out = None,
    settings: Settings = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Run the plants of one river together, and say which proposed ones are worth building, and how large."""
    with plain_errors():
        from ..study.load import load_study

        # The folder may hold a plant's study.toml too.
        in_folder = file / "cascade.toml"
        loaded = load_study(in_folder if is_file(in_folder) else file, settings)

        from ..jobs.cascade import cascade

        finish(cascade(loaded, progress=True), out, as_json, verbose)

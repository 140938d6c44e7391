"""`headpond example`."""

from pathlib import Path
from typing import Annotated

import typer

from ..examples import descriptions, write_example
from .common import plain_errors


def command(
    name: Annotated[str | None, typer.Argument(help="The example. Leave it out to list them.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to write it. Default: NAME.")
    ] = None,
) -> None:
    """Write a ready study, or list them."""
    if name is None:
        for example, description in descriptions().items():
            typer.echo(f"{example:14} {description}")
        return
    with plain_errors():
        study = write_example(name, folder or Path(name))
    job = "run" if "[site]" in study.read_text(encoding="utf-8") else "appraise"
    if study.stem == "cascade":
        job = "cascade"
    typer.echo(f'Wrote {study}. Next: headpond {job} "{study}"')

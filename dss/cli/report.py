"""`headpond report`."""

from pathlib import Path
from typing import Annotated

import typer

from ..paths import in_home
from .common import RESULTS, StorePath, plain_errors
from .runs import run_number


def command(
    run_id: Annotated[
        int | None,
        typer.Argument(
            metavar="[RUN_ID]", parser=run_number, help="As `headpond runs` lists it. Default: the latest."
        ),
    ] = None,
    store: StorePath = RESULTS,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Folder for the files. Default: run-RUN_ID beside the store."
        ),
    ] = None,
) -> None:
    """Rebuild the report, the workbook and the other files of a stored run."""
    from ..jobs.store import Store
    from ..present.files import write_files

    with plain_errors():
        runs = Store(store)
        stored = runs.load(run_id)
        folder = in_home(out) if out else runs.path.parent / f"run-{stored.id}"
        for path in write_files(stored.document, stored.layers, folder, stored.csv_files):
            typer.echo(path)
    typer.echo(f"\nRebuilt run {stored.id} in {runs.path}: {stored.name} ({stored.kind}).", err=True)

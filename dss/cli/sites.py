"""`headpond sites`."""

from pathlib import Path
from typing import Annotated

import typer

from ..present.shell import command_line
from .common import RESULTS, AsJson, Out, Settings, finish, plain_errors


def command(
    dem: Annotated[
        list[Path],
        typer.Argument(metavar="DEM...", help="A DEM or its tiles, or a study with a [sites] table."),
    ],
    runoff_mm: Annotated[
        float | None, typer.Option(help="The depth of water that runs off in a year, in mm.")
    ] = None,
    tariff: Annotated[
        float | None,
        typer.Option(help="The price of a kWh, as 0.08. In USD, unless economics.currency is set."),
    ] = None,
    runs: Annotated[int | None, typer.Option(help="Give this many leading sites a full run too.")] = None,
    jobs: Annotated[int | None, typer.Option(help="Processes for those runs. Default: one a core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler for those runs.")
    ] = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Search a basin for its best set of dams, weirs and waterways, each with a study of its own."""
    with plain_errors():
        from ..jobs.sites import named_for, sites
        from ..study.load import by_key

        overrides = by_key(settings) | ({} if runs is None else {"sites.runs": runs})
        result = sites(
            dem, overrides, runoff_mm=runoff_mm, tariff=tariff, jobs=jobs, scheduler=scheduler, progress=True
        )
        folder = out or RESULTS / result.kind
        result = named_for(result, folder)
        finish(result, out, as_json)
    first = command_line(["headpond", "run", folder / result.sites.study.iloc[0]])
    typer.echo(f"report.html has the map. To study site 1 in full: {first}", err=True)
    if len(counts := result.sites.groupby("cascade", sort=False).size()):
        files = ", ".join(f"{file} ({count} sites)" for file, count in counts.items())
        together = command_line(["headpond", "cascade", folder / str(counts.index[0])])
        typer.echo(f"Sites on one river are in {files}. To run them together: {together}", err=True)

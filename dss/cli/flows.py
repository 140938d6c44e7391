"""`headpond flows`."""

from pathlib import Path
from typing import Annotated

import typer

from .common import AsJson, Out, Settings, finish, plain_errors


def command(
    file: Annotated[Path, typer.Argument(help="A flow record (text, a workbook or NetCDF), or a study.")],
    unit: Annotated[str | None, typer.Option(help="mcm, m3/s, cfs, acre-ft, mm, ...")] = None,
    column: Annotated[str | None, typer.Option(help="The column of flows, where there are several.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    station: Annotated[str | None, typer.Option(help="The station, where the file holds several.")] = None,
    point: Annotated[
        str | None, typer.Option(metavar="LON,LAT", help="Read the nearest station or cell of a NetCDF file.")
    ] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="dmy|mdy|ymd", help="Where the dates fit more than one order.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar=".|,", help="The decimal mark, where 1,234 could be either.")
    ] = None,
    negatives: Annotated[
        str | None, typer.Option(metavar="carry|zero|missing", help="What to do with negative flows.")
    ] = None,
    catchment_km2: Annotated[
        float | None, typer.Option(help="The catchment's area: to read flows in mm, and to check the unit.")
    ] = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Describe a river: its seasons, its dry years and the storage that a steady flow needs."""
    from ..jobs.flows import flows
    from ..study.load import by_key

    options = {
        "unit": unit,
        "column": column,
        "sheet": sheet,
        "station": station,
        "point": None if point is None else point.split(","),
        "date_order": date_order,
        "decimal": decimal,
        "negatives": negatives,
        "catchment_km2": catchment_km2,
    }
    with plain_errors():
        overrides = by_key(settings)
        overrides |= {f"inflow.{key}": value for key, value in options.items() if value is not None}
        finish(flows(file, overrides), out, as_json)

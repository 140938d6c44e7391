"""`headpond survey`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from ...models.errors import InputError
from ..figures import plural
from ..progress import FIRST_RUN, steps_shown
from .common import AsJson, Out, Settings, finish, plain_errors

_MOST_STEPS = 10_000


def command(
    dem: Annotated[
        list[Path],
        typer.Argument(
            metavar="DEM...", help="A DEM or its tiles, contour lines, a level-area table or a study."
        ),
    ],
    dam: Annotated[
        str | None,
        typer.Option(
            metavar="LON,LAT",
            help="A point on or near the river: in degrees, as 19d33m34sN,73d51m18sE, as X,Y or a KML pin.",
        ),
    ] = None,
    heights: Annotated[
        str | None,
        typer.Option(metavar="20,40|20:100:20", help="Heights above the bed, m. Default: about eight."),
    ] = None,
    levels: Annotated[
        str | None, typer.Option(metavar="LIST|FROM:TO:STEP", help="Levels above the DEM's datum, m.")
    ] = None,
    axis: Annotated[
        str | None, typer.Option(metavar="LON,LAT,LON,LAT|FILE", help="Your own line for the dam.")
    ] = None,
    snap_m: Annotated[float | None, typer.Option(help="How far to look for the river. Default: 200.")] = None,
    freeboard_m: Annotated[
        float | None, typer.Option(help="Crest above full supply level. Default: 3.")
    ] = None,
    z_unit: Annotated[
        str | None, typer.Option(metavar="m|ft|us-ft", help="Unit of the DEM's heights.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option(help="The DEM's CRS, such as EPSG:32643, where it has none.")
    ] = None,
    point_crs: Annotated[
        str | None, typer.Option(help="The CRS of an X,Y in --dam or --axis, where it is not the DEM's.")
    ] = None,
    contour_field: Annotated[
        str | None, typer.Option(help="The attribute that holds a contour's height.")
    ] = None,
    landcover: Annotated[
        Path | None, typer.Option(help="Land cover: a raster of codes, or polygons.")
    ] = None,
    landcover_field: Annotated[
        str | None, typer.Option(help="The attribute that holds a polygon's class.")
    ] = None,
    legend: Annotated[
        str | None,
        typer.Option(metavar="worldcover|nlcd|FILE", help="The classes of the land cover's codes."),
    ] = None,
    layer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=FILE", help="Villages, roads, population... to count under the pool. Repeatable."
        ),
    ] = None,
    vertical_error_m: Annotated[
        float | None, typer.Option(help="The DEM's error, for the range of storage. Default: 5.")
    ] = None,
    canopy_m: Annotated[
        float | None,
        typer.Option(help="Height of vegetation that the DEM may take for ground, for the range."),
    ] = None,
    canopy: Annotated[
        Path | None, typer.Option(help="A raster of canopy heights, to take off the DEM.")
    ] = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Size the pool and the dam at each height, from terrain and a point on the river."""
    from ..jobs.survey import survey
    from ..study.load import by_key

    with plain_errors():
        options = {
            "site.dam": None if dam is None else _dam(dam, point_crs),
            "site.axis": None if axis is None else _axis(axis, point_crs),
            "site.point_crs": point_crs,
            "site.snap_m": snap_m,
            "site.z_unit": z_unit,
            "site.crs": crs,
            "site.contour_field": contour_field,
            "site.landcover": landcover and str(landcover.absolute()),
            "site.landcover_field": landcover_field,
            "site.legend": legend and _legend(legend),
            "site.vertical_error_m": vertical_error_m,
            "site.canopy_m": canopy_m,
            "site.canopy": canopy and str(canopy.absolute()),
            "flood.freeboard_m": freeboard_m,
        }
        for text in layer or ():
            name, file = text.split("=", 1) if "=" in text else (Path(text).stem, text)
            options[f"site.layers.{name.replace('.', '_')}.file"] = str(Path(file).absolute())
        overrides = by_key(settings)
        overrides |= {key: value for key, value in options.items() if value is not None}
        heights_m, levels_m = _series("--heights", heights), _series("--levels", levels)
        with steps_shown(True) as say:
            say(f"Surveying the valley {FIRST_RUN}")
            result = survey(dem, overrides, heights_m=heights_m, levels_m=levels_m)
        finish(result, out, as_json)


def _numbers(option: str, text: str, separator: str, form: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(separator)]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"{option} {text} cannot be read. Write it as {form}.")
    return numbers


def _points(option: str, text: str, crs: str | None, form: str) -> str | list[tuple[float, float]]:
    """The points that some text gives, or the file that it names."""
    from ..readers.places import read_places
    from ..study.site import names_a_file, place_fault

    if names_a_file(text):
        return str(Path(text).absolute())
    try:
        points = read_places(text)
    except ValueError as error:
        raise InputError(f"{option} {text} {error}. Write it as {form}.") from None
    for lon, lat in points:
        if crs is None and (fault := place_fault(lon, lat)):
            raise InputError(f"{option} {lon:.10g},{lat:.10g} {fault}.")
    return points


def _dam(text: str, crs: str | None) -> str | tuple[float, float]:
    form = "LON,LAT, such as 73.855,19.559 or 19d33m34sN,73d51m18sE"
    points = _points("--dam", text, crs, form)
    if isinstance(points, str):
        return points
    if len(points) != 1:
        raise InputError(f"--dam {text} has {plural(2 * len(points), 'number')}. Write it as {form}.")
    return points[0]


def _axis(text: str, crs: str | None) -> str | list[tuple[float, float]]:
    return _points("--axis", text, crs, "LON,LAT,LON,LAT, or name a file that holds one line")


def _legend(text: str) -> str:
    """A file, or the name of a known legend."""
    return str(Path(text).absolute()) if Path(text).suffix else text.lower()


def _series(option: str, text: str | None) -> list[float] | None:
    form = "a list such as 20,40, or as FROM:TO:STEP, such as 20:100:20"
    if text is None:
        return None
    if ":" not in text:
        return _numbers(option, text, ",", form)
    first, last, *steps = _numbers(option, text, ":", form)
    if len(steps) != 1 or steps[0] <= 0 or not 0 <= (last - first) / steps[0] <= _MOST_STEPS:
        raise InputError(f"{option} {text} is not a rising range of a usable size. Write it as {form}.")
    return [first + n * steps[0] for n in range(int((last - first) / steps[0] + 1e-9) + 1)]

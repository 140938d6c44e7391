"""The files of a result, made from its document and its map layers alone."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ...gis.basin_map import BasinMap
from ...gis.layers import MapLayers
from ..results.result import Document
from .account.kinds import account_of
from .charts.waterway import powerhouse_station, stretches
from .csv_files import csv_writers
from .page.report import write_page
from .replace import Writer, replace_files
from .selection import freeboard_m
from .site_files import with_free_names
from .workbook.sheets import write_workbook


def write_files(
    document: Document, layers: MapLayers | BasinMap | None, folder: str | Path, csv_files: Mapping[str, str]
) -> list[Path]:
    """Write results.json, each CSV that has rows, report.html, results.xlsx and, for a DEM, a GeoPackage.

    A search also writes the study of each site.
    """
    inputs = files_named_by(document)
    document = with_free_names(document, Path(folder), inputs)
    writers: dict[str, Writer] = {"results.json": partial(_write_json, document)}
    for file, key in csv_files.items():
        if document.get(key):
            writers |= csv_writers(file, document[key])
    account = account_of(document)
    writers["report.html"] = partial(write_page, document, account, layers)
    writers["results.xlsx"] = partial(write_workbook, document, account)
    if isinstance(layers, BasinMap):
        writers["sites.gpkg"] = partial(_write_sites, document, layers)
    elif layers is not None:
        writers["pool.gpkg"] = partial(_write_pool, document, layers)
    return replace_files(Path(folder), writers, inputs, document.get("files"))


def files_named_by(document: Document) -> list[Path]:
    names = [*(reading["file"] for reading in document["inputs"]), *texts_in(document["study"])]
    return [Path(name) for name in names]


def texts_in(keys: object) -> Iterator[str]:
    """Every text in a study, since it may name a file that this job had no need to read."""
    if isinstance(keys, str):
        yield keys
    elif isinstance(keys, dict | list):
        for value in keys.values() if isinstance(keys, dict) else keys:
            yield from texts_in(value)


def _write_json(document: Document, path: Path) -> None:
    path.write_text(json.dumps(document, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def _gdal_failure_as_os_error() -> Iterator[None]:
    # Only a DEM needs GDAL, which is slow to load.
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        yield
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error


def _write_sites(document: Document, basin: BasinMap, path: Path) -> None:
    from .sites_geopackage import write_sites

    with _gdal_failure_as_os_error():
        write_sites(document["sites"], basin, path)


def _write_pool(document: Document, layers: MapLayers, path: Path) -> None:
    from ...gis.geopackage import WaterwayLayers, write_pool

    freeboards_m = {level["height_m"]: freeboard_m(document, level) for level in document["levels"]}
    waterway = None
    if stations := document.get("long_section"):
        diameters_m = {row["kind"]: row["diameter_m"] for row in document["layout"]["conduits"]}
        waterway = WaterwayLayers(stations, stretches(stations), powerhouse_station(stations), diameters_m)
    with _gdal_failure_as_os_error():
        write_pool(layers, freeboards_m, path, waterway)

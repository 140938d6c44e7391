"""Write the pool, its dams and its catchment as a GeoPackage in the DEM's CRS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import contourpy
import numpy as np
import shapely
from pyogrio import raw

from ..models.arrays import Floats
from .layers import MapLayers

Row = tuple[Any, ...]
_DAM_FIELDS = ("height_m", "crest_level_m", "length_m", "dam_height_m", "gravity_m3", "embankment_m3")
_STATION_FIELDS = ("chainage_m", "kind", "ground_level_m", "conduit_level_m", "grade_level_m")
Stations = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class WaterwayLayers:
    stations: Stations
    """The rows of a result's long section."""
    stretches: Sequence[tuple[str, Stations]]
    powerhouse: int
    diameters_m: Mapping[str, float]


def write_pool(
    layers: MapLayers, freeboards_m: Mapping[float, float], path: Path, waterway: WaterwayLayers | None = None
) -> None:
    """Write the layers `shorelines`, `axis`, `saddles` and `catchment`, replacing any file at `path`.

    `freeboards_m` is by height. The highest pool comes first, so that a GIS draws the lower ones on top.
    A waterway adds the layers `waterway`, `powerhouse` and `long_section`.
    """
    matrix = np.reshape(layers.to_crs, (2, 3))

    def placed(shape: Any) -> Any:
        return shapely.transform(shape, lambda px: px @ matrix[:, :2].T + matrix[:, 2])

    heights_m = sorted(map(float, freeboards_m), reverse=True)
    shorelines: list[Row] = []
    axes: list[Row] = []
    saddles: list[Row] = []
    for height_m, shore in zip(heights_m, _shores(layers, heights_m), strict=True):
        level_m, freeboard_m = layers.bed_level_m + height_m, freeboards_m[height_m]
        sizes = layers.curve.area_at_level(level_m), layers.curve.volume_at_level(level_m)
        shorelines.append((placed(shore), height_m, level_m, *sizes, level_m > layers.truncated_above_m))
        crest_m = level_m + freeboard_m
        main, others = layers.barrier.dams(crest_m)
        main_px, others_px = layers.dams_px(height_m, freeboard_m)
        for number, (runs, lines) in enumerate(zip([main, *others], [main_px, *others_px], strict=True)):
            wall = layers.barrier.wall(runs, crest_m)
            size = wall.crest_length_m, wall.max_height_m, wall.gravity_volume_m3, wall.embankment_volume_m3
            crest = placed(shapely.MultiLineString(lines).simplify(0.01))
            table = axes if number == 0 else saddles
            table.append((crest, height_m, crest_m, *size))
    catchment = (shapely.from_wkb(layers.catchment_wkb), layers.catchment_km2, layers.catchment_complete)

    path.unlink(missing_ok=True)
    tables: list[tuple[str, str, Sequence[Row], Sequence[str]]] = [
        (
            "shorelines",
            "MultiPolygon",
            shorelines,
            ("height_m", "level_m", "area_km2", "volume_mcm", "truncated"),
        ),
        ("axis", "MultiLineString", axes, _DAM_FIELDS),
        ("saddles", "MultiLineString", saddles, _DAM_FIELDS),
        ("catchment", "MultiPolygon", [catchment], ("area_km2", "complete")),
    ]
    if waterway:

        def points(stations: Stations) -> Any:
            east_north_m = np.array([(row["east_m"], row["north_m"]) for row in stations])
            return placed(shapely.points(layers.pixels(east_north_m)))

        conduits = [
            (shapely.LineString(points(run)), kind, waterway.diameters_m.get(kind, np.nan))
            for kind, run in waterway.stretches
        ]
        stations = [
            (point, *(row[name] for name in _STATION_FIELDS))
            for point, row in zip(points(waterway.stations), waterway.stations, strict=True)
        ]
        tables += [
            ("waterway", "MultiLineString", conduits, ("kind", "diameter_m")),
            ("powerhouse", "Point", [stations[waterway.powerhouse]], _STATION_FIELDS),
            ("long_section", "Point", stations, _STATION_FIELDS),
        ]
    for name, kind, rows, fields in tables:
        raw.write(
            str(path),
            np.array([row[0].wkb for row in rows], object),
            [_column([row[1 + n] for row in rows]) for n in range(len(fields))],
            fields,
            layer=name,
            driver="GPKG",
            geometry_type=kind,
            crs=layers.crs_wkt,
            promote_to_multi=kind.startswith("Multi"),
            # Older versions of QGIS warn about the newest version of the format.
            dataset_options={"VERSION": "1.2"},
        )


def _column(values: list[Any]) -> Any:
    return np.array(values, object if values and isinstance(values[0], str) else None)


def _shores(layers: MapLayers, heights_m: Sequence[float]) -> list[Any]:
    """The pool at each height, in pixel coordinates."""
    level_m = layers.flood_level_m
    x, y = (np.arange(count, dtype=float) + 0.5 for count in level_m.shape[::-1])
    dry_m = layers.bed_level_m + max(heights_m, default=0) + 10
    surface: Floats = np.where(np.isfinite(level_m), level_m, dry_m).astype(float)
    tracer = contourpy.contour_generator(x, y, surface, fill_type="OuterOffset")
    shores = []
    for height_m in heights_m:
        # Tracing exactly through a cell's own level would make rings that touch.
        traced: Any = tracer.filled(-np.inf, layers.bed_level_m + height_m - 1e-3)
        parts = [np.split(points, offsets[1:-1]) for points, offsets in zip(*traced, strict=True)]
        shores.append(shapely.MultiPolygon([shapely.Polygon(rings[0], rings[1:]) for rings in parts]))
    return shores

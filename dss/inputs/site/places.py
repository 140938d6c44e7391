"""The dam's point, its axis and the powerhouse, as longitudes and latitudes."""

from pathlib import Path
from typing import Any, Literal

import numpy as np

from ....gis.dem import Dem, extent, parse_crs
from ....gis.grid import LON_LAT, reproject
from ....gis.vectors import read_one
from ....models.arrays import Floats
from ....models.errors import InputError
from ...notes import Notes
from ...study.site import SiteSection, is_on_map
from .files import note_map

_KINDS: dict[str, Literal["Point", "LineString"]] = {
    "dam": "Point",
    "axis": "LineString",
    "powerhouse": "Point",
}


def lon_lat_of(key: str, section: SiteSection, dem: Dem, map_crs: Any, notes: Notes) -> Floats | None:
    """The points of one key. Those beyond degrees are in `map_crs`, unless the study names one."""
    given = getattr(section, key)
    if given is None:
        return None
    if isinstance(given, Path):
        points = read_one(given, _KINDS[key])
        note_map(given, "dam axis" if key == "axis" else f"{key} point", notes)
        return points
    points = np.atleast_2d(np.array(given, float))
    if section.point_crs:
        crs = parse_crs(section.point_crs, "--point-crs (site.point_crs)")
        notes.use("site", section, "point_crs")
    elif not any(is_on_map(x, y) for x, y in points):
        return points
    elif map_crs.is_geographic:
        raise InputError(
            f"The {key} at {points[0, 0]:.10g}, {points[0, 1]:.10g} is not in degrees, as {dem.name} is. "
            "Name its CRS with --point-crs (site.point_crs), such as EPSG:32643."
        )
    else:
        crs = map_crs
        notes.assume("site.point_crs", crs.to_string(), f"CRS of the {key}'s x and y: that of the terrain.")

    lon_lat = reproject(crs, LON_LAT, points)
    if not dem.grid.holds(lon_lat).all():
        x, y = points[dem.grid.holds(lon_lat).argmin()]
        cure = "Check the numbers, and name their CRS with --point-crs (site.point_crs)."
        if dem.grid.holds(reproject(crs, LON_LAT, points[:, ::-1])).all():
            cure = "The easting comes first: swap the two."
        raise InputError(
            f"The {key} at x {x:.10g}, y {y:.10g} is off {dem.name}, which covers {extent(dem.grid)}. {cure}"
        )
    return lon_lat

"""The keys that a click on the map sets, and those that it leaves in doubt."""

from ...gis.dem import parse_crs
from ...gis.grid import LON_LAT, reproject
from ...models.arrays import Floats
from ..study.keys import study_keys
from .session import OpenStudy
from .study_file import Changes

DECIMALS = 6
OF_ONE_SITE = (
    *("inflow.catchment_km2", "plant.head_m", "plant.tailwater_m", "plant.tailwater_rating"),
    *("reservoir.lowest_level_m", "reservoir.dead_storage_mcm", "flood.peak_m3s", "site.land_use"),
    *("costs.table", "costs.construction"),
    *(key for key in study_keys() if key.startswith(("waterway.", "plant.")) and key.endswith("length_m")),
)
"""A run would take these at a new site as it did at the old."""


def _as_written(study: OpenStudy, lon_lat: Floats) -> list[list[float]]:
    """In the CRS of the study's other points, if it names one."""
    if crs := study["site.point_crs"]:
        lon_lat = reproject(LON_LAT, parse_crs(crs, "site.point_crs"), lon_lat)
    return list(lon_lat.round(DECIMALS).tolist())


def new_dam(study: OpenStudy, point: Floats) -> Changes:
    """A new site starts afresh: the old axis and powerhouse belong to another."""
    stale = ["site.axis", "site.snap_m", "site.point_crs"]
    if study["site.powerhouse"] != "auto":
        stale.append("site.powerhouse")
    return {**dict.fromkeys(stale), "site.dam": point.round(DECIMALS).tolist()}


def new_axis(study: OpenStudy, banks: Floats) -> Changes:
    return {"site.axis": _as_written(study, banks), "site.dam": None}


def new_powerhouse(study: OpenStudy, point: Floats) -> Changes:
    return {"site.powerhouse": _as_written(study, point[None])[0]}


def what_was_done(before: Changes, changes: Changes) -> str:
    """Nothing where the click replaced nothing."""
    if all(value is None for value in before.values()):
        return ""
    if changes.get("site.axis"):
        return "The axis was redrawn."
    if not changes.get("site.dam"):
        return "The powerhouse was changed."
    lost = [name for name in ("axis", "powerhouse") if before.get(f"site.{name}")]
    if lost:
        return f"The dam was moved, and the old site's {' and '.join(lost)} removed."
    return "The dam was moved."


def left_from_old_site(study: OpenStudy) -> list[str]:
    if kept := [key for key in OF_ONE_SITE if study[key] is not None]:
        return [f"These were given for the old site, and still apply: {', '.join(kept)}. Check them."]
    return []

"""The places of the powerhouse, from `site.powerhouse`."""

from ....gis.alignment import Powerhouse
from ....gis.off_dem import refuse_off_dem
from ....gis.placing import DamSite
from ....gis.powerhouses import BROOK_SHARE, FURTHEST_SEARCHED_M, powerhouse_at, powerhouses_downstream
from ...notes import Notes
from ...study.site import SiteSection
from .doubts import NOTABLE_HOLLOW_M
from .places import lon_lat_of
from .terrain import OpenTerrain


def read_powerhouses(
    terrain: OpenTerrain, site: DamSite, section: SiteSection, notes: Notes
) -> tuple[Powerhouse, ...]:
    dem = terrain.dem
    if section.powerhouse is None:
        return ()
    if section.powerhouse == "auto":
        found = powerhouses_downstream(dem, site.dam)
        if len(found) == 1:
            notes.warn(
                f"The river hardly falls within {FURTHEST_SEARCHED_M / 1000:g} km of the dam, as far as "
                f"{dem.name} shows it, so the powerhouse stays at the dam's foot."
            )
        return found
    lon_lat = lon_lat_of("powerhouse", section, dem, terrain.map_crs, notes)
    assert lon_lat is not None
    refuse_off_dem(dem, lon_lat, "powerhouse")
    placed = powerhouse_at(dem, site.dam, dem.grid.pixels(lon_lat)[0], site.snap_m)
    level = f"{placed.powerhouse.tailwater_m:,.0f} m"
    if placed.moved_m > max(site.snap_m, 100):
        notes.warn(
            f"No river of the dam's size runs at site.powerhouse, so the waterway ends {placed.moved_m:,.0f} "
            f"m away, on the nearest, at {level}. To keep the point, set site.snap_m to 0.",
            bias="either",
        )
    if placed.river_share < BROOK_SHARE:
        notes.warn(
            "site.powerhouse is on no river of the dam's size, so its tailwater is the ground there, "
            f"{level}. Check that the water has a way out, or move the point.",
            serious=True,
        )
    if placed.is_on_lake:
        notes.warn(
            f"The powerhouse seems to stand on a lake, which {dem.name} shows at {level}, as it was on one "
            "day. Unless plant.tailwater_m gives its usual level, the head may be too high.",
            bias="optimistic",
        )
    elif placed.hollow_m >= NOTABLE_HOLLOW_M:
        notes.warn(
            f"The terrain is ambiguous: the powerhouse lies in a hollow of {dem.name} {placed.hollow_m:.0f} "
            f"m deep. Unless plant.tailwater_m gives the tailwater, it is {level}, and may be out by that "
            "much.",
            bias="either",
        )
    return (placed.powerhouse,)

"""A site as tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...gis.barrier import AXIS
from ...gis.site import Site
from ...models.works.footprint import Footprint

WALL_COLUMNS = (
    "dam_length_m",
    "dam_gravity_m3",
    "dam_embankment_m3",
    "saddle_dams",
    "saddle_length_m",
    "saddle_gravity_m3",
    "saddle_embankment_m3",
)
SADDLE_COLUMNS = (
    "height_m",
    "saddle",
    "lon",
    "lat",
    "ground_level_m",
    "length_m",
    "saddle_height_m",
    "gravity_m3",
    "embankment_m3",
)
MOST_PROFILE_POINTS = 400


def curve_table(site: Site) -> pd.DataFrame:
    """Truncated rows are left out, since a study that read them back could not tell."""
    curve = site.curve
    rows = int(np.searchsorted(curve.level_m, curve.bed_level_m + site.max_height_m - 1e-6)) + 1
    if site.terrain:
        rows = min(rows, int(np.searchsorted(curve.level_m, site.terrain.truncated_above_m, side="right")))
    return pd.DataFrame(vars(curve)).head(rows)


def level_table(site: Site, footprints: Iterable[Footprint]) -> pd.DataFrame:
    """A row for each height. Dam volumes are in m3, and those of saddle dams are summed."""
    return pd.DataFrame([_level_row(site, footprint) for footprint in footprints])


def _level_row(site: Site, footprint: Footprint) -> dict[str, object]:
    level_m, land = footprint.level_m, footprint.land
    row: dict[str, object] = {
        "height_m": footprint.height_m,
        "level_m": level_m,
        "area_km2": footprint.area_km2,
        "volume_mcm": footprint.storage_mcm,
        **_wall_columns(footprint),
        "truncated": footprint.truncated,
        "landcover_km2": None if land is None else {part.name: part.area_km2 for part in land},
        "people": footprint.people,
        "flooded": {name: amount.at(level_m) for name, amount in site.features.items()} or None,
    }
    for side, curve in zip(("low", "high"), site.range_curves or (None, None), strict=True):
        row[f"area_{side}_km2"] = curve.area_at_level(level_m) if curve else None
        row[f"volume_{side}_mcm"] = curve.volume_at_level(level_m) if curve else None
    return row


def _wall_columns(footprint: Footprint) -> dict[str, float | None]:
    dam, saddles = footprint.dam, footprint.saddles
    if dam is None:
        return dict.fromkeys(WALL_COLUMNS)
    sizes = (
        dam.crest_length_m,
        dam.gravity_volume_m3,
        dam.embankment_volume_m3,
        len(saddles),
        sum((wall.crest_length_m for wall in saddles), 0.0),
        sum((wall.gravity_volume_m3 for wall in saddles), 0.0),
        sum((wall.embankment_volume_m3 for wall in saddles), 0.0),
    )
    return dict(zip(WALL_COLUMNS, sizes, strict=True))


def saddle_table(site: Site, footprints: Iterable[Footprint]) -> pd.DataFrame:
    """A row for each saddle dam at each height, with the place and level of its lowest ground."""
    rows = []
    if site.terrain:
        barrier = site.terrain.barrier
        for footprint in footprints:
            _, stretches = barrier.dams(footprint.level_m + footprint.freeboard_m)
            for number, (runs, wall) in enumerate(zip(stretches, footprint.saddles, strict=True), 1):
                lowest = barrier.lowest(runs)
                place = (*barrier.lon_lat[lowest], barrier.ground_m[lowest])
                volumes_m3 = (wall.gravity_volume_m3, wall.embankment_volume_m3)
                rows.append(
                    (footprint.height_m, number, *place, wall.crest_length_m, wall.max_height_m, *volumes_m3)
                )
    return pd.DataFrame(rows, columns=list(SADDLE_COLUMNS))


def profile_table(site: Site) -> pd.DataFrame | None:
    """The valley along the axis, looking downstream: distance_m from the left end, and ground_level_m."""
    if site.terrain is None:
        return None
    barrier = site.terrain.barrier
    on_axis = barrier.line == AXIS
    length_m, ground_m = barrier.length_m[on_axis], barrier.ground_m[on_axis]
    profile = pd.DataFrame({"distance_m": length_m.cumsum() - length_m / 2, "ground_level_m": ground_m})
    # A long profile is thinned, keeping its lowest point.
    every = 1 + len(profile) // MOST_PROFILE_POINTS
    return profile.iloc[int(ground_m.argmin()) % every :: every].reset_index(drop=True)

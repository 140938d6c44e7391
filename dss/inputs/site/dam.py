"""A site from terrain and a dam point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....gis.dem import METRES_PER_UNIT, Dem
from ....gis.display import map_layers
from ....gis.placing import DamSite, given_pixels, place_dam
from ....gis.pool import fill_pool
from ....gis.site import Site
from ....gis.siting import (
    COARSEST_STEP_M,
    HEADROOM_M,
    TALLEST_DEFAULT_M,
    TALLEST_M,
    bare_site,
    default_heights_m,
    highest_suitable_m,
    tall_heights_m,
)
from ....models.errors import InputError
from ....models.reservoir.curve import round_heights_m
from ....models.works.freeboard import SURVEY_FREEBOARD_M
from ...notes import Notes
from ...study.site import SiteSection
from .canopy import note_canopy, read_canopy
from .doubts import settle_unit, warn_of_catchment, warn_of_ground, warn_of_inlet, warn_of_place
from .overlay import count_features, flooded_land
from .places import lon_lat_of
from .powerhouse import read_powerhouses
from .terrain import OpenTerrain
from .warnings import truncation_warning

GLOBAL_DEM_ERROR_M = 5.0
FINE_DEM_ERROR_M = 1.0
FINE_CELL_M = 4.5
"""Global DEMs are often resampled, but seldom to cells smaller than this."""


def survey_dem(
    terrain: OpenTerrain,
    section: SiteSection,
    notes: Notes,
    heights_m: Sequence[float] | None,
    levels_m: Sequence[float] | None,
    tall_dams: bool,
) -> Site:
    dem = terrain.dem
    point, line = (lon_lat_of(key, section, dem, terrain.map_crs, notes) for key in ("dam", "axis"))
    given_px = given_pixels(dem, point, line)
    settle_unit(dem, given_px[0], terrain.map_in_feet, section, notes)
    dem.canopy = read_canopy(section, notes)
    placed = place_dam(dem, given_px, section.snap_m, section.breach_embankments)
    dam = placed.dam
    bed_m, frame = dam.bed_level_m, dam.axis.frame

    asked_m = _asked_heights_m(dem, bed_m, heights_m, levels_m)
    defaults_m = () if asked_m else default_heights_m(dem, placed)
    if tall_dams and TALLEST_DEFAULT_M in defaults_m:
        defaults_m += tall_heights_m(dem, placed)
    top_m = max(asked_m or defaults_m)
    ground_error_m = (section.vertical_error_m or 0) + (section.canopy_m or 0)
    pool = fill_pool(dem, dam, top_m + HEADROOM_M + ground_error_m)
    site = bare_site(dem, placed, pool, top_m)
    assert site.terrain is not None

    land, cover = flooded_land(section, pool, bed_m + top_m, notes)
    features, people = count_features(section, pool, notes)
    moved_m = 0.0 if point is None else float(np.hypot(*frame.to_m(dem.grid.pixels(point[0])[0])))
    lake_level_m, lake_km2 = pool.lake() or (None, None)
    if not defaults_m:
        allowed_m = highest_suitable_m(site)
        defaults_m = round_heights_m(allowed_m)
        if levels_m is None:
            _warn_of_levels(dem, asked_m, bed_m, allowed_m, notes)
    powerhouses = read_powerhouses(terrain, placed, section, notes)
    site = replace(
        site,
        powerhouses=powerhouses,
        default_heights_m=defaults_m,
        land=land,
        people=people,
        features=features,
        terrain=replace(
            site.terrain,
            moved_m=moved_m,
            lake_level_m=lake_level_m,
            lake_km2=lake_km2,
            assumed_error_m=_assumed_error_m(terrain, frame.cell_m, section, notes),
        ),
        layers=map_layers(
            dem, placed, pool, site.terrain.barrier, cover, bed_m + top_m + SURVEY_FREEBOARD_M, powerhouses
        ),
    )
    _note_axis(dem, placed, section, notes)
    warn_of_place(dem, placed, pool, moved_m, notes)
    warn_of_catchment(dem, placed, notes)
    warn_of_inlet(dem, placed, pool, bed_m + top_m, notes)
    warn_of_ground(dem, dam, pool, notes)
    if dem.canopy:
        note_canopy(dem.canopy, pool, bed_m + top_m, section, notes)
    if bed_m + top_m > pool.truncated_above_m:
        notes.warn(truncation_warning(site))
    return site


def _assumed_error_m(terrain: OpenTerrain, cell_m: float, section: SiteSection, notes: Notes) -> float | None:
    if section.vertical_error_m is not None:
        return None
    if terrain.contour_interval is not None:
        error_m = terrain.contour_interval * METRES_PER_UNIT[terrain.dem.z_unit or "m"] / 2
        origin = "half the contours' interval"
    elif cell_m < FINE_CELL_M:
        error_m, origin = FINE_DEM_ERROR_M, "that of a survey from the air"
    else:
        error_m, origin = GLOBAL_DEM_ERROR_M, "that of a global DEM"
    notes.assume(
        "site.vertical_error_m",
        error_m,
        f"Error of the ground for the range of storage, m: {origin}. It is not appraised unless given.",
        "default",
    )
    return error_m


def _asked_heights_m(
    dem: Dem, bed_m: float, heights_m: Sequence[float] | None, levels_m: Sequence[float] | None
) -> list[float]:
    asked_m = [] if heights_m is None else list(heights_m)
    if levels_m is not None:
        asked_m += [level_m - bed_m for level_m in levels_m]
    for height_m in asked_m:
        if not 0 < height_m <= TALLEST_M:
            message = (
                f"The river bed in {dem.name} is at {bed_m:g} m, so level {bed_m + height_m:g} m is a "
                f"height of {height_m:g} m. Heights are measured from the bed, in metres: give 0 to "
                f"{TALLEST_M:g}."
            )
            if levels_m is None and 0 < height_m - bed_m <= TALLEST_M:
                message += f" If {height_m:g} m is a level, give the height, {height_m - bed_m:g} m."
            raise InputError(message)
    return asked_m


def _warn_of_levels(
    dem: Dem, heights_m: Sequence[float], bed_m: float, allowed_m: float, notes: Notes
) -> None:
    """Where even the lowest height is too much for the valley, but would suit it as a level."""
    lowest_m = min(heights_m)
    if lowest_m > allowed_m + COARSEST_STEP_M and 0 < lowest_m - bed_m <= allowed_m:
        notes.warn(
            f"The heights look like levels. The valley in {dem.name} suits a dam of up to about "
            f"{allowed_m:g} m, and the lowest asked for is {lowest_m:g} m. Heights are measured from the "
            f"bed, at {bed_m:g} m, so level {lowest_m:g} m is a height of {lowest_m - bed_m:g} m. Subtract "
            "the bed from design.heights_m, or survey with --levels.",
            serious=True,
        )


def _note_axis(dem: Dem, placed: DamSite, section: SiteSection, notes: Notes) -> None:
    notes.use("site", section, "dam", "axis", "snap_m")
    if placed.dam.drawn:
        return
    notes.assume(
        "site.axis",
        dem.grid.lon_lat(placed.dam.axis.px).round(6).tolist(),
        "The straight line, from summit to summit, that holds the river back with the least dam.",
    )
    if section.snap_m is None:
        notes.assume("site.snap_m", round(placed.snap_m), "How far the river was looked for, m.", "default")

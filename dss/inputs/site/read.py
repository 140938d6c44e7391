"""The site stage: a level-area table or a DEM in, a `Site` out."""

from collections.abc import Sequence
from dataclasses import replace

from ....gis.site import Site
from ....models.errors import InputError
from ....models.reservoir.curve import Curve
from ...notes import Notes
from ...study.site import SiteSection
from .land import with_land_table
from .table import site_from_table


def read_site(
    section: SiteSection,
    notes: Notes,
    heights_m: Sequence[float] | None = None,
    *,
    levels_m: Sequence[float] | None = None,
    tall_dams: bool = False,
) -> Site:
    """A DEM is surveyed past the highest of `heights_m` or `levels_m`, else as far as its terrain allows.

    That stops at 160 m, unless `tall_dams` is set, as it is for a search of designs.
    """
    if section.curve:
        site = site_from_table(section.curve, section, notes)
        if section.crest_length_m:
            site = _with_valley(site, section.crest_length_m, section.crest_height_m, notes)
    else:
        # A table needs no GIS library.
        from .dam import survey_dem
        from .terrain import open_terrain

        with open_terrain(section, notes) as terrain:
            site = survey_dem(terrain, section, notes, heights_m, levels_m, tall_dams)
    if section.land_use:
        site = with_land_table(site, section.land_use, section, notes)
    elif section.classes and not section.landcover:
        notes.warn("[site.classes] is not used, since the site has neither land_use nor landcover.")
    notes.use("site", section, "vertical_error_m", "canopy_m")
    canopy_m = section.canopy_m or 0.0
    if section.vertical_error_m is not None or section.canopy_m is not None:
        site = replace(
            site, error_curves=_error_curves(site.curve, section.vertical_error_m or 0.0, canopy_m)
        )
    if site.terrain and site.terrain.assumed_error_m is not None:
        site = replace(
            site, assumed_error_curves=_error_curves(site.curve, site.terrain.assumed_error_m, canopy_m)
        )
    return site


def _with_valley(site: Site, width_m: float, height_m: float | None, notes: Notes) -> Site:
    if height_m is None:
        height_m = site.max_height_m
        notes.assume(
            "site.crest_height_m", height_m, "The crest's length is at the top of the curve.", "default"
        )
    elif site.curve.bed_level_m < height_m > 2 * site.max_height_m:
        raise InputError(
            f"site.crest_height_m = {height_m:g} is far above the {site.max_height_m:g} m that {site.source} "
            f"covers. Give a height above the bed, which is at {site.curve.bed_level_m:g} m, and not a level."
        )
    notes.assume(
        "site.crest_length_m", width_m, "The dam is measured in a parabolic valley this wide.", "user"
    )
    return replace(site, valley_width_m=(width_m, height_m))


def _error_curves(curve: Curve, error_m: float, canopy_m: float) -> tuple[Curve, Curve]:
    return curve.with_ground_moved(error_m), curve.with_ground_moved(-error_m - canopy_m)

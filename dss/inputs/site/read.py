"""The site stage: a level-area table or a DEM in, a `Site` out."""

from collections.abc import Sequence
from dataclasses import replace

from ....gis.site import Site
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


def _error_curves(curve: Curve, error_m: float, canopy_m: float) -> tuple[Curve, Curve]:
    return curve.with_ground_moved(error_m), curve.with_ground_moved(-error_m - canopy_m)

"""Take the vegetation off a DEM that saw its top."""

from functools import partial

import numpy as np

from ....gis.canopy import TALLEST_M, Canopy, canopy_from_cover, canopy_from_heights
from ....gis.pool import Pool
from ....models.errors import InputError
from ...notes import Notes
from ...study.site import SiteSection
from .files import note_map
from .land import Legend, class_canopy_m, read_legend


def read_canopy(section: SiteSection, notes: Notes) -> Canopy | None:
    """From a raster of heights, else from the classes of the land cover if any has a height."""
    if section.canopy:
        canopy = canopy_from_heights(section.canopy, section.canopy_share)
        if section.canopy.is_file():
            note_map(section.canopy, "canopy", notes)
        return canopy
    legend = read_legend(section.legend, section, notes) if section.legend else Legend({}, {})
    classes = (*section.classes.values(), *legend.classes.values())
    if section.landcover is None or all(values.canopy_m is None for values in classes):
        if section.canopy_share != 1:
            notes.warn(
                "site.canopy_share is not used, since the site has no canopy, as a raster or by class."
            )
        return None
    if section.canopy_m is not None:
        raise InputError(
            "The legend gives the canopy of its classes, so site.canopy_m counts it twice. Remove it."
        )
    height_of = partial(class_canopy_m, legend=legend, section=section)
    return canopy_from_cover(section.landcover, section.landcover_field, height_of, section.canopy_share)


def note_canopy(canopy: Canopy, pool: Pool, level_m: float, section: SiteSection, notes: Notes) -> None:
    """Say how far the ground was lowered under the pool at a level."""
    source = section.canopy or section.landcover
    assert source is not None
    lowered_m = canopy(pool.grid)[pool.flood_level_m < level_m]
    blank = np.isnan(lowered_m)
    if blank.all():
        raise InputError(
            f"{source} gives no canopy of 0 to {TALLEST_M:g} m over the pool. Check its extent, its CRS and "
            "its unit."
        )
    notes.use("site", section, "canopy_share")
    text = (
        f"The ground was lowered by {section.canopy_share:.0%} of the canopy's height, from {source.name}: "
        f"{np.nan_to_num(lowered_m).mean():.1f} m on average under the highest pool. The bed and all levels "
        "are those of the lowered ground."
    )
    if blank.mean() > 0.01:
        text += f" The map is blank under {blank.mean():.0%} of that pool, where nothing was taken off."
    notes.warn(text)

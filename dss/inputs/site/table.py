"""A site from a level-area table."""

from pathlib import Path

import numpy as np

from ....gis.site import Site
from ....models.arrays import Floats
from ....models.errors import InputError
from ....models.reservoir.curve import (
    Curve,
    areas_from_volumes_km2,
    round_heights_m,
    strictly_rising,
    trapezoid_volumes_mcm,
)
from ....models.reservoir.tabulated import slice_limits_mcm, starting_empty
from ...figures import first_few
from ...notes import Notes
from ...readers.curves import read_curve
from ...study.site import SiteSection

NEGLIGIBLE_FIRST_ROW = 1e-5
"""Of the whole volume. A cone holds this in the lowest 2% of its depth."""
NEGLIGIBLE_MISFIT = 0.01
"""Of the whole volume. Rounding, or a small hollow that joins the pool, puts a slice out by less."""


def site_from_table(path: Path, section: SiteSection, notes: Notes) -> Site:
    options = {"sheet", "level_unit", "area_unit", "volume_unit", "area_column", "volume_column", "decimal"}
    table = read_curve(path, notes, **section.model_dump(include=options))
    level_m, area_km2, given_mcm = table[["level_m", "area_km2", "volume_mcm"]].to_numpy(float).T
    if len(table) >= 2 and np.isnan(area_km2).any():
        area_km2 = _filled_areas_km2(path, level_m, area_km2, given_mcm, notes)
    if len(table) < 2 or area_km2[-1] <= 0:
        raise InputError(
            f"{path} holds no pool. Give a row for the river bed, and at least one above it with an area or "
            "a volume."
        )
    volume_mcm = _volumes_mcm(path, level_m, area_km2, given_mcm, notes)

    if volume_mcm[0] > NEGLIGIBLE_FIRST_ROW * volume_mcm[-1] or area_km2[0] > 0.02 * area_km2[-1]:
        held = f" and {volume_mcm[0]:.4g} Mm3" if volume_mcm[0] > 0 else ""
        notes.warn(
            f"The lowest row of {path.name}, at {level_m[0]:g} m, already has {area_km2[0]:.4g} km2{held}. "
            "Heights are measured from that level. If the river bed is lower, add a row for it with an "
            "area of 0."
        )
    level_m, area_km2, volume_mcm = starting_empty(level_m, area_km2, volume_mcm)
    curve = Curve(level_m, area_km2, strictly_rising(volume_mcm))
    return Site(path.name, curve, curve.max_height_m, round_heights_m(curve.max_height_m))


def _filled_areas_km2(
    path: Path, level_m: Floats, area_km2: Floats, volume_mcm: Floats, notes: Notes
) -> Floats:
    missing = np.isnan(area_km2)
    which = (
        "areas" if missing.all() else f"area at {first_few([f'{level:g}' for level in level_m[missing]])} m"
    )
    notes.warn(
        f"{path.name} has no {which}, so the slope of its volumes stands in. Evaporation and the land "
        "flooded rest on that."
    )
    return areas_from_volumes_km2(level_m, volume_mcm, area_km2)


def _volumes_mcm(path: Path, level_m: Floats, area_km2: Floats, volume_mcm: Floats, notes: Notes) -> Floats:
    """The table's volumes, or trapezoids if it has none."""
    if np.isnan(volume_mcm).any():
        notes.assume(
            "site.volume_mcm", "trapezoids", f"{path.name} has no volumes, so they come from its areas."
        )
        return trapezoid_volumes_mcm(level_m, area_km2)

    least_mcm, most_mcm = slice_limits_mcm(level_m, area_km2)
    gained_mcm = np.diff(volume_mcm)
    held_mcm = gained_mcm.sum()
    misfit_mcm = np.maximum(0.8 * least_mcm - gained_mcm, gained_mcm - 1.25 * most_mcm)
    if not 0.8 * least_mcm.sum() <= held_mcm <= 1.25 * most_mcm.sum():
        notes.warn(
            f"The volumes in {path.name} reach {held_mcm:.4g} Mm3, but its areas allow only "
            f"{least_mcm.sum():.4g} to {most_mcm.sum():.4g}. Check the units of its columns.",
            serious=True,
        )
    elif count := int((misfit_mcm > NEGLIGIBLE_MISFIT * held_mcm).sum()):
        row = int(misfit_mcm.argmax())
        others = f" (the worst of {count} such steps)" * (count > 1)
        notes.warn(
            f"Between levels {level_m[row]:g} and {level_m[row + 1]:g} m, {path.name} gains "
            f"{gained_mcm[row]:.4g} Mm3 where its areas allow only {least_mcm[row]:.4g} to "
            f"{most_mcm[row]:.4g}{others}, so check those rows unless a deep hollow joins the pool there."
        )
    return volume_mcm

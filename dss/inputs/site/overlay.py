"""What a DEM's pool drowns: land cover by class, and the user's layers."""

import numpy as np

from ....gis.overlay import LandCover, count_layer, read_landcover
from ....gis.pool import Pool
from ....gis.site import Flooded, LandClass
from ....models.errors import InputError
from ...notes import Notes
from ...study.site import SiteSection
from .files import note_map
from .land import class_name, land_classes, read_legend

UNMAPPED = "Unmapped"


def flooded_land(
    section: SiteSection, pool: Pool, top_level_m: float, notes: Notes
) -> tuple[tuple[LandClass, ...] | None, LandCover | None]:
    """The classes under the highest pool. With what the map leaves blank, they add up to its area."""
    path = section.landcover
    if path is None:
        return None, None
    legend = read_legend(section.legend, section, notes) if section.legend else None
    cover = read_landcover(path, section.landcover_field, pool)
    note_map(path, "land cover", notes, section.landcover_field)
    notes.use("site", section, "legend")
    known = legend.names if legend else {}
    names = [class_name(code, known) for code in cover.codes]
    unnamed = {
        code: name
        for code, name in zip(cover.codes, names, strict=True)
        if code not in known and name != code
    }
    cover = cover.renamed(names)

    areas = {name or UNMAPPED: Flooded(pool.level_m, km2) for name, km2 in cover.areas_km2(pool).items()}
    drowned = {name: area for name, area in areas.items() if area.at(top_level_m) > 0}
    if list(drowned) == [UNMAPPED]:
        raise InputError(f"{path} does not cover the pool. Check its extent and its CRS.")
    if UNMAPPED in drowned:
        share = drowned[UNMAPPED].at(top_level_m) / pool.curve.area_at_level(top_level_m)
        notes.warn(
            f"{path.name} is blank under {share:.1%} of the highest pool. That land is listed as {UNMAPPED}."
        )
    if missing := [code for code, name in unnamed.items() if name in drowned]:
        problem = "are not in the legend" if legend else "have no legend"
        notes.warn(
            f"The codes {', '.join(missing)} in {path.name} {problem}. Give --legend (site.legend) as "
            "worldcover, nlcd or a table of code and class."
        )
    return land_classes(drowned, legend, section, notes, also_known=cover.codes), cover


def count_features(
    section: SiteSection, pool: Pool, notes: Notes
) -> tuple[dict[str, Flooded], Flooded | None]:
    """Each layer's amounts under the name NAME_UNIT, and the people of all the layers together."""
    features, people = {}, {}
    for name, layer in section.layers.items():
        counted = count_layer(layer.file, layer.layer, layer.people_field, pool)
        note_map(layer.file, f"layer {name}", notes, layer.people_field)
        if counted.warning:
            notes.warn(counted.warning)
        for unit, amount in counted.amounts.items():
            features[f"{name}_{unit}"] = Flooded(pool.level_m, amount, whole=unit == "count")
        if "people" in counted.amounts:
            people[name] = counted.amounts["people"]
    if len(people) > 1:
        notes.warn(
            f"The people of the layers {' and '.join(people)} are added up. Anyone in two of them counts "
            "twice."
        )
    return features, Flooded(pool.level_m, np.sum(list(people.values()), axis=0)) if people else None

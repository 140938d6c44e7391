"""Land-use classes: their areas from a table, and their yields and prices from a legend or the study."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from .... import data
from ....gis.site import Flooded, LandClass, Site
from ....models.errors import InputError
from ....models.impacts.land import extended_area_km2, flooded_amounts
from ...notes import Notes
from ...readers.curves import read_land_use
from ...readers.tables import read_table
from ...study.site import MOST_ERROR_M, ClassSection, SiteSection

FOREST_T_PER_HA = 6.5
_YIELDS_BY_NAME = (
    (r"forests?|woods?|woodlands?|trees?|mangroves?", FOREST_T_PER_HA),
    (r"gardens?|orchards?|plantations?", 3.75),
    (r"paddy|rice|crops?|croplands?|farmlands?|arable|agricultur(?:e|al)|cultivated", 2.1),
    (r"water|rivers?|lakes?|bare|barren|rock|waste|wastelands?|uncultivable|built|urban|settlements?", 0.0),
)
"""Yearly yields in t/ha, from Ramachandra et al. (2001) for the Western Ghats."""


@dataclass(frozen=True)
class Legend:
    names: dict[str, str]
    """The class of each code."""
    classes: dict[str, ClassSection]


def read_legend(legend: str | Path, section: SiteSection, notes: Notes) -> Legend:
    """A built-in legend by its name, or the user's table."""
    built_in = isinstance(legend, str)
    path = data.FOLDER / "legends" / f"{legend}.csv" if built_in else Path(legend)
    numbers = list(ClassSection.model_fields)
    table = read_table(
        path,
        Notes() if built_in else notes,
        role="legend",
        required=["code", "class"],
        optional=numbers,
        text=["code", "class"],
        decimal="." if built_in else section.decimal,
    )
    names: dict[str, str] = {}
    classes: dict[str, ClassSection] = {}
    for row, cells in table.iterrows():
        where = f"{path}, row {row}"
        if any(pd.isna(cells[key]) or not cells[key] for key in ("code", "class")):
            raise InputError(f"{where}: the code or the class is blank. Give both.")
        code, name = re.sub(r"^(-?\d+)\.0*$", r"\1", cells["code"]), cells["class"]
        given = {key: float(cells[key]) for key in numbers if pd.notna(cells.get(key))}
        if min(given.values(), default=0) < 0:
            raise InputError(
                f"{where}: a yield, a price or a canopy is negative. Give zero or more, or leave it blank."
            )
        if given.get("canopy_m", 0) > MOST_ERROR_M:
            raise InputError(f"{where}: the canopy is over {MOST_ERROR_M:g} m. Give it in metres.")
        if code in names:
            raise InputError(f"{where}: code {code} is listed twice. Keep one row for it.")
        if classes.setdefault(name, ClassSection(**given)) != ClassSection(**given):
            raise InputError(
                f"{where}: {name} has another yield, price or canopy above. Make them agree, or rename one."
            )
        names[code] = name
    return Legend(names, classes)


def class_name(code: str, names: Mapping[str, str]) -> str:
    """A code's class in a legend. A code that it lacks is its own name, unless that is a bare number."""
    return names.get(code) or (f"Class {code}" if code.lstrip("-").isdigit() else code)


def class_canopy_m(code: str, legend: Legend, section: SiteSection) -> float:
    """The canopy of a land-cover code's class: the study's, else the legend's, else none."""
    name = class_name(code, legend.names)
    stated = [values for other, values in section.classes.items() if _key(other) == _key(name)]
    heights_m = (values.canopy_m for values in (*stated, legend.classes.get(name, ClassSection())))
    return next((height_m for height_m in heights_m if height_m is not None), 0.0)


def land_classes(
    areas: Mapping[str, Flooded],
    legend: Legend | None,
    section: SiteSection,
    notes: Notes,
    also_known: Sequence[str] = (),
) -> tuple[LandClass, ...]:
    """Each class's yield and price: the study's, else the legend's, else the yield that its name implies."""
    listed = legend.classes if legend else {}
    names = {_key(name): name for name in (*listed, *areas, *also_known)}
    for name in section.classes:
        if _key(name) not in names:
            near = get_close_matches(_key(name), names, n=1)
            cure = (
                f'Did you mean "{names[near[0]]}"?' if near else f"Use one of: {', '.join(names.values())}."
            )
            raise InputError(
                f'site.classes: {section.land_use or section.landcover} has no class "{name}". {cure}'
            )
    stated = {_key(name): values for name, values in section.classes.items()}

    classes, unknown = [], []
    for name, area_km2 in areas.items():
        prefix, own, blank = f"site.classes.{name}", stated.get(_key(name)), ClassSection()
        if own:
            notes.use(prefix, own)
        own, default = own or blank, listed.get(name, blank)
        biomass = own.biomass_t_per_ha
        if biomass is None:
            biomass, origin = default.biomass_t_per_ha, f"from the legend {Path(section.legend or '').name}"
            if biomass is None:
                biomass, origin = _yield_by_name(name), "by its name, after Ramachandra et al. (2001)"
            if biomass is None:
                biomass, origin = FOREST_T_PER_HA, "unknown, so taken as that of forest"
                unknown += [name] if area_km2.amount[-1] > 0 else []
            notes.assume(
                f"{prefix}.biomass_t_per_ha", biomass, f"Yearly biomass yield, t/ha: {origin}.", "default"
            )
        value = default.value_per_ha if own.value_per_ha is None else own.value_per_ha
        classes.append(LandClass(name, area_km2, biomass, value))
    if unknown:
        notes.warn(
            f"No biomass yield is known for {', '.join(unknown)}. That of forest ({FOREST_T_PER_HA} t/ha a "
            "year) is charged, which may overstate the loss. Set biomass_t_per_ha in the legend or under "
            "[site.classes.NAME]."
        )
    return tuple(classes)


def with_land_table(site: Site, path: Path, section: SiteSection, notes: Notes) -> Site:
    """Add a table's classes and people. Between and beyond its rows they follow the pool's area."""
    table = read_land_use(
        path,
        notes,
        sheet=section.land_use_sheet,
        level_unit=section.land_use_level_unit,
        area_unit=section.land_use_area_unit,
        decimal=section.decimal,
    )
    curve = site.curve
    if "level_m" in table:
        row_level_m = table["level_m"].to_numpy(float)
    else:
        row_level_m = table["height_m"].to_numpy(float) + curve.bed_level_m
    table = table.drop(columns=["level_m", "height_m"], errors="ignore")
    inside = (row_level_m > curve.bed_level_m) & (row_level_m <= curve.level_m[-1] + 1e-6)
    if not inside.any() and not (site.terrain and row_level_m.max() > curve.level_m[-1]):
        raise InputError(
            f"{path} has no row between the bed at {curve.bed_level_m:g} m and the top of {site.source} at "
            f"{curve.level_m[-1]:g} m. If its first column holds heights above the bed, name it height_m."
        )

    level_m = np.union1d(curve.level_m, row_level_m[row_level_m > curve.bed_level_m])
    pool_km2 = extended_area_km2(curve, level_m)
    wet = row_level_m > curve.bed_level_m
    columns = {}
    for name in table:
        amounts = flooded_amounts(level_m, pool_km2, row_level_m[wet], table[name].to_numpy(float)[wet])
        columns[name] = Flooded(level_m, amounts)
    people = columns.pop("people", None)

    listed_km2 = table[list(columns)].sum(axis=1).to_numpy(float)[inside]
    expected_km2 = np.interp(row_level_m[inside], level_m, pool_km2)
    miss_km2 = np.abs(listed_km2 - expected_km2) - 0.05 * expected_km2
    if columns and miss_km2.size and miss_km2.max() > 0.01:
        worst = miss_km2.argmax()
        notes.warn(
            f"At level {row_level_m[inside][worst]:g} m the classes in {path.name} add up to "
            f"{listed_km2[worst]:.4g} km2, but the pool covers {expected_km2[worst]:.4g}. Only the land "
            "listed is charged for; check the table's units and classes."
        )
    land = land_classes(columns, None, section, notes) if columns else None
    if people and site.people:
        raise InputError(f"People are given both in {path} and under [site.layers]. Keep one of them.")
    return replace(site, land=land, people=people or site.people, land_known_to_m=float(row_level_m[-1]))


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name.casefold()).strip()


def _yield_by_name(name: str) -> float | None:
    """None where the name says nothing, or two things, or is a denial such as "non-forest"."""
    yields = {t_per_ha for words, t_per_ha in _YIELDS_BY_NAME if re.search(rf"\b(?:{words})\b", _key(name))}
    return yields.pop() if len(yields) == 1 and not re.search(r"\b(?:non|not|no)\b", _key(name)) else None

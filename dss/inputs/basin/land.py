"""What a basin's pools would drown, and where no scheme may go."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....gis.basin_overlay import nearest, people_by_cell, touched, vertices_m
from ....gis.impoundment import Impoundments
from ....gis.lakes import lakes
from ....gis.network import Network, earth_centred_m
from ....gis.overlay import open_landcover
from ....gis.site import Flooded, LandClass
from ....models.arrays import Bools, Floats, Ints
from ....models.impacts.biomass import biomass_heat_gwh, biomass_loss_gwh
from ....models.uncertainty.amounts import central
from ....models.units import HA_PER_KM2
from ....models.works.footprint import FloodedLand
from ...figures import plural
from ...notes import Notes
from ...study.site import SiteSection
from ...study.sites import SitesSection
from ...study.study import Study
from ..economics.assumptions import EconomicAssumptions
from ..site.files import note_map
from ..site.land import FOREST_T_PER_HA, class_name, land_classes, read_legend
from ..site.overlay import UNMAPPED

BESIDE_RIVER_M = 500.0
"""A mapped river or plant may lie this far from the DEM's river."""
LAKES_NAMED = 5
BELOW_LAKE_M = 5000.0
"""Along the river. It is assumed that a reservoir's own waterway may well bypass this much."""
ROUTE_OVER_CHORD = 1.3
"""A new road or line over the straight distance. It is assumed."""


@dataclass(frozen=True)
class Inundation:
    """What each reservoir would flood, by node and height."""

    biomass_loss_gwh: Floats
    land_cost: Floats
    """With resettlement."""
    people: Floats
    """NaN where the study has no map of them."""


def read_inundation(
    study: Study,
    site: SiteSection,
    economics: EconomicAssumptions,
    pools: Impoundments,
    area_km2: Floats,
    notes: Notes,
) -> Inundation:
    """`site` holds the land cover, as a study of one of the sites would."""
    section, keys = study.sites, economics.under("costs")
    assert section is not None
    classes, index = _land(site, pools, notes)
    notes.use("biomass", study.biomass)

    def under_pools(per_km2: list[float]) -> Floats:
        if index is None or len(set(per_km2)) == 1:
            return per_km2[0] * area_km2
        return pools.flooded(np.array(per_km2, np.float32)[index] * pools.cell_km2)

    def loss_gwh(land: LandClass) -> float:
        heat_gwh = biomass_heat_gwh(
            [FloodedLand(land.name, 1.0, land.biomass_t_per_ha, None)], study.biomass.energy_kwh_per_t
        )
        return biomass_loss_gwh(heat_gwh, study.biomass.conversion_efficiency)

    values = [keys.get("land_per_ha") if land.value_per_ha is None else land.value_per_ha for land in classes]
    if any(value is None for value in values):
        notes.warn(
            "Flooded land with no price is left out of the costs. Give costs.land_per_ha.", bias="optimistic"
        )
    cost = under_pools([HA_PER_KM2 * central(value or 0.0) for value in values])
    people = np.full(area_km2.shape, np.nan)
    if section.people:
        by_cell = people_by_cell(
            section.people, section.people_field, pools.network.drainage.grid, pools.cell_km2
        )
        _note_layer(section.people, "people", by_cell.any(), notes)
        people = pools.flooded(by_cell)
        cost = cost + people * central(keys.get("resettlement_per_person", 0.0))
        if "resettlement_per_person" not in keys:
            notes.warn(
                "The costs leave out resettlement. Give costs.resettlement_per_person.", bias="optimistic"
            )
    return Inundation(under_pools([loss_gwh(land) for land in classes]), cost, people)


def _land(site: SiteSection, pools: Impoundments, notes: Notes) -> tuple[tuple[LandClass, ...], Ints | None]:
    """The classes of land, and which of them each block has."""
    some = Flooded(np.zeros(1), np.ones(1))
    if site.landcover is None:
        about = "With no land cover, all flooded land is taken to yield as forest does, t/ha a year."
        notes.assume("sites.landcover", FOREST_T_PER_HA, about, "default")
        return (LandClass(UNMAPPED, some, FOREST_T_PER_HA, None),), None
    legend = read_legend(site.legend, site, notes) if site.legend else None
    cover = open_landcover(site.landcover, site.landcover_field)(pools.network.drainage.grid)
    _note_layer(site.landcover, "land cover", bool(cover.codes), notes)
    names = [class_name(code, legend.names if legend else {}) for code in cover.codes]
    is_blank = (cover.index < 0) & np.isfinite(pools.network.drainage.filled_m)
    # Blank ground has the index -1, so it finds the last.
    names.append(UNMAPPED if is_blank.any() or not names else names[0])
    by_name = {land.name: land for land in land_classes(dict.fromkeys(names, some), legend, site, notes)}
    return tuple(by_name[name] for name in names), cover.index.ravel().astype(np.int64)


def _note_layer(path: Path, role: str, has_effect: bool | np.bool_, notes: Notes) -> None:
    note_map(path, role, notes)
    if not has_effect:
        notes.warn(
            f"Nothing in {path.name} lies on the basin or its rivers. Check its extent and its CRS.",
            serious=True,
        )


@dataclass(frozen=True)
class Closures:
    is_reach_closed: Bools
    floods_protected: Bools
    """By node and height."""
    is_protected: Bools
    """By node."""
    existing: Ints
    """The nodes just above existing plants."""
    is_below_lake: Bools
    """By node: just below a lake that may be a reservoir."""


def read_closures(section: SitesSection, pools: Impoundments, notes: Notes) -> Closures:
    network, grid = pools.network, pools.network.drainage.grid
    is_closed, is_protected = _lake_reaches(section, pools, notes), np.zeros(len(network.nodes), bool)
    below_lake_m = network.rivers.least_above(np.where(is_closed, 0, np.inf), by_distance=True)
    floods_protected, existing = np.zeros((len(is_closed), len(pools.heights_m)), bool), np.zeros(0, np.int64)
    for role in ("protected", "keep_free", "existing"):
        if (path := getattr(section, role)) is None:
            continue
        is_inside = touched(path, grid).ravel()
        if role == "protected":
            reaches = network.reach_of_cell[is_inside[network.cells]]
            is_protected = is_inside[network.blocks]
            floods_protected = pools.flooded(is_inside.astype(np.float32)) > 0
        else:
            reaches = np.union1d(
                network.reach_of_cell[is_inside[network.cells]], _reaches_beside(path, network)
            )
        if role == "existing":
            existing = _intakes(reaches, network)
        is_closed[reaches] = True
        _note_layer(path, role.replace("_", " "), len(reaches) > 0 or floods_protected.any(), notes)
    return Closures(is_closed, floods_protected, is_protected, existing, below_lake_m <= BELOW_LAKE_M)


def _intakes(reaches: Ints, network: Network) -> Ints:
    """The top of each run of reaches, on its main stream. A line along a river clips its side streams."""
    down, drained_km2 = network.rivers.down, network.drainage.upstream_km2[network.blocks]
    starts, feeders = network.rivers.feeders
    taken, tops = set(reaches.tolist()), []
    for node in reaches[~np.isin(down[reaches], reaches)].tolist():
        while above := taken.intersection(feeders[starts[node] : starts[node + 1]].tolist()):
            node = max(sorted(above), key=drained_km2.__getitem__)
        tops.append(node)
    return np.array(tops, np.int64)


def _lake_reaches(section: SitesSection, pools: Impoundments, notes: Notes) -> Bools:
    """Those to be left alone. A DEM cannot tell a lake from a reservoir, whose head is already in use."""
    network = pools.network
    lake = lakes(network.drainage.ground_m, float(pools.cell_km2.mean())).ravel()
    is_closed, on_river = np.zeros(len(network.nodes), bool), lake[network.cells]
    found = np.unique(on_river[on_river > 0])
    if not len(found):
        return is_closed
    lake_km2, places = np.bincount(lake, pools.cell_km2), []
    for number in sorted(found, key=lambda number: -lake_km2[number])[:LAKES_NAMED]:
        outlet = network.cells[on_river == number][-1:]
        place = network.drainage.grid.place(network.grid_px(outlet)[0])
        places.append(f"{lake_km2[number]:.3g} km2 at {place}")
    shown = f"The DEM shows {plural(len(found), 'lake')} as level ground, with outlets: {'; '.join(places)}"
    shown += " and smaller ones." if len(found) > LAKES_NAMED else "."
    if section.use_lakes:
        notes.warn(
            f"{shown} A scheme there may raise or drown an existing dam, at no cost.", bias="optimistic"
        )
        return is_closed
    notes.warn(
        f"{shown} No scheme may stand in, drown or bypass one, since it may be a reservoir. If they are "
        "natural, set sites.use_lakes."
    )
    is_closed[network.reach_of_cell[on_river > 0]] = True
    return is_closed


def _reaches_beside(path: Path, network: Network) -> Ints:
    cells_m = earth_centred_m(network.drainage.grid.lon_lat(network.grid_px(network.cells)))
    distance_m, cells = nearest(vertices_m(path), cells_m)
    return np.asarray(network.reach_of_cell[cells[distance_m <= BESIDE_RIVER_M]])


def distances_km(path: Path, role: str, network: Network, notes: Notes) -> Floats:
    """From each node to the nearest feature, by a route that winds."""
    note_map(path, role, notes)
    about = f"A new way to the nearest of sites.{role}, over the straight distance."
    notes.assume(f"sites.{role}", ROUTE_OVER_CHORD, about, "default")
    distance_km = ROUTE_OVER_CHORD * nearest(network.xyz_m, vertices_m(path))[0] / 1000
    if distance_km.min() > 100:
        notes.warn(
            f"{path.name} comes no nearer the basin than {distance_km.min():,.0f} km. Check its CRS.",
            serious=True,
        )
    return distance_km

"""Route a basin's DEM, and find what a scheme would meet at each place on its rivers."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ....gis.basin_overlay import cut_by_edge
from ....gis.canals import canal_lengths_m
from ....gis.dam import PIT_M
from ....gis.dem import Dem
from ....gis.drainage import Drainage, block_step, fine_step, route
from ....gis.impoundment import Impoundments
from ....gis.masks import beside, outermost
from ....gis.network import Network, network_of
from ....gis.straight_dams import straight_dams
from ....models.arrays import Bools, Floats, Ints
from ....models.basin.dam_width import equivalent_width_m
from ....models.basin.screening import Places
from ....models.errors import InputError
from ....models.uncertainty.amounts import central
from ....models.works.freeboard import default_freeboard_m
from ....models.works.scheme_items import LINE_KM, ROAD_KM
from ...notes import Notes
from ...progress import Say
from ...study.site import SiteSection
from ...study.sites import SitesSection
from ...study.study import Study
from ..economics.assumptions import EconomicAssumptions
from ..site.doubts import settle_unit, warn_of_values
from ..site.terrain import open_terrain
from .land import distances_km, read_closures, read_inundation
from .water import BasinWater, read_water

MOST_BLOCKS = 25_000_000
MOST_RIVER_CELLS = 1_500_000
FALSE_STEP_M = 10.0
"""No dam stands where the DEM's river is this far above ground that it has already passed."""
DIVIDE_OVER_STRAIGHT = 4 / np.pi * 1.67
"""A wall along the divide, in steps of the grid, is seldom more than this times the straight dam.
Beyond that, the pool has saddles."""
SITE_KEYS = ("dem", "crs", "z_unit", "landcover", "landcover_field", "legend", "classes")
"""Those that [sites] and [site] share."""


@dataclass(frozen=True)
class Basin:
    name: str
    network: Network
    places: Places
    catchment_km2: Floats
    is_incomplete: Bools
    axes_px: Floats
    """The ends of the dam at each node and height, on the drainage's grid."""
    existing: Ints
    is_below_lake: Bools
    edge_lon_lat: Floats
    """For an incomplete node, the lowest place where its catchment meets the DEM's edge. Otherwise NaN."""


def site_keys(study: Study) -> dict[str, object]:
    """What a study of any one site takes from [sites]."""
    keys = study.to_dict()["sites"]
    return {key: keys[key] for key in SITE_KEYS if key in keys}


def read_basin(study: Study, economics: EconomicAssumptions, notes: Notes, say: Say) -> Basin:
    section = study.sites
    assert section is not None
    site = SiteSection.model_validate(site_keys(study) | {"dam": (0, 0)})
    with open_terrain(site, notes) as terrain:
        dem, middle_px = terrain.dem, terrain.dem.grid.middle_px
        cell_m = dem.grid.frame(middle_px).cell_m
        step = _step(dem, cell_m)
        settle_unit(dem, middle_px, terrain.map_in_feet, site, notes)
        say("Routing the terrain")
        drainage = route(dem, dem.grid.box, cell_m, step)
        warn_of_values(dem, drainage, cell_m, notes)
        grid = drainage.grid
        cell_km2 = np.repeat(grid.row_areas_m2(grid.shape[1] / 2) / 1e6, grid.shape[1])
        water = read_water(dem, drainage, cell_km2, section, notes)
    notes.use("sites", section, "least_catchment_km2", "heights_m", "longest_waterway_km")
    network = _network(
        dem, drainage, (drainage.upstream_km2 >= section.least_catchment_km2) | water.has_inflow, section
    )
    rivers, blocks = network.rivers, network.blocks

    say("Measuring every pool and dam")
    pools = Impoundments(network, np.unique(section.heights_m))
    area_km2, storage_mcm = pools.areas_and_volumes()
    inundation = read_inundation(study, site, economics, pools, area_km2, notes)
    closures = read_closures(section, pools, notes)
    flow_m3s = water.flow_m3s[blocks]
    is_sound = (
        (np.diff(rivers.feeders[0]) == 1) & (rivers.level_m - network.bed_m <= FALSE_STEP_M) & (flow_m3s > 0)
    )
    is_sound &= (rivers.down >= 0) & ~(section.skip_incomplete & water.is_incomplete[blocks])
    width_m, axes_px = _dams(study, pools, np.flatnonzero(is_sound))
    level_m = np.floor(rivers.level_m)[:, None] + pools.heights_m
    takes_dam = (
        np.isfinite(width_m)
        & ~closures.floods_protected
        & (pools.flooded(cut_by_edge(drainage).astype(np.float32)) == 0)
    )
    takes_dam &= level_m <= rivers.lowest_above_m(closures.is_reach_closed)[:, None]
    takes_dam &= ~closures.is_reach_closed[:, None] & (area_km2 <= (study.design.max_area_km2 or np.inf))
    if study.design.max_people is not None:
        takes_dam &= inundation.people <= study.design.max_people

    # A full run can lay no waterway to the DEM's edge.
    is_at_edge = beside(outermost(np.isfinite(drainage.filled_m))).flat[blocks]
    is_in_the_open = (rivers.level_m - drainage.ground_m.flat[blocks] < PIT_M) & ~is_at_edge

    def lengths_km(role: str, item: str, default_km: float) -> Floats:
        if path := getattr(section, role):
            return distances_km(path, role, network, notes)
        given = economics.amounts.get(f"costs.items.{item}.quantity")
        if given is None:
            notes.assume(
                f"costs.items.{item}.quantity",
                default_km,
                f"Assumed km for every scheme, with no sites.{role}.",
                "default",
            )
        return np.full(len(rivers), default_km if given is None else central(given))

    places = Places(
        rivers=rivers,
        xyz_m=network.xyz_m,
        flow_m3s=flow_m3s,
        bed_m=network.bed_m,
        takes_powerhouse=is_in_the_open & ~closures.is_protected,
        is_reach_closed=closures.is_reach_closed,
        road_km=lengths_km("roads", "roads", ROAD_KM),
        line_km=lengths_km("grid", "line", LINE_KM),
        heights_m=pools.heights_m.astype(float),
        takes_dam=takes_dam,
        area_km2=area_km2,
        storage_mcm=storage_mcm,
        dam_width_m=width_m,
        biomass_loss_gwh=inundation.biomass_loss_gwh,
        land_cost=inundation.land_cost,
        people=inundation.people,
        canals_m=partial(canal_lengths_m, network),
    )
    return Basin(
        dem.name,
        network,
        places,
        water.catchment_km2[blocks],
        water.is_incomplete[blocks],
        axes_px,
        closures.existing,
        closures.is_below_lake,
        _edge_lon_lat(network, water),
    )


def _edge_lon_lat(network: Network, water: BasinWater) -> Floats:
    """The edge near a given inflow counts only for the other streams that enter there."""
    any_edge = network.lowest_drained(np.flatnonzero(cut_by_edge(network.drainage)))
    open_edge = network.lowest_drained(np.flatnonzero(water.is_open_edge))
    lowest = np.where(water.has_inflow[network.blocks], open_edge, any_edge)
    lon_lat = network.drainage.grid.lon_lat(network.grid_px(lowest))
    return np.where(water.is_incomplete[network.blocks, None], lon_lat, np.nan)


def _step(dem: Dem, cell_m: float) -> int:
    """Cells to the side of a block: as in a survey, but never so many that they hide a valley."""
    step = min(block_step(dem.grid.box, cell_m), fine_step(cell_m))
    if (blocks := dem.grid.box.size / step**2) > MOST_BLOCKS:
        raise InputError(
            f"{dem.name} has {blocks / 1e6:,.0f} million cells of {step * cell_m:.0f} m, and a search takes "
            f"at most {MOST_BLOCKS / 1e6:g} million. Split it into sub-basins, and give each the mean flow "
            "of those above as sites.inflows."
            + " Or resample it to 90 m: gdalwarp -r min -tr."
            * (step * cell_m < 60)
        )
    return step


def _network(dem: Dem, drainage: Drainage, is_river: Bools, section: SitesSection) -> Network:
    least = f"sites.least_catchment_km2 = {section.least_catchment_km2:g}"
    if is_river.sum() > MOST_RIVER_CELLS:
        raise InputError(
            f"With {least}, {dem.name} has too many streams to search. Raise it, or split the basin."
        )
    if is_river.sum() < 2:
        raise InputError(
            f"No stream of {dem.name} drains as much as {least}: the largest drains "
            f"{drainage.upstream_km2.max():.3g} km2. Lower it, or use a larger DEM."
        )
    return network_of(drainage, is_river)


def freeboards_m(study: Study, heights_m: Floats) -> Floats:
    given_m, wave_m = study.flood.freeboard_m, study.flood.wave_allowance_m
    return np.array(
        [default_freeboard_m(height_m, wave_m) if given_m is None else given_m for height_m in heights_m]
    )


def _dams(study: Study, pools: Impoundments, nodes: Ints) -> tuple[Floats, Floats]:
    """The crest of a dam of the same volume in a parabolic valley, and the ends of the straight one."""
    crests_m = pools.heights_m + freeboards_m(study, pools.heights_m.astype(float))
    straight = straight_dams(pools.network, nodes, np.floor(pools.network.rivers.level_m)[:, None] + crests_m)
    section_m3 = np.maximum(straight.section_m3, pools.divide_wall_m3() / DIVIDE_OVER_STRAIGHT)
    return equivalent_width_m(section_m3, crests_m), straight.ends_px

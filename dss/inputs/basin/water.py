"""The mean flow at every block of a basin, and the record whose seasons its rivers share."""

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from ....gis.basin_overlay import cut_by_edge
from ....gis.dem import Dem, extent
from ....gis.drainage import Drainage
from ....gis.grid import Box, lengths
from ....gis.overlay import read_on
from ....gis.river import nearest_river
from ....models.arrays import Bools, Floats, Heights, Ints
from ....models.errors import InputError
from ....models.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, MCM_PER_MM_KM2
from ...notes import Notes
from ...study.inflow import InflowSection
from ...study.sites import FlowPointSection, SitesSection
from ..inflow import read_river
from ..site.files import note_map

ASSUMED_SEASONS = Path(str(files("headpond.data"))) / "seasons_assumed.csv"
M3S_PER_MM_KM2 = MCM_PER_MM_KM2 / (MCM_PER_M3S_HOUR * HOURS_PER_YEAR)
LIKELY_RUNOFF_MM = (20.0, 8000.0)
SNAP_M, INLET_SNAP_M = 300.0, 1000.0
INLET_WIDTH_M = 5000.0
"""The edge this near a given inflow is taken to be part of its catchment."""


@dataclass(frozen=True)
class Water:
    """By block."""

    flow_m3s: Floats
    catchment_km2: Floats
    is_incomplete: Bools
    """Its catchment runs off the DEM, where no inflow is given."""
    has_inflow: Bools


def read_water(dem: Dem, drainage: Drainage, cell_km2: Floats, section: SitesSection, notes: Notes) -> Water:
    def gathered(amounts: Floats | Heights) -> Floats:
        return np.asarray(drainage.flow.accuflux(amounts.reshape(drainage.grid.shape)).ravel())

    is_ground, is_cut = np.isfinite(drainage.filled_m).ravel(), cut_by_edge(drainage).ravel()
    is_incomplete = gathered(is_cut.astype(np.float32)) > 0
    local_m3s = (
        np.where(is_ground, _runoff_mm(dem, drainage, is_incomplete, section, notes), 0)
        * cell_km2
        * M3S_PER_MM_KM2
    )
    if not section.inflows:
        return Water(gathered(local_m3s), drainage.upstream_km2, is_incomplete, np.zeros_like(is_ground))
    beyond_km2, is_inlet, edge = (
        np.zeros(is_cut.size),
        np.zeros(is_cut.size, np.float32),
        np.flatnonzero(is_cut),
    )
    for number, inflow in enumerate(section.inflows, 1):
        block = _inlet(dem, drainage, inflow, number, edge)
        local_m3s[block] += mean_flow_m3s(inflow, notes)
        beyond_km2[block] += inflow.catchment_km2 or 0.0
        is_inlet[block] = 1
        frame = dem.grid.frame(drainage.px(np.array(block)))
        is_cut[edge[lengths(frame.to_m(drainage.px(edge))) <= INLET_WIDTH_M]] = False
    return Water(
        flow_m3s=gathered(local_m3s),
        catchment_km2=drainage.upstream_km2 + gathered(beyond_km2),
        is_incomplete=gathered(is_cut.astype(np.float32)) > 0,
        has_inflow=gathered(is_inlet) > 0,
    )


def _runoff_mm(
    dem: Dem, drainage: Drainage, is_incomplete: Bools, section: SitesSection, notes: Notes
) -> Floats:
    notes.use("sites", section, "runoff_mm", "runoff_coefficient")
    if section.gauges:
        runoff_mm = _from_gauges(dem, drainage, is_incomplete, section, notes)
    elif path := section.runoff or section.rainfall:
        runoff_mm = _from_raster(path, drainage, notes) * (section.runoff_coefficient or 1.0)
    else:
        runoff_mm = np.full(is_incomplete.size, section.runoff_mm)
    mean_mm = float(runoff_mm[np.isfinite(drainage.filled_m).ravel()].mean())
    if section.runoff_mm is None:
        notes.assume("sites.runoff_mm", round(mean_mm, 1), "The mean over the DEM, mm a year.")
    if not LIKELY_RUNOFF_MM[0] <= mean_mm <= LIKELY_RUNOFF_MM[1]:
        notes.warn(
            f"The basin's runoff comes to {mean_mm:,.3g} mm a year, which is rare. Check that it is in mm, "
            "and for a whole year.",
            serious=True,
        )
    return runoff_mm


def _from_raster(path: Path, drainage: Drainage, notes: Notes) -> Floats:
    depth_mm = read_on(path, drainage.grid)[0].ravel().astype(np.float64)
    note_map(path, "runoff", notes)
    is_ground = np.isfinite(drainage.filled_m).ravel()
    is_blank = is_ground & np.isnan(depth_mm)
    if is_blank.sum() > is_ground.sum() / 2:
        raise InputError(f"{path} is blank over most of the DEM. Check its extent and its CRS.")
    if np.nanmin(depth_mm) < 0:
        raise InputError(f"{path} has a depth of {np.nanmin(depth_mm):g} mm. Set that value as its nodata.")
    if is_blank.any():
        notes.warn(
            f"{path.name} is blank over {is_blank.sum() / is_ground.sum():.2%} of the DEM, which takes its "
            "mean."
        )
    return np.where(np.isnan(depth_mm), np.nanmean(depth_mm[is_ground]), depth_mm)


def _from_gauges(
    dem: Dem, drainage: Drainage, is_incomplete: Bools, section: SitesSection, notes: Notes
) -> Floats:
    """Ground takes the runoff of the first gauge that its water passes, and else the mean of all, by area."""
    blocks, depths_mm, areas_km2 = [], [], []
    for number, gauge in enumerate(section.gauges, 1):
        px = _px(dem, gauge, f"sites.gauges {number}")
        block = nearest_river(drainage, px, max(SNAP_M / dem.grid.frame(px).cell_m, 3 * drainage.step))
        found_km2 = float(drainage.upstream_km2[block])
        if gauge.catchment_km2 is None and is_incomplete[block]:
            raise InputError(f"The catchment of gauge {number} runs off {dem.name}. Give its catchment_km2.")
        area_km2 = gauge.catchment_km2 or found_km2
        if not is_incomplete[block] and not 0.8 < found_km2 / area_km2 < 1.25:
            notes.warn(
                f"Gauge {number} is said to drain {area_km2:,.0f} km2, but {dem.name} gives "
                f"{found_km2:,.0f}. Check that its point is on the right river.",
                serious=True,
            )
        blocks.append(block)
        areas_km2.append(area_km2)
        depths_mm.append(mean_flow_m3s(gauge, notes) / area_km2 / M3S_PER_MM_KM2)
        notes.assume(
            f"sites.gauges.{number}",
            round(depths_mm[-1], 1),
            f"Its runoff over {area_km2:,.0f} km2, mm a year.",
        )
    if len(set(blocks)) < len(blocks):
        raise InputError("Two of sites.gauges are at one place on the river. Remove one.")
    first_gauge = drainage.flow.basins(idxs=np.array(blocks)).ravel()
    return np.asarray(np.array([np.average(depths_mm, weights=areas_km2), *depths_mm])[first_gauge])


def _px(dem: Dem, place: FlowPointSection, key: str) -> Floats:
    if not dem.grid.holds(np.array([place.point])).all():
        raise InputError(
            f"The point of {key}, {place.point[0]:g}, {place.point[1]:g}, is off {dem.name}, which covers "
            f"{extent(dem.grid)}. Give a longitude and a latitude within it."
        )
    return np.asarray(dem.grid.pixels(place.point)[0])


def _inlet(dem: Dem, drainage: Drainage, inflow: FlowPointSection, number: int, edge: Ints) -> int:
    """The lowest ground near the point whose water goes on into the DEM. The rim itself drains outward."""
    px = _px(dem, inflow, f"sites.inflows {number}")
    frame = dem.grid.frame(px)
    near = drainage.blocks_in(Box.around(px, INLET_SNAP_M / frame.cell_m))
    near = near[np.isfinite(drainage.filled_m.flat[near])]
    steps = int(3 * INLET_SNAP_M / frame.cell_m / drainage.step)
    for block in near[np.argsort(drainage.filled_m.flat[near], kind="stable")].tolist():
        if len(drainage.below(block, steps)) == steps:
            if not len(edge) or lengths(frame.to_m(drainage.px(edge))).min() > INLET_WIDTH_M:
                raise InputError(
                    f"The point of sites.inflows {number} is far from any edge that cuts a catchment of "
                    f"{dem.name}. Move it to where the river enters, or give it as a gauge."
                )
            return int(block)
    raise InputError(
        f"In {dem.name}, no river runs inward from the point of sites.inflows {number}. Move it down the "
        "river, to where the valley floor falls away from the edge."
    )


def _record_of(place: FlowPointSection) -> InflowSection:
    return InflowSection.model_validate({"file": place.file} | ({"unit": place.unit} if place.unit else {}))


def mean_flow_m3s(place: FlowPointSection, notes: Notes) -> float:
    if place.mean_m3s is not None:
        return place.mean_m3s
    yearly_mcm = float(read_river(_record_of(place), notes).monthly_mean_mcm.sum())
    if not yearly_mcm > 0:
        raise InputError(
            f"{place.file} has no flow for some month of the year, or none at all. Give mean_m3s."
        )
    return yearly_mcm / (MCM_PER_M3S_HOUR * HOURS_PER_YEAR)


def seasons_record(inflow: InflowSection | None, section: SitesSection, notes: Notes) -> InflowSection:
    """Every river of the basin has this record's seasons and years, scaled to its own mean flow."""
    if inflow is not None:
        if inflow.rainfall and not inflow.catchment_km2:
            raise InputError(
                "Rainfall in [inflow] gives the basin's seasons, but needs a catchment_km2. Any will do."
            )
        return inflow
    for place in (*section.gauges, *section.inflows):
        if place.file:
            notes.assume(
                "inflow.file", str(place.file), "The first record listed gives every river its seasons."
            )
            return _record_of(place)
    notes.warn(
        "No record gives the seasons, so every river is assumed to bring five times as much in July as in "
        "January. That sets the size of the plants and their energy. Give a record of any river nearby as "
        "[inflow].",
        bias="either",
    )
    return InflowSection.model_validate({"file": ASSUMED_SEASONS, "synthetic": True})

"""The mean flow at every block of a basin, and the record whose seasons its rivers share."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .... import data
from ....gis.basin_overlay import cut_by_edge
from ....gis.dem import Dem
from ....gis.drainage import Drainage
from ....gis.grid import Box, lengths
from ....gis.masks import outermost
from ....gis.off_dem import refuse_off_dem
from ....gis.overlay import read_on
from ....gis.river import nearest_river
from ....models.arrays import Bools, Floats
from ....models.errors import InputError
from ....models.units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, MCM_PER_MM_KM2
from ...notes import Notes
from ...study.inflow import InflowSection
from ...study.sites import FlowPointSection, SitesSection
from ..inflow import read_river
from ..site.files import note_map

ASSUMED_SEASONS = data.FOLDER / "seasons_assumed.csv"
M3S_PER_MM_KM2 = MCM_PER_MM_KM2 / (MCM_PER_M3S_HOUR * HOURS_PER_YEAR)
LIKELY_RUNOFF_MM = (20.0, 8000.0)
SNAP_M, INLET_SNAP_M = 300.0, 1000.0
INLET_WIDTH_M = 5000.0
"""The edge this near a given inflow is taken to be part of its catchment."""


@dataclass(frozen=True)
class BasinWater:
    """By block."""

    flow_m3s: Floats
    catchment_km2: Floats
    is_incomplete: Bools
    """Its catchment runs off the DEM, where no inflow is given."""
    has_inflow: Bools
    is_open_edge: Bools
    """Water may enter here, and no inflow is given near."""


@dataclass(frozen=True)
class _Source:
    """A gauge, or a river that enters."""

    block: int
    mean_m3s: float
    catchment_km2: float | None


def read_water(
    dem: Dem, drainage: Drainage, cell_km2: Floats, section: SitesSection, notes: Notes
) -> BasinWater:
    def gathered(amounts: Floats | Bools) -> Floats:
        return np.asarray(drainage.flow.accuflux(amounts.reshape(drainage.grid.shape).astype(float)).ravel())

    is_ground, is_cut = np.isfinite(drainage.filled_m).ravel(), cut_by_edge(drainage).ravel()
    is_incomplete, has_inflow, edge = gathered(is_cut) > 0, np.zeros_like(is_ground), np.flatnonzero(is_cut)
    inlets = [
        _Source(_inlet(dem, drainage, inflow, number), mean_flow_m3s(inflow, notes), inflow.catchment_km2)
        for number, inflow in enumerate(section.inflows, 1)
    ]
    for inlet in inlets:
        has_inflow[[inlet.block, *drainage.below(inlet.block, is_cut.size)]] = True
        frame = dem.grid.frame(drainage.px(np.array(inlet.block)))
        is_cut[edge[lengths(frame.to_m(drainage.px(edge))) <= INLET_WIDTH_M]] = False
    if inlets:
        # Another stream that enters nearby is still short of its own water.
        is_incomplete = np.where(has_inflow, gathered(is_cut) > 0, is_incomplete)

    runoff_mm = np.where(is_ground, _runoff_mm(dem, drainage, is_incomplete, inlets, section, notes), 0)
    local_m3s, catchment_km2 = runoff_mm * cell_km2 * M3S_PER_MM_KM2, drainage.upstream_km2.copy()
    for number, inlet in enumerate(inlets, 1):
        local_m3s[inlet.block] += inlet.mean_m3s
        beyond_km2 = inlet.catchment_km2
        if beyond_km2 is None:
            beyond_km2 = inlet.mean_m3s / M3S_PER_MM_KM2 / float(runoff_mm[is_ground].mean())
            about = "What would yield its flow at the basin's mean runoff. It changes no flow."
            notes.assume(f"sites.inflows.{number}.catchment_km2", round(beyond_km2), about)
        catchment_km2[[inlet.block, *drainage.below(inlet.block, is_cut.size)]] += beyond_km2
    return BasinWater(gathered(local_m3s), catchment_km2, is_incomplete, has_inflow, is_cut)


def _runoff_mm(
    dem: Dem,
    drainage: Drainage,
    is_incomplete: Bools,
    inlets: list[_Source],
    section: SitesSection,
    notes: Notes,
) -> Floats:
    notes.use("sites", section, "runoff_mm", "runoff_coefficient")
    if section.gauges:
        runoff_mm = _from_gauges(dem, drainage, is_incomplete, inlets, section, notes)
    elif path := section.runoff or section.rainfall:
        runoff_mm = _from_raster(path, drainage, notes) * (section.runoff_coefficient or 1.0)
    else:
        runoff_mm = np.full(is_incomplete.size, section.runoff_mm)
    mean_mm = float(runoff_mm[np.isfinite(drainage.filled_m).ravel()].mean())
    if section.runoff_mm is None:
        notes.assume("sites.runoff_mm", round(mean_mm, 1), "The mean over the DEM, mm a year.")
    if mean_mm == 0:
        raise InputError(f"{section.runoff or section.rainfall} is zero all over the DEM. Check the raster.")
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
    dem: Dem,
    drainage: Drainage,
    is_incomplete: Bools,
    inlets: list[_Source],
    section: SitesSection,
    notes: Notes,
) -> Floats:
    """Ground yields what its first gauge adds to the gauges and inflows above. The rest yields their mean."""
    gauges = [_gauge(dem, drainage, gauge, number, notes) for number, gauge in enumerate(section.gauges, 1)]
    if len({gauge.block for gauge in gauges}) < len(gauges):
        raise InputError("Two of sites.gauges are at one place on the river. Remove one.")
    first_gauge = drainage.flow.basins(idxs=np.array([gauge.block for gauge in gauges])).ravel()
    depths_mm, areas_km2 = [], []
    for number, gauge in enumerate(gauges, 1):
        entering = [inlet for inlet in inlets if first_gauge[inlet.block] == number]
        above = [
            other
            for other in gauges
            if other is not gauge and first_gauge[drainage.downstream[other.block]] == number
        ]
        upstream_km2 = drainage.upstream_km2
        area_km2 = float(upstream_km2[gauge.block] - sum(upstream_km2[other.block] for other in above))
        if is_incomplete[gauge.block]:
            known_km2 = [
                other.catchment_km2 or (np.nan if is_incomplete[other.block] else upstream_km2[other.block])
                for other in (gauge, *above)
            ] + [inlet.catchment_km2 or np.nan for inlet in entering]
            area_km2 = float(known_km2[0] - sum(known_km2[1:]))
            if np.isnan(area_km2):
                raise InputError(
                    f"The catchment of gauge {number} runs off {dem.name}. Give its catchment_km2, and that "
                    "of each gauge and inflow above it."
                )
        elif gauge.catchment_km2 and not any(
            gauge.block in drainage.below(inlet.block, first_gauge.size) for inlet in inlets
        ):
            _check_area(dem, number, gauge.catchment_km2, float(upstream_km2[gauge.block]))
        gained_m3s = gauge.mean_m3s - sum(other.mean_m3s for other in (*above, *entering))
        if gained_m3s <= 0 or area_km2 <= 0:
            raise InputError(
                f"Gauge {number} has no more {'flow' if gained_m3s <= 0 else 'catchment'} than the gauges "
                "and inflows above it. Check their figures, or remove it if the river loses water there."
            )
        areas_km2.append(area_km2)
        depths_mm.append(gained_m3s / area_km2 / M3S_PER_MM_KM2)
        about = f"The runoff of its own {area_km2:,.0f} km2, below any other gauge or inflow, mm a year."
        notes.assume(f"sites.gauges.{number}", round(depths_mm[-1], 1), about)
        if not LIKELY_RUNOFF_MM[0] <= depths_mm[-1] <= LIKELY_RUNOFF_MM[1]:
            notes.warn(
                f"Gauge {number} gives its own {area_km2:,.0f} km2 a runoff of {depths_mm[-1]:,.0f} mm a "
                "year, which is rare. Check its flow, and that its point is on the right river.",
                serious=True,
            )
    return np.asarray(np.array([np.average(depths_mm, weights=areas_km2), *depths_mm])[first_gauge])


def _gauge(dem: Dem, drainage: Drainage, gauge: FlowPointSection, number: int, notes: Notes) -> _Source:
    px = _px(dem, gauge, f"sites.gauges {number}")
    block = nearest_river(drainage, px, max(SNAP_M / dem.grid.frame(px).cell_m, 3 * drainage.step))
    if not drainage.upstream_km2[block] > 0:
        raise InputError(f"{dem.name} has no data at the point of sites.gauges {number}. Move it upstream.")
    return _Source(block, mean_flow_m3s(gauge, notes), gauge.catchment_km2)


def _check_area(dem: Dem, number: int, given_km2: float, found_km2: float) -> None:
    if not 0.8 < found_km2 / given_km2 < 1.25:
        raise InputError(
            f"Gauge {number} is said to drain {given_km2:,.0f} km2, but {dem.name} gives {found_km2:,.0f}. "
            "Move its point onto the right river, or remove its catchment_km2 to take the DEM's."
        )


def _px(dem: Dem, place: FlowPointSection, key: str) -> Floats:
    refuse_off_dem(dem, np.array([place.point]), f"point of {key}")
    return np.asarray(dem.grid.pixels(place.point)[0])


def _inlet(dem: Dem, drainage: Drainage, inflow: FlowPointSection, number: int) -> int:
    """The lowest ground near the point whose water goes on into the DEM. The rim itself drains outward."""
    px = _px(dem, inflow, f"sites.inflows {number}")
    frame = dem.grid.frame(px)
    rim = np.flatnonzero(outermost(np.isfinite(drainage.filled_m)))
    if lengths(frame.to_m(drainage.px(rim))).min() > INLET_WIDTH_M:
        raise InputError(
            f"The point of sites.inflows {number} is far from any edge of {dem.name}. Move it to where the "
            "river enters, or give it as a gauge."
        )
    near = drainage.blocks_in(Box.around(px, INLET_SNAP_M / frame.cell_m))
    near = near[np.isfinite(drainage.filled_m.flat[near])]
    steps = int(3 * INLET_SNAP_M / frame.cell_m / drainage.step)
    for block in near[np.argsort(drainage.filled_m.flat[near], kind="stable")].tolist():
        if len(drainage.below(block, steps)) == steps:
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

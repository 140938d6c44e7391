"""Say what was mended in a DEM, and what is in doubt about it and the dam's place."""

from ....gis.artefacts import (
    CLIFF_SLOPE,
    MOST_CLIFF_SHARE,
    are_metres_in_feet,
    cliff_share,
)
from ....gis.checks import pool_fault
from ....gis.dam import PIT_M, RiverDam
from ....gis.dem import Dem
from ....gis.drainage import Drainage
from ....gis.grid import Box
from ....gis.placing import DamSite
from ....gis.pool import Pool
from ....gis.trench import burnt_in_m
from ....models.arrays import Floats
from ...notes import Notes
from ...study.site import SiteSection

DEEP_HOLE_M = 30.0
NOTABLE_HOLLOW_M = 10.0
OTHER_RIVERS_TIMES = 1.25
"""A catchment this many times the river's own has another river in it."""
UNIT_SAMPLE_CELLS = 200
_SET_UNIT = "--z-unit (site.z_unit)"


def settle_unit(dem: Dem, px: Floats, map_in_feet: bool, section: SiteSection, notes: Notes) -> None:
    """Where neither the study nor the file gives the unit of the heights, see if those near a point do."""
    notes.use("site", section, "z_unit")
    if section.z_unit is not None:
        return
    origin = "as the file states" if dem.z_unit else "assumed, since the file does not say"
    if dem.z_unit is None and are_metres_in_feet(dem.read(Box.around(px, UNIT_SAMPLE_CELLS))):
        dem.read_as_feet()
        origin = "from the spacing of its values"
        notes.warn(
            f"The heights in {dem.name} were read as feet. It gives no unit, but its values step by 3.28, as "
            f"whole metres do in feet. Set {_SET_UNIT} to confirm that.",
            bias="either",
        )
    elif dem.z_unit is None and map_in_feet:
        notes.warn(
            f"The map units of {dem.name} are feet, and it does not give the unit of its heights. They "
            f"were read as metres; if they are feet, every result is wrong. Set {_SET_UNIT} to ft or m.",
            serious=True,
        )
    notes.assume("site.z_unit", dem.z_unit or "m", f"Unit of the DEM's heights: {origin}.")


def warn_of_place(dem: Dem, site: DamSite, pool: Pool, moved_m: float, notes: Notes) -> None:
    dam = site.dam
    if site.stream_left_km2:
        notes.warn(
            f"The point lies on a stream that drains {site.stream_left_km2:,.1f} km2. The dam was moved "
            f"{moved_m:.0f} m to a river that drains {site.river_km2:,.0f} km2. If the stream was meant, "
            "set --snap-m (site.snap_m) to 0.",
            bias="either",
        )
    elif moved_m > max(100, 3 * dam.axis.frame.cell_m):
        cure = "If a smaller stream was meant, lower --snap-m (site.snap_m)."
        cure = "That is where the axis crosses it." if dam.drawn else cure
        notes.warn(f"The dam was moved {moved_m:.0f} m to reach the river. {cure}", bias="either")
    if site.larger_river:
        notes.warn(
            f"The dam stands on a stream that drains {site.catchment.area_km2:.2g} km2, "
            f"{site.larger_river[0]:.0f} m from a river that drains {site.larger_river[1]:,.0f} km2. If that "
            "one was meant, move the dam or raise --snap-m (site.snap_m).",
            serious=True,
        )
    if not dam.drawn and site.catchment.area_km2 > OTHER_RIVERS_TIMES * site.river_km2:
        notes.warn(
            f"The axis crosses more than one river. That at the dam's point drains {site.river_km2:,.1f} of "
            f"the {site.catchment.area_km2:,.1f} km2. To dam it alone, move upstream or draw the line with "
            "--axis (site.axis).",
            bias="either",
        )
    if site.passed_over:
        notes.warn(
            f"The axis is not the shortest, since with that one {site.passed_over.value}. Check it on the "
            "map."
        )
    if fault := pool_fault(dam, pool):
        cure = "Draw the axis from bank to bank, across the river and no other part of it."
        cure = (
            cure if dam.drawn else "The terrain is ambiguous here: look at the map, and draw or move the dam."
        )
        notes.warn(
            f"At the highest level surveyed, {fault.value}, so the storage may be wrong. {cure}", serious=True
        )
    if site.near_edge:
        notes.warn(
            f"The terrain is ambiguous: {dem.name} ends so near the dam that more of it could move the axis "
            "or the bed, and so change the pool. Use a DEM that reaches 3 km beyond the dam.",
            bias="either",
        )


def warn_of_catchment(dem: Dem, site: DamSite, notes: Notes) -> None:
    catchment = site.catchment
    if not catchment.complete:
        notes.warn(
            f"The catchment runs off the edge of {dem.name}. The {catchment.area_km2:,.1f} km2 inside it is "
            "only a part, so no inflow is worked out from it."
        )
    if catchment.clipped_to_divide:
        notes.warn(
            f"The catchment meets the edge of {dem.name}, which seems to have been clipped along the "
            f"divide. Its {catchment.area_km2:,.1f} km2 is taken as the whole; check it against a map.",
            bias="either",
        )
    if catchment.void_km2 > 0.01 * catchment.area_km2:
        notes.warn(
            f"Voids cover {catchment.void_km2:.2g} km2 of the catchment. Water was routed over the nearest "
            "heights."
        )
    if spill := catchment.two_way_spill:
        other_km2 = max(catchment.area_km2 + spill.change_km2, 0)
        notes.warn(
            f"The terrain is ambiguous: the catchment could be {other_km2:,.0f} km2, not "
            f"{catchment.area_km2:,.0f}. A closed hollow in {dem.name} was let out at {spill.level_m:,.0f} "
            f"m, but could as well drain by a pass at {spill.pass_level_m:,.0f} m, near "
            f"{dem.grid.place(spill.px)}. See on a map which way the river goes, and if need be give "
            "inflow.catchment_km2.",
            serious=abs(spill.change_km2) > 0.25 * catchment.area_km2,
            bias="either",
        )


def warn_of_inlet(dem: Dem, site: DamSite, pool: Pool, top_level_m: float, notes: Notes) -> None:
    inlet = site.catchment.inlet
    if inlet is None:
        return
    stakes = []
    if site.catchment.complete and inlet.on_valley_floor:
        stakes.append("the catchment is larger")
    if inlet.level_m < top_level_m <= pool.truncated_above_m:
        stakes.append("a pool above that level is larger, with no saddle dam there")
    if stakes:
        notes.warn(
            f"The terrain is ambiguous: the divide has a pass at {inlet.level_m:,.0f} m, near "
            f"{dem.grid.place(inlet.px)}, and the ground beyond it hardly falls before {dem.name} ends. If a "
            f"river comes in there, {', and '.join(stakes)}. Use a DEM that reaches further that way.",
            serious=inlet.on_valley_floor,
            bias="either",
        )


def warn_of_values(dem: Dem, drainage: Drainage, cell_m: float, notes: Notes) -> None:
    """Numbers in a DEM that are no heights, or are not in metres."""
    if dem.odd_values:
        notes.warn(
            f"{dem.name} holds values that no land has, such as {min(dem.odd_values):g}. They were read as "
            f"voids. If they are heights in feet, set {_SET_UNIT}."
        )
    for value_m in sorted(dem.border_values_m):
        notes.warn(
            f"{dem.name} has a border or a hole of cells at {value_m:g} m, which it does not declare as "
            "nodata. They meet the ground in a cliff all round, so they were read as voids."
        )
    _warn_of_slopes(dem, drainage, cell_m, notes)


def warn_of_ground(dem: Dem, dam: RiverDam, pool: Pool, notes: Notes) -> None:
    warn_of_values(dem, dam.drainage, dam.axis.frame.cell_m, notes)
    if trench_m := burnt_in_m(dem, dam):
        notes.warn(
            f"The river seems to be burnt into {dem.name}: its side streams fall about {trench_m:.0f} m into "
            "it. Unless it does run in such a trench, the bed is too low, and each dam is at least that "
            "much too high for its storage. Use the DEM as it was before the streams were burnt in.",
            serious=True,
        )
    if dam.hollow_m >= NOTABLE_HOLLOW_M:
        drains_at_m = dam.bed_level_m + dam.hollow_m
        notes.warn(
            f"The terrain is ambiguous: the bed, at {dam.bed_level_m:,.0f} m, lies in a pit "
            f"{dam.hollow_m:.0f} m deep that drains only at {drains_at_m:,.0f} m. Either {dem.name} is too "
            "low here, so that heights and storage are overstated, or it misses a gorge or a culvert "
            "downstream. Check the bed on a map, or move the dam.",
            serious=dam.hollow_m >= PIT_M,
            bias="optimistic",
        )
    lowest_m = float(pool.ground_m.ravel()[pool.cells].min())
    if lowest_m < dam.bed_level_m - DEEP_HOLE_M:
        notes.warn(
            f"Ground under the pool falls to {lowest_m:.0f} m, far below the bed at the dam "
            f"({dam.bed_level_m:.0f} m), and that pit is counted as storage. If it is a void in "
            f"{dem.name}, set its value as nodata.",
            serious=True,
        )


def _warn_of_slopes(dem: Dem, drainage: Drainage, cell_m: float, notes: Notes) -> None:
    """DEMs in degrees are global ones, and those are in metres."""
    if dem.z_unit is not None or dem.grid.crs.is_geographic:
        return
    share = cliff_share(drainage.ground_m, drainage.step * cell_m)
    if share > MOST_CLIFF_SHARE:
        notes.warn(
            f"The heights in {dem.name} may be in feet. It gives no unit, and read as metres, {share:.0%} of "
            f"its ground is steeper than {CLIFF_SLOPE:g} in 1. If they are feet, every result is wrong. Set "
            f"{_SET_UNIT} to ft or m.",
            serious=True,
        )

"""What a reader should know before trusting the figures of one height at a site."""

from collections.abc import Iterator, Sequence

from ....gis.site import Site
from ....models.works.footprint import Footprint
from ...figures import plural

FEW_POOL_CELLS = 200
FEW_DAM_CELLS = 5
GLOBAL_CELL_M = 20.0
NOTABLE_BEHIND = 0.02
"""Of the storage. Less than this behind a barrier is not worth a warning."""


def height_warnings(site: Site, footprint: Footprint, lower: Sequence[Footprint] = ()) -> Iterator[str]:
    """`lower` are the other pools shown, the lowest first. A few faults matter more in those."""
    terrain, level_m, at = site.terrain, footprint.level_m, f"At {footprint.height_m:g} m"
    if level_m > site.land_known_to_m + 1e-6:
        yield (
            f"{at} the pool stands above the land-use table, which ends at level "
            f"{site.land_known_to_m:g} m. Its last row was scaled to the pool's area; add higher rows."
        )
    if terrain is None or footprint.dam is None:
        return
    if footprint.truncated:
        yield truncation_warning(site)
    for pool in (*lower[:1], footprint):
        yield from _cell_warnings(site, pool)
    yield from _barrier_warnings(site, [*lower, footprint])
    if terrain.lake_level_m is not None and level_m > terrain.lake_level_m:
        yield (
            f"The pool covers {terrain.lake_km2:.2g} km2 of level ground at {terrain.lake_level_m:.0f} "
            "m, probably an existing lake. The DEM shows its surface, so the water beneath is not "
            "counted, and a dam that holds it would be drowned."
        )
    wings_m = terrain.wing_length_m(level_m + footprint.freeboard_m)
    if wings_m > 0.1 * footprint.dam.crest_length_m:
        yield (
            f"{at} the dam goes on for {wings_m:,.0f} m along the divide, beyond the end of its axis. "
            "That wall is counted in its length and volume."
        )
    if saddles := footprint.saddles:
        length_m = sum(wall.crest_length_m for wall in saddles)
        yield (
            f"{at} the pool needs {plural(len(saddles), 'saddle dam')}, {length_m:,.0f} m long in all and "
            f"up to {max(wall.max_height_m for wall in saddles):.1f} m high."
        )
    if site.assumed_error_curves:
        less_mcm, more_mcm = (curve.volume_at_level(level_m) for curve in site.assumed_error_curves)
        text = (
            f"The {footprint.storage_mcm:,.1f} Mm3 at {footprint.height_m:g} m could be {less_mcm:,.1f} to "
            f"{more_mcm:,.1f}, for an assumed error of {terrain.assumed_error_m:g} m in the ground."
        )
        if terrain.cell_m > GLOBAL_CELL_M:
            text += " Global DEMs tend to understate small and shallow pools, by 20 to 60%."
        yield f"{text} Give your own with --vertical-error-m (site.vertical_error_m)."


def _barrier_warnings(site: Site, footprints: Sequence[Footprint]) -> Iterator[str]:
    """For each barrier across the river, at the height where it matters most."""
    for barrier in site.terrain.river_barriers if site.terrain else ():
        shares = [barrier.behind_mcm.at(pool.level_m) / pool.storage_mcm for pool in footprints]
        share = max(shares)
        pool = footprints[shares.index(share)]
        if share < NOTABLE_BEHIND:
            continue
        where = f"{barrier.height_m:.0f} m high across the river near {barrier.place}"
        behind_mcm = share * pool.storage_mcm
        if barrier.breached:
            yield (
                f"{site.source} shows an embankment {where}. The pool was let through it, as by a culvert: "
                f"at {pool.height_m:g} m, {behind_mcm:,.2f} of the {pool.storage_mcm:,.2f} Mm3 lie behind "
                "it. If it is watertight, set site.breach_embankments = false."
            )
        else:
            yield (
                f"{site.source} shows a barrier {where}, which keeps the pool out of the valley behind it "
                f"below level {barrier.crest_level_m:,.0f} m. If it is an embankment with a culvert, or a "
                f"gorge too narrow for the cells, the storage at {pool.height_m:g} m is {share:.0%} more."
            )


def _cell_warnings(site: Site, footprint: Footprint) -> Iterator[str]:
    """Whether the DEM is too coarse for a dam this low."""
    if site.terrain is None or footprint.dam is None:
        return
    cell_m, at = site.terrain.cell_m, f"At {footprint.height_m:g} m"
    pool_cells = footprint.area_km2 * 1e6 / cell_m**2
    if pool_cells < FEW_POOL_CELLS:
        yield (
            f"{at} the pool covers only {pool_cells:.0f} cells of {cell_m:.0f} m, so its area "
            "and storage may be out by more than 10%. Use a finer DEM."
        )
    dam_cells = footprint.dam.crest_length_m / cell_m
    if dam_cells < FEW_DAM_CELLS:
        yield (
            f"{at} the dam spans only {dam_cells:.1f} cells of {cell_m:.0f} m, so its length and "
            "volume are rough. Use a finer DEM."
        )


def truncation_warning(site: Site) -> str:
    assert site.terrain is not None
    level_m = site.terrain.truncated_above_m
    return (
        f"Above a height of {level_m - site.curve.bed_level_m:.0f} m (level {level_m:.0f} m) the pool "
        f"meets the edge of {site.source} or a void in it. Those heights are truncated: their area and "
        "storage are too small. Use a DEM that covers the whole pool."
    )

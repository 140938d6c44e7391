"""The site that a dam's axis makes, and the heights that its valley suits."""

from contextlib import suppress

from ..models.reservoir.curve import round_heights_m
from ..models.works.freeboard import SURVEY_FREEBOARD_M
from .dem import Dem
from .placing import DamSite
from .pool import Pool, PoolTooLargeError, fill_pool, fill_what_fits
from .rim import trace_barrier
from .site import Flooded, RiverBarrier, Site, Terrain

HEADROOM_M = 20.0
"""Surveyed above the highest pool, for freeboard and flood surcharge."""
TALLEST_M = 500.0
TALLEST_DEFAULT_M = 160.0
TALL_HEIGHTS_M = (200.0, 240.0, 280.0)
"""Searched too, in a valley that suits them. The tallest dams built stand about 300 m high."""
LONGEST_DEFAULT_M = 4000.0
"""Of crest, over the main dam and its saddle dams."""
SADDLE_TIMES_DAM = 2.0
"""The most fill that the saddle dams of a suitable height may need, over the main dam's."""
COARSEST_STEP_M = 5
"""Between the heights that are tried for suitability."""


def bare_site(dem: Dem, site: DamSite, pool: Pool, top_m: float) -> Site:
    """The site up to a height of `top_m`, with nothing yet known of what it would drown."""
    lon, lat = dem.grid.lon_lat(pool.axis.frame.origin_px)[0].tolist()
    barriers = [
        RiverBarrier(
            dem.grid.place(blockage.px),
            blockage.crest_level_m,
            blockage.height_m,
            Flooded(pool.level_m, pool.hidden_mcm(blockage)),
            breached,
        )
        for blockages, breached in ((pool.blockages, False), (pool.breached, True))
        for blockage in blockages
    ]
    terrain = Terrain(
        lon=lon,
        lat=lat,
        axis_bearing_deg=site.dam.axis.bearing_deg,
        cell_m=pool.axis.frame.cell_m,
        barrier=trace_barrier(pool),
        truncated_above_m=pool.truncated_above_m,
        river_barriers=tuple(barriers),
    )
    return Site(
        dem.name, pool.curve, top_m, (), site.catchment.area_km2, site.catchment.complete, terrain=terrain
    )


def default_heights_m(dem: Dem, site: DamSite) -> tuple[float, ...]:
    """About eight round heights that the valley suits."""
    pool, top_m = fill_what_fits(dem, site.dam, TALLEST_DEFAULT_M, HEADROOM_M)
    return round_heights_m(highest_suitable_m(bare_site(dem, site, pool, top_m)))


def tall_heights_m(dem: Dem, site: DamSite) -> tuple[float, ...]:
    """Those of TALL_HEIGHTS_M that the valley suits."""
    for top_m in reversed(TALL_HEIGHTS_M):
        with suppress(PoolTooLargeError):
            suitable_m = highest_suitable_m(
                bare_site(dem, site, fill_pool(dem, site.dam, top_m + HEADROOM_M), top_m)
            )
            return tuple(height_m for height_m in TALL_HEIGHTS_M if height_m <= suitable_m)
    return ()


def highest_suitable_m(site: Site) -> float:
    """The height up to which the pool is whole, and its dams are neither very long nor mostly saddle dams.

    It is never under 4 m, so that even a hopeless site has heights to show why.
    """
    allowed_m = min(4.0, site.max_height_m)
    for height_m in (*range(5, 20), *range(20, 50, 2), *range(50, int(TALLEST_M) + 1, COARSEST_STEP_M)):
        if height_m > site.max_height_m:
            break
        footprint = site.footprint(height_m, SURVEY_FREEBOARD_M)
        assert footprint.dam is not None
        length_m = sum(wall.crest_length_m for wall in (footprint.dam, *footprint.saddles))
        saddles_m3 = sum(wall.embankment_volume_m3 for wall in footprint.saddles)
        if (
            footprint.truncated
            or length_m > LONGEST_DEFAULT_M
            or saddles_m3 > SADDLE_TIMES_DAM * footprint.dam.embankment_volume_m3
        ):
            break
        allowed_m = height_m
    return allowed_m

"""The chosen schemes against real plants: python benchmarks/sites_vs_licences.py DEM PLANTS [TARIFF ...].

PLANTS has `mw` and a licence's box (`west`, `south`, `east`, `north`), in the degrees of the DEM. A plant
is found if a reach that is drowned or bypassed crosses its box. Chance moves each scheme to a random place,
where it bypasses as much river below it and drowns as much above: on any river, and on rivers no smaller
than the smallest that was chosen.
"""

import sys
from collections import defaultdict, deque

import numpy as np
import pandas as pd
import shapely

from headpond.dss import sites

RUNOFF_MM, LEAST_MW, DRAWS = 1200, 20, 500
SEARCHES = {"default": {}, "weirs": {"sites.heights_m": [10]}, "complete": {"sites.skip_incomplete": True}}


def stretch(starts, onward, lengths, wanted):
    """The nearest reaches that add up to a length; or None, if the river ends first."""
    reaches, ahead = [], deque(starts)
    while ahead and wanted > lengths[ahead[0]] / 2:
        reaches.append(ahead.popleft())
        wanted -= lengths[reaches[-1]]
        ahead.extend(onward[reaches[-1]])
    return reaches if ahead or wanted <= 0 else None


def by_chance(reaches, crosses, schemes, starts):
    """`schemes` has the lengths that each bypasses and drowns."""
    by_start = {line.coords[0]: reach for reach, line in enumerate(reaches)}
    below, above = defaultdict(list), defaultdict(list)
    for reach, line in enumerate(reaches):
        if (next_reach := by_start.get(line.coords[-1])) is not None:
            below[reach].append(next_reach)
            above[next_reach].append(reach)
    rng, found, lengths = np.random.default_rng(1), [], shapely.length(reaches)
    odds = lengths[starts] / lengths[starts].sum()
    for _ in range(DRAWS):
        taken = set()
        for bypassed, drowned in sorted(schemes, key=sum, reverse=True):
            for dam in rng.choice(starts, 200, p=odds):
                parts = stretch([dam], below, lengths, bypassed), stretch(above[dam], above, lengths, drowned)
                if None not in parts and taken.isdisjoint(parts[0] + parts[1]):
                    taken.update(*parts)
                    break
        found.append(crosses[list(taken)].any(axis=0).sum())
    return np.array(found)


def score(dem, plants, tariff, search="default"):
    result = sites(dem, {"sites.surveys": 0} | SEARCHES[search], runoff_mm=RUNOFF_MM, tariff=tariff)
    layers, chosen = result.layers, result.sites[result.sites.chosen]
    row = {"search": search, "tariff": tariff, "schemes": len(chosen)}
    if chosen.empty:
        return row
    reaches = shapely.get_parts(shapely.from_wkb(layers.reaches_wkb))
    middles = shapely.line_interpolate_point(reaches, 0.5, normalized=True)
    shapes = shapely.from_wkb([[own.bypassed_wkb, own.pool_wkb] for own in layers.schemes[: len(chosen)]])
    # By scheme; then bypassed and drowned; then reach.
    is_used = shapely.dwithin(shapes[..., None], middles, 1e-6)
    is_used[:, 1] &= ~is_used[:, 0]
    boxes = shapely.box(plants.west, plants.south, plants.east, plants.north).to_numpy()
    crosses, is_large = shapely.intersects(reaches[:, None], boxes), (plants.mw >= LEAST_MW).to_numpy()
    is_found = crosses[is_used.any(axis=(0, 1))].any(axis=0)
    row |= {
        "mw": result.chosen.installed_mw,
        "river_share": result.chosen.river_used_km / result.basin.river_km,
        "bypassed_share": is_used[:, 0].any(axis=0) @ shapely.length(reaches) / shapely.length(reaches).sum(),
        "found": is_found[is_large].sum(),
        "smaller_found": is_found[~is_large].sum(),
    }
    for name, least_km2 in (("any", 0), ("as_large", chosen.catchment_km2.min())):
        starts = np.flatnonzero(layers.catchment_km2 >= least_km2)
        found = by_chance(reaches, crosses[:, is_large], is_used @ shapely.length(reaches), starts)
        row |= {f"chance_{name}": found.mean(), f"p_{name}": (found >= row["found"]).mean()}
    return row | {"missed": ", ".join(plants.name[is_large & ~is_found])}


if __name__ == "__main__":
    tariffs = [float(tariff) for tariff in sys.argv[3:]] or [0.06, 0.07, 0.08, 0.09, 0.1, 0.12]
    plants = pd.read_csv(sys.argv[2])
    rows = [score(sys.argv[1], plants, tariff, search) for search in SEARCHES for tariff in tariffs]
    print(pd.DataFrame(rows).round(4).to_string(index=False))

"""The chosen schemes against real plants: python benchmarks/sites_vs_licences.py DEM PLANTS [TARIFF ...].

PLANTS has `mw` and a licence's box (`west`, `south`, `east`, `north`), in the degrees of the DEM. A plant
is found if a reach that is drowned or bypassed crosses its box. Chance lays stretches of the same lengths
at random: on any river, and on rivers no smaller than the smallest that was chosen.
"""

import sys

import numpy as np
import pandas as pd
import shapely

from headpond.dss import sites

RUNOFF_MM, LEAST_MW, DRAWS = 1200, 20, 500


def by_chance(down, lengths, crosses, stretches, starts):
    rng, found = np.random.default_rng(1), []
    odds = lengths[starts] / lengths[starts].sum()
    for _ in range(DRAWS):
        taken = set()
        for stretch in sorted(stretches, reverse=True):
            for reach in rng.choice(starts, 200, p=odds):
                path, left = [], stretch
                while reach >= 0 and reach not in taken and left > lengths[reach] / 2:
                    path.append(reach)
                    left, reach = left - lengths[reach], down[reach]
                if reach >= 0 and left <= lengths[reach] / 2:
                    taken.update(path)
                    break
        found.append(crosses[list(taken)].any(axis=0).sum())
    return np.array(found)


def score(dem, plants, tariff):
    result = sites(dem, {"sites.surveys": 0}, runoff_mm=RUNOFF_MM, tariff=tariff)
    layers, chosen = result.layers, result.sites[result.sites.chosen]
    if chosen.empty:
        return {"tariff": tariff, "schemes": 0}
    reaches = shapely.get_parts(shapely.from_wkb(layers.reaches_wkb))
    by_start = {line.coords[0]: reach for reach, line in enumerate(reaches)}
    down = [by_start.get(line.coords[-1], -1) for line in reaches]
    lengths, middles = shapely.length(reaches), shapely.line_interpolate_point(reaches, 0.5, normalized=True)
    used = [
        shapely.dwithin(shapely.from_wkb([shapes.bypassed_wkb, shapes.pool_wkb])[:, None], middles, 1e-6).any(
            0
        )
        for shapes in layers.schemes[: len(chosen)]
    ]
    boxes = shapely.box(plants.west, plants.south, plants.east, plants.north).to_numpy()
    crosses, is_large = shapely.intersects(reaches[:, None], boxes), (plants.mw >= LEAST_MW).to_numpy()
    is_found = crosses[np.any(used, axis=0)].any(axis=0)
    row = {
        "tariff": tariff,
        "schemes": len(chosen),
        "mw": result.chosen.installed_mw,
        "river_share": result.chosen.river_used_km / result.basin.river_km,
        "found": is_found[is_large].sum(),
        "smaller_found": is_found[~is_large].sum(),
    }
    for name, least_km2 in (("any", 0), ("as_large", chosen.catchment_km2.min())):
        starts = np.flatnonzero(layers.catchment_km2 >= least_km2)
        found = by_chance(down, lengths, crosses[:, is_large], [lengths[own].sum() for own in used], starts)
        row |= {f"chance_{name}": found.mean(), f"p_{name}": (found >= row["found"]).mean()}
    return row | {"missed": ", ".join(plants.name[is_large & ~is_found])}


if __name__ == "__main__":
    tariffs = [float(tariff) for tariff in sys.argv[3:]] or [0.06, 0.07, 0.08, 0.09, 0.1, 0.12]
    rows = [score(sys.argv[1], pd.read_csv(sys.argv[2]), tariff) for tariff in tariffs]
    print(pd.DataFrame(rows).round(3).to_string(index=False))

"""The terrain pass at 20 heights against one run of Whitebox's impoundment size index.

Ours reads and routes the DEM, and measures the pool, the divide's wall and the straight dam at each place on
its rivers. Whitebox measures one dam, up to 1 km long, at every cell; its reading is not timed.
"""

import subprocess

import numpy as np
from peers import peer_python
from rows import Comparison
from timing import HERE, Turn, call, in_turn, warmed

from headpond.gis import drainage
from headpond.gis.dem import open_dem
from headpond.gis.impoundment import Impoundments
from headpond.gis.network import network_of
from headpond.gis.straight_dams import straight_dams

HEIGHTS_M = np.arange(10, 201, 10)
DAM_LENGTH_DEGREES = 1000 / 111_000


def terrain_pass(path):
    """Returns the number of places."""
    # Routing is otherwise kept from the turn before.
    drainage._KEPT.clear()
    with open_dem([path]) as dem:
        routed = drainage.route(dem, dem.grid.box, 90, 1)
    network = network_of(routed, routed.upstream_km2 >= 10)
    pools = Impoundments(network, HEIGHTS_M)
    pools.areas_and_volumes()
    pools.divide_wall_m3()
    straight_dams(network, np.arange(len(network.nodes)), network.rivers.level_m[:, None] + HEIGHTS_M)
    return len(network.nodes)


def in_whitebox(python, path):
    printed = subprocess.check_output([python, HERE / "whitebox_peer.py", path, str(DAM_LENGTH_DEGREES)])
    return Turn(float(printed.splitlines()[-1]))


def measure(turns, path):
    python = peer_python("whitebox")
    ours, theirs = in_turn(
        turns, warmed(lambda: call(lambda: terrain_pass(path))), lambda: in_whitebox(python, path)
    )
    places = f"{ours[0].answer:,} places and {len(HEIGHTS_M)} heights"
    yield Comparison(
        f"Routing a tile of 1.4 million cells, then the pool and the dam at {places}",
        "One run of the impoundment size index, whitebox-workflows 2.0.6",
        ours,
        theirs,
        aim=2,
    )

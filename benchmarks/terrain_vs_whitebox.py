"""The terrain pass at 20 heights against one run of Whitebox's impoundment size index.

Ours reads and routes the DEM, and measures the pool, the divide's wall and the straight dam at each place on
its rivers. Whitebox measures one dam, up to 1 km long, at every cell; its reading is not timed.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from peers import HERE, peer_python

from headpond.gis import drainage
from headpond.gis.dem import open_dem
from headpond.gis.impoundment import Impoundments
from headpond.gis.network import network_of
from headpond.gis.straight_dams import straight_dams

HEIGHTS_M = np.arange(10, 201, 10)
DAM_LENGTH_DEGREES = 1000 / 111_000


def terrain_pass(path):
    # Routing is otherwise kept from the turn before.
    drainage._KEPT.clear()
    start, start_cpu = time.perf_counter(), time.process_time()
    with open_dem([path]) as dem:
        routed = drainage.route(dem, dem.grid.box, 90, 1)
    network = network_of(routed, routed.upstream_km2 >= 10)
    pools = Impoundments(network, HEIGHTS_M)
    area_km2, _ = pools.areas_and_volumes()
    pools.divide_wall_m3()
    straight_dams(network, np.arange(len(network.nodes)), network.rivers.level_m[:, None] + HEIGHTS_M)
    return time.perf_counter() - start, time.process_time() - start_cpu, area_km2.size


def measure(path):
    ours_s, ours_cpu_s, pools = min(terrain_pass(path) for _ in range(3))
    command = [peer_python("whitebox"), HERE / "whitebox_peer.py", path, str(DAM_LENGTH_DEGREES)]
    turns = [json.loads(subprocess.check_output(command).splitlines()[-1]) for _ in range(2)]
    theirs = min(turns, key=lambda turn: turn["seconds"])
    return {
        "ours_s": ours_s,
        "peer_s": theirs["seconds"],
        "ours_cpu_s": ours_cpu_s,
        "peer_cpu_s": theirs["cpu_s"],
        "pools": pools,
    }


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1])), indent=2))

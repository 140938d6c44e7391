"""One run of Whitebox's impoundment size index, in its own environment: whitebox_peer.py DEM DAM_LENGTH."""

import json
import sys
import time

import whitebox_workflows

environment = whitebox_workflows.WbEnvironment()
dem = environment.read_raster(sys.argv[1])
start, start_cpu = time.perf_counter(), time.process_time()
environment.hydrology.depressions_storage.impoundment_size_index(
    dem=dem, max_dam_length=float(sys.argv[2]), output_volume=True, output_area=True, output_height=True
)
print(json.dumps({"seconds": time.perf_counter() - start, "cpu_s": time.process_time() - start_cpu}))

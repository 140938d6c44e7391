"""One run of Whitebox's impoundment size index, in its own environment: whitebox_peer.py DEM DAM_LENGTH."""

import sys
import time

import whitebox_workflows

environment = whitebox_workflows.WbEnvironment()
dem = environment.read_raster(sys.argv[1])
start = time.perf_counter()
environment.hydrology.depressions_storage.impoundment_size_index(
    dem=dem, max_dam_length=float(sys.argv[2]), output_volume=True, output_area=True, output_height=True
)
print(time.perf_counter() - start)

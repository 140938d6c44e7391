"""Time and peak memory to read synthetic flows, at a usual size and at ten times the rows or the columns."""

import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from headpond.dss.notes import Notes
from headpond.dss.readers import read_flows

# Each case at its usual size and at ten times that: years, minutes between readings (0 for months), columns.
CASES = {
    "daily rows": ((40, 1440, 1), (400, 1440, 1)),
    "15-minute rows": ((4, 15, 1), (40, 15, 1)),
    "columns": ((40, 0, 500), (40, 0, 5000)),
}


def write(path, years, minutes, columns):
    """Write a record whose values nearly all differ, which is the slowest kind. Return its volume in Mm3."""
    first, end = np.datetime64(f"{2020 - years}-01"), np.datetime64("2020-01")
    if minutes:
        times = np.arange(first, end, np.timedelta64(minutes, "m"), dtype="datetime64[m]")
    else:
        times = np.arange(first, end)
    seconds = np.diff(times.astype("datetime64[s]"), append=end).astype(float)
    generator, volume_m3 = np.random.default_rng(1), 0.0
    with path.open("w") as file:
        file.write(",".join(["date", *(f"Gauge {n} (m3/s)" for n in range(1, columns + 1))]) + "\n")
        for when, length_s in zip(
            times.astype("datetime64[D]") if minutes == 1440 else times, seconds, strict=True
        ):
            flows = generator.uniform(1, 1000, columns).round(4)
            volume_m3 += flows[-1] * length_s
            file.write(f"{when},{','.join(map(str, flows.tolist()))}\n")
    return volume_m3 / 1e6


def read(path, columns):
    start = time.process_time()
    mcm = read_flows(path, Notes(), column=f"Gauge {columns}").monthly.sum()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - start, peak / (2**20 if sys.platform == "darwin" else 2**10), mcm


def measure():
    figures, agree = {}, True
    with (
        TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder, "flows.csv")
        for name, sizes in CASES.items():
            runs = []
            for size in sizes:
                written_mcm = write(path, *size)
                runs.append(pool.submit(read, path, size[-1]).result())
                agree &= bool(np.isclose(runs[-1][2], written_mcm, rtol=1e-9))
            (usual_s, _, _), (tenfold_s, peak_mb, _) = runs
            figures[name] = {
                "usual_s": usual_s,
                "tenfold_s": tenfold_s,
                "ratio": tenfold_s / usual_s,
                "peak_mb": peak_mb,
            }
    return figures | {"agree": agree}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))

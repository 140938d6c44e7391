"""How a sweep of Magod scales with jobs and with scenarios. It needs two idle cores, and about five minutes.

Each figure is of the whole `headpond sweep` command, from starting Python to the last file, into an empty
store. Memory is the peak of its largest process. Linux and macOS only.
"""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, NamedTuple

HEADPOND = (sys.executable, "-c", "from headpond.dss.cli import main; main()")
ONE_JOB_S = 80
FEW_DESIGNS = ("--set", "design.heights_m=[72,77,87]", "--set", "design.ratios=[3]")


class Timed(NamedTuple):
    wall_s: float
    peak_mb: float
    table: bytes


def _values(low: float, high: float, count: int) -> str:
    return ",".join(f"{low + (high - low) * n / max(count - 1, 1):.5f}" for n in range(count))


def _sweep(study: Path, rivers: int, tariffs: int, jobs: int, *options: str) -> Timed:
    out = Path(mkdtemp(dir=study.parent))
    command = [*HEADPOND, "sweep", str(study), "--jobs", str(jobs), "--out", str(out), *options]
    command += ["--vary", f"climate.mean_factor={_values(0.8, 1.2, rivers)}"]
    command += ["--vary", f"economics.tariff_per_kwh={_values(1, 2, tariffs)}"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    wall_s, table = time.perf_counter() - started, (out / "sweep.csv").read_bytes()
    if status or table.count(b",ok,") != rivers * tariffs:
        raise RuntimeError(f"Not every scenario was solved: {' '.join(command[3:])}")
    return Timed(wall_s, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), table)


def measure() -> dict[str, Any]:
    with TemporaryDirectory() as folder:
        study = Path(folder, "magod")
        subprocess.run([*HEADPOND, "example", "magod", str(study)], check=True, stdout=subprocess.DEVNULL)
        _sweep(study, 1, 1, 1, *FEW_DESIGNS)  # fills Numba's cache
        start = _sweep(study, 2, 1, 2, *FEW_DESIGNS)
        river_s = (_sweep(study, 3, 3, 1).wall_s - _sweep(study, 1, 3, 1).wall_s) / 2
        rivers = 2 * math.ceil(ONE_JOB_S / max(river_s, 0.5) / 2)
        one, two = (_sweep(study, rivers, 3, jobs) for jobs in (1, 2))
        few, many = (_sweep(study, count, 10, 2, *FEW_DESIGNS) for count in (6, 60))
    return {
        "scenarios": 3 * rivers,
        "one_job_s": one.wall_s,
        "two_jobs_s": two.wall_s,
        "speed_up": one.wall_s / two.wall_s,
        "tables_identical": one.table == two.table,
        "start_up_s": start.wall_s,
        "few_scenarios": 60,
        "few_s": few.wall_s,
        "few_peak_mb": few.peak_mb,
        "many_scenarios": 600,
        "many_s": many.wall_s,
        "many_peak_mb": many.peak_mb,
        "time_ratio": many.wall_s / few.wall_s,
        "memory_ratio": many.peak_mb / few.peak_mb,
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=1))

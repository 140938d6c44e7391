"""Time and peak memory to read synthetic flows, at a usual size and at ten times the rows or the columns."""

from functools import partial
from pathlib import Path

import numpy as np
from rows import Answers, scalings
from timing import apart, call, in_turn

from headpond.dss.notes import Notes
from headpond.dss.readers.records import read_flows

# Each case at its usual size and at ten times that: years, minutes between readings (0 for months), columns.
CASES = (
    {"Reading a daily record of 40 years": (40, 1440, 1), "400 years": (400, 1440, 1)},
    {"Readings every 15 minutes for 4 years": (4, 15, 1), "40 years": (40, 15, 1)},
    {"Monthly flows for 40 years, in 500 columns": (40, 0, 500), "5,000 columns": (40, 0, 5000)},
)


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
    return call(lambda: read_flows(path, Notes(), column=f"Gauge {columns}").monthly.sum())


def measure(turns):
    for case in CASES:
        sides, written_mcm = [], []
        for number, (years, minutes, columns) in enumerate(case.values()):
            path = Path(f"flows_{number}.csv")
            written_mcm.append(write(path, years, minutes, columns))
            sides.append(partial(apart, read, path, columns))
        sizes = in_turn(turns, *sides)
        agree = np.allclose([size[0].answer for size in sizes], written_mcm, rtol=1e-9)
        yield from scalings(list(case), sizes, Answers(agree, "The volumes written, to 1e-9"))

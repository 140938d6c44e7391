"""Feed damaged input to Headpond's own parsers: python tools/fuzz.py [TARGET ...] [--cases N | --minutes M].

Each must give an answer or an InputError, with no Python warning, within the caps on time and memory. A case
depends only on its seed, target and number, so `--start NUMBER --cases 1` repeats one. It needs Linux.

To add a target, write a function of one text and list it in `targets` with a few good inputs.
"""

import argparse
import contextlib
import itertools
import math
import random
import re
import resource
import runpy
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from headpond.dss import InputError, load_study
from headpond.dss.examples import EXAMPLES
from headpond.dss.inputs.site.table import site_from_table
from headpond.dss.notes import Notes
from headpond.dss.readers.curves import read_land_use
from headpond.dss.readers.dates import readings
from headpond.dss.readers.places import read_places
from headpond.dss.readers.quantities import FLOW
from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.dss.readers.statements import in_heading, in_title, loose_multiplier, unknown_unit
from headpond.dss.readers.tables import read_table, read_text_table
from headpond.dss.readers.units import parse_unit
from headpond.dss.study.load import parse_value
from headpond.dss.study.site import SiteSection

SECONDS_A_CASE = 5
"""Of processor time, so that a busy machine fails nothing. The inputs are under a megabyte."""
EXTRA_MEMORY_BYTES = 2**30

DEBRIS = [
    *"\n\r\t ,;|\"'#()[]{}=.-+/\\:*%~$^_0x",
    *("", "\x00", "\udcff", "\ufeff", "\u00a0", "\u0663", "²", "万", "ß", "İ", "\U0001f30a"),
    *("-1", "-999", "1e999", "1e29", "1e-320", "9" * 30, "nan", "inf", "NA", "0,5", "1,234", "true"),
    *(
        "1000-01-01",
        "2999-12-31",
        "0000-00-00",
        "31/02/01",
        "1990-91",
        " 24:00",
        "T23:00:00Z",
        "Jan",
        "Year",
        "Day",
    ),
    *(
        "m3/s",
        "(mm)",
        " million",
        "10^99 ",
        "10^-99 ",
        " per ",
        " in ",
        "Total",
        "station",
        "unit",
        "[a]",
        "a.b",
    ),
]


class Hang(BaseException):
    """No parser's `except Exception` may swallow it."""


def damaged(text, generator):
    """The text after one to four edits, most of them near its start, where the headers are."""
    for _ in range(generator.randint(1, 4)):
        at = int(len(text) * generator.random() ** generator.choice([1, 4]))
        debris, lines = generator.choice(DEBRIS), text.split("\n")
        tokens = re.findall(r"\w+|\W", text[at : at + 200]) or [""]
        row = text.count("\n", 0, at)
        match generator.randrange(8):
            case 0 | 1:
                text = text[:at] + debris + text[at + generator.choice([0, 0, 1, 3, 20]) :]
            case 2:
                cell = re.compile(r"[^,;\t\n]*").match(
                    text, max(text.rfind(mark, 0, at) for mark in ",;\t\n") + 1
                )
                text = text[: cell.start()] + debris + text[cell.end() :]
            case 3:
                text = text.replace(generator.choice(tokens) or ",", debris, generator.choice([1, 10, 1000]))
            case 4:
                text = text[:at] if generator.random() < 0.7 else text[at:]
            case 5:
                lines.insert(generator.randrange(len(lines)), lines[row])
                text = "\n".join(lines)
            case 6:
                text = "\n".join(lines[:row] + lines[row + generator.choice([1, 2, 30]) :])
            case 7:
                # Long runs find the patterns and loops that are slower than linear.
                run = generator.choice([debris, debris + " ", "".join(tokens[: generator.randint(1, 4)])])
                text = text[:at] + (run * generator.choice([3, 300, 20_000]))[:100_000] + text[at:]
    return text


def saved(text, name="table.csv"):
    Path(name).write_bytes(text.encode("utf-8", "surrogateescape"))
    return Path(name)


def record(read, text):
    monthly = read(saved(text), Notes()).monthly.dropna()
    assert np.isfinite(monthly).all()
    assert (monthly >= 0).all()


def curve(text):
    found = site_from_table(saved(text), SiteSection(curve=Path("table.csv")), Notes()).curve
    assert np.isfinite([found.level_m, found.area_km2, found.volume_mcm]).all()
    assert (np.diff(found.area_km2) >= 0).all()


def unit(text):
    statements = in_heading(text, "volume", "length"), in_title(text, FLOW, "volume"), unknown_unit(text)
    for found in (parse_unit(text), *(statement.unit for statement in statements if statement)):
        assert found is None or 0 < found.factor < math.inf
    loose_multiplier(text)


def coordinates(text):
    try:
        places = read_places(text)
    except ValueError as error:
        if not str(error).startswith(("has", "is", "needs", "cannot be read")):
            raise
        raise InputError(str(error)) from None
    assert np.isfinite(places).all()


def targets():
    """For each parser, a function of a text and some texts that it reads."""
    samples = runpy.run_path(Path(__file__).parents[1] / "tests/dss/readers/samples.py")

    def texts(*names):
        return ["\n".join(lines[:130]) for name in names for lines in samples[name].values()]

    hourly = "date,m3/s\n" + "".join(f"2001-02-{n // 6 + 1:02} {n % 6 * 4:02}:00,{n}.5\n" for n in range(168))
    return {
        "flows": (
            partial(record, partial(read_flows, catchment_km2=100)),
            [*texts("AGENCY_FLOWS", "FLOWS"), hourly],
        ),
        "rainfall": (
            partial(record, read_rainfall),
            [*texts("AGENCY_RAIN", "RAIN"), hourly.replace("m3/s", "mm")],
        ),
        "curves": (
            curve,
            [
                "level_m,area_km2,volume_mcm\n1,0,0\n2,1.5,1\n3,,3\n4,3,6",
                "Capacity table\nElevation;Storage\n(ft);(1000 acre-ft)\n100;0\n110;0,9\n120;4,3",
                "Level (m)  Area (ha)\n100  0\n110  1,500\n120  4,000",
            ],
        ),
        "land use": (
            lambda text: read_land_use(saved(text), Notes()),
            [
                "height_m,forest (ha),paddy_km2,people,Total\n0,0,0,0,0\n2,1.5,3,4,5",
                "in ha\nlevel_m;a\n0;0\n1;2",
            ],
        ),
        "costs": (
            lambda text: read_table(saved(text), Notes(), role="costs", required=["year", "cost"]),
            ["year,cost (M$)\n0,1\n1,(2.5)\nTotal,3", 'Plan\nYear;Cost\n-;Rs crore\n2020-21;"1.200,5"'],
        ),
        "scenarios": (
            lambda text: read_text_table(saved(text), Notes(), role="scenarios"),
            ['name,design.ratios\nx,"[1, 2]"\ny,2'],
        ),
        "dates": (
            readings,
            [
                "2001-01-31T23:00:00.000+10:00",
                "31JAN2001 2400",
                "20010101/1200",
                "Mon, 1st May 99",
                "1/2/01 1:00 PM",
                "36892.5",
            ],
        ),
        "units": (
            unit,
            [
                "Inflow at Kotmale [10^6 m3/s]",
                "Flows in thousand acre-ft, 1990",
                "pr (kg m-2 s-1)",
                "径流量(万m3)",
                "m a.s.l.",
            ],
        ),
        "studies": (
            lambda text: load_study(saved(text, "study.toml")),
            [path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*/study.toml"))],
        ),
        "coordinates": (
            coordinates,
            [
                "-84.33,36.5242",
                "19°33'34\"N 73°51'18.5\"E",
                "N 19 33.5, E 73 51.3; N 19 34, E 73 52",
                "73,855 19,559",
                "[379850.5, 2163200]",
            ],
        ),
        "settings": (parse_value, ["[1, 2.5]", "{months = [1], weight = 1}", '"text"', "2001-01-01"]),
    }


def outcome(parse, text):
    """The word read or refused, or else what went wrong."""
    signal.setitimer(signal.ITIMER_PROF, SECONDS_A_CASE)
    try:
        parse(text)
    except InputError:
        return "refused"
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        ours = [
            frame
            for frame in frames
            if "site-packages" not in frame.filename and "headpond" in frame.filename
        ]
        where = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in ours[:-4:-1])
        return f"{error!r:.200} at {where}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def cap_time_and_memory():
    def stop(*_):
        raise Hang

    signal.signal(signal.SIGPROF, stop)
    mapped_bytes = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(
        resource.RLIMIT_AS, (mapped_bytes + EXTRA_MEMORY_BYTES, resource.getrlimit(resource.RLIMIT_AS)[1])
    )


def main():
    known = targets()
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="TARGET", help=f"any of {', '.join(known)}; default: all")
    parser.add_argument("--cases", type=int, default=100, help="for each target")
    parser.add_argument("--minutes", type=float, help="of processor time, shared among the targets")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=int, default=0, help="the number of the first case")
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no target {unknown.pop()}")
    names, failures = options.names or list(known), 0
    cap_time_and_memory()
    warnings.simplefilter("error")
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in names:
            parse, goods = known[name]
            counts, started_s = Counter(), time.process_time()
            for number in itertools.count(options.start):
                generator = random.Random(f"{options.seed} {name} {number}")
                text = damaged(generator.choice(goods), generator)
                result = outcome(parse, text)
                if result not in (*counts, "read", "refused"):
                    print(f"{name}, case {number}: {result}\n  {text[:200]!a}")
                counts[result] += 1
                if options.minutes and time.process_time() - started_s > 60 * options.minutes / len(names):
                    break
                if not options.minutes and counts.total() >= options.cases:
                    break
            failed = counts.total() - counts["read"] - counts["refused"]
            print(f"{name}: {counts['read']} read, {counts['refused']} refused, {failed} failed", flush=True)
            failures += failed
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

"""Measure Headpond, and print the tables of docs/performance.md: python benchmarks/run.py [NAME ...].

Each benchmark runs in a process and a temporary folder of its own, and its rows are printed as they finish.
The exit status is 1 if one fails or any answers disagree; a missed aim is printed but is no failure. It needs
Linux or macOS and the extra `test`, with git for `study`, GRASS for `survey` and Chromium for `app`.
"""

import argparse
import sys
from contextlib import chdir, suppress
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rows import Comparison, Scaling, heading, line


class Benchmark(NamedTuple):
    function: str
    """Given the turns, and the path of its data if it has any, it yields rows and notes."""
    turns: int
    data: str | None = None


PEERS = {
    "study": Benchmark("study_vs_release.measure", 5, "study"),
    "simulation": Benchmark("simulation_vs_pywr.measure", 7),
    "optimum": Benchmark("optimum_vs_milp.measure", 3),
    "designs": Benchmark("designs_vs_pyomo.measure", 5),
    "survey": Benchmark("survey_vs_grass.measure", 3, "pravara"),
    "terrain": Benchmark("terrain_vs_whitebox.measure", 5, "nepal"),
    "sites": Benchmark("sites_vs_run.measure", 5, "nepal"),
    "network": Benchmark("cascade_vs_pywr.measure", 7, "brazil"),
    "cascade": Benchmark("cascade_vs_run.measure", 3, "brazil"),
    "app": Benchmark("app_vs_survey.measure", 5, "nepal"),
    "draws": Benchmark("draws_vs_numpy.measure", 9),
    "start-up": Benchmark("start_up.measure", 9),
}
SCALING = {
    "first-run": Benchmark("start_up.first_runs", 3),
    "tenfold": Benchmark("tenfold.measure", 3),
    "large-dem": Benchmark("survey_vs_grass.measure_tenfold", 3, "pravara"),
    "sweep": Benchmark("sweep_scaling.more_scenarios", 3),
    "jobs": Benchmark("sweep_scaling.more_jobs", 3),
    "reading": Benchmark("reading.measure", 3),
    "large-basin": Benchmark("sites_vs_run.measure_tenfold", 3, "nepal"),
    "many-plants": Benchmark("cascade_vs_run.more_plants", 1, "brazil"),
}
TABLES = {"peers": (PEERS, Comparison.COLUMNS), "scaling": (SCALING, Scaling.COLUMNS)}
DATA = {
    "study": "a study file with a site, and no design.installed_mw or design.flow_multiples",
    "pravara": "the SRTM DEM of the Pravara basin at 30 m, in UTM zone 43",
    "nepal": "the SRTM tile N27E086 at 3 arcseconds",
    "brazil": "the folder of Brazil's plants that brazil.py reads",
}


def send_findings(function, arguments, pipe):
    module, name = function.split(".")
    with TemporaryDirectory() as scratch, chdir(scratch):
        for finding in getattr(import_module(module), name)(*arguments):
            # Only text is sent, since a turn's answer may be large.
            pipe.send(finding if isinstance(finding, str) else (finding.cells(), finding.answers.agree))


def findings_of(function, arguments):
    """Each note, and each row's cells and agreement, as it comes. A crash adds a row that says so."""
    context = get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=send_findings, args=(function, arguments, sender))
    process.start()
    sender.close()
    with receiver, suppress(EOFError):
        while True:
            yield receiver.recv()
    process.join()
    if process.exitcode:
        yield ("**Failed**",), False


def print_table(benchmarks, columns, options):
    """Returns whether every benchmark ran to its end, with answers that agree."""
    print(heading(columns), flush=True)
    notes, is_sound = [], True
    for name, (function, turns, data) in benchmarks.items():
        paths = [getattr(options, data)] if data else []
        if None in paths:
            notes.append(f"- `{name}` was skipped: it needs --{data}.")
            continue
        label = f"`{name}`"
        for finding in findings_of(function, [options.turns or turns, *paths]):
            if isinstance(finding, str):
                notes.append(f"- `{name}`: {finding}")
                continue
            cells, agree = finding
            print(line([label, *cells, *[""] * (len(columns) - 1 - len(cells))]), flush=True)
            label, is_sound = "", is_sound and agree
    print("", *notes, "", sep="\n", flush=True)
    return is_sound


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    listed = "; ".join(f"`{table}`, or any of {', '.join(names)}" for table, (names, _) in TABLES.items())
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{listed}. The default is both tables.")
    parser.add_argument("--turns", type=int, help="how often each side is timed; each has its own default")
    for data, about in DATA.items():
        parser.add_argument(f"--{data}", type=lambda text: Path(text).resolve(), metavar="PATH", help=about)
    options = parser.parse_args()
    names = set(options.names or TABLES)
    if unknown := names - {*TABLES, *PEERS, *SCALING}:
        parser.error(f"there is no benchmark {unknown.pop()}")
    if options.turns is not None and options.turns < 1:
        parser.error("--turns must be 1 or more")
    for data in DATA:
        if (path := getattr(options, data)) and not path.exists():
            parser.error(f"--{data} names {path}, which does not exist")
    is_sound = True
    for table, (benchmarks, columns) in TABLES.items():
        if chosen := {name: each for name, each in benchmarks.items() if names & {name, table}}:
            is_sound &= print_table(chosen, columns, options)
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())

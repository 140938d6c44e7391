"""Measure Headpond beside each peer: python benchmarks/run.py [NAME ...] [--DATA PATH ...].

Each benchmark runs in a process of its own. The exit status is 1 if any answers disagree; a missed ratio is
printed but is no failure. It needs Linux or macOS, GRASS for the survey, and Chromium for the app.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
# The script, its arguments, and how many times faster than its peer Headpond aims to be.
BENCHMARKS = {
    "simulation": ("simulation_vs_pywr.py", [], 500),
    "optimum": ("optimum_vs_milp.py", [], 200),
    "designs": ("designs_vs_pyomo.py", [], 4),
    "survey": ("survey_vs_grass.py", ["{pravara}"], 20),
    "draws": ("draws_vs_numpy.py", [], 2),
    "start-up": ("start_up.py", [], 3),
    "tenfold": ("tenfold.py", [], None),
    "reading": ("reading.py", [], None),
    "large-dem": ("survey_vs_grass.py", ["{pravara}", "--tenfold"], None),
    "terrain": ("terrain_vs_whitebox.py", ["{nepal}"], 2),
    "sites": ("sites_vs_run.py", ["{nepal}"], 1),
    "large-basin": ("sites_vs_run.py", ["{nepal}", "--tenfold"], None),
    "app": ("app_vs_survey.py", ["{nepal}"], 3),
    "network": ("cascade_vs_pywr.py", ["{brazil}"], 100),
    "cascade": ("cascade_vs_run.py", ["{brazil}"], 1),
    "many-plants": ("cascade_vs_run.py", ["{brazil}", "--growth"], None),
    "sweep": ("sweep_scaling.py", [], None),
}


def measure(script: str, arguments: list[str]) -> dict:
    """The script's figures. The peak memory, unless it gives one, is that of its largest process."""
    with subprocess.Popen([sys.executable, HERE / script, *arguments], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{script} failed.")
    return {"peak_mb": usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)} | json.loads(output)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; default: all"
    )
    parser.add_argument("--pravara", help="the SRTM DEM of the Pravara basin at 30 m, in UTM zone 43")
    parser.add_argument("--nepal", help="the SRTM tile N27E086 at 3 arcseconds")
    parser.add_argument("--brazil", help="the folder of Brazil's plants that brazil.py reads")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    rows, agreed = [], True
    for name in options.names or BENCHMARKS:
        script, arguments, aim = BENCHMARKS[name]
        if missing := [
            data for data in ("nepal", "brazil") if f"{{{data}}}" in arguments and not vars(options)[data]
        ]:
            rows.append(f"{name:11} skipped: it needs --{missing[0]}")
            continue
        if "{pravara}" in arguments and not (options.pravara and shutil.which("grass")):
            rows.append(f"{name:11} skipped: it needs --pravara and GRASS")
            continue
        figures = measure(script, [argument.format(**vars(options)) for argument in arguments])
        print(name, json.dumps(figures, indent=2), flush=True)
        agreed &= figures.get("agree", True)
        if aim:
            ratio, agree = (
                figures["peer_s"] / figures["ours_s"],
                {True: "yes", False: "NO", None: "-"}[figures.get("agree")],
            )
            times = f"{figures['ours_s']:9.3f} {figures['peer_s']:8.2f} {ratio:8.1f} {aim:5}"
            rows.append(
                f"{name:11} {times} {'yes' if ratio >= aim else 'NO':>4} {agree:>6} {figures['peak_mb']:8.0f}"
            )
    print(
        f"\n{'':11} {'ours, s':>9} {'peer, s':>8} {'ratio':>8} {'aim':>5} {'met':>4} {'agree':>6} "
        f"{'peak MB':>8}"
    )
    print("\n".join(rows))
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())

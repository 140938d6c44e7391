"""The long section of the waterway."""

from itertools import groupby

from ...results.fields.works import COST_ITEM_NAMES
from ...results.result import Document, Rows
from .plot import BLUE, GREEN, INK, ORANGE, PINK, RED, Chart, axis, frame, ground, line, points, values

LOOKS = {
    "canal": (GREEN, "solid"),
    "tunnel": (INK, "dash"),
    "siphon": (ORANGE, "solid"),
    "shaft": (RED, "dash"),
    "penstock": (RED, "solid"),
    "tailrace": (PINK, "dashdot"),
}
"""The colour and the dash of each kind of conduit, here and on the map."""


def stretches(stations: Rows) -> list[tuple[str, Rows]]:
    """Each run of one kind of conduit, with the stations at both its ends."""
    runs, start = [], 0
    for kind, run in groupby(stations[:-1], key=lambda station: station["kind"]):
        end = start + len(list(run))
        runs.append((kind, stations[start : end + 1]))
        start = end
    return runs


def long_section(document: Document) -> Chart | None:
    if not (stations := document.get("long_section")):
        return None
    best, tailwater_m = document["best"], document["layout"]["tailwater_m"]

    def km(rows: Rows) -> list[float]:
        return [row["chainage_m"] / 1000 for row in rows]

    along_km, ground_m = km(stations), values(stations, "ground_level_m")
    floor_m = min(ground_m) - 0.05 * (max(ground_m) - min(ground_m))
    traces, named = [ground(along_km, ground_m, floor_m)], set()
    for kind, run in stretches(stations):
        name, level_m = COST_ITEM_NAMES[kind], values(run, "conduit_level_m")
        traces.append(
            line(name, km(run), level_m, *LOOKS[kind], legendgroup=kind, showlegend=kind not in named)
        )
        named.add(kind)
    turbines = powerhouse_station(stations)
    above = stations[: turbines + 1]
    grade_m = values(stations, "grade_level_m")
    # The line falls through the turbines, to the tailrace's or the tailwater's.
    is_sunk = turbines < len(stations) - 1
    grade_m[turbines] = grade_m[turbines - 1] if is_sunk else grade_m[turbines]
    below_m = values(stations[turbines:], "grade_level_m") if is_sunk else [tailwater_m]
    grade_km = km(above) + km(stations[turbines:])
    traces.append(line("Hydraulic grade line", grade_km, grade_m[: turbines + 1] + below_m, BLUE, "dot"))
    traces.append(points("Powerhouse", km(above[-1:]), [above[-1]["conduit_level_m"]], INK, "square", 10))
    return Chart(
        "The waterway in long section",
        f"From the {best['height_m']:g} m dam to the tailwater, with heights stretched; the grade line is "
        "for full supply level and design flow.",
        traces,
        frame(axis("Distance from the intake (km)"), axis("Level (m)", zeroline=False), height=400),
    )


def powerhouse_station(stations: Rows) -> int:
    """At the head of the tailrace, or else at the river."""
    kinds = values(stations, "kind")
    return kinds.index("tailrace") if "tailrace" in kinds else len(stations) - 1

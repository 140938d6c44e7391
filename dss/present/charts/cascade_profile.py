"""The long profile of a cascade. Its file gives no distances, so its plants are evenly spaced."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...results.fields.cascade import LEVELS
from ...results.result import Document, Row, Rows
from ..river_order import down_the_river, plants_above
from ..selection import NOT_CHOSEN, TO_BUILD, status_of
from .plot import BLUE, GREEN, GREY, INK, RED, Chart, Spec, axis, frame, line, literal, points

Point = tuple[float, float]

POOL_LENGTH, TAILRACE_LENGTH = 0.6, 0.15
"""As shares of the space between two plants."""
MOST_NAMES = 45
MOST_LEVEL_NAMES = 16
"""More are set on end."""
MARKERS = {
    "level_m": (BLUE, "triangle-down"),
    "lowest_level_m": (RED, "triangle-up"),
    "bed_level_m": (INK, "square"),
    "tailwater_m": (GREEN, "diamond"),
}


def long_profile(document: Document) -> Chart | None:
    if document["kind"] != "cascade":
        return None
    plants = {row["name"]: row for row in _with_designs(document)}
    with_levels = [row for row in plants.values() if row["level_m"] is not None]
    drawn = [{**row, "x": place} for place, row in enumerate(with_levels)]
    above = plants_above(document["plants"])
    data = [*_pools(drawn), *_reaches(drawn, plants, above), *_levels(drawn)]
    layout = frame(_names_axis(drawn), axis("Level (m)", hoverformat=",.1f", zeroline=False), height=500)
    caption = (
        "The levels of each plant, from the top of the river to its foot. The spacing is schematic, since "
        "the file gives no distances."
    )
    return Chart("Long profile", caption, data, layout | {"hovermode": "closest"}, is_wide=True)


def _with_designs(document: Document) -> Iterator[Row]:
    """A plant that is not chosen has the levels of the design that came nearest."""
    proposals = {row["name"]: row for row in document["proposals"] or ()}
    for plant in down_the_river(document["plants"]):
        design = {} if plant["built"] else proposals[plant["name"]]
        sizes = {key: design[key] for key in (*LEVELS, "installed_mw") if key in design}
        yield {**plant, **sizes, "status": status_of(document, plant)}


def _strokes(name: str, paths: Iterable[Iterable[Point]], colour: str, dash: str, **more: Any) -> list[Spec]:
    """One trace of several lines, or none."""
    joined = [point for path in paths for point in (*path, (None, None))]
    if not joined:
        return []
    x, y = zip(*joined, strict=True)
    return [line(name, x, y, colour, dash, hoverinfo="skip", **more)]


def _pools(drawn: Rows) -> Iterator[Spec]:
    """A proposed pool is hatched, or only outlined where it is not to be built."""
    hatching = {"shape": "/", "fgcolor": BLUE, "bgcolor": "white", "size": 6}
    looks: dict[str, Spec] = {
        TO_BUILD: {"fill": "toself", "fillpattern": hatching},
        NOT_CHOSEN: {},
    }
    for status in dict.fromkeys(row["status"] for row in drawn):
        outlines = [_outline(row) for row in drawn if row["status"] == status]
        look = looks.get(status, {"fill": "toself", "fillcolor": "rgba(0,114,178,0.35)"})
        dash = "dot" if status == NOT_CHOSEN else "solid"
        yield from _strokes(f"Pool: {status}", outlines, BLUE, dash, **look)


def _outline(plant: Row) -> list[Point]:
    tip = (plant["x"] - POOL_LENGTH, plant["level_m"])
    return [tip, (plant["x"], plant["level_m"]), (plant["x"], plant["bed_level_m"]), tip]


def _entry(plant: Row, from_level_m: float) -> Point:
    """Where a river that comes from this level meets the bed of the plant's pool."""
    depth_m = plant["level_m"] - plant["bed_level_m"]
    share = min(max((from_level_m - plant["bed_level_m"]) / depth_m, 0), 1) if depth_m else 1
    return plant["x"] - share * POOL_LENGTH, plant["bed_level_m"] + share * depth_m


def _reaches(drawn: Rows, plants: Mapping[str, Row], above: Mapping[str | None, list[str]]) -> list[Spec]:
    by_name = {row["name"]: row for row in drawn}

    def next_drawn(name: str | None) -> Row | None:
        while name is not None and name not in by_name:
            name = plants[name]["downstream"]
        return None if name is None else by_name[name]

    def is_tributary(name: str) -> bool:
        while (lower := plants[name]["downstream"]) is not None:
            if above[lower][0] != name:
                return True
            name = lower
        return False

    rivers: dict[bool, list[list[Point]]] = {False: [], True: []}
    waterways = []
    for row in drawn:
        foot, outfall = (row["x"], row["bed_level_m"]), (row["x"] + TAILRACE_LENGTH, row["tailwater_m"])
        start, waterway = outfall, [foot, outfall]
        if row["returns_to"] != row["downstream"]:
            start = foot
            if receiver := next_drawn(row["returns_to"]):
                waterway.append(_entry(receiver, row["tailwater_m"]))
        waterways.append(waterway)
        if lower_plant := next_drawn(row["downstream"]):
            rivers[is_tributary(row["name"])].append([start, _entry(lower_plant, start[1])])
    return [
        *_strokes("Main river", rivers[False], GREY, "solid"),
        *_strokes("Tributary", rivers[True], GREY, "dash"),
        *_strokes("Waterway", waterways, GREEN, "solid"),
    ]


def _levels(drawn: Rows) -> Iterator[Spec]:
    names, size = [literal(row["name"]) for row in drawn], 8 if len(drawn) <= MOST_NAMES else 4
    for key, (colour, symbol) in MARKERS.items():
        x = [row["x"] + TAILRACE_LENGTH * (key == "tailwater_m") for row in drawn]
        hover = {"text": names, "hovertemplate": "%{text}: %{y:,.1f} m"}
        yield points(LEVELS[key].label, x, [row[key] for row in drawn], colour, symbol, size, **hover)


def _names_axis(drawn: Rows) -> Spec:
    """Where there is no room for every name, the largest of each few plants has one."""
    step = math.ceil(len(drawn) / MOST_NAMES)
    groups = [drawn[start : start + step] for start in range(0, len(drawn), step)]
    named = [max(group, key=lambda row: row["installed_mw"]) for group in groups]
    named = [row for place, row in enumerate(named) if step == 1 or row["x"] - named[place - 1]["x"] != 1]
    labels = [literal(row["name"], 18) + f"<br>({row['status']})" * row["proposed"] for row in named]
    return axis(
        "Plants, going downstream (not to scale)",
        tickvals=[row["x"] for row in named],
        ticktext=labels,
        **({} if len(drawn) <= MOST_LEVEL_NAMES else {"tickangle": -90}),
        range=[-1, len(drawn) - 0.5],
        zeroline=False,
    )

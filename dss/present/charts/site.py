"""Charts of the valley."""

from typing import Any

from ...results.result import Document
from ..land_classes import land_groups
from ..selection import freeboard_m, shown_level
from .plot import (
    BLUE,
    GREEN,
    GREY,
    INK,
    Chart,
    axis,
    bars,
    frame,
    ground,
    line,
    mark,
    names_axis,
    points,
    values,
)


def level_area_volume(document: Document) -> Chart | None:
    if not (curve := document.get("curve")):
        return None
    level_m = values(curve, "level_m")
    layout = frame(
        axis("Area (km²)", domain=[0, 0.46], rangemode="tozero"),
        axis("Water level (m)", hoverformat=",.1f", zeroline=False),
        xaxis2=axis("Storage (million m³)", domain=[0.54, 1], rangemode="tozero"),
        showlegend=False,
    )
    if best := document.get("best"):
        layout = mark(layout, "y", best["level_m"], f"Full supply level, {best['height_m']:g} m dam")
        layout["annotations"][-1] |= {"x": 1, "xanchor": "right", "yanchor": "top"}
    return Chart(
        "Level, area and storage",
        "The land that the pool covers and the water that it holds, as its level rises.",
        [
            line("Area", values(curve, "area_km2"), level_m, GREEN),
            line("Storage", values(curve, "volume_mcm"), level_m, BLUE, xaxis="x2"),
        ],
        layout,
    )


def valley_profile(document: Document) -> Chart | None:
    profile = [row for row in document.get("profile") or () if row["ground_level_m"] is not None]
    if not profile:
        return None
    level = shown_level(document)
    crest_m = level["level_m"] + freeboard_m(document, level)
    x, ground_m = values(profile, "distance_m"), values(profile, "ground_level_m")
    floor_m = min(ground_m) - 0.1 * (crest_m - min(ground_m))
    beyond = " and runs on beyond this section" if min(ground_m[0], ground_m[-1]) < crest_m else ""
    wall_x, wall_m = _below(x, ground_m, crest_m)
    water_x, water_m = _below(x, ground_m, level["level_m"])
    return Chart(
        "The valley at the dam",
        f"The ground along the dam's axis, looking downstream and with heights stretched; the crest of the "
        f"{level['height_m']:g} m dam is {level['dam_length_m']:,.0f} m long{beyond}.",
        [
            ground(x, ground_m, floor_m),
            line(f"Dam, crest at {crest_m:,.1f} m", wall_x, wall_m, GREY, fill="toself", fillcolor="#C3CAD2"),
            line(
                f"Full supply level, {level['level_m']:,.1f} m",
                water_x,
                [m if m == level["level_m"] else None for m in water_m],
                BLUE,
                "dash",
            ),
        ],
        frame(
            axis("Distance from the left bank (m)", range=[x[0], x[-1]], zeroline=False),
            axis(
                "Level (m)", range=[floor_m, 1.08 * max(crest_m, *ground_m) - 0.08 * floor_m], zeroline=False
            ),
        ),
    )


def _below(x: list[float], ground_m: list[float], top_m: float) -> tuple[list[Any], list[Any]]:
    """Closed outlines of the space between the ground and a level, parted by None."""
    outlines: list[list[tuple[float, float]]] = []
    for here in range(len(x)):
        if ground_m[here] >= top_m:
            continue
        if left := _bank(x, ground_m, top_m, here, here - 1):
            outlines.append(left)
        outlines[-1] += [(x[here], ground_m[here]), *_bank(x, ground_m, top_m, here, here + 1)]
    corners = [corner for outline in outlines for corner in (*outline, outline[0], (None, None))]
    return [corner[0] for corner in corners], [corner[1] for corner in corners]


def _bank(
    x: list[float], ground_m: list[float], top_m: float, here: int, beside: int
) -> list[tuple[float, float]]:
    """The point where the ground rises through a level between two neighbouring places, if it does."""
    if not 0 <= beside < len(x):
        return [(x[here], top_m)]
    if ground_m[beside] < top_m:
        return []
    share = (top_m - ground_m[here]) / (ground_m[beside] - ground_m[here])
    return [(x[here] + share * (x[beside] - x[here]), top_m)]


def flooded_land(document: Document) -> Chart | None:
    if not (groups := land_groups(document)):
        return None
    levels = document["levels"]
    heights = [f"{level['height_m']:g}" for level in levels]
    data = [bars(group.label, heights, map(group.area_km2, levels), group.colour) for group in groups]
    areas_km2 = values(levels, "area_km2")
    classed_km2 = [sum(group.area_km2(level) for group in groups) for level in levels]
    if any(
        abs(whole - classed) > 0.02 * whole for whole, classed in zip(areas_km2, classed_km2, strict=True)
    ):
        data.append(points("Whole pool", heights, areas_km2, INK, "line-ew-open", 14))
    cut = [level["height_m"] for level in levels if level["truncated"]]
    caveat = (
        f"; from {cut[0]:g} m the pool runs off the terrain data, so the true areas are larger" if cut else ""
    )
    return Chart(
        "Land under water",
        f"What the pool drowns at each dam height, by class of land{caveat}.",
        data,
        frame(names_axis("Dam height (m)"), axis("Area (km²)"), barmode="stack", showlegend=True),
    )

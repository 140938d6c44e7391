"""The look of the charts, and the parts they are built from.

A chart is Plotly's own JSON, as plain dicts: importing and validating through plotly.py would take longer
than all the rest of a report.
"""

import html
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...results.result import Rows

Spec = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart. Series differ by marker too.
BLUE, RED, GREEN, PINK, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
INK, GREY, LIGHT_GREY, PALE = "#1B2733", "#6B7785", "#B7C0CA", "#E4E9EE"
SERIES = tuple(
    zip(
        (BLUE, RED, GREEN, PINK, ORANGE, SKY),
        ("circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon"),
        strict=True,
    )
)
FONT = 'system-ui, "Segoe UI", Roboto, "Helvetica Neue", "Liberation Sans", Arial, sans-serif'
HEIGHT_PX = 330
NAME_LETTERS = 21


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    """One sentence on what it shows."""
    data: list[Spec]
    layout: Spec
    is_wide: bool = False
    """It needs the whole width of a page."""


def literal(text: object, width: int = 0) -> str:
    """Users' text as typed, in lines of `width`. Plotly would read tags, %{fields} and $maths$ in it."""
    lines = textwrap.wrap(str(text), width) if width else [str(text)]
    safe = (html.escape(line, quote=False).replace("$", "&#36;").replace("%{", "&#37;{") for line in lines)
    return "<br>".join(safe)


def values(rows: Rows, key: str) -> list[Any]:
    return [row.get(key) for row in rows]


def axis(title: str, **more: Any) -> Spec:
    return {
        "title": {"text": literal(title), "standoff": 8, "font": {"size": 12}},
        "automargin": True,
        "gridcolor": PALE,
        "linecolor": GREY,
        "zerolinecolor": GREY,
        "exponentformat": "none",
        "separatethousands": True,
        "hoverformat": ",.4~r",
        **more,
    }


def names_axis(title: str = "", **more: Any) -> Spec:
    return axis(title, type="category", showgrid=False, **more)


def year_axis(title: str, years: int) -> Spec:
    # Left to Plotly, a short span gets ticks between the years.
    ticks = {"dtick": 1 + years // 9} if years < 18 else {}
    return axis(title, separatethousands=False, tickformat="d", hoverformat="d", zeroline=False, **ticks)


def frame(x: Spec, y: Spec, **more: Any) -> Spec:
    return {
        "xaxis": x,
        "yaxis": y,
        "height": HEIGHT_PX,
        "font": {"family": FONT, "size": 12, "color": INK},
        # Room for most ticks. Margins that follow the ticks can change the ticks, without end.
        "margin": {"l": 66, "r": 14, "t": 12, "b": 48},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {"namelength": -1},
        **more,
    }


def line(
    name: str, x: Iterable[Any], y: Iterable[Any], colour: str, dash: str = "solid", **more: Any
) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": literal(name),
        "x": list(x),
        "y": list(y),
        "line": {"color": colour, "width": 2, "dash": dash},
        **more,
    }


def points(
    name: str, x: Iterable[Any], y: Iterable[Any], colour: str, symbol: str, size: int = 8, **more: Any
) -> Spec:
    marker = {"color": colour, "symbol": symbol, "size": size}
    return line(name, x, y, colour, **{"mode": "markers", "marker": marker, **more})


def star(name: str, x: Any, y: Any, **more: Any) -> Spec:
    marker = {"color": "#F0E442", "symbol": "star", "size": 17, "line": {"color": INK, "width": 1.3}}
    return points(name, [x], [y], INK, "star", marker=marker, cliponaxis=False, **more)


def band(name: str, x: Sequence[Any], low: Iterable[Any], high: Iterable[Any], opacity: float) -> list[Spec]:
    edge: Spec = {"line": {"width": 0, "color": BLUE}, "legendgroup": name}
    return [
        line(name, x, low, BLUE, showlegend=False, **edge),
        line(name, x, high, BLUE, fill="tonexty", fillcolor=f"rgba(0,114,178,{opacity})", **edge),
    ]


def ground(x: Sequence[float], level_m: Sequence[float], floor_m: float) -> Spec:
    """A section of the terrain, filled down to a floor."""
    fill = {"fill": "toself", "fillcolor": "#E9E0D0", "hoveron": "points"}
    return line("Ground", [x[0], *x, x[-1]], [floor_m, *level_m, floor_m], "#8A7355") | fill


def bars(name: str, x: Iterable[Any], y: Iterable[Any], colour: str | list[str], **more: Any) -> Spec:
    marker = {"color": colour}
    return {"type": "bar", "name": literal(name), "x": list(x), "y": list(y), "marker": marker, **more}


def colour_scale(title: str) -> Spec:
    heading = {"text": literal(title), "side": "right", "font": {"size": 12}}
    return {"colorscale": "Viridis", "colorbar": {"title": heading, "thickness": 10, "outlinewidth": 0}}


def ranked_frame(x: Spec, names: Sequence[str], row_px: int = 32, **more: Any) -> Spec:
    """For bars that lie at y = 0, 1, 2... from the top, each with its name."""
    labels = [literal(name, NAME_LETTERS) for name in names]
    y = axis("", tickvals=list(range(len(names))), ticktext=labels, ticklabelstandoff=6, showgrid=False)
    y |= {"range": [len(names) - 0.4, -0.6], "zeroline": False, "automargin": False}
    lines = max(label.count("<br>") + 1 for label in labels)
    layout = frame(x, y, height=max(200, 90 + max(row_px, 17 * lines) * len(names)), **more)
    # Left to Plotly, this margin and the legend's rows can chase each other.
    layout["margin"]["l"] = 24 + 7 * min(max(map(len, names)), NAME_LETTERS)
    return layout


def mark(layout: Spec, side: str, at: float, text: str) -> Spec:
    """Add a labelled dashed line across the chart, where the axis `side` ("x" or "y") reads `at`."""
    other = "y" if side == "x" else "x"
    ends = {f"{side}0": at, f"{side}1": at, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
    shape = {"type": "line", "line": {"color": INK, "width": 1, "dash": "dash"}, **ends}
    place = {side: at, other: int(side == "x"), f"{other}ref": "paper"}
    label = {"text": literal(text), "showarrow": False, "xanchor": "left", "font": {"size": 11}, **place}
    label |= {"yanchor": "top" if side == "x" else "bottom", "bgcolor": "rgba(255,255,255,0.7)"}
    return layout | {
        "shapes": [*layout.get("shapes", ()), shape],
        "annotations": [*layout.get("annotations", ()), label],
    }

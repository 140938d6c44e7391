"""Charts of a cascade's months under its rule."""

import calendar
from collections.abc import Mapping, Sequence

import numpy as np

from ....models.arrays import Floats
from ....models.units import MWH_PER_GWH
from ...figures import plural
from ...results.fields.cascade import PLANTS
from ...results.fields.units import MW, Field
from ...results.result import Document, Row
from ..quantities import quantity
from ..selection import standing_plants
from .plot import INK, LIGHT_GREY, SERIES, Chart, Spec, axis, frame, line, mark, names_axis

MARGIN_MONTHS = 12
"""Shown on each side of the critical period."""
MOST_TICKS = 12


def output_by_plant(document: Document) -> Chart | None:
    if document["kind"] != "cascade":
        return None
    caption = "Each plant's mean power in each month under the rule, stacked, against the firm power."
    return _output(document, "Output by plant", caption, range(len(_months(document))))


def critical_period(document: Document) -> Chart | None:
    if not (places := _critical_places(document)):
        return None
    count = len(_months(document))
    shown = range(max(places[0] - MARGIN_MONTHS, 0), min(places[-1] + MARGIN_MONTHS + 1, count))
    if places[0] > places[-1]:
        shown = range(places[0], places[0] + len(places))
    caption = "Which plants carry the firm power through the drought that sets it."
    return _output(document, "Output in the critical period", caption, [place % count for place in shown])


def storage_by_plant(document: Document) -> Chart | None:
    if document["kind"] != "cascade":
        return None
    plants = {row["name"]: row for row in standing_plants(document) if row["active_storage_mcm"]}
    if not plants:
        return None
    gross_mcm, months = _by_plant(document, "storage_mcm"), _months(document)
    active_mcm = {
        name: np.maximum(gross_mcm[name] - row["inactive_storage_mcm"], 0) for name, row in plants.items()
    }
    data = _stacked(document, months, active_mcm)
    layout = _frame(document, range(len(months)), quantity(document, PLANTS["active_storage_mcm"]).header)
    full_mcm = sum(row["active_storage_mcm"] for row in plants.values())
    return Chart(
        "Storage by plant",
        "The water above each minimum operating level at each month's end under the rule, stacked.",
        data,
        mark(layout, "y", full_mcm, "All full"),
        is_wide=True,
    )


def _months(document: Document) -> list[str]:
    return list(dict.fromkeys(row["month"] for row in document["operation"]))


def _by_plant(document: Document, key: str) -> dict[str, Floats]:
    series: dict[str, list[float]] = {}
    for row in document["operation"]:
        series.setdefault(row["plant"], []).append(row[key])
    return {name: np.array(values, dtype=float) for name, values in series.items()}


def _hours(month: str) -> int:
    year, number = month.rsplit("-", 1)
    return 24 * calendar.monthrange(int(year), int(number))[1]


def _critical_places(document: Document) -> list[int]:
    """The record is a cycle, so they may run past its end into its start."""
    period: Row | None = document.get("critical_period")
    if not period:
        return []
    months = _months(document)
    first = months.index(period["first"])
    return [(first + step) % len(months) for step in range(period["months"])]


def _output(document: Document, title: str, caption: str, places: Sequence[int]) -> Chart:
    every_month, index = _months(document), list(places)
    months = [every_month[place] for place in places]
    about = quantity(document, Field("Mean power", MW)).fitted([document["installed_mw"]])
    per_gwh = about.factor * MWH_PER_GWH / np.array([_hours(month) for month in months])
    power = {name: gwh[index] * per_gwh for name, gwh in _by_plant(document, "energy_gwh").items()}
    data = _stacked(document, months, power)
    target = np.sum(list(_by_plant(document, "target_gwh").values()), axis=0)[index] * per_gwh
    if target.any():
        edge = {"color": INK, "width": 1.5, "shape": "hvh"}
        data.append(line("Firm power", months, _rounded(target), INK, line=edge))
    return Chart(title, caption, data, _frame(document, places, about.header), is_wide=True)


def _rounded(values: Floats) -> list[float]:
    """All the digits would make the page three times as heavy."""
    return [float(f"{value:.5g}") for value in values]


def _colours(document: Document) -> dict[str, str]:
    """For the plants with the largest share of the energy or of the storage: the same in every chart."""
    plants = standing_plants(document)
    all_mcm = sum(row["active_storage_mcm"] for row in plants) or 1.0
    plants.sort(key=lambda row: -max(row["energy_share"] or 0, row["active_storage_mcm"] / all_mcm))
    return {row["name"]: colour for row, (colour, _) in zip(plants, SERIES, strict=False)}


def _stacked(document: Document, months: list[str], series: Mapping[str, Floats]) -> list[Spec]:
    """The largest plants have a band each, and the others share one."""
    colours = _colours(document)
    bands = [(name, series[name], colour) for name, colour in colours.items() if name in series]
    if rest := [name for name in series if name not in colours]:
        label = rest[0] if len(rest) == 1 else plural(len(rest), "other plant")
        bands.append((label, np.sum([series[name] for name in rest], axis=0), LIGHT_GREY))
    return [
        line(name, months, _rounded(values), colour, stackgroup="plants", fillcolor=colour)
        | {"line": {"width": 0, "color": colour, "shape": "hvh"}}
        for name, values, colour in bands
    ]


def _frame(document: Document, places: Sequence[int], y_title: str) -> Spec:
    """Months are names and not dates, so that a gap in the record takes no room."""
    every_month, critical = _months(document), set(_critical_places(document))
    januaries = [every_month[place] for place in places if every_month[place].endswith("-01")]
    ticks = januaries[:: 1 + len(januaries) // MOST_TICKS]
    x = names_axis(tickvals=ticks, ticktext=[month[:-3] for month in ticks], ticks="outside")
    layout = frame(x, axis(y_title, rangemode="tozero"), hovermode="x unified", showlegend=True, shapes=[])
    is_critical = [False, *(place in critical for place in places), False]
    edges = np.flatnonzero(np.diff(is_critical)).tolist()
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        box = {"type": "rect", "x0": start - 0.5, "x1": end - 0.5, "yref": "paper", "y0": 0, "y1": 1}
        look = {"line": {"color": INK, "width": 1.5, "dash": "dot"}, "fillcolor": "rgba(27,39,51,0.12)"}
        legend = {"name": "Critical period", "showlegend": not layout["shapes"]}
        layout["shapes"].append(box | look | legend)
    return layout

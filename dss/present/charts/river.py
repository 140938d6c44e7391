"""Charts of the river."""

import calendar

from ...figures import figure
from ...results.result import Document
from .plot import (
    BLUE,
    GREY,
    INK,
    SKY,
    Chart,
    Spec,
    axis,
    bars,
    frame,
    line,
    mark,
    names_axis,
    values,
    year_axis,
)

MONTHS = calendar.month_abbr


def monthly_flows(document: Document) -> Chart | None:
    layout = frame(
        names_axis(dtick=1), axis("Inflow (million m³ a month)", rangemode="tozero"), barmode="overlay"
    )
    if not (river := document.get("river")):
        if not (means := document.get("monthly_mean_mcm")):
            return None
        caption = "The mean inflow of each month that the record holds."
        return Chart("Monthly flows", caption, [bars("Mean", MONTHS[1:], means, BLUE)], layout)
    wet = river["wet_months"]
    year = sorted(river["monthly"], key=lambda row: (row["month"] - wet[0]) % 12)
    data = []
    for name, colour, is_wet in (("Wet season", BLUE, True), ("Dry season", SKY, False)):
        if rows := [row for row in year if (row["month"] in wet) == is_wet]:
            spread = {
                "array": [row["max_mcm"] - row["mean_mcm"] for row in rows],
                "arrayminus": [row["mean_mcm"] - row["min_mcm"] for row in rows],
                "color": INK,
                "thickness": 1,
                "width": 3,
            }
            months = [MONTHS[row["month"]] for row in rows]
            data.append(bars(name, months, values(rows, "mean_mcm"), colour, error_y=spread))
    layout["xaxis"]["categoryarray"] = [MONTHS[row["month"]] for row in year]
    caption = "The mean inflow of each month, with whiskers from the least to the most on record."
    return Chart("Monthly flows", caption, data, layout)


def annual_flows(document: Document) -> Chart | None:
    if not (river := document.get("river")):
        return None
    years, mean_mcm = river["annual"], river["mean_annual_mcm"]
    layout = frame(
        year_axis("Year in which the water year starts", len(years)), axis("Inflow (million m³ a year)")
    )
    return Chart(
        "Yearly flows",
        f"The inflow of each water year, around a mean of {figure(mean_mcm)} million m³.",
        [bars("Inflow", values(years, "year"), values(years, "inflow_mcm"), SKY)],
        mark(layout, "y", mean_mcm, "Mean"),
    )


def flow_duration(document: Document) -> Chart | None:
    if not (river := document.get("river")):
        return None
    rows = [row for row in river["flow_duration"] if row["flow_m3s"] is not None]
    layout = frame(
        axis("Time that the flow is exceeded (%)", range=[0, 100]), axis("Flow (m³/s)", rangemode="tozero")
    )
    if best := document.get("best"):
        layout = mark(
            layout, "y", best["design_flow_m3s"], f"Turbines' full flow, {figure(best['design_flow_m3s'])}"
        )
        layout["annotations"][-1] |= {"x": 1, "xanchor": "right"}
    curve = line("Flow", (100 * row["exceedance"] for row in rows), values(rows, "flow_m3s"), BLUE)
    return Chart(
        "Flow duration",
        f"How much of the time the river's {river['flow_duration_step']} flow is above each value.",
        [curve | {"fill": "tozeroy", "fillcolor": "rgba(0,114,178,0.12)"}],
        layout,
    )


def mass_curve(document: Document) -> Chart | None:
    if not (river := document.get("river")):
        return None
    rows = river["mass_curve"]
    # Decimal years, since Plotly's dates do not cover the numbered years of a synthetic record.
    years = [int(year) + int(month) / 12 for year, month in (row["month"].split("-") for row in rows)]
    hover: Spec = {"text": values(rows, "month"), "hovertemplate": "%{text}: %{y}<extra></extra>"}
    curve = line("Running total", years, values(rows, "residual_mcm"), BLUE, **hover)
    curve["line"]["width"] = 1.2
    return Chart(
        "Mass curve",
        "The running total of inflow above or below the mean: each long fall is a drought, and its depth is "
        "the storage that would carry the mean flow through it.",
        [curve],
        frame(
            year_axis("Year", len(river["annual"])),
            axis("Departure from the mean (million m³)", zerolinecolor=GREY),
        ),
    )


def record(document: Document) -> Chart:
    """Of a flows result."""
    months = document["series"]
    layout = frame(
        axis("", type="date"), axis("Inflow (million m³ a month)", rangemode="tozero"), showlegend=False
    )
    trace = line("Inflow", values(months, "month"), values(months, "inflow_mcm"), BLUE)
    return Chart(
        "The record", "Each month as it was read. A gap is a month that is missing.", [trace], layout
    )

"""Charts of an appraisal."""

from ...figures import capitalised, chance
from ...results.fields.appraisal import NPV
from ...results.result import Document, Rows
from ..quantities import Quantity, quantity
from ..selection import appraisal_of, is_uncertain, stream_name
from .plot import (
    BLUE,
    INK,
    ORANGE,
    Chart,
    axis,
    band,
    bars,
    frame,
    line,
    literal,
    mark,
    ranked_frame,
    values,
    year_axis,
)

MOST_INPUTS = 10
ABBREVIATIONS = {"om": "O&M", "kw": "kW", "kwh": "kWh", "mw": "MW", "gwh": "GWh"}


def _sums(appraisal: Document, label: str, rows: Rows, *keys: str) -> Quantity:
    return quantity(appraisal, NPV).fitted(row[key] for row in rows for key in keys).called(label)


def npv_distribution(document: Document) -> Chart | None:
    appraisal = appraisal_of(document)
    if not (rows := appraisal.get("histogram")):
        return None
    about = _sums(appraisal, "Net present value", rows, "npv_from", "npv_to")
    width = (rows[0]["npv_to"] - rows[0]["npv_from"]) * about.factor
    data = []
    for name, colour, is_loss in (("Loss", ORANGE, True), ("Gain", BLUE, False)):
        if own := [row for row in rows if (row["npv_from"] + row["npv_to"] < 0) == is_loss]:
            middles = about.convert((row["npv_from"] + row["npv_to"]) / 2 for row in own)
            data.append(bars(name, middles, (100 * row["share"] for row in own), colour, width=0.92 * width))
    layout = frame(axis(about.header), axis("Share of draws (%)"), barmode="overlay", showlegend=True)
    return Chart(
        "The range of outcomes",
        f"The project's net present value (NPV) in {appraisal['draws']:,} draws of what is uncertain; "
        f"the chance of a loss is {chance(appraisal['probability_of_loss'])}.",
        data,
        mark(layout, "x", appraisal["npv"]["mean"] * about.factor, "Mean"),
    )


def npv_fan(document: Document) -> Chart | None:
    appraisal = appraisal_of(document)
    if not (rows := appraisal.get("fan")):
        return None
    about, years = _sums(appraisal, "NPV so far", rows, "p5", "p95"), values(rows, "year")
    p5, p25, mean, p75, p95 = (
        about.convert(values(rows, key)) for key in ("p5", "p25", "mean", "p75", "p95")
    )
    bands = [*band("9 draws in 10", years, p5, p95, 0.15), *band("Half of draws", years, p25, p75, 0.28)]
    return Chart(
        "NPV year by year",
        "Discounted benefits less costs, added up year by year; above zero, the project has paid back.",
        [*(bands if is_uncertain(appraisal) else ()), line("Expected", years, mean, BLUE)],
        frame(year_axis("Years from the start", len(years)), axis(about.header, rangemode="tozero")),
    )


def npv_by_rate(document: Document) -> Chart | None:
    appraisal = appraisal_of(document)
    if not (rows := appraisal.get("npv_by_rate")):
        return None
    about, rates = _sums(appraisal, "NPV", rows, "p5", "p95"), [100 * row["rate"] for row in rows]
    p5, mean, p95 = (about.convert(values(rows, key)) for key in ("p5", "mean", "p95"))
    layout = frame(axis("Discount rate (%)", zeroline=False), axis(about.header, rangemode="tozero"))
    if not appraisal["discount_rate_varies"]:
        rate = 100 * appraisal["discount_rate"]
        layout = mark(layout, "x", rate, f"Rate used, {rate:.3g}%")
    bands = band("9 draws in 10", rates, p5, p95, 0.15) if is_uncertain(appraisal) else []
    return Chart(
        "NPV against the discount rate",
        "How far the verdict rests on the discount rate, taken here as the same in every year.",
        [*bands, line("Expected", rates, mean, BLUE)],
        layout,
    )


def streams(document: Document) -> Chart | None:
    appraisal = appraisal_of(document)
    if not (rows := appraisal.get("streams")):
        return None
    rows = sorted(rows, key=lambda row: (row["kind"] != "benefit", -row["mean"]))
    about, data = _sums(appraisal, "Present value", rows, "mean", "p95"), []
    for name, kind, colour, sign in (("Benefits", "benefit", BLUE, 1), ("Costs", "cost", ORANGE, -1)):
        places = [place for place, row in enumerate(rows) if row["kind"] == kind]
        own = [rows[place] for place in places]
        means = about.convert(sign * row["mean"] for row in own)
        data.append(bars(name, means, places, colour, orientation="h", width=0.8, hoverinfo="x+name"))
        if is_uncertain(appraisal):
            above = about.convert(row["p95"] - row["mean"] for row in own)
            below = about.convert(row["mean"] - row["p5"] for row in own)
            # Costs point left, so a larger cost lies below its bar's end.
            up, down = (above, below) if sign > 0 else (below, above)
            data[-1]["error_x"] = {"array": up, "arrayminus": down, "color": INK, "thickness": 1, "width": 3}
    names = [capitalised(stream_name(row["stream"])) for row in rows]
    whiskers = ", with whiskers over nine draws in ten" if is_uncertain(appraisal) else ""
    return Chart(
        "Benefits and costs",
        f"What each stream adds to the NPV or takes from it{whiskers}.",
        data,
        ranked_frame(axis(about.header), names, barmode="overlay"),
    )


def debt_cover(document: Document) -> Chart | None:
    appraisal = appraisal_of(document)
    by_year = (appraisal.get("loan") or {}).get("by_year") or ()
    if not (rows := [row for row in by_year if row["debt_cover"] is not None]):
        return None
    layout = frame(
        year_axis("Years from the start", len(rows)), axis("Debt cover (DSCR)", rangemode="tozero")
    )
    return Chart(
        "Debt cover year by year",
        "Expected cash after running costs, royalty and tax, over the loan's payment; a dry year has less.",
        [bars("Debt cover", values(rows, "year"), values(rows, "debt_cover"), BLUE)],
        mark(layout, "y", 1, "Just meets the payment"),
    )


def _input_name(key: str) -> str:
    if key == "river":
        return "River flow"
    parts = key.removeprefix("economics.").split(".")
    if parts[0] == "site" or not all(part.isidentifier() for part in parts):
        return key
    phrases = (" ".join(ABBREVIATIONS.get(word, word) for word in part.split("_")) for part in parts)
    return capitalised(": ".join(phrases))


def sensitivity(document: Document) -> Chart | None:
    every = appraisal_of(document).get("sensitivity") or ()
    rows = every[:MOST_INPUTS]
    if len(every) < 2:
        return None
    data = []
    for name, colour, raises in (("Raises the NPV", BLUE, True), ("Lowers it", ORANGE, False)):
        if places := [place for place, row in enumerate(rows) if (row["coefficient"] > 0) == raises]:
            sizes = [rows[place]["coefficient"] for place in places]
            hover = {"hovertext": [literal(rows[place]["input"]) for place in places], "hoverinfo": "x+text"}
            data.append(bars(name, sizes, places, colour, orientation="h", width=0.8, **hover))
    some = f"; the strongest {len(rows)} of {len(every)} are shown" if len(rows) < len(every) else ""
    names = [_input_name(row["input"]) for row in rows]
    return Chart(
        "What drives the NPV",
        f"How far the NPV moves when one uncertain input rises by its own standard deviation{some}.",
        data,
        ranked_frame(axis("Change in NPV (standard deviations)"), names, barmode="overlay", showlegend=True),
    )

"""What a design makes and earns by time of day."""

from collections.abc import Iterator

from ....models.plant.pondage import PONDAGE_HOURS
from ...figures import money, percent, power
from ...results.fields.operation import LOAD_BLOCKS, OPERATION
from ...results.result import Document, Row, Rows
from .parts import FigureList, Table
from .tables import figure_list, table, with_month_names

FIGURES = (
    *("steady_revenue", "peaking_gain", "capacity_payment", "firm_capacity_mw"),
    *("mean_price_per_kwh", "earned_per_kwh", "lost_gwh", "pondage_hours"),
)
COLUMNS = ("block", "hours", "price_per_kwh", "turbine_m3s", "power_mw", "energy_gwh", "revenue")
MOST_BRIEF_BLOCKS = 6
NEGLIGIBLE_LOSS = 5e-4
"""Of the energy."""


def peaking_sentences(document: Document) -> Iterator[str]:
    if not (peaking := document.get("peaking")) or not (revenue := document["best"]["revenue"]):
        return
    parts = []
    if peaking["peaking_gain"] is not None:
        parts.append(f"{percent(peaking['peaking_gain'] / revenue)} comes from peaking")
    if peaking["capacity_payment"] is not None:
        share = percent(peaking["capacity_payment"] / revenue)
        parts.append(f"{share} is paid for {power(peaking['firm_capacity_mw'])} of firm capacity")
    yield f"Of its revenue of {money(revenue, document['currency'])} a year, {' and '.join(parts)}."


def peaking_tables(document: Document) -> Iterator[Table | FigureList | None]:
    if not (peaking := document.get("peaking")):
        return
    keys, note = list(FIGURES), "The revenue bears the energy lost; the design's energy does not."
    if (peaking["lost_gwh"] or 0) < NEGLIGIBLE_LOSS * document["performance"]["energy_gwh"]:
        keys, note = [key for key in keys if key != "lost_gwh"], ""
    if peaking["pondage_hours"] >= PONDAGE_HOURS:
        keys.remove("pondage_hours")
    yield figure_list(document, OPERATION["peaking"], peaking, keys, note=note)
    if not (rows := peaking["load_blocks"]):
        return
    names = list(dict.fromkeys(row["block"] for row in rows))
    year = [_over_the_year([row for row in rows if row["block"] == name]) for name in names]
    is_short = len(names) <= MOST_BRIEF_BLOCKS
    note = "Price, flow and power are means over the block's hours."
    yield table(
        document, "Load blocks in the mean year", LOAD_BLOCKS, year, COLUMNS, note=note, brief=is_short
    )
    if is_short:
        months = with_month_names(rows)
        yield table(document, "Load blocks by month", LOAD_BLOCKS, months, ["month", *COLUMNS], brief=False)


def _over_the_year(months: Rows) -> Row:
    sums = {key: sum(row[key] for row in months) for key in ("hours", "energy_gwh", "revenue")}
    means = {
        key: sum(row[key] * row["hours"] for row in months) / sums["hours"]
        for key in ("price_per_kwh", "turbine_m3s", "power_mw")
    }
    return {"block": months[0]["block"], **sums, **means}

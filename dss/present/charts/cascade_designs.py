"""Charts of the designs of a cascade's proposed plants."""

from itertools import cycle

from ...results.fields.cascade import DESIGNS
from ...results.result import Document, Row
from ..quantities import Quantity, quantity
from .plot import SERIES, Chart, Spec, axis, frame, literal, mark, points, star, values

OTHERS_AS_CHOSEN = "with the other plants as chosen"


def added_energy_by_height(document: Document) -> Chart | None:
    rows = _feasible(document, "added_energy_gwh")
    if not rows:
        return None
    about = quantity(document, DESIGNS["added_energy_gwh"]).fitted(values(rows, "added_energy_gwh"))
    data, layout = _by_height(document, rows, "added_energy_gwh", about)
    caption = f"What each feasible design adds to the cascade, {OTHERS_AS_CHOSEN}; a line joins the highest."
    return Chart("Energy added, by height", caption, data, layout)


def added_bc_by_height(document: Document) -> Chart | None:
    rows = _feasible(document, "bc_ratio")
    if not rows:
        return None
    about = quantity(document, DESIGNS["bc_ratio"]).called("Benefits over costs, B/C")
    data, layout = _by_height(document, rows, "bc_ratio", about)
    caption = f"The B/C of what each feasible design adds, {OTHERS_AS_CHOSEN}; a line joins the highest."
    return Chart("B/C by height", caption, data, mark(layout, "y", document["bc_threshold"], "Threshold"))


def _feasible(document: Document, key: str) -> list[Row]:
    if document["kind"] != "cascade":
        return []
    return [row for row in document["designs"] or () if row["feasible"] and row[key] is not None]


def _by_height(document: Document, rows: list[Row], key: str, about: Quantity) -> tuple[list[Spec], Spec]:
    def series(name: str, designs: list[Row], colour: str, symbol: str) -> Spec:
        x, y = values(designs, "height_m"), about.convert(values(designs, key))
        labels = [literal(row["label"]) for row in designs]
        return points(name, x, y, colour, symbol, text=labels, legendgroup=literal(name))

    data = []
    for name, (colour, symbol) in zip(dict.fromkeys(values(rows, "plant")), cycle(SERIES), strict=False):
        own = sorted(
            (row for row in rows if row["plant"] == name), key=lambda row: (row["height_m"], row[key])
        )
        highest = list({row["height_m"]: row for row in own}.values())
        data.append(series(name, highest, colour, symbol) | {"mode": "lines+markers"})
        if others := [row for row in own if row not in highest]:
            data.append(series(name, others, colour, f"{symbol}-open") | {"showlegend": False})
    rejected = {row["name"] for row in document["proposals"] if row["verdict"] == "do_not_build"}
    chosen = [row for row in rows if row["recommended"] and row["plant"] not in rejected]
    for place, row in enumerate(chosen):
        data.append(star("Chosen", row["height_m"], row[key] * about.factor, showlegend=not place))
    x = axis(quantity(document, DESIGNS["height_m"]).header)
    return data, frame(x, axis(about.header, rangemode="tozero"), showlegend=True)

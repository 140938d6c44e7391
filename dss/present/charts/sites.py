"""Charts of the search of a basin."""

from ...figures import plural
from ...results.fields.sites import SET_OF_SCHEMES, TARIFF
from ...results.result import Document, Rows
from ..quantities import Quantity, quantity
from .plot import BLUE, GREEN, Chart, Spec, axis, frame, mark, points, star, values

UNLIMITED = "with no budget, target or cap"


def _sets(name: str, rows: Rows, x: list[float | None], y: list[float | None], colour: str) -> Spec:
    counts = [plural(row["schemes"], "scheme") for row in rows]
    return points(name, x, y, colour, "circle", 7, mode="lines+markers", text=counts)


def _energy(document: Document, rows: Rows) -> Quantity:
    return quantity(document, SET_OF_SCHEMES["energy_gwh"]).fitted(values(rows, "energy_gwh"))


def supply_curve(document: Document) -> Chart | None:
    rows = document.get("supply_curve") or []
    if not any(values(rows, "schemes")):
        return None
    energy, tariff = _energy(document, rows), quantity(document, TARIFF)
    x, y = energy.convert(values(rows, "energy_gwh")), values(rows, "tariff_per_kwh")
    layout = frame(axis(energy.header, rangemode="tozero"), axis(tariff.header, rangemode="tozero"))
    return Chart(
        "The basin's supply curve",
        f"The best set at each tariff, {UNLIMITED}, of plants sized for the study's tariff.",
        [_sets("Best set", rows, x, y, BLUE)],
        mark(layout, "y", document["tariff_per_kwh"], "The study's tariff"),
    )


def energy_against_land(document: Document) -> Chart | None:
    caption = f"The best sets as flooded land is given a rising price, {UNLIMITED}."
    return _trade_off(document, "land", "area_km2", "Energy against land", caption)


def energy_against_connectivity(document: Document) -> Chart | None:
    caption = f"The best sets as cutting the rivers is given a rising price, {UNLIMITED}."
    return _trade_off(document, "connectivity", "connectivity", "Energy against connectivity", caption)


def _trade_off(document: Document, spared: str, key: str, title: str, caption: str) -> Chart | None:
    if document["kind"] != "sites":
        return None
    rows = [row for row in document["trade_off"] or () if row["spared"] == spared]
    if not rows:
        return None
    chosen, energy = document["chosen"], _energy(document, rows)
    y = energy.convert(values(rows, "energy_gwh"))
    data = [_sets(f"Sparing {spared}", rows, values(rows, key), y, GREEN)]
    if chosen["schemes"]:
        data.append(star("The chosen set", chosen[key], chosen["energy_gwh"] * energy.factor))
    x_axis = axis(quantity(document, SET_OF_SCHEMES[key]).header, rangemode="tozero")
    return Chart(title, caption, data, frame(x_axis, axis(energy.header, rangemode="tozero")))

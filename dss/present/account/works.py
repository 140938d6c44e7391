"""The account of a design's waterway and its bill of quantities."""

from ...figures import figure
from ...results.fields.documents import RUN
from ...results.fields.works import BILL, CONDUIT, COST_ITEM_NAMES
from ...results.result import Document, Row, Rows
from ..charts.waterway import long_section
from .parts import AccountSection, KeyFigure, Table, section
from .tables import figure_list, table


def works_section(document: Document) -> AccountSection:
    layout = document.get("layout")
    tables = [_conduits(document, layout) if layout else None]
    keys = ["tailwater_m", "bypassed_km", "surge_tank_m2", "upsurge_m", "dam_unit_mw"]
    figures = figure_list(document, RUN["layout"], layout, keys)
    bill = bill_table(document, document.get("bill") or (), document["best"]["cost"])
    return section(document, "works", "The works", [long_section], [*tables, figures, bill])


def waterway_figure(design: Row) -> KeyFigure | None:
    if not (length_km := design.get("waterway_km")):
        return None
    note = f"for {figure(design['gross_head_m'])} m of gross head"
    return KeyFigure("waterway_km", "Waterway", f"{figure(length_km)} km", note, length_km)


def _conduits(document: Document, layout: Row) -> Table | None:
    rows = [row | {"kind": COST_ITEM_NAMES[row["kind"]]} for row in layout["conduits"]]
    note = f"The powerhouse is {'in a cavern' if layout['underground'] else 'on the surface'}."
    if any(row["kind"] == "canal" for row in layout["conduits"]):
        note += " A canal's diameter is that of a circle with its wetted area."
    return table(document, RUN["layout"].parts["conduits"].label, CONDUIT, rows, list(CONDUIT), note=note)


def bill_table(document: Document, bill: Rows, cost: float | None) -> Table | None:
    """Each row has its own unit, so its quantity and its rate are rounded by themselves."""
    if len(bill) < 2:
        return None
    rows = [
        {
            **row,
            "item": COST_ITEM_NAMES.get(row["item"], row["item"]),
            "quantity": figure(row["quantity"]),
            "rate": figure(row["rate"]),
        }
        for row in bill
    ]
    rows.append({"item": COST_ITEM_NAMES["in all"], "cost": cost, "marked": True})
    note = "Costs are before any overrun."
    return table(
        document, RUN["bill"].label, BILL, rows, list(BILL), detail=["source"], note=note, marked_by="marked"
    )

"""A run's designs as tables."""

from collections.abc import Sequence
from dataclasses import replace

from ...results.fields.appraisal import POOL_INTENSITY
from ...results.fields.designs import DESIGN
from ...results.fields.peaking import PEAK_FIGURES
from ...results.result import Document, Row, Rows
from ..selection import is_net, is_rejected, leaders
from .parts import Column, Table
from .tables import table

MOST_DESIGNS = 24
FIRM_POWER_NOTE = "P1 and P2 are firm power in the wet and dry season."


MARKS = {
    "*": "recommended",
    "h": "highest B/C",
    "x": "infeasible",
    "o": "plant or waterway oversized, so passed over",
    "t": "truncated by the DEM's edge",
}


def design_title(document: Document) -> str:
    """What to call the design `best`, which is not one to build where the verdict is against it."""
    if is_rejected(document):
        return f"The design that leads on {document['ranked_by']}"
    return f"The best design by {document['ranked_by']}"


def _is_nearest_to_paying(document: Document, design: Row) -> bool:
    nearest = document.get("nearest_to_paying")
    return nearest is not None and all(design[key] == nearest[key] for key in ("label", "ratio", "bc_ratio"))


def _marks(document: Document, design: Row) -> str:
    is_nearest = _is_nearest_to_paying(document, design)
    applies = {
        "*": design["recommended"] and not is_rejected(document),
        "h": is_nearest,
        "x": not design["feasible"],
        "o": design.get("oversized") and not is_nearest,
        "t": design["truncated"],
    }
    return "".join(mark for mark in MARKS if applies[mark])


def design_rows_table(
    document: Document, title: str, designs: Rows, keys: Sequence[str], detail: Sequence[str] = ()
) -> Table | None:
    """Designs, with marks beside their heights and a note that explains them."""
    rows, used = [], ""
    for design in designs:
        marks = _marks(document, design)
        used += marks
        shown = {
            "height_m": f"{design['height_m']:g} {marks}".strip(),
            "ratio": design["ratio"] if design["p1_mw"] and design["ratio"] else None,
            "reason": design["reason"] or "",
            "marked": "*" in marks or "h" in marks,
        }
        rows.append({**design, **shown})
    if any(design.get("waterway_km") for design in designs):
        after = keys.index("installed_mw")
        keys = [*keys[:after], "waterway_km", *keys[after:]]
        # A terminal has no room for one more column.
        detail = [*detail, "ratio"]
    note = FIRM_POWER_NOTE
    if used:
        note += " " + "; ".join(f"{mark} {meaning}" for mark, meaning in MARKS.items() if mark in used) + "."
    listed = table(
        document,
        title,
        DESIGN,
        rows,
        list(dict.fromkeys([*keys, *detail])),
        detail=detail,
        note=note,
        marked_by="marked",
    )
    return listed and replace(listed, marks=[_marks(document, design) for design in designs])


def with_marks_in_words(listed: Table) -> Table:
    """For a page that has room: "40 h" becomes "40", with the remark "highest B/C"."""
    if not any(listed.marks):
        return listed
    first, *others = listed.columns
    bare = [cell.removesuffix(marks).strip() for cell, marks in zip(first.cells, listed.marks, strict=True)]
    remarks = ["; ".join(MARKS[mark] for mark in marks) for marks in listed.marks]
    columns = [replace(first, cells=bare), Column("Remark", remarks, is_text=True), *others]
    return replace(listed, columns=columns, note=FIRM_POWER_NOTE, marks=())


def designs_table(document: Document) -> Table | None:
    designs, title = document["designs"], "Designs"
    detail = [*PEAK_FIGURES, "people", *POOL_INTENSITY, "npv", "best_at_height", "reason"]
    if len(designs) > MOST_DESIGNS:
        title = (
            f"The {'leading design' if document['best'] else 'firmest'} at each height, of {len(designs):,}"
        )
        shown = [*leaders(document, lambda row: row["height_m"]), document.get("nearest_to_paying")]
        designs = [design for design in designs if design in shown]
        detail.remove("best_at_height")
    energies = (
        ["net_energy_gwh", "rule_net_energy_gwh"] if is_net(document) else ["energy_gwh", "rule_energy_gwh"]
    )
    keys = [
        "height_m",
        "ratio",
        "installed_mw",
        "p2_mw",
        "area_km2",
        *energies,
        "cost",
        "unit_cost",
        "bc_ratio",
    ]
    listed = design_rows_table(document, title, designs, keys, detail)
    return listed and replace(listed, further_note="results.xlsx lists every design.")

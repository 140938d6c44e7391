"""What is said of each height, ratio and plant that a reader may choose, as JSON for a page's script."""

from typing import Any

from ...figures import figure, percent, power, typeset
from ...results.result import Document, Row
from ..land_classes import land_groups
from ..selection import is_rejected, leaders, ratio_text, shown_level
from .designs import design_title
from .key_figures import FIRM_POWER_MET, has_firm_power, saddle_dams_text, storage
from .parts import KeyFigure
from .run import design_figures
from .survey import level_figures

CUT = "The pool runs off the terrain data, so its true area and storage are larger."


def explorer(document: Document) -> dict[str, Any] | None:
    """`options` are in order of preference: the page shows the first that fits what was chosen."""
    if document["kind"] not in ("run", "survey"):
        return None
    levels, groups = document["levels"], land_groups(document)
    if document["kind"] == "survey":
        choices = ["Dam height"]
        options = [_of_level(place, level) for place, level in enumerate(levels)]
    else:
        choices = ["Dam height", "Wet/dry power ratio", "Installed power"]
        options = [_of_design(document, row) for row in _by_preference(document)]
    first = levels.index(shown_level(document))
    return {
        "choices": choices,
        "options": options,
        "first": next(place for place, option in enumerate(options) if option["level"] == first),
        "classes": [{"label": group.label, "colour": group.colour} for group in groups],
        "levels": [
            {
                "areas": [f"{figure(group.area_km2(level))} km²" for group in groups],
                "saddles": "" if level["saddle_dams"] is None else saddle_dams_text(level),
                "flooded": [
                    f"{name}: {amount:,.0f}" if amount % 1 == 0 else f"{name}: {figure(amount)}"
                    for name, amount in (level["flooded"] or {}).items()
                    if amount is not None
                ],
            }
            for level in levels
        ],
    }


def _by_preference(document: Document) -> list[Row]:
    ordered = [
        *leaders(document, lambda row: row["height_m"]),
        *leaders(document, lambda row: (row["height_m"], row["ratio"])),
        *document["designs"],
    ]
    return list({id(row): row for row in ordered}.values())


def _of_level(place: int, level: Row) -> dict[str, Any]:
    return {
        "level": place,
        "picks": [[level["height_m"], f"{level['height_m']:g} m"]],
        "tiles": [tile(each) for each in level_figures(level)],
        "status": CUT if level["truncated"] else "",
        "mood": "bad",
    }


def _of_design(document: Document, row: Row) -> dict[str, Any]:
    distances = [abs(level["height_m"] - row["height_m"]) for level in document["levels"]]
    status, mood = _status(document, row)
    return {
        "level": distances.index(min(distances)),
        "picks": [
            [row["height_m"], f"{row['height_m']:g} m"],
            [row["ratio"] or 0, ratio_text(row["ratio"])],
            [row["installed_mw"], power(row["installed_mw"])],
        ],
        "tiles": [tile(each) for each in _design_figures(document, row)],
        "status": f"{status} {CUT}" if row["truncated"] else status,
        "mood": mood,
    }


def tile(shown: KeyFigure) -> dict[str, Any]:
    """A figure as the page's script takes it."""
    return vars(shown) | {"text": typeset(shown.text), "note": typeset(shown.note)}


def _design_figures(document: Document, row: Row) -> list[KeyFigure]:
    """Those of the best design, with its reliability and storage after its energy."""
    figures = design_figures(document, row)
    usable = f"{figure(row['active_storage_mcm'])} Mm3 of it usable"
    return [*figures[:4], _reliability(document, row), storage(row, "storage_mcm", usable), *figures[4:]]


def _reliability(document: Document, row: Row) -> KeyFigure:
    met = row["rule_reliability" if document["energy_basis"] == "rule" else "reliability"]
    if met is None or not has_firm_power(row):
        return KeyFigure("reliability", FIRM_POWER_MET, "-")
    assumed = {each["key"]: each["value"] for each in document["assumptions"]}
    periods = "years" if assumed.get("design.reliability_basis", "annual") == "annual" else "months"
    return KeyFigure("reliability", FIRM_POWER_MET, percent(met, 1), f"of {periods}", met)


def _status(document: Document, row: Row) -> tuple[str, str]:
    if not row["feasible"]:
        return f"Infeasible: {row['reason']}.", "bad"
    if row["recommended"] and is_rejected(document):
        return f"{design_title(document)}. It does not pay.", "bad"
    if row["recommended"]:
        return f"{design_title(document)}.", "best"
    if row == document.get("nearest_to_paying"):
        return "The design with the highest B/C.", ""
    if row.get("oversized"):
        return "Feasible, but the last step in the plant's size or the waterway is not worth taking.", ""
    if row == document["best_by_npv"]:
        return "The design with the highest expected NPV.", ""
    return "A feasible design.", ""

"""A run's operator's table, as the keys of a planner's own rule."""

import math

from ..present.selection import of_chosen_rule
from ..results.result import Document

CURVES = {
    "rule_curve": "surplus_level_m",
    "flood_limit": "spill_level_m",
    "minimum": "stop_level_m",
    "hedge_below": "hedge_level_m",
}


def rule_of_run(document: Document) -> dict[str, object] | None:
    """January first, to a centimetre and a kilowatt. None where the run chose no design."""
    months = sorted(of_chosen_rule(document, "operator_table"), key=lambda row: row["month"])
    if not months:
        return None
    rule: dict[str, object] = {"curve_unit": "level_m"}
    # Rounded down, since a target a hair too high would fail in the critical month.
    rule["targets_mw"] = [math.floor(1000 * row["target_mw"]) / 1000 for row in months]
    for key, column in CURVES.items():
        if all(row.get(column) is not None for row in months):
            rule[key] = [round(row[column], 2) for row in months]
    rationed = [row["hedge_mw"] / row["target_mw"] for row in months if row.get("hedge_mw")]
    if rationed:
        rule["hedge_share"] = round(rationed[0], 4)
    return rule

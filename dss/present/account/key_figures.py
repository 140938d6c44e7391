"""The key figures that several kinds of result share."""

from collections.abc import Iterable
from dataclasses import replace

from ...figures import chance, figure, money, plural, power
from ...results.fields.appraisal import LOSS, PRESENT_VALUE_RATIO
from ...results.fields.designs import DESIGN, RULE
from ...results.result import Document, Row
from ..phrases import people_displaced_text
from ..selection import RULES, rule_name
from .parts import KeyFigure

UNKNOWN = "Not known"
NEEDS_MONEY = "it needs both costs and a tariff"
FIRM_POWER_MET = "Firm power is met in"


def not_brief(figures: Iterable[KeyFigure]) -> list[KeyFigure]:
    """For figures that the findings or a table already give."""
    return [replace(each, brief=False) for each in figures]


def sum_text(document: Document, value: float) -> str:
    return money(value * document["money_scale"], document["currency"])


def levelised_cost(document: Document, row: Row) -> KeyFigure:
    unit_cost, cost = row["unit_cost"], row["cost"]
    text = UNKNOWN if unit_cost is None else f"{money(unit_cost, document['currency'])}/kWh"
    note = "the study gives no costs" if cost is None else f"capital cost {sum_text(document, cost)}"
    return KeyFigure("unit_cost", DESIGN["unit_cost"].label, text, note, unit_cost)


def benefit_cost_ratio(document: Document, ratio: float | None) -> KeyFigure:
    label = PRESENT_VALUE_RATIO.label
    if ratio is None:
        return KeyFigure("bc_ratio", label, UNKNOWN, NEEDS_MONEY)
    threshold = document["bc_threshold"]
    side = "meets" if ratio >= threshold else "below"
    return KeyFigure("bc_ratio", label, f"{ratio:.2f}", f"{side} the threshold of {threshold:g}", ratio)


def chance_of_loss(share: float | None, note: str) -> KeyFigure:
    text = "Not assessed" if share is None else chance(share)
    return KeyFigure("probability_of_loss", LOSS.label, text, note, share)


def dam_height(row: Row) -> KeyFigure:
    note = f"full supply level {row['level_m']:,.1f} m"
    if row.get("crest_height_m"):
        note = f"{row['crest_height_m']:.1f} m to the crest"
    return KeyFigure("height_m", "Dam height", f"{row['height_m']:g} m", note, row["height_m"])


def _at_least(row: Row, key: str) -> str:
    """A pool that runs off the terrain data is larger than it was measured."""
    return f"over {figure(row[key])}" if row["truncated"] else figure(row[key])


def land_under_water(row: Row) -> KeyFigure:
    text = f"{_at_least(row, 'area_km2')} km2"
    return KeyFigure(
        "area_km2", "Land under water", text, people_displaced_text(row["people"]), row["area_km2"]
    )


def storage(row: Row, key: str, note: str) -> KeyFigure:
    return KeyFigure(key, DESIGN["storage_mcm"].label, f"{_at_least(row, key)} Mm3", note, row[key])


def operating_rule(name: str | None) -> KeyFigure:
    if name is None:
        return KeyFigure("rule", RULE.label, "None")
    meaning = RULES[name][1] if name in RULES else "your own rule"
    return KeyFigure("rule", RULE.label, rule_name(name), meaning, name)


def has_firm_power(row: Row) -> bool:
    return bool(row["p1_mw"] or row["p2_mw"])


def installed_power(row: Row) -> KeyFigure:
    firm = "no firm power"
    if has_firm_power(row):
        firm = f"firm: {power(row['p1_mw'])} wet, {power(row['p2_mw'])} dry"
    installed_mw = row["installed_mw"]
    return KeyFigure("installed_mw", DESIGN["installed_mw"].label, power(installed_mw), firm, installed_mw)


def saddle_dams_text(level: Row) -> str:
    count = level["saddle_dams"]
    if not count:
        return "no saddle dams"
    text = f"{plural(count, 'saddle dam')}, {level['saddle_length_m']:,.0f} m long"
    return text if count == 1 else f"{text} in all"

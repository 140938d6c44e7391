"""The account of a comparison of operating rules."""

from collections.abc import Iterator
from dataclasses import replace

from ...figures import energy, percent, power
from ...results.fields.operation import COMPARED_RULES, WATER_VALUES
from ...results.fields.units import Field
from ...results.result import Document, Row
from ..selection import ratio_text, rule_name
from .key_figures import FIRM_POWER_MET, installed_power, not_brief, operating_rule
from .operation import RELIABILITY, operation_section
from .parts import Account, KeyFigure, Table, account
from .tables import table, with_month_names

ENERGY_COLUMNS = (
    *("name", "known_as", "energy_gwh", "daily_energy_gwh", "firm_energy_gwh", "dependable_energy_gwh"),
    *("dry_energy_share", "share_of_optimum", "unseen_share_of_optimum", "revenue"),
)
RELIABILITY_COLUMNS = (
    *("name", "p2_mw", "daily_p2_mw", "firm_capacity_mw", "annual_reliability", "monthly_reliability"),
    *("daily_reliability", "volumetric_reliability", "resilience", "worst_shortfall", "shortfall_gwh"),
    *("spill_mcm", "loss_mcm"),
)
DETAIL = ("known_as", "firm_capacity_mw", "daily_energy_gwh", "daily_p2_mw", "daily_reliability")
WATER_VALUE_COLUMNS = ("month", "gwh_per_mcm", "full_share", "empty_share", "capacity_share", "firm_share")


def compare_account(document: Document) -> Account:
    design, chosen = document["design"], document["chosen_rule"]
    rule = next(row for row in document["rules"] if row["name"] == chosen)
    return account(
        document,
        f"Operating rules for a dam of {design['height_m']:g} m at ratio {ratio_text(design['ratio'])}",
        f"The chosen rule makes {percent(rule['share_of_optimum'], 1)} of the energy of perfect foresight",
        [operation_section(document, chosen, _tables(document))],
        [
            *not_brief([operating_rule(chosen)]),
            _installed_power(design, rule),
            *not_brief([_energy(document, rule), _reliability(rule)]),
        ],
        findings=document["findings"],
    )


def _installed_power(design: Row, rule: Row) -> KeyFigure:
    """With the chosen rule's firm power, which need not be the standard rule's on monthly steps."""
    shown = installed_power({**design, "p1_mw": rule["p1_mw"], "p2_mw": rule["p2_mw"]})
    if rule.get("daily_p2_mw") is None or not rule["firm_energy_gwh"]:
        return shown
    note = f"{shown.note} on monthly steps; {power(rule['daily_p2_mw'])} dry on sub-monthly steps"
    return replace(shown, note=note)


def _energy(document: Document, rule: Row) -> KeyFigure:
    note = f"{energy(document['optimum_energy_gwh'])} with perfect foresight"
    if rule.get("daily_energy_gwh") is not None:
        note = f"on monthly steps, against {note}; {energy(rule['daily_energy_gwh'])} on sub-monthly steps"
    return KeyFigure("energy_gwh", "Energy a year", energy(rule["energy_gwh"]), note, rule["energy_gwh"])


def _reliability(rule: Row) -> KeyFigure:
    key = "annual_reliability"
    if not rule["firm_energy_gwh"]:
        return KeyFigure(key, FIRM_POWER_MET, "-", "there is no firm power")
    months = f"and {percent(rule['monthly_reliability'], 1)} of months"
    return KeyFigure(key, FIRM_POWER_MET, f"{percent(rule[key])} of years", months, rule[key])


def _tables(document: Document) -> Iterator[Table | None]:
    rows = []
    for rule in document["rules"]:
        row = rule | {"known_as": rule_name(rule["name"]), "chosen": rule["name"] == document["chosen_rule"]}
        if not rule["firm_energy_gwh"]:
            row |= dict.fromkeys((*RELIABILITY, "daily_reliability"))
        rows.append(row)
    fields = COMPARED_RULES | {"known_as": Field("Known as")}
    unseen = "Unseen years are those left out of a rule's fit."
    for title, keys, note in (
        ("Energy on monthly steps", ENERGY_COLUMNS, unseen),
        ("Reliability", RELIABILITY_COLUMNS, "A rationed month counts as short."),
    ):
        yield table(document, title, fields, rows, keys, detail=DETAIL, note=note, marked_by="chosen")
    title = "The optimum: what more water is worth, and in how many years each limit binds"
    yield table(
        document, title, WATER_VALUES, with_month_names(document["water_values"]), WATER_VALUE_COLUMNS
    )

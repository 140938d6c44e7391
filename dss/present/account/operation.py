"""The section on how a design is run, which a run and a comparison of rules share."""

from collections.abc import Iterable

from ...results.fields.operation import OPERATOR_TABLE
from ...results.result import Document
from ..charts import operation as charts
from ..selection import of_chosen_rule, rule_name
from .parts import AccountSection, FigureList, Table, section
from .peaking import peaking_tables
from .tables import table, with_month_names

INSTRUCTIONS = (
    *("target_mw", "target_flow_m3s", "environmental_m3s", "minimum_release_m3s", "stop_level_m"),
    *("hedge_level_m", "hedge_mw", "surplus_level_m", "surplus_flow_m3s", "spill_level_m"),
)
RELIABILITY = ("annual_reliability", "monthly_reliability", "worst_shortfall")
"""These mean nothing for a rule that promises no firm power."""


def operation_section(
    document: Document, rule: str, tables: Iterable[Table | FigureList | None], sentences: Iterable[str] = ()
) -> AccountSection:
    drawn = (charts.rule_energy, charts.rule_reliability, charts.storage_bands, charts.load_blocks)
    tables = [*tables, *peaking_tables(document), operator_table(document, rule_name(rule))]
    return section(document, "operation", "How it is run", drawn, tables, sentences)


def operator_table(document: Document, name: str) -> Table | None:
    months = with_month_names(of_chosen_rule(document, "operator_table"))
    used = [key for key in INSTRUCTIONS if any(row.get(key) for row in months)]
    levels_m = {row[key] for row in months for key in ("stop_level_m", "spill_level_m")}
    is_always_full = len(levels_m) == 1
    title = f"Operator's table: {name} (levels are for the month's end)"
    return table(document, title, OPERATOR_TABLE, months, ["month", *used], brief=not is_always_full)

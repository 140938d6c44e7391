"""A cascade's joint rule, as tables for its operators."""

from calendar import month_name
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...figures import figure, listed, power
from ...results.fields.cascade import JOINT_RULE, STAGES
from ...results.fields.units import Field
from ...results.result import Document, Row, Rows
from ..selection import standing_plants
from .operation import operator_table
from .parts import AccountSection, Table, section
from .tables import table, with_month_names

TITLE = "How it is run"
LEVELS = ("spill_level_m", "surplus_level_m", *(f"stage_{stage}_level_m" for stage in STAGES), "stop_level_m")
FIELDS = JOINT_RULE | {
    key: Field(label, JOINT_RULE[key].measure)
    for key, label in (
        ("spill_level_m", "Spill above"),
        ("surplus_level_m", "Surplus above"),
        ("stop_level_m", "Stop below"),
    )
}
MOST_TABLES = 16
SAME_LEVEL_M = 0.05
"""Levels are shown to 0.1 m."""


def rule_section(document: Document) -> AccountSection:
    plants = standing_plants(document)
    months: dict[str, list[Row]] = {row["name"]: [] for row in plants}
    for row in document["operator_table"]:
        months[row["plant"]].append(row)
    first, first_months = next(iter(months.items()))
    if "stage_1_level_m" not in first_months[0]:
        # A cascade of one has the rule of a run.
        return section(document, "rule", TITLE, tables=[operator_table(document, first)])

    fixed = [name for name, rows in months.items() if _is_level([row[key] for row in rows for key in LEVELS])]
    stores = {name: rows for name, rows in months.items() if name not in fixed}
    steady = [
        name for name, rows in stores.items() if all(_is_level([row[key] for row in rows]) for key in LEVELS)
    ]
    active_mcm = {row["name"]: row["active_storage_mcm"] for row in plants}
    seasonal = [name for name in stores if name not in steady]
    largest = sorted(seasonal, key=lambda name: -active_mcm[name])[:MOST_TABLES]

    sentences = [_target(first_months), *_how_to_use(stores)]
    if fixed:
        sentences.append(f"At a fixed level, and passing on all that arrives: {', '.join(fixed)}.")
    if len(largest) < len(seasonal):
        sentences.append(
            f"Of {len(seasonal)} reservoirs whose levels change with the month, the {len(largest)} largest "
            "are shown. operator_table.csv has them all."
        )
    tables = [_by_month(document, name, stores[name]) for name in seasonal if name in largest]
    keys = ["plant", *LEVELS, "turbine_flow_m3s", "outlet_flow_m3s"]
    rows = [stores[name][0] for name in steady]
    tables.append(table(document, "The same in every month", FIELDS, rows, keys, detail=keys[-2:]))
    return section(document, "rule", TITLE, tables=tables, sentences=sentences)


def _is_level(levels_m: list[float]) -> bool:
    return max(levels_m) - min(levels_m) < SAME_LEVEL_M


def _target(months: Rows) -> str:
    by_target: dict[float, list[str]] = {}
    for row in months:
        by_target.setdefault(row["target_mw"], []).append(month_name[row["month"]])
    *others, commonest = sorted(by_target, key=lambda target_mw: len(by_target[target_mw]))
    seasons = [f"{power(target_mw)} in {listed(by_target[target_mw])}" for target_mw in others]
    seasons.append(f"{power(commonest)} in {'the other months' if others else 'every month'}")
    return f"The target is for all the plants together: {'; '.join(seasons)}."


def _how_to_use(stores: Mapping[str, Rows]) -> Iterator[str]:
    if not stores:
        return
    yield (
        "Levels are for the month's end. Withdrawals and least flows come first, and a plant also lets out "
        "what those below lack for theirs."
    )
    yield (
        "Each plant turbines the water above its surplus level, even beyond the target, and spills what "
        "would rise above its spill level."
    )
    yield (
        "If that misses the target, all draw down together toward their stage 1 levels, then stages 2 and 3, "
        "and last the levels at which they stop. They halt where the target is met, all the same part of "
        "the way between two stages. A pool that is below its level for that stage keeps its inflow."
    )
    with_outlets = [rows[0] for rows in stores.values() if rows[0]["outlet_flow_m3s"]]
    if with_outlets:
        when = "If the target is still missed"
        if with_outlets[0]["outlets_open_early"]:
            when = "From stage 1 on"
        yield f"{when}, a plant with a flow for its outlets opens them too, to feed larger turbines below."


def _by_month(document: Document, name: str, months: Rows) -> Table | None:
    note = f"The turbines take up to {figure(months[0]['turbine_flow_m3s'])} m3/s."
    if outlets_m3s := months[0]["outlet_flow_m3s"]:
        note += f" With the outlets, let out up to {figure(outlets_m3s)} m3/s."
    title = f"Operator's table: {name}"
    made = table(document, title, FIELDS, with_month_names(months), ["month", *LEVELS], note=note)
    return made and replace(made, is_narrow=True)

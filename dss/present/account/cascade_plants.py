"""A cascade's plants, and what they make together."""

from dataclasses import replace

from ...results.fields.cascade import CASCADE, JOINT_GAIN, PLANTS, RATIOS
from ...results.fields.designs import FIRM_POWER
from ...results.fields.sites import TOTALS
from ...results.fields.units import Field
from ...results.result import Document, Row
from ..charts import cascade_operation as charts
from ..charts.cascade_profile import long_profile
from ..river_order import down_the_river
from ..selection import standing_plants, status_of
from .operation import RELIABILITY
from .parts import AccountSection, Table, section
from .tables import figure_list, table

MOST_BRIEF_PLANTS = 20
FIELDS = PLANTS | {"status": Field("Status")}
LAYOUT = (
    *("name", "status", "downstream", "returns_to", "height_m", "level_m", "lowest_level_m", "tailwater_m"),
    *("gross_head_m", "active_storage_mcm", "area_km2", "natural_flow_m3s", "design_flow_m3s"),
)
OUTPUT = ("name", "installed_mw", "rule_energy_gwh", "energy_gwh", "critical_mw", "firm_share", "spill_share")
ALONE = ("backwater_m", "alone_energy_gwh", "own_p2_mw", "natural_p2_mw")
SUMMED = (
    *("installed_mw", "active_storage_mcm", "rule_energy_gwh", "energy_gwh", "critical_mw", "firm_share"),
    *("alone_energy_gwh", "own_p2_mw", "natural_p2_mw"),
)
SHARING = "The firm power is shared by output in the critical period."


def plants_section(document: Document) -> AccountSection:
    tables = [_layout(document), _output(document)]
    return section(document, "plants", "The plants", [long_profile], tables)


def joint_section(document: Document) -> AccountSection:
    keys = ["dependable_energy_gwh", "dry_energy_share"]
    if document["performance"]["firm_energy_gwh"]:
        keys = [*RELIABILITY, "shortfall_gwh", *keys]
    on_record = figure_list(document, CASCADE["performance"], document["performance"], keys)
    note = "These are on monthly steps. An owner alone holds their own firm power, on the water let through."
    gain = figure_list(document, CASCADE["joint_gain"], document["joint_gain"], list(JOINT_GAIN), note=note)
    drawn = [charts.output_by_plant, charts.storage_by_plant, charts.critical_period]
    tables = [_rule_and_optimum(document), on_record, gain, _ratios(document)]
    return section(document, "operation", "Output and storage", drawn, tables)


def short_plants_table(document: Document) -> Table | None:
    """For one screen: the largest plants, in the river's order."""
    plants = standing_plants(document)
    largest = sorted(plants, key=lambda row: -row["rule_energy_gwh"])[:MOST_BRIEF_PLANTS]
    title = "The plants"
    if len(largest) < len(plants):
        title = f"The {len(largest)} largest of the {len(plants)} plants"
    rows = [_with_status(document, row) for row in plants if row in largest]
    keys = ["name", "status", "gross_head_m", "active_storage_mcm", "installed_mw", "rule_energy_gwh"]
    note = SHARING if document["critical_period"] else ""
    rows += _total(plants)
    return table(document, title, FIELDS, rows, [*keys, "firm_share"], note=note, marked_by="marked")


def _with_status(document: Document, plant: Row) -> Row:
    return {**plant, "status": status_of(document, plant) if document["proposals"] else None}


def _total(plants: list[Row]) -> list[Row]:
    if len(plants) == 1:
        return []
    known = [key for key in SUMMED if all(row[key] is not None for row in plants)]
    return [{"name": "In all", "marked": True, **{key: sum(row[key] for row in plants) for key in known}}]


def _layout(document: Document) -> Table | None:
    rows = []
    for plant in down_the_river(document["plants"]):
        elsewhere = plant["returns_to"] or "no plant"
        returns_to = None if plant["returns_to"] == plant["downstream"] else elsewhere
        rows.append({**_with_status(document, plant), "returns_to": returns_to})
    brief = ("name", "status", "downstream", "height_m", "gross_head_m", "active_storage_mcm")
    return table(document, "Levels, storage and flow", FIELDS, rows, LAYOUT, detail=set(LAYOUT) - set(brief))


def _output(document: Document) -> Table | None:
    plants = standing_plants(document)
    keys = [*OUTPUT, *(key for key in ALONE if document["joint_gain"] and any(row[key] for row in plants))]
    return table(
        document,
        "What each plant makes",
        PLANTS,
        [*plants, *_total(plants)],
        keys,
        detail=["critical_mw", "backwater_m", "natural_p2_mw", "energy_gwh"],
        note=SHARING if document["critical_period"] else "",
        further_note="With foresight, one plant may make less so that the others make more.",
        marked_by="marked",
    )


def _rule_and_optimum(document: Document) -> Table | None:
    keys = ["p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh"]
    rows = [
        {"name": name, **{key: document[prefix + key] for key in keys}}
        for name, prefix in (("The rule", "rule_"), ("Perfect foresight", ""))
    ]
    fields = TOTALS | FIRM_POWER | {"name": Field("Run by")}
    return table(document, "The rule beside the optimum", fields, rows, ["name", *keys])


def _ratios(document: Document) -> Table | None:
    if len(document["ratios"]) < 2:
        return None
    keys = ["ratio", "rule_p1_mw", "rule_p2_mw", "rule_energy_gwh", "feasible", "recommended"]
    listed = table(
        document, CASCADE["ratios"].label, RATIOS, document["ratios"], keys, marked_by="recommended"
    )
    return listed and replace(
        listed, note="P1 and P2 are the cascade's firm power in the wet and dry season."
    )

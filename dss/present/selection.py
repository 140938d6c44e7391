"""The parts of a document that both its account and its charts pick out."""

from collections.abc import Callable, Hashable

from ..results.fields.appraisal import STREAM_NAMES
from ..results.result import Document, Row, Rows
from ..study.objectives import FLAT_TOP
from .river_order import down_the_river

SCORES = {
    "expected NPV": "npv",
    "B/C": "bc_ratio",
    "cost per kWh": "unit_cost",
    "dry-season power": "p2_mw",
    "revenue": "revenue",
}
"""The column behind each value of `ranked_by` other than energy, as stored documents word it."""
RULES = {
    "constant": ("Constant power", "the same power all year"),
    "run_of_river": ("Run of river", "turbine the inflow as it comes"),
    "standard": ("Standard rule", "meet the target, and turbine what would spill"),
    "hedging": ("Hedging", "ration power when the pool is low"),
    "fitted": ("Fitted rule curve", "turbine the surplus above a level set for each month"),
    "forecast": ("Forecast rule", "a rule curve that moves with recent inflow"),
    "sdp": ("Dynamic programme", "a table by month, level and last month's inflow"),
    "optimum": ("Perfect foresight", "an upper bound that no operator can reach"),
}
EXISTS, TO_BUILD, NOT_CHOSEN = "exists", "proposed", "not chosen"


def rule_name(name: str) -> str:
    return RULES[name][0] if name in RULES else name


def is_net(document: Document) -> bool:
    return any(row["biomass_loss_gwh"] is not None for row in document["designs"])


def is_rejected(document: Document) -> bool:
    """Whether the verdict is against building. A run from a release that gave none has no such key."""
    return document.get("verdict") == "do_not_build"


def energy_key(document: Document, *, net: bool) -> str:
    """The column that the recommendation rests on. Net energy is gross where the land use is unknown."""
    key = "net_energy_gwh" if net and is_net(document) else "energy_gwh"
    return f"rule_{key}" if document["energy_basis"] == "rule" else key


def leaders(document: Document, group: Callable[[Row], Hashable]) -> list[Row]:
    """The design that a run would choose in each group, or its firmest where none is feasible."""
    key = SCORES.get(document["ranked_by"]) or energy_key(document, net=True)
    return [_leader(rows, key) for rows in _grouped(document, group)]


def highest_bc_ratios(document: Document, group: Callable[[Row], Hashable]) -> list[Row]:
    """The design of each group that is nearest to paying."""
    groups = _grouped(document, group)
    return [max(rows, key=lambda row: (row["feasible"], row["bc_ratio"] or 0)) for rows in groups]


def _grouped(document: Document, group: Callable[[Row], Hashable]) -> list[Rows]:
    groups: dict[Hashable, list[Row]] = {}
    for row in document["designs"]:
        groups.setdefault(group(row), []).append(row)
    return list(groups.values())


def _leader(rows: Rows, key: str) -> Row:
    sign = -1 if key == "unit_cost" else 1
    scored = [row for row in rows if row["feasible"] and row[key] is not None]
    if not scored:
        return max(rows, key=lambda row: row["p2_mw"] or 0)
    for flag in ("recommended", "best_at_height"):
        if chosen := [row for row in scored if row[flag]]:
            return chosen[0]
    scored = [row for row in scored if not row.get("oversized")] or scored
    top = max(sign * row[key] for row in scored)
    least = top - abs(top) * (1e-9 if key in SCORES.values() else FLAT_TOP)
    tied = [row for row in scored if sign * row[key] >= least]
    return min(
        tied,
        key=lambda row: (round(row["cost"] or 0, 6), row["installed_mw"], -row[key]),
    )


def ratio_text(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.3g}"


def of_chosen_rule(document: Document, table: str) -> list[Row]:
    """A comparison's tables hold every rule, and a run's only the one it chose."""
    return [row for row in document.get(table) or () if row.get("rule") == document.get("chosen_rule")]


def shown_level(document: Document) -> Row:
    """The recommended pool, else the highest that the DEM holds whole."""
    levels: Rows = document["levels"]
    best = document.get("best")
    recommended = [level for level in levels if best and abs(level["height_m"] - best["height_m"]) < 1e-6]
    whole = [level for level in levels if not level["truncated"]]
    return (recommended or whole or levels)[-1]


def freeboard_m(document: Document, level: Row) -> float:
    """A run has a freeboard for each height, and a survey one for all."""
    return float(level["freeboard_m"] if "freeboard_m" in level else document["freeboard_m"])


def appraisal_of(document: Document) -> Document:
    """Empty where the result has none."""
    if document["kind"] == "appraise":
        return document
    return document.get("appraisal") or {}


def is_uncertain(appraisal: Document) -> bool:
    return bool(appraisal.get("npv") and appraisal["npv"]["sd"])


def stream_name(stream: str) -> str:
    return STREAM_NAMES.get(stream, stream)


def standing_plants(document: Document) -> list[Row]:
    """Those of a cascade that exist or are chosen."""
    return [row for row in down_the_river(document["plants"]) if row["built"]]


def status_of(document: Document, plant: Row) -> str:
    """With no other plant to describe, a result may describe one that should not be built."""
    if not plant["proposed"]:
        return EXISTS
    (verdict,) = [row["verdict"] for row in document["proposals"] if row["name"] == plant["name"]]
    return TO_BUILD if plant["built"] and verdict != "do_not_build" else NOT_CHOSEN


def of_proposal(document: Document, name: str) -> Document:
    """A cascade's document, with one proposed plant's appraisal where a run has its own."""
    return {**document, "appraisal": document["appraisals"].get(name), "appraised_designs": None}

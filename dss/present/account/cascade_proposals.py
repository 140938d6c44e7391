"""A cascade's proposed plants: what each adds, what it does to the others, and whether it pays."""

from collections.abc import Iterator
from dataclasses import replace

from ...results.fields.cascade import AFFECTED, DESIGNS, EFFECTS, PROPOSALS
from ...results.fields.units import GWH_A_YEAR, Field
from ...results.result import Document, Row, Rows
from ..charts.cascade_designs import added_bc_by_height, added_energy_by_height
from ..selection import of_proposal
from .appraisal import money_section, risk_sentences
from .parts import AccountSection, Table, section
from .tables import table
from .works import bill_table

VERDICTS = {"build": "build", "do_not_build": "do not build", None: "none"}
ADDED = ("own_energy_gwh", "added_energy_gwh", "added_net_energy_gwh", "added_p2_mw")
WORTH = ("cost", "unit_cost", "npv", "bc_ratio", "alone_bc_ratio")
NOT_BRIEF = ("own_energy_gwh", "added_net_energy_gwh", "unit_cost", "npv", "area_km2")
MOST_DESIGNS = 24
NOTABLE_CHANGE = 0.01
"""Of the energy of a plant that is not below the new one."""


def proposals_section(document: Document) -> AccountSection:
    proposals = document["proposals"] or []
    tables = [_proposals(document, proposals)]
    tables += [_effects(document, row) for row in proposals]
    tables += [_designs(document, row) for row in proposals]
    drawn = [added_energy_by_height, added_bc_by_height]
    return section(document, "proposals", "The proposed plants", drawn, tables)


def appraisal_sections(document: Document) -> Iterator[AccountSection]:
    for number, proposal in enumerate(document["proposals"] or (), 1):
        yield replace(_appraisal_section(document, proposal), name=f"money-{number}")


def _appraisal_section(document: Document, proposal: Row) -> AccountSection:
    name, own = proposal["name"], of_proposal(document, proposal["name"])
    details = [f"This is the design {proposal['label']}, credited with all that it adds to the cascade."]
    if own["appraisal"] and len(document["plants"]) > 1:
        # That tariff is one price for all the energy added. It knows nothing of the energy that is made
        # firm at other plants, so a dam that pays could seem to need more than the study's tariff.
        own["appraisal"] = own["appraisal"] | {"break_even_tariff": None}
    money = money_section(own)
    # A terminal shows no section's title, so a brief table names its plant.
    tables = [replace(each, title=f"{each.title}: {name}") if each.brief else each for each in money.tables]
    items = [row for row in document["bill"] or () if row["plant"] == name]
    if bill := bill_table(own, items, proposal["cost"]):
        tables.append(replace(bill, brief=False))
    title = f"Is {name} worth building?"
    return replace(money, title=title, tables=tables, details=[*details, *money.details])


def proposal_risks(document: Document) -> Iterator[str]:
    """Of the plants to build, since a verdict rests on the mean alone."""
    for row in document["proposals"] or ():
        if row["verdict"] == "build" and (sentences := risk_sentences(of_proposal(document, row["name"]))):
            yield f"{row['name']}: {' '.join(sentences)}"


def _proposals(document: Document, proposals: Rows) -> Table | None:
    rows = [
        {**row, "verdict": VERDICTS[row["verdict"]], "marked": row["verdict"] == "build"} for row in proposals
    ]
    keys = ["name", "verdict", "height_m", "installed_mw", *ADDED, *WORTH, "probability_of_loss"]
    further_note = (
        "Its B/C counts the gains and losses of the other plants, whoever owns them. It may pay at an LCOE "
        "above the tariff, where it turns their surplus energy into firm energy."
    )
    return table(
        document,
        "What each adds to the cascade",
        PROPOSALS,
        rows,
        keys,
        detail=[*NOT_BRIEF, "alone_bc_ratio", "probability_of_loss"],
        note="Each is judged with the others as chosen. One that is not chosen is shown at its best.",
        further_note=further_note if len(document["plants"]) > 1 else "",
        marked_by="marked",
    )


def _effects(document: Document, proposal: Row) -> Table | None:
    """The plants below it, any other that it changes, and the sum of all."""
    effects = [row for row in document["effects"] or () if row["proposal"] == proposal["name"]]
    if not effects:
        return None
    rows = [row for row in effects if row["is_below"] or _is_changed(row)]
    pairs = [f"{key}_{case}" for key in AFFECTED for case in ("without", "with")]
    if len(rows) != 1 or len(effects) > 1:
        sums = {key: sum(row[key] for row in effects) for key in pairs if not key.startswith("spill_share")}
        rows.append({"plant": "All other plants", "marked": True, **sums})
    rows = [{**row, "change_gwh": row["energy_gwh_with"] - row["energy_gwh_without"]} for row in rows]
    verb = "does" if proposal["verdict"] == "build" else "would do"
    return table(
        document,
        f"What {proposal['name']} {verb} to the other plants",
        EFFECTS | {"change_gwh": Field("Change in energy", GWH_A_YEAR, "Change")},
        rows,
        ["plant", "is_below", *pairs[:2], "change_gwh", *pairs[2:]],
        detail=pairs[4:],
        further_note=(
            "The plants are run jointly, except where each owner is alone. One that is not below it has a "
            f"row if its energy changes by {NOTABLE_CHANGE:.0%} or more."
        ),
        marked_by="marked",
    )


def _is_changed(effect: Row) -> bool:
    before_gwh = effect["energy_gwh_without"]
    return bool(abs(effect["energy_gwh_with"] - before_gwh) > NOTABLE_CHANGE * before_gwh)


def _designs(document: Document, proposal: Row) -> Table | None:
    designs = [row for row in document["designs"] if row["plant"] == proposal["name"]]
    title = f"The designs of {proposal['name']}"
    rows = [{**row, "reason": _remark(row), "marked": row["label"] == proposal["label"]} for row in designs]
    if len(rows) > MOST_DESIGNS:
        title += f": one at each height, of the {len(rows):,} in designs.csv"
        rows = list({row["height_m"]: row for row in sorted(rows, key=_standing)}.values())
        rows.sort(key=lambda row: row["height_m"])
    return table(
        document,
        title,
        DESIGNS | {"reason": Field("Remark")},
        rows,
        ["label", "area_km2", *ADDED, *WORTH, "reason"],
        detail=[*NOT_BRIEF, "alone_bc_ratio"],
        further_note="The design in bold is the one that is appraised.",
        marked_by="marked",
    )


def _remark(design: Row) -> str:
    if not design["feasible"]:
        return f"infeasible: {design['reason']}"
    return "plant or waterway oversized" if design["oversized"] else ""


def _standing(design: Row) -> tuple[bool, bool, float]:
    """The design that is described leads its height. At other heights, it is the nearest to paying."""
    return design["marked"], design["feasible"], design["bc_ratio"] or design["added_energy_gwh"] or 0

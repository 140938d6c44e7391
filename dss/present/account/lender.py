"""The lender's view. A stored result may have only the debt, the return on equity and the worst year."""

from collections.abc import Sequence
from dataclasses import replace

from ...figures import chance, magnitude, percent
from ...results.fields import units
from ...results.fields.appraisal import APPRAISAL, LOAN, LOAN_BY_YEAR
from ...results.fields.units import Fields
from ...results.result import Document, Row, Rows
from ..selection import is_uncertain
from .parts import FigureList, Table
from .tables import figure_list, table

COVERS = {
    "least": units.Field("Debt cover (DSCR), least", units.COEFFICIENT),
    "mean": units.Field("Debt cover (DSCR), mean", units.COEFFICIENT),
    "p50": units.Field("Cover in a draw's worst year, median", units.COEFFICIENT),
    "p5": units.Field("Cover in a draw's worst year, 5th percentile", units.COEFFICIENT),
}
YEARLY_COLUMNS = (
    *("year", "revenue", "royalty", "running_costs", "tax", "cash_for_debt", "debt_service", "debt_cover"),
    *("renewals", "equity_flow", "debt_outstanding"),
)
USUAL_COVER = "Lenders commonly ask for a least cover of 1.2 to 1.5."


def _money(loan: Row) -> str:
    return "in money of the day" if loan.get("inflation") else "at constant prices"


def _has(loan: Row, column: str) -> bool:
    return any(row[column] for row in loan.get("by_year") or ())


def lender_sentences(appraisal: Document) -> list[str]:
    """The gist, for a run's summary."""
    loan = appraisal.get("loan")
    if not loan or not loan.get("debt_cover"):
        return []
    earns = "equity has no single rate of return"
    if sum(row["equity_flow"] for row in loan["by_year"]) < 0:
        earns = "the owner gets back less than was put in"
    elif loan["equity_irr"] is not None:
        tax = "after tax" if _has(loan, "tax") else "with no tax"
        earns = f"equity earns {percent(loan['equity_irr'], 1)} {tax}, {_money(loan)}"
    cover = loan["debt_cover"]
    text = f"With the loan, {earns}. "
    text += f"Debt cover is {cover['least']:.2f} at its least, and {cover['mean']:.2f} on average"
    if is_uncertain(appraisal):
        text += f" (chance of a year below 1: {chance(loan['probability_of_shortfall'])})"
    return [f"{text}."]


def loan_figures(appraisal: Document) -> FigureList | None:
    loan = appraisal["loan"]
    if not loan:
        return None
    keys = ["debt", "nominal_interest_rate", "payment_per_year", "project_irr", "equity_irr"]
    if loan.get("inflation"):
        keys.append("real_equity_irr")
    keys += ["least", "mean"]
    if is_uncertain(appraisal) or not loan.get("debt_cover"):
        keys += ["p50", "p5", "probability_of_shortfall"]
    worst_year = {key: loan["least_debt_cover"][key] for key in ("p50", "p5")}
    record = loan | (loan.get("debt_cover") or {}) | worst_year
    title = f"{APPRAISAL['loan'].label}: the lender's view, {_money(loan)}"
    return figure_list(
        appraisal, units.Field(title, parts=LOAN | COVERS), record, keys, note=_note(appraisal)
    )


def _note(appraisal: Document) -> str:
    loan = appraisal["loan"]
    sentences = [loan["equity_irr_note"]] if loan["equity_irr"] is None else []
    sentences.append("Only the owner's cash counts, and the NPV above is not changed.")
    if loan.get("inflation"):
        sentences.append(f"Costs rise by {100 * loan['inflation']:.3g}% a year.")
    if unpaid := [name for name in ("tax", "royalty") if not _has(loan, name)]:
        sentences.append(f"No {' or '.join(unpaid)} is paid.")
    if not appraisal["overrun"]:
        sentences.append("Overruns are left out: add [economics.overrun] to count them.")
    if is_uncertain(appraisal) and loan.get("debt_cover"):
        sentences.append("The DSCR is of the expected flows; a draw has its own costs and dry years.")
    return " ".join([*sentences, USUAL_COVER])


def _in_one_unit(appraisal: Document, rows: Rows, sums: Sequence[str]) -> tuple[Fields, Rows]:
    """The sums as on a balance sheet: 1,104.0 million beside 19.9, where billions would need four places."""
    scale = appraisal["money_scale"]
    largest = scale * max(abs(row[key]) for row in rows for key in sums)
    size, word = magnitude(largest / 10)
    unit = f"{word} {appraisal['currency'] or 'currency units'}".strip()
    measure = units.Measure("quantity", unit, decimals=2 if largest < 100 * size else 1)
    fields = LOAN_BY_YEAR | {key: replace(LOAN_BY_YEAR[key], measure=measure) for key in sums}
    return fields, [{**row, **{key: row[key] * scale / size for key in sums}} for row in rows]


def loan_by_year(appraisal: Document) -> Table | None:
    """The terminal stops at the loan's last year."""
    loan = appraisal["loan"]
    if not loan or not loan.get("by_year"):
        return None
    keys = [key for key in YEARLY_COLUMNS if _has(loan, key)]
    sums = [key for key in keys if LOAN_BY_YEAR[key].measure == units.SUM]
    fields, rows = _in_one_unit(appraisal, loan["by_year"], sums)
    title = f"The owner's accounts by year, {_money(loan)}"
    note = "Cash for debt (CFADS) is revenue less royalty, running costs and tax."
    if is_uncertain(appraisal):
        note += " Sums are means over the draws, and the DSCR is of those then repaying."
    further = "results.xlsx adds the capital, the loan drawn, interest, depreciation and taxable profit."
    detail = ["debt_outstanding"]
    listed = table(appraisal, title, fields, rows, keys, detail=detail, note=note, further_note=further)
    last_year = max(row["year"] for row in rows if row["debt_cover"] is not None)
    return listed and replace(listed, brief_rows=last_year + 1)

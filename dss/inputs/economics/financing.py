"""The terms of [economics.loan], with what they assume."""

from collections.abc import Mapping

from ....models.economics.accounts import FinancialTerms, Steps
from ....models.economics.case import Case
from ....models.economics.loan import nominal_rate
from ....models.economics.project import PlantOutput
from ....models.uncertainty.amounts import Amount, central
from ...notes import Notes
from ...study.analyses import LoanSection
from .assumptions import EconomicAssumptions, needs_capacity

DEPRECIATION_YEARS = 25


def financial_terms(economics: EconomicAssumptions, case: Case, notes: Notes) -> FinancialTerms:
    section = economics.section.loan
    assert section is not None
    _note_revenue(economics, section, case, notes)
    if section.tax_rate and section.loss_carry_years is None:
        about = "Losses are taken to be carried forward until they are used."
        notes.assume("economics.loan.loss_carry_years", "no limit", about, "default")
    per_kw_year = _steps(section.royalty_per_kw_year)
    return FinancialTerms(
        debt_share=section.share,
        interest_rate=_interest_rate(section, notes),
        loan_years=section.years,
        depreciation_years=_depreciation_years(economics, section, notes),
        grace_years=_grace_years(case, notes),
        inflation=section.inflation,
        tariff_escalation=section.tariff_escalation,
        royalty_share=_steps(section.royalty_share),
        royalty_per_kw_year={year: rate / economics.scale for year, rate in per_kw_year.items()},
        tax_rate=_steps(section.tax_rate),
        loss_carry_years=section.loss_carry_years,
    )


def royalty_capacity_mw(terms: FinancialTerms, output: PlantOutput) -> Amount:
    """The capacity on which a royalty is due."""
    if not any(terms.royalty_per_kw_year.values()):
        return 0.0
    return needs_capacity(output.installed_mw, "economics.loan.royalty_per_kw_year")


def _steps(given: float | Steps) -> Steps:
    return given if isinstance(given, Mapping) else {1: given}


def _interest_rate(section: LoanSection, notes: Notes) -> float:
    """In money of the day."""
    if section.nominal_interest_rate is not None:
        return section.nominal_interest_rate
    assert section.interest_rate is not None
    rate = nominal_rate(section.interest_rate, section.inflation)
    if section.inflation:
        notes.warn(
            f"economics.loan.interest_rate is a real rate, so with inflation the loan charges {rate:.2%}. "
            f"If the lender quotes {section.interest_rate:.2%}, give it as nominal_interest_rate."
        )
    return rate


def _depreciation_years(economics: EconomicAssumptions, section: LoanSection, notes: Notes) -> int:
    if section.depreciation_years is not None:
        return section.depreciation_years
    years = min(DEPRECIATION_YEARS, max(round(central(economics.life)), 1))
    about = f"Assumed: a straight line over {DEPRECIATION_YEARS} years, or over a shorter life."
    notes.assume("economics.loan.depreciation_years", years, about, "default")
    return years


def _grace_years(case: Case, notes: Notes) -> int:
    years = round(case.filling.years_to_first_power or 0) if case.filling else 0
    if years:
        about = "Interest is capitalised, and nothing is repaid, until the reservoir first gives power."
        notes.assume("economics.loan.grace_years", years, about)
    return years


def _note_revenue(economics: EconomicAssumptions, section: LoanSection, case: Case, notes: Notes) -> None:
    if section.tariff_escalation is None:
        if section.inflation > 0:
            notes.warn(
                "The lender's view takes the tariff to keep up with inflation, which flatters a contract "
                "at a fixed price. Give economics.loan.tariff_escalation: 0 is a fixed price."
            )
    elif any(central(rate) for rate in case.tariff_growth.rates):
        notes.warn(
            "In the lender's view, economics.loan.tariff_escalation replaces economics.tariff_growth, "
            "which still shapes the NPV."
        )
    if economics.cash_flows is not None and economics.cash_flows[0].any():
        notes.warn(
            "The lender's view takes the listed benefits as the owner's revenue, at constant prices. Leave "
            "out of economics.cash_flows any that others receive."
        )

"""The lender's view: the return on equity and the debt cover, in money of the day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...models.economics.accounts import Accounts, draw_up_accounts, owners_case, price_index
from ...models.economics.case import CAPITAL, Case
from ...models.economics.loan import expected_cover, real_rate
from ...models.economics.montecarlo import expect
from ...models.economics.project import Project
from ...models.economics.returns import internal_return
from ...models.economics.risk import describe
from ...models.errors import InputError
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.doubts import with_doubts
from ..inputs.economics.financing import financial_terms, royalty_capacity_mw
from ..inputs.economics.investment import build_investment
from ..notes import Notes
from ..results.appraisal import DebtCover, Loan
from .outcome import draws_in_detail, takes_means_of_draws

SAME_SALES = 0.05
"""Two present values of sales within this share of each other need no warning."""


def assess_loan(economics: EconomicAssumptions, project: Project | None, notes: Notes) -> Loan | None:
    if economics.section.loan is None:
        return None
    # Avoided thermal cost is society's gain. A lender is paid from the tariff.
    selling = replace(economics, section=economics.section.model_copy(update={"thermal": None}))
    investment = build_investment(selling, project, Notes())
    assert investment is not None
    terms = financial_terms(selling, investment.case, notes)
    installed_mw = royalty_capacity_mw(terms, investment.output)

    doubted = with_doubts(selling, investment, project, Notes())
    flows = draws_in_detail(selling, owners_case(doubted, terms, installed_mw))
    if not flows.flows_by_draw(*CAPITAL).any(axis=1).all():
        raise InputError("economics.loan has no capital cost to finance. Give the costs, or remove the loan.")
    expected = drawn = draw_up_accounts(flows, terms)
    if not takes_means_of_draws(economics, project):
        case = owners_case(investment.case, terms, installed_mw)
        expected = draw_up_accounts(expect(case, economics.sampling.correlations, in_detail=True), terms)

    by_year = _by_year(expected)
    equity = internal_return(expected.financing.equity_flows.mean(axis=0))
    cover = by_year.set_index("year")["debt_cover"].dropna()
    _warn_of_gaps(by_year, notes)
    if terms.tariff_escalation is not None and economics.section.thermal is None:
        _warn_of_two_tariffs(economics, investment.case, by_year, terms.inflation, notes)
    return Loan(
        debt=float(expected.financing.debt.mean()),
        payment_per_year=float(expected.financing.payment_per_year.mean()),
        equity_irr=equity.rate,
        equity_irr_note=equity.note,
        least_debt_cover=describe(drawn.financing.least_cover),
        probability_of_shortfall=float(np.mean(drawn.financing.least_cover < 1)),
        inflation=terms.inflation,
        nominal_interest_rate=terms.interest_rate,
        real_equity_irr=None if equity.rate is None else real_rate(equity.rate, terms.inflation),
        project_irr=internal_return(expected.unlevered_flows.mean(axis=0)).rate,
        debt_cover=DebtCover(float(cover.min()), float(cover.mean())),
        by_year=by_year,
    )


def _by_year(accounts: Accounts) -> pd.DataFrame:
    """The means of the draws, to the last year in which any money moves."""
    loan = accounts.loan
    sums = {
        "revenue": accounts.revenue,
        "royalty": accounts.royalty,
        "running_costs": accounts.running_costs,
        "tax": accounts.tax,
        "cash_for_debt": accounts.cash_for_debt,
        "debt_service": loan.service,
        "capital": accounts.capital,
        "loan_drawn": loan.drawn,
        "renewals": accounts.renewals,
        "equity_flow": accounts.financing.equity_flows,
        "interest": loan.interest,
        "depreciation": accounts.depreciation,
        "taxable_profit": accounts.taxable_profit,
        "debt_outstanding": loan.balance,
    }
    table = pd.DataFrame({name: by_draw.mean(axis=0) for name, by_draw in sums.items()})
    last_year = np.flatnonzero(table.to_numpy().any(axis=1))[-1]
    table.insert(0, "year", np.arange(len(table)))
    place = list(table).index("debt_service") + 1
    table.insert(place, "debt_cover", expected_cover(accounts.cash_for_debt, loan.service))
    return table.iloc[: last_year + 1]


def _warn_of_two_tariffs(
    economics: EconomicAssumptions, case: Case, by_year: pd.DataFrame, inflation: float, notes: Notes
) -> None:
    """A contract that lags inflation can leave an owner poor beside a healthy NPV."""
    in_npv = expect(case, economics.sampling.correlations).mean_value("power", "other_benefits")
    real_revenue = by_year["revenue"].to_numpy() / price_index(inflation, len(by_year))
    contracted = float(real_revenue @ case.discount.discount_factors(len(by_year)))
    if in_npv <= 0 or abs(contracted / in_npv - 1) < SAME_SALES:
        return
    notes.warn(
        f"After inflation, sales under economics.loan.tariff_escalation are worth {contracted / in_npv:.0%} "
        "of what the NPV and B/C count. Judge that contract by the lender's view.",
        bias="optimistic" if contracted < in_npv else "pessimistic",
    )


def _warn_of_gaps(by_year: pd.DataFrame, notes: Notes) -> None:
    repaying = by_year.dropna(subset="debt_cover")
    short_years = repaying["year"][repaying["debt_cover"] < 1]
    if repaying["revenue"].iloc[-1] == 0:
        notes.warn(
            "The loan is still being repaid after the revenue ends. Shorten economics.loan.years, or "
            "lengthen the project's life or horizon."
        )
    elif len(short_years):
        notes.warn(
            f"Expected income does not meet the loan's payment in {len(short_years)} of its {len(repaying)} "
            f"years, first in year {short_years.iloc[0]}. The return on equity takes the owner to make up "
            "the gap. Lower economics.loan.share, or seek other terms."
        )

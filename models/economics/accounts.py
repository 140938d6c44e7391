"""The owner's accounts in money of the day, made from the engine's flows at constant prices.

Only the owner's cash counts: sales and listed benefits, against what the owner pays.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from ..uncertainty.amounts import Amount
from ..units import KW_PER_MW
from .case import CAPITAL, Case
from .cashflows import SERVICE_ROWS
from .discounting import Rates
from .loan import DebtSchedule, Financing, borrow, finance, lengthened
from .montecarlo import CashFlows
from .tax import straight_line_depreciation, taxable_profit

Steps = Mapping[int, float]
"""Values by the year of operation from which each holds. Before the first, the value is 0."""


@dataclass(frozen=True)
class FinancialTerms:
    """Rates are yearly shares. All are in money of the day."""

    debt_share: float
    interest_rate: float
    loan_years: int
    depreciation_years: int
    grace_years: int = 0
    """From the day that the plant is ready to first power, where the years of operation start."""
    inflation: float = 0.0
    tariff_escalation: float | Steps | None = None
    """One rate holds from the decision. None leaves the tariff to its real growth and to inflation."""
    royalty_share: Steps = field(default_factory=dict)
    royalty_per_kw_year: Steps = field(default_factory=dict)
    tax_rate: Steps = field(default_factory=dict)
    loss_carry_years: int | None = None


@dataclass(frozen=True)
class Accounts:
    """By draw and year."""

    revenue: Floats
    royalty: Floats
    running_costs: Floats
    depreciation: Floats
    taxable_profit: Floats
    tax: Floats
    cash_for_debt: Floats
    """The cash flow available for debt service (CFADS)."""
    capital: Floats
    renewals: Floats
    """Replacement and decommissioning."""
    unlevered_flows: Floats
    """What an owner with no loan would have, after the tax that would then be due."""
    loan: DebtSchedule
    financing: Financing


def owners_case(case: Case, terms: FinancialTerms, installed_mw: Amount = 0.0) -> Case:
    """The case whose flows `draw_up_accounts` needs. A tariff that escalates has no real growth besides."""
    case = replace(case.with_drivers(installed_mw=installed_mw), valued=(*case.valued, *SERVICE_ROWS))
    return case if terms.tariff_escalation is None else replace(case, tariff_growth=Rates())


def _by_operating_year(steps: Steps, age: Floats) -> Floats:
    """The value in operating years 1, 2, ..., for longer than any draw runs."""
    values = np.zeros(math.floor(age.max()) + 1)
    for first_year in sorted(steps):
        values[first_year - 1 :] = steps[first_year]
    return values


def _in_cash_flow_years(values: Floats, age: Floats) -> Floats:
    """By draw and year, the mean of values given by operating year.

    Operation may start at any time of year, so a year of the cash flows takes a part of two of them.
    """
    opening_age = np.pad(age[:, :-1], ((0, 0), (1, 0)))
    place = opening_age.astype(int)
    operated = age - opening_age
    later = np.maximum(age - (place + 1), 0)
    later_share = np.divide(later, operated, out=np.zeros_like(age), where=operated > 0)
    later_values = values[np.minimum(place + 1, len(values) - 1)]
    return np.asarray(values[place] + later_share * (later_values - values[place]))


def _in_force(steps: Steps, age: Floats) -> Floats:
    return _in_cash_flow_years(_by_operating_year(steps, age), age)


def price_index(rate: float, years: int) -> Floats:
    """I(t) = (1 + f)^t, from year 0."""
    return np.asarray((1 + rate) ** np.arange(years), dtype=float)


def _tariff_index(terms: FinancialTerms, age: Floats) -> Floats:
    """What turns the engine's sales into money of the day."""
    escalation = terms.tariff_escalation
    if isinstance(escalation, Mapping):
        levels = np.cumprod(1 + _by_operating_year(escalation, age), dtype=np.float64)
        return _in_cash_flow_years(levels, age)
    return price_index(terms.inflation if escalation is None else escalation, age.shape[1])


def draw_up_accounts(flows: CashFlows, terms: FinancialTerms) -> Accounts:
    """The accounts of each draw of an `owners_case`.

    royalty = share x revenue + rate x kW
    profit = revenue - royalty - running costs - decommissioning - depreciation - interest paid
    tax = rate x (profit - losses carried forward)
    CFADS = revenue - royalty - running costs - tax
    equity = CFADS - debt service - renewals - capital + loan drawn

    The works, resettlement, capitalised interest and replacements are depreciated. Land is not.
    """
    years, prices = flows.years, price_index(terms.inflation, flows.years)

    def inflated(*names: str) -> Floats:
        return flows.flows_by_draw(*names) * prices

    in_service = flows.flows_by_draw("in_service")
    age = np.maximum(in_service.cumsum(axis=1) - terms.grace_years, 0)
    operated = np.diff(age, axis=1, prepend=0.0)
    installed_kw = KW_PER_MW * flows.flows_by_draw("mw_in_service").max(axis=1, keepdims=True)

    revenue = flows.flows_by_draw("power", "other_benefits") * _tariff_index(terms, age)
    royalty = revenue * _in_force(terms.royalty_share, age)
    royalty += installed_kw * operated * _in_force(terms.royalty_per_kw_year, age)
    running_costs = inflated("om", "other_costs")
    earnings = revenue - royalty - running_costs
    capital, replacement, closing = inflated(*CAPITAL), inflated("replacement"), inflated("decommissioning")
    renewals = replacement + closing

    def depreciated(spent: Floats, in_use_from: Floats) -> Floats:
        return straight_line_depreciation(spent, in_use_from, age, terms.depreciation_years)

    loan = borrow(capital, terms.debt_share, terms.interest_rate, terms.loan_years, terms.grace_years)
    on_assets = depreciated(inflated("construction", "resettlement"), age - operated)
    on_assets += depreciated(replacement, age)
    depreciation = on_assets + depreciated(loan.capitalised_interest[:, :years], age - operated)

    tax_rate = _in_force(terms.tax_rate, age)
    profit = earnings - closing - depreciation - loan.interest[:, :years]
    taxable = taxable_profit(profit, terms.loss_carry_years)
    tax = tax_rate * taxable
    unlevered_tax = tax_rate * taxable_profit(earnings - closing - on_assets, terms.loss_carry_years)

    def to_loans_end(by_year: Floats) -> Floats:
        return lengthened(by_year, loan.service.shape[1])

    return Accounts(
        revenue=to_loans_end(revenue),
        royalty=to_loans_end(royalty),
        running_costs=to_loans_end(running_costs),
        depreciation=to_loans_end(depreciation),
        taxable_profit=to_loans_end(taxable),
        tax=to_loans_end(tax),
        cash_for_debt=to_loans_end(earnings - tax),
        capital=to_loans_end(capital),
        renewals=to_loans_end(renewals),
        unlevered_flows=to_loans_end(earnings - unlevered_tax - renewals - capital),
        loan=loan,
        financing=finance(loan, capital, earnings - tax, renewals),
    )

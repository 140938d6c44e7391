"""A simple loan: drawn as the capital is spent, with interest capitalised, then repaid in level sums."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .discounting import capital_recovery


@dataclass(frozen=True)
class DebtSchedule:
    """By draw and year. It runs past the plant's last year, since the loan may outlast the plant."""

    drawn: Floats
    capitalised_interest: Floats
    interest: Floats
    """The part of the service that is not principal."""
    service: Floats
    """Interest and principal paid."""
    balance: Floats
    """Owed at the year's end."""


@dataclass(frozen=True)
class Financing:
    """By draw."""

    debt: Floats
    """Outstanding when repayment starts."""
    payment_per_year: Floats
    least_cover: Floats
    """Income over the payment, in the worst year of the loan."""
    equity_flows: Floats
    """By draw and year."""


def nominal_rate(real: float, inflation: float) -> float:
    """Fisher's relation: 1 + n = (1 + r) (1 + f), for yearly rates as shares."""
    return real + inflation + real * inflation


def real_rate(nominal: float, inflation: float) -> float:
    """Fisher's relation, turned round: r = (n - f) / (1 + f)."""
    return (nominal - inflation) / (1 + inflation)


def lengthened(flows: Floats, years: int) -> Floats:
    """Flows by draw and year, with empty years added to make `years` in all."""
    return np.pad(flows, ((0, 0), (0, years - flows.shape[1])))


def borrow(
    capital: Floats, share: float, interest_rate: float, years: int, grace_years: int = 0
) -> DebtSchedule:
    """Borrow a share s of the capital K(t), at a rate i, until year T: `grace_years` after building ends.

    The debt is D = s sum of K(t) (1 + i)^(T - t), and the payment P = D CRF. The balance follows
    B(t) = (1 + i) B(t - 1) + s K(t) - P(t). The capital is by draw and year.
    """
    drawn = share * lengthened(capital, capital.shape[1] + years + grace_years)
    year = np.arange(drawn.shape[1])
    last_unpaid_year = np.where(drawn > 0, year, 0).max(axis=1, keepdims=True) + grace_years
    interest_factor = (1 + interest_rate) ** np.maximum(last_unpaid_year - year, 0)
    debt = (drawn * interest_factor).sum(axis=1, keepdims=True)
    repaying = (year > last_unpaid_year) & (year <= last_unpaid_year + years)
    service = debt * capital_recovery(interest_rate, years) * repaying

    accrued, balance = np.zeros_like(drawn), np.zeros_like(drawn)
    owed = np.zeros(len(drawn))
    for now in year:
        accrued[:, now] = interest_rate * owed
        owed = owed + accrued[:, now] + drawn[:, now] - service[:, now]
        owed[now >= last_unpaid_year[:, 0] + years] = 0.0  # The last payment leaves only rounding error.
        balance[:, now] = owed
    return DebtSchedule(drawn, accrued * ~repaying, accrued * repaying, service, balance)


def finance(loan: DebtSchedule, capital: Floats, income: Floats, renewals: Floats) -> Financing:
    """What a loan leaves the owner, and the debt service cover ratio: DSCR = income / payment.

    The flows are by draw and year. `renewals` fall on the owner alone, and do not enter the cover.
    """
    capital, income, renewals = (
        lengthened(flows, loan.service.shape[1]) for flows in (capital, income, renewals)
    )
    payment = loan.service.max(axis=1)
    least_cover = np.where(loan.service > 0, income, np.inf).min(axis=1) / payment
    equity = income - renewals - capital + loan.drawn - loan.service
    return Financing(loan.balance.max(axis=1), payment, least_cover, equity)


def expected_cover(income: Floats, service: Floats) -> Floats:
    """By year, DSCR = mean income / mean debt service, among the draws that are then repaying.

    Where the time to build is uncertain, a few draws repay very early or late. A year has no cover (NaN)
    unless it has half as many repaying as the busiest year.
    """
    repaying = service > 0
    counts = repaying.sum(axis=0)
    usual = counts >= counts.max() / 2
    cover = np.full(len(counts), np.nan)
    cover[usual] = (income * repaying).sum(axis=0)[usual] / service.sum(axis=0)[usual]
    return cover

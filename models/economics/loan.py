"""A simple loan: drawn as the capital is spent, with interest capitalised, then repaid in level sums."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .discounting import capital_recovery


@dataclass(frozen=True)
class Financing:
    """By draw."""

    debt: Floats
    """Owed when building ends."""
    payment_per_year: Floats
    least_cover: Floats
    """Operating income over the payment, in the worst year of the loan."""
    equity_flows: Floats
    """By draw and year."""


def finance(
    capital: Floats, income: Floats, renewals: Floats, share: float, interest_rate: float, years: int
) -> Financing:
    """The flows are by draw and year. `renewals` fall on the owner alone, and do not enter the cover."""
    capital, income, renewals = (np.pad(flows, ((0, 0), (0, years))) for flows in (capital, income, renewals))
    year = np.arange(capital.shape[1])
    built = np.where(capital > 0, year, 0).max(axis=1, keepdims=True)
    debt = (share * capital * (1 + interest_rate) ** np.maximum(built - year, 0)).sum(axis=1, keepdims=True)
    payment = debt * capital_recovery(interest_rate, years)
    repaying = (year > built) & (year <= built + years)
    least_cover = np.where(repaying, income, np.inf).min(axis=1) / payment[:, 0]
    equity = income - renewals - (1 - share) * capital - payment * repaying
    return Financing(debt[:, 0], payment[:, 0], least_cover, equity)

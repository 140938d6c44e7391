"""Discount factors and annuities. Year 0 is not discounted, and every flow falls at the end of its year."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from ..arrays import Floats, Ints
from .amounts import Amount, central


@dataclass(frozen=True)
class Rates:
    """A yearly rate that may change: rates[k] holds from first_years[k] until the next change."""

    rates: tuple[Amount, ...] = (0.0,)
    first_years: tuple[int, ...] = (1,)

    def discount_factors(self, years: int) -> Floats:
        """For years 0 to `years` - 1, with each rate at its mean."""
        factors = np.empty(years)
        compound(np.array([central(rate) for rate in self.rates]), np.array(self.first_years), True, factors)
        return factors


@njit(cache=True, error_model="numpy")
def compound(rates: Floats, first_years: Ints, discount: bool, out: Floats) -> None:
    """Fill out[t] with the product of (1 + r) over years 1 to t, or with its inverse to discount.

    A varying rate must be compounded year by year: (1 + r[t]) ** -t would re-price every earlier year.
    """
    level = out[0] = 1.0
    for k in range(len(rates)):
        step = 1 / (1 + rates[k]) if discount else 1 + rates[k]
        stop = min(first_years[k + 1], len(out)) if k + 1 < len(rates) else len(out)
        for year in range(first_years[k], stop):
            level *= step
            out[year] = level


def ramsey(time_preference: Amount, elasticity: Amount, growth: Rates) -> Rates:
    """r(t) = time preference + elasticity of marginal utility x growth of consumption per head."""
    return Rates(tuple(time_preference + elasticity * rate for rate in growth.rates), growth.first_years)


def present_value(flows: Floats, rate: float) -> float:
    return float(flows @ Rates((rate,)).discount_factors(len(flows)))


def capital_recovery(rate: float, years: float) -> float:
    """The level yearly payment that repays 1: r / (1 - (1 + r) ** -years)."""
    return 1 / years if rate == 0 else float(rate / -np.expm1(-years * np.log1p(rate)))

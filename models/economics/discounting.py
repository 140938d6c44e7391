"""Discount factors and annuities. Year 0 is not discounted, and every flow falls at the end of its year."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import kernel
from ..uncertainty.amounts import Amount, central


@dataclass(frozen=True)
class Rates:
    """A yearly rate that may change: rates[k] holds from first_years[k] until the next change."""

    rates: tuple[Amount, ...] = (0.0,)
    first_years: tuple[int, ...] = (1,)

    def discount_factors(self, years: int) -> Floats:
        """d(t) = d(t - 1) / (1 + r(t)), for years 0 to `years` - 1, with each rate at its mean."""
        steps = np.array([[1 / (1 + central(rate))] for rate in self.rates])
        return compound(steps, np.array(self.first_years), years)[:, 0]


def compound(steps: Floats, first_years: Ints, years: int) -> Floats:
    """By year and draw, the product of the yearly factors so far. steps[k] holds from first_years[k].

    A varying rate must be compounded year by year: (1 + r[t]) ** -t would re-price every earlier year.
    """
    levels = np.empty((years, steps.shape[1]))
    levels[0] = 1.0
    _multiply_on(levels, steps, first_years)
    return levels


@kernel()
def _multiply_on(levels: Floats, steps: Floats, first_years: Ints) -> None:
    k = 0
    for year in range(1, len(levels)):
        if k + 1 < len(steps) and year == first_years[k + 1]:
            k += 1
        before, step, level = levels[year - 1], steps[k], levels[year]
        for i in range(len(level)):
            level[i] = before[i] * step[i]


def ramsey(time_preference: Amount, elasticity: Amount, growth: Rates) -> Rates:
    """Ramsey's rule, as Morimoto and Hope (2001) discount: r(t) = p + e g(t), all as shares a year.

    p is the pure time preference, e the elasticity of marginal utility, and g the growth of consumption.
    """
    return Rates(tuple(time_preference + elasticity * rate for rate in growth.rates), growth.first_years)


def with_time_preference(discount: Rates, old: Amount, new: float) -> Rates:
    """Ramsey rates under another time preference, with growth at its mean: r'(t) = r(t) - p + p'."""
    return Rates(tuple(new + central(rate - old) for rate in discount.rates), discount.first_years)


def present_value(flows: Floats, rate: float) -> float:
    """PV = sum of F(t) / (1 + r)^t, from year 0."""
    return float(flows @ Rates((rate,)).discount_factors(len(flows)))


def capital_recovery(rate: float, years: float) -> float:
    """The capital recovery factor, or level yearly payment that repays 1: CRF = r / (1 - (1 + r)^-n)."""
    if rate == 0:
        return 1 / years
    return float(rate / -np.expm1(-years * np.log1p(rate)))


def perpetuity_per_year(value: float, rate: float) -> float:
    """The yearly sum for ever that has a present value V: A = r V, for a rate above 0."""
    return value * rate

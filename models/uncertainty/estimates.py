"""The errors of estimates: of a record's mean, and of a figure that is good to within a factor."""

import math

import numpy as np
from scipy.special import ndtri

from .amounts import Amount, uncertain
from .distributions import Lognormal

Z_95 = float(ndtri(0.95))
"""Nine draws of ten from a normal distribution lie within this many standard deviations of its mean."""


def error_of_mean(cv: float, years: int, correlation: float) -> float:
    """The standard error of the mean of n years, as a share of it, with a lag-one correlation r.

    e = cv sqrt((1 + 2 sum over k < n of (1 - k / n) r^k) / n): the variance of a sum whose terms, k years
    apart, have the correlation r^k. A negative r is taken as 0, so that chance never narrows the error.
    """
    lags = np.arange(1, years)
    inflation = 1 + 2 * float((1 - lags / years) @ max(correlation, 0.0) ** lags)
    return cv * math.sqrt(inflation / years)


def log_sd_between(low: float, high: float) -> float:
    """Of the lognormal with these 5th and 95th percentiles: s = |ln(high / low)| / (2 x 1.645)."""
    return abs(math.log(high / low)) / (2 * Z_95)


def unbiased_factor(name: str, log_sd: float) -> Amount:
    """A lognormal factor whose mean is 1, so that it moves no expected value: ln f ~ N(-s^2 / 2, s)."""
    if log_sd == 0:
        return 1.0
    return uncertain(name, Lognormal(-(log_sd**2) / 2, log_sd))

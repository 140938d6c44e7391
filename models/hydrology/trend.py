"""Whether a river's annual flow drifts: the Mann-Kendall test, with Sen's slope."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .persistence import lag_correlation

FEWEST_YEARS = 10


@dataclass(frozen=True)
class Trend:
    slope_mcm_per_year: float
    p_value: float
    """Two-sided."""


def mann_kendall(years: Ints, annual_mcm: Floats, *, allow_for_persistence: bool = True) -> Trend | None:
    """None for under ten years.

    Runs of wet and dry years mimic a trend, so the test's variance is widened by (1 + r) / (1 - r),
    where r is the lag-one correlation, if positive, of what the trend leaves.
    """
    n = len(years)
    if n < FEWEST_YEARS:
        return None
    earlier, later = np.triu_indices(n, 1)
    rises = annual_mcm[later] - annual_mcm[earlier]
    slope = float(np.median(rises / (years[later] - years[earlier])))
    ties = np.unique(annual_mcm, return_counts=True)[1]
    variance = float(n * (n - 1) * (2 * n + 5) - (ties * (ties - 1) * (2 * ties + 5)).sum()) / 18
    if allow_for_persistence:
        rest = annual_mcm - slope * (years - years[0])
        # A sample's r falls short by about (2 + 4 r) / n once a trend is taken out.
        r = min(max((n * (lag_correlation(rest[:-1], rest[1:]) or 0) + 2) / (n - 4), 0), 0.9)
        variance *= (1 + r) / (1 - r)
    score = max(abs(float(np.sign(rises).sum())) - 1, 0)
    return Trend(slope, math.erfc(score / math.sqrt(2 * variance)) if variance > 0 else 1.0)

"""Cost and schedule overruns in real terms, after Awojobi and Jenkins (2015) and Ansar et al. (2014)."""

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .discounting import present_value
from .distributions import Distribution, Lognormal, Quantiles

MEAN_OVERRUNS = {
    "world": (0.27, 0.163),
    "africa": (0.251, 0.164),
    "latin-america": (0.54, 0.232),
    "asia": (0.077, 0.102),
    "europe": (0.154, 0.226),
    "oceania": (0.262, 0.144),
}
"""Of cost and of time, on 58 dams that the World Bank financed, weighted by capacity."""
SIZES_MW = (100, 300, 700, 1500)
OVERRUN_BY_SIZE = (0.301, 0.228, 0.14, 0.264, 0.324)
LOG_SD = Lognormal.from_moments(1.27, 0.347).sigma
"""Of actual over estimated cost. Only the whole sample's spread is printed, so every class is given it."""
SHORTEST_COSTLY_SLIP_YEARS = 0.5


@dataclass(frozen=True)
class ReferenceClass:
    """Overruns as shares of the estimate."""

    cost: Distribution
    delay: Distribution | float


# Three in four over budget, median +27%, two in ten doubled, one in ten tripled, mean +96%. No lognormal
# comes near all five. The lowest value, -30%, is an assumption.
ANSAR = ReferenceClass(
    Quantiles((0, 0.25, 0.5, 0.8, 0.9), (-0.3, 0, 0.27, 1, 2), mean=0.96),
    Lognormal(math.log(0.27), math.sqrt(2 * math.log(0.44 / 0.27))),
)


def reference_class(name: str, installed_mw: float = 0.0) -> ReferenceClass:
    """A region, "world", "size" (the class of this capacity) or "ansar"."""
    if name == "ansar":
        return ANSAR
    cost, delay = MEAN_OVERRUNS["world" if name == "size" else name]
    if name == "size":
        cost = OVERRUN_BY_SIZE[bisect_right(SIZES_MW, installed_mw)]
    return ReferenceClass(Lognormal(math.log1p(cost) - LOG_SD**2 / 2, LOG_SD, shift=-1.0), delay)


def real_cost(
    spent: Floats, import_share: float, foreign_index: Floats, local_index: Floats, exchange_rate: Floats
) -> float:
    """Nominal spending, counted in the foreign currency, at the prices and exchange rate of the first row."""
    imported = import_share * foreign_index[0] / foreign_index
    local = (1 - import_share) * exchange_rate / exchange_rate[0] * local_index[0] / local_index
    return float(spent @ (imported + local))


def delay_cost(
    planned_spending: Floats,
    late_spending: Floats,
    planned_years: float,
    actual_years: float,
    replacement_per_year: float,
    rate: float,
) -> float:
    """Present cost of replacement power while the dam is late, less the gain from spending later."""
    if actual_years - planned_years <= SHORTEST_COSTLY_SLIP_YEARS:
        return 0.0
    years = np.arange(math.ceil(actual_years) + 1)
    waiting = np.maximum(np.minimum(years, actual_years) - np.maximum(years - 1, planned_years), 0.0)
    deferred = present_value(planned_spending, rate) - present_value(late_spending, rate)
    return present_value(waiting * replacement_per_year, rate) - deferred

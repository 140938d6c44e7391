"""What first filling takes from a project's early years."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..compiling import kernel
from .discounting import present_value

NORMAL_SHARE = 0.99
"""Output counts as normal once it stays at this share of the filled reservoir's, or above."""


@dataclass(frozen=True)
class FillingShares:
    """Expected output over the filled reservoir's, in operating years 1, 2, ... The last holds thereafter."""

    energy: Floats
    sales: Floats
    years_to_first_power: float | None

    @property
    def years_to_normal_output(self) -> int | None:
        """None where output never becomes normal."""
        low_years = np.flatnonzero(self.energy < NORMAL_SHARE)
        if len(low_years) == 0:
            return 0
        years = int(low_years[-1]) + 1
        return years if years < len(self.energy) else None

    def sales_lost_share(self, rate: float, life_years: int) -> float:
        """Of a level yearly sum's present value: 1 - sum of s(t) d(t) / sum of d(t), over the life."""
        shares = self.sales[np.minimum(np.arange(life_years), len(self.sales) - 1)]
        return 1 - present_value(shares, rate) / present_value(np.ones(life_years), rate)


def while_filling(output: Floats, start: Floats, end: Floats, shares: Floats, snapshot: bool) -> Floats:
    """Output, by year and draw, times the share that filling leaves of it.

    Operating years run from `start`, so a year of the cash flows takes a part of two of them.
    """
    left = output.copy()
    if snapshot:
        _scale_at_year_end(left, start, shares)
    else:
        _scale_over_year(left, start, end, shares)
    return left


@kernel()
def _scale_at_year_end(output: Floats, start: Floats, shares: Floats) -> None:
    for year in range(len(output)):
        for i in range(len(start)):
            output[year, i] *= shares[min(int(max(year - start[i], 0.0)), len(shares) - 1)]


@kernel()
def _scale_over_year(output: Floats, start: Floats, end: Floats, shares: Floats) -> None:
    last = len(shares) - 1
    for year in range(len(output)):
        for i in range(len(start)):
            since, until = max(year - 1 - start[i], 0.0), min(float(year), end[i]) - start[i]
            if until > since:
                age = int(since)
                earlier = (min(until, age + 1.0) - since) / (until - since)
                share = earlier * shares[min(age, last)] + (1 - earlier) * shares[min(age + 1, last)]
                output[year, i] *= share

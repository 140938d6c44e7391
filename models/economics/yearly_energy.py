"""The energy of each operating year: wet years and dry ones, drawn from a record or from a distribution."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats, Ints
from ..compiling import kernel
from ..uncertainty.amounts import Amount
from ..uncertainty.distributions import Distribution
from ..uncertainty.sampling import uniforms
from ..units import GWH_PER_MW_YEAR

SCORES = np.linspace(-6, 6, 4097)
"""The normal scores at which a distribution of yearly energy is tabulated."""
STREAM = "river"
"""Seeds the run of wet and dry years, and names it in the sensitivity table."""
ALL, FIRST_TARIFF, SURPLUS_TARIFF = range(3)


def energy_at_load_factor_gwh(installed_mw: Amount, load_factor: Amount) -> Amount:
    """A year's energy: E = LF P T, for a load factor from 0 to 1, and a year T of 8,766 hours."""
    return load_factor * installed_mw * GWH_PER_MW_YEAR


@dataclass(frozen=True)
class YearlyEnergy:
    """The kinds of year that there can be, and how one year follows another."""

    gwh: Floats
    """A row for each kind of year. The columns are all its energy, the energy sold at the tariff (each
    month weighted by its price against that tariff), and that sold at the surplus or the peak tariff."""
    mean_gwh: Floats
    from_record: bool = False
    persistence: float = 0.0
    """From a record, the chance that a year is followed by the record's next (Politis and Romano's
    stationary bootstrap). From a distribution, the correlation of successive years' normal scores."""
    held: bool = False
    """One kind of year lasts for the project's whole life."""

    @classmethod
    def steady(cls, gwh: float = 1.0) -> "YearlyEnergy":
        year = np.array([gwh, gwh, 0.0])
        return cls(year[None], year)

    @classmethod
    def of_record(cls, gwh: Floats, persistence: float, held: bool) -> "YearlyEnergy":
        return cls(gwh, gwh.mean(axis=0), True, persistence, held)

    @classmethod
    def of_distribution(cls, energy_gwh: Distribution, persistence: float, held: bool) -> "YearlyEnergy":
        shares = np.array([1.0, 1.0, 0.0])
        table = np.outer(energy_gwh.ppf(ndtr(SCORES)), shares)
        return cls(table, energy_gwh.mean * shares, False, persistence, held)

    @property
    def varies(self) -> bool:
        return bool(np.ptp(self.gwh, axis=0).any())

    def mean_year(self) -> "YearlyEnergy":
        return YearlyEnergy(self.mean_gwh[None], self.mean_gwh)

    def draw(self, seed: int, start: int, count: int, years: int) -> Ints:
        """The row of `gwh` by operating year and draw. The last year's holds for any later ones."""
        if not self.varies:
            return np.zeros((1, count), dtype=np.int64)
        length = len(self.gwh) if self.from_record else None
        return _kinds(seed, start, count, 1 if self.held else years, length, self.persistence)


@lru_cache(maxsize=2)
def _kinds(
    seed: int, start: int, count: int, years: int, record_years: int | None, persistence: float
) -> Ints:
    """Cached, because designs that are compared, and their variants, all meet the same years."""
    # A stream for each year, so that a longer life only adds years to each draw.
    numbers = np.array([uniforms(seed, f"{STREAM} {year}", start, count) for year in range(years)])
    if record_years:
        kinds = np.empty(numbers.shape, dtype=np.int64)
        _draw_runs(kinds, numbers, record_years, float(persistence))
        return kinds
    # A first-order autoregression: z(t) = r z(t - 1) + sqrt(1 - r^2) e(t).
    scores = ndtri(numbers)
    for year in range(1, years):
        scores[year] = persistence * scores[year - 1] + math.sqrt(1 - persistence**2) * scores[year]
    places = np.rint((scores - SCORES[0]) / (SCORES[1] - SCORES[0]))
    return np.asarray(np.clip(places, 0, len(SCORES) - 1), dtype=np.int64)


@kernel()
def _draw_runs(kinds: Ints, numbers: Floats, length: int, persistence: float) -> None:
    """The stationary bootstrap: go on to the record's next year with a chance `persistence`, or else jump."""
    for year in range(numbers.shape[0]):
        follows = persistence if year else 0.0
        for i in range(numbers.shape[1]):
            if numbers[year, i] < follows:
                kinds[year, i] = kinds[year - 1, i] + 1 if kinds[year - 1, i] + 1 < length else 0
            else:
                kinds[year, i] = min(int((numbers[year, i] - follows) / (1 - follows) * length), length - 1)

"""What a run did in each step."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..reservoir import balance
from ..reservoir.steps import TimeSteps

SHORT_BY = 1e-6
"""A smaller share of the target is rounding, not a shortfall."""
MISSED_BY = 1e-9
"""The same for a search for firm power, which must stop well clear of a shortfall."""


@dataclass(frozen=True)
class Operation:
    steps: TimeSteps
    start_mcm: float
    rule_table: Floats
    results: Floats
    daily_firm_gwh: Floats | None = None
    """For months summed from days: each day's energy up to its target, so no surplus hides a shortfall."""

    def _row(self, row: int) -> Floats:
        return np.asarray(self.results[row])

    @property
    def storage_mcm(self) -> Floats:
        """At each step's end."""
        return self._row(balance.END)

    @property
    def opening_mcm(self) -> Floats:
        return np.append(self.start_mcm, self.storage_mcm[:-1])

    @property
    def mean_storage_mcm(self) -> Floats:
        return (self.opening_mcm + self.storage_mcm) / 2

    @property
    def turbine_mcm(self) -> Floats:
        return self._row(balance.DRAFT)

    @property
    def spill_mcm(self) -> Floats:
        return self._row(balance.SPILL)

    @property
    def energy_gwh(self) -> Floats:
        return self._row(balance.ENERGY)

    @property
    def target_mw(self) -> Floats:
        """By calendar month, for monthly steps."""
        return np.asarray(self.by_year(self.rule_table[balance.FIRM_MW, :12])[0])

    @property
    def target_gwh(self) -> Floats:
        """Before any hedging, which counts as a shortfall."""
        return np.asarray(self.rule_table[balance.FIRM_MW] * self.steps.hours / 1000)

    @property
    def firm_gwh(self) -> Floats:
        if self.daily_firm_gwh is not None:
            return self.daily_firm_gwh
        return np.minimum(self.energy_gwh, self.target_gwh)

    @property
    def surplus_gwh(self) -> Floats:
        return self.energy_gwh - self.firm_gwh

    @property
    def is_short(self) -> Bools:
        return self.firm_gwh < self.target_gwh * (1 - SHORT_BY)

    @property
    def misses_target(self) -> Bools:
        """Whether a step makes less than its rule asked, after any hedging."""
        return np.asarray(self.results[balance.ENERGY] < self.results[balance.ASKED] * (1 - MISSED_BY))

    @property
    def shortfall_share(self) -> Floats:
        """Of each step's target."""
        met = np.divide(self.firm_gwh, self.target_gwh, out=np.ones(len(self.steps)), where=self.is_short)
        return np.asarray(1 - met)

    @property
    def mandatory_release_mcm(self) -> Floats:
        """What was made of the environmental flow and the withdrawals."""
        return self._row(balance.RELEASED)

    @property
    def environmental_mcm(self) -> Floats:
        return np.minimum(self.mandatory_release_mcm, self.steps.environmental_mcm)

    @property
    def withdrawal_mcm(self) -> Floats:
        return self.mandatory_release_mcm - self.environmental_mcm

    @property
    def outflow_mcm(self) -> Floats:
        """What reaches the river below. Withdrawals and seepage do not."""
        return self.turbine_mcm + self.spill_mcm + self.environmental_mcm

    @property
    def minimum_release_mcm(self) -> Floats:
        """What was made of the minimum release."""
        return np.minimum(self.outflow_mcm, self.steps.minimum_release_mcm)

    @property
    def rain_mcm(self) -> Floats:
        return self.steps.rain_m * self._row(balance.MEAN_AREA)

    @property
    def evaporation_mcm(self) -> Floats:
        """Its part of the losses, which are cut together where they would take more than the pool holds."""
        area_km2 = self._row(balance.MEAN_AREA)
        wanted = self.steps.evaporation_m * area_km2
        total = wanted + self.steps.seepage_m * area_km2 + self.steps.seepage_share * self.mean_storage_mcm
        part = np.divide(wanted, total, out=np.zeros(len(total)), where=total > 0)
        return np.asarray(part * (self._row(balance.LOSS) + self.rain_mcm))

    @property
    def seepage_mcm(self) -> Floats:
        return np.maximum(self._row(balance.LOSS) + self.rain_mcm - self.evaporation_mcm, 0)

    @property
    def reasons(self) -> list[str]:
        """What set each release."""
        return [balance.REASONS[int(code)] for code in self._row(balance.REASON)]

    def releases_as(self, other: "Operation") -> bool:
        """Whether it gives the river and other users as much as `other` does, in every step."""
        if self.steps.has_minimum_release:
            missing_mcm = other.minimum_release_mcm * (1 - SHORT_BY) - self.minimum_release_mcm
            if missing_mcm.max() > 1e-12:
                return False
        least_mcm = other.mandatory_release_mcm * (1 - SHORT_BY) - 1e-12
        return bool(np.all(self.mandatory_release_mcm >= least_mcm))

    def delivers_as(self, other: "Operation") -> bool:
        """Whether it also makes as much firm energy as `other` does, in every step."""
        least_gwh = other.firm_gwh - SHORT_BY * other.target_gwh
        return self.releases_as(other) and bool(np.all(self.firm_gwh >= least_gwh))

    def yearly(self, values: Floats) -> float:
        """The mean yearly total, for monthly steps."""
        return float(values.sum()) * 12 / len(values)

    @property
    def annual_energy_gwh(self) -> float:
        return self.yearly(self.energy_gwh)

    def by_year(self, values: Floats) -> Floats:
        """A row for each water year, and a column for each calendar month from January."""
        return np.roll(values.reshape(-1, 12), self.steps.month[0], axis=1)

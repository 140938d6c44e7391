"""The time steps of a simulation: the inflow, the losses and the mandatory releases."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..units import MCM_PER_M3S_HOUR


@dataclass(frozen=True)
class TimeSteps:
    """Months in whole water years, or their days. The same for every design."""

    inflow_mcm: Floats
    hours: Floats
    month: Ints
    """0 for January."""
    is_wet: Bools
    evaporation_m: Floats
    seepage_m: Floats
    rain_m: Floats
    seepage_share: Floats
    """Of the mean storage, in each step."""
    environmental_share: Floats
    """Of the step's inflow; it adds to the fixed amount."""
    fixed_environmental_mcm: Floats
    withdrawal_mcm: Floats
    minimum_release_m3s: Floats = field(default_factory=lambda: np.zeros(12))
    """By calendar month, not by step: the least of turbine flow, spill and environmental flow together."""
    backwater_m: Floats | None = None
    """The level of the pool that the turbines discharge into, in a cascade."""

    def __len__(self) -> int:
        return len(self.hours)

    @property
    def environmental_mcm(self) -> Floats:
        return self.fixed_environmental_mcm + self.environmental_share * self.inflow_mcm

    @property
    def mandatory_release_mcm(self) -> Floats:
        """Released before any power is made."""
        return self.environmental_mcm + self.withdrawal_mcm

    @property
    def minimum_release_mcm(self) -> Floats:
        return self.minimum_release_m3s[self.month] * self.hours * MCM_PER_M3S_HOUR

    @property
    def has_minimum_release(self) -> bool:
        return bool(self.minimum_release_m3s.any())

    @property
    def has_releases(self) -> bool:
        """Whether any water must be released for the river or for other users."""
        return self.has_minimum_release or bool(self.mandatory_release_mcm.any())

    @property
    def mean_flow_m3s(self) -> float:
        return float(self.inflow_mcm.sum() / self.hours.sum()) / MCM_PER_M3S_HOUR

    @cached_property
    def table(self) -> Floats:
        """The rows that the water balance reads."""
        depth_m = self.evaporation_m + self.seepage_m - self.rain_m
        mandatory_mcm = self.fixed_environmental_mcm + self.withdrawal_mcm
        rows = [
            self.inflow_mcm,
            self.hours,
            depth_m,
            self.seepage_share,
            mandatory_mcm,
            self.environmental_share,
            self.minimum_release_mcm - self.fixed_environmental_mcm,
            np.full(len(self), -np.inf) if self.backwater_m is None else self.backwater_m,
        ]
        return np.array(rows, dtype=np.float64)

    def with_inflow(self, inflow_mcm: Floats) -> "TimeSteps":
        return replace(self, inflow_mcm=inflow_mcm)

    def take(self, which: slice | Ints) -> "TimeSteps":
        by_step = [each.name for each in fields(self) if each.name != "minimum_release_m3s"]
        given = {name: getattr(self, name) for name in by_step}
        return replace(self, **{name: values[which] for name, values in given.items() if values is not None})

    @property
    def days(self) -> Ints:
        return np.rint(self.hours / 24).astype(np.int64)

    @cached_property
    def first_of_months(self) -> Ints:
        """The step that starts each month."""
        return np.flatnonzero(np.diff(self.month, prepend=-1))

    def monthly_mean(self, values: Floats) -> Floats:
        """The mean of each calendar month's total, January first."""
        return np.bincount(self.month, values, 12) / np.bincount(
            self.month[self.first_of_months], minlength=12
        )

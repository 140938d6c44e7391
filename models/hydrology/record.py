"""An inflow record in whole water years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Record:
    """Monthly inflows in whole water years, each starting with the wet season.

    Years dropped for gaps are left out, so `months` may jump by whole years.
    """

    months: NDArray[np.datetime64]
    """datetime64[M]."""
    inflow_mcm: Floats
    wet_months: tuple[int, ...]
    """Calendar months, January being 1, from the first month of the water year."""
    daily_mcm: Floats | None = None
    """Every day of those months, in order, where the source was daily."""

    @property
    def years(self) -> int:
        return len(self.months) // 12

    @cached_property
    def calendar_month(self) -> Ints:
        """0 for January to 11 for December."""
        return self.months.astype(np.int64) % 12

    @cached_property
    def days(self) -> Ints:
        ends = (self.months + 1).astype("datetime64[D]")
        return np.asarray(ends - self.months.astype("datetime64[D]")).astype(np.int64)

    @cached_property
    def hours(self) -> Floats:
        return self.days.astype(np.float64) * 24

    @cached_property
    def is_wet(self) -> Bools:
        return np.isin(self.calendar_month + 1, self.wet_months)

    @property
    def mean_annual_mcm(self) -> float:
        return float(self.inflow_mcm.sum()) / self.years

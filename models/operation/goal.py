"""What the optimum and the fitted rules aim for."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .load_blocks import LoadBlocks, fill_dearest_blocks, gain_over_steady_flow
from .operation import Operation
from .scheme import Scheme


@dataclass(frozen=True)
class Goal:
    monthly_price: tuple[float, ...] | None = None
    """The worth of extra energy in each month against the mean, January first. None counts energy alone."""
    dry_share: float | None = None
    """The least share of the energy that must come in the dry season."""
    blocks: LoadBlocks | None = None
    """Prices within the day, against the same mean. None where the hour does not matter."""

    def prices(self, scheme: Scheme) -> Floats:
        return np.array(self.monthly_price or np.ones(12), dtype=np.float64)[scheme.steps.month]

    def peaking_gain(self, scheme: Scheme, run: Operation, mean_storage_mcm: Floats | None = None) -> Floats:
        """What each step earns beyond a steady flow, in GWh at the mean price."""
        if self.blocks is None:
            return np.zeros(len(run.steps))
        filled = fill_dearest_blocks(scheme, self.blocks, run, mean_storage_mcm)
        return gain_over_steady_flow(self.blocks, run, filled)

    def worth(self, scheme: Scheme, run: Operation) -> float:
        """What a run by months earns over the record, in GWh at the mean price."""
        steady = float(self.prices(scheme) @ run.energy_gwh)
        return steady + float(self.peaking_gain(scheme, run).sum())

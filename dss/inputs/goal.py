"""What a study's reservoir is run for."""

import numpy as np

from ...models.operation.goal import Goal
from ..study.objectives import OBJECTIVES
from ..study.study import Study
from .economics.assumptions import EconomicAssumptions
from .economics.prices import tariff_prices


def read_goal(study: Study, economics: EconomicAssumptions) -> Goal:
    """With an objective in money, the reservoir is run for what its surplus earns in each month."""
    prices, shape = tariff_prices(economics), None
    if prices and prices.surplus_varies_by_month and OBJECTIVES[study.design.objective].needs_tariff:
        per_gwh = prices.surplus_per_gwh
        shape = tuple(np.round(per_gwh / per_gwh.mean(), 9).tolist())
    return Goal(shape, study.design.min_dry_energy_share)

"""What a study's reservoir is run for."""

import numpy as np

from ...models.operation.goal import Goal
from ..study.objectives import OBJECTIVES
from ..study.study import Study
from .economics.assumptions import EconomicAssumptions
from .economics.prices import tariff_prices


def read_goal(study: Study, economics: EconomicAssumptions) -> Goal:
    """With an objective in money, the reservoir is run for what its surplus earns in each month and hour."""
    prices, dry_share = tariff_prices(economics), study.design.min_dry_energy_share
    if prices is None or economics.tariff is None or not OBJECTIVES[study.design.objective].needs_tariff:
        return Goal(dry_share=dry_share)
    shape = None
    if prices.surplus_varies_by_month:
        per_gwh = prices.surplus_per_gwh
        shape = tuple(np.round(per_gwh / per_gwh.mean(), 9).tolist())
    return Goal(shape, dry_share, economics.tariff.load_blocks)

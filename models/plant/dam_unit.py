"""A small turbine at the dam, which passes the environmental flow of the bypassed reach."""

import numpy as np

from ..arrays import Floats
from ..units import GWH_PER_MCM_M

DAM_UNIT_EFFICIENCY = 0.8
"""From water to grid. It is assumed, for a small unit whose head varies."""
LOWEST_HEAD_SHARE = 0.5
"""Of the dam's height. Below it the unit stands, and the flow passes by a valve."""


def dam_unit_gwh(released_mcm: Floats, head_m: Floats, height_m: float) -> Floats:
    """E = e rho g V H in each step, for a release V that falls H from the reservoir to the river bed."""
    is_running = head_m >= LOWEST_HEAD_SHARE * height_m
    return np.where(is_running, DAM_UNIT_EFFICIENCY * GWH_PER_MCM_M * released_mcm * head_m, 0.0)

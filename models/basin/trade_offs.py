"""What a scheme is worth at another tariff, and what its dam takes from the river network."""

import numpy as np

from ..arrays import Floats
from .rivers import Rivers


def npv_at_tariff(bc_ratio: Floats, pv_costs: Floats, tariff_factor: float) -> Floats:
    """The NPV with every price times f, where sales are the only benefit: NPV = (f B/C - 1) PV(C)."""
    return (tariff_factor * bc_ratio - 1) * pv_costs


def connectivity_loss_km2(rivers: Rivers) -> Floats:
    """By node, what one dam there would cut: a (L - a), with a km of river above it in a network of L km.

    The dendritic connectivity index falls in proportion to it (Cote et al. 2009).
    """
    above_km = (rivers.accumulated(rivers.length_m) - rivers.length_m) / 1000
    whole_km = above_km.copy()
    for node in np.flatnonzero(rivers.down >= 0)[::-1]:
        whole_km[node] = whole_km[rivers.down[node]]
    return np.asarray(above_km * (whole_km - above_km))

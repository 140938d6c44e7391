"""The typical scheme on which the screening's energy is tabulated."""

import numpy as np

from ..operation.operation import Operation
from ..plant.plant import Plant
from ..reservoir.curve import Curve
from ..units import GWH_PER_MW_YEAR, MCM_PER_M3S_HOUR


def v_shaped_valley(height_m: float, storage_mcm: float) -> Curve:
    """The curve of a V whose bed falls evenly: V(h) = S (h / H)^3, and A(h) = dV / dh = 3 S h^2 / H^3.

    It holds the storage S at the height H.
    """
    share = np.linspace(0, 1, 21)
    return Curve(height_m * share, 3 * storage_mcm / height_m * share**2, storage_mcm * share**3)


def yield_share(plant: Plant, run: Operation, flow_multiple: float) -> float:
    """A year's energy E, over that of the mean flow at rated head and efficiency: y = E / (T P / m).

    The plant of power P takes m times the mean flow, and a year has T hours.
    """
    at_mean_flow_gwh = plant.installed_mw / flow_multiple * GWH_PER_MW_YEAR
    return run.annual_energy_gwh / at_mean_flow_gwh


def friction_share(plant: Plant, run: Operation) -> float:
    """The mean head that the turbined water loses, over that lost at design flow: f = sum of q^3 / sum of q.

    q is each step's flow over the design flow, and friction goes as its square.
    """
    load = run.turbine_mcm / (plant.design_flow_m3s * MCM_PER_M3S_HOUR * run.steps.hours)
    return float((load**3).sum() / max(load.sum(), 1e-12))

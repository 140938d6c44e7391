"""Size a design's plant and firm power together."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .firm_power import Reliability, firm_power_mw, is_firm, largest
from .plant import Equipment, plant_for_flow, plant_for_power
from .pool import Pool
from .scheme import Scheme
from .steps import Steps


@dataclass(frozen=True)
class Sized:
    scheme: Scheme
    target_mw: Floats
    """Firm power in each calendar month."""

    @property
    def firm_energy_gwh(self) -> float:
        steps = self.scheme.steps
        return float(self.target_mw[steps.month] @ steps.hours) * 12 / len(steps) / 1000


def with_given_plant(
    scheme: Scheme, pattern: Floats, reliability: Reliability, load_factor: float | None
) -> Sized:
    return Sized(scheme, pattern * firm_power_mw(scheme, pattern, reliability, load_factor))


def by_load_factor(
    steps: Steps, pool: Pool, kit: Equipment, pattern: Floats, reliability: Reliability, load_factor: float
) -> Sized:
    """Capacity is the highest target over the load factor (Ramachandra et al. 2001), so it grows with it."""

    def scheme_for(scale_mw: float) -> Scheme:
        return Scheme(
            steps, pool, plant_for_power(kit, pool.level_m, scale_mw * float(pattern.max()) / load_factor)
        )

    def holds(scale_mw: float) -> bool:
        scheme = scheme_for(scale_mw)
        return not scheme.plant.is_choked and is_firm(scheme, scheme.orders(scale_mw * pattern), reliability)

    mean_mw = plant_for_flow(kit, pool.level_m, steps.mean_flow_m3s).installed_mw
    scale_mw = largest(holds, mean_mw / float(pattern.mean()))
    return Sized(scheme_for(scale_mw), scale_mw * pattern)


def best_ratio(size: Callable[[float], Sized], lowest: float, highest: float) -> float:
    """The P1/P2 in a range that gives the most firm energy: a scan, narrowed around its best point.

    Failing years come and go with the ratio, so firm energy has kinks, and may have several peaks.
    """
    best = lowest
    for points in (17, 7, 7, 7):
        ratios = np.geomspace(lowest, highest, points)
        i = int(np.argmax([size(float(ratio)).firm_energy_gwh for ratio in ratios]))
        best, lowest, highest = ratios[i], ratios[max(i - 1, 0)], ratios[min(i + 1, points - 1)]
    return float(best)

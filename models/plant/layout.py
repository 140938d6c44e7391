"""Choose among the ways of taking a design's water to its powerhouse."""

import math
from dataclasses import dataclass

from .diameters import LossWorth, lifetime_cost
from .waterway import Waterway

HIGHEST_CANAL_WEIR_M = 10.0
"""A canal runs at one level, so it cannot use the head or the storage of a higher dam."""


def cavern_volume_m3(head_m: float, design_flow_m3s: float, units: int) -> float:
    """An underground powerhouse: V = 78 H^0.5 Q^0.7 n^0.1, for n units (NVE 2012)."""
    return 78 * math.sqrt(head_m) * math.pow(design_flow_m3s, 0.7) * math.pow(units, 0.1)


@dataclass(frozen=True)
class Layouts:
    """The waterways that could serve one powerhouse. They share its tailwater."""

    waterways: tuple[Waterway, ...]
    cavern_per_m3: float
    """In the money of the conduits' cost curves."""

    def cheapest(
        self, height_m: float, head_m: float, design_flow_m3s: float, units: int, worth: LossWorth
    ) -> Waterway:
        """The one whose cost and losses are least. Below a high dam, a canal is the last resort."""

        def demerit(waterway: Waterway) -> tuple[bool, float]:
            cost = lifetime_cost(waterway, design_flow_m3s, worth)
            if waterway.has_cavern:
                cost += self.cavern_per_m3 * cavern_volume_m3(head_m, design_flow_m3s, units)
            return height_m > HIGHEST_CANAL_WEIR_M and waterway.longest("canal") is not None, cost

        return min(self.waterways, key=demerit)

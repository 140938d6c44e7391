"""Choose among the ways of taking a design's water to its powerhouse."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from .diameters import LossWorth, lost_worth_per_m, sized_waterway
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
    own_per_m: Mapping[str, float] = field(default_factory=dict)
    """The user's rates for kinds of conduit, in the same money."""

    def cheapest(
        self, height_m: float, head_m: float, design_flow_m3s: float, units: int, worth: LossWorth
    ) -> Waterway:
        """The one whose cost and losses are least. Below a high dam, a canal is the last resort."""
        per_watt = worth.per_watt(design_flow_m3s)

        def demerit(waterway: Waterway) -> tuple[bool, float]:
            cost = 0.0
            for conduit in sized_waterway(waterway, design_flow_m3s, worth, head_m).conduits:
                per_m = self.own_per_m.get(conduit.kind, conduit.cost.per_m(conduit.diameter_m))
                cost += conduit.length_m * (per_m + lost_worth_per_m(conduit, design_flow_m3s, per_watt))
            if waterway.has_cavern:
                cost += self.cavern_per_m3 * cavern_volume_m3(head_m, design_flow_m3s, units)
            return height_m > HIGHEST_CANAL_WEIR_M and waterway.longest("canal") is not None, cost

        return min(self.waterways, key=demerit)

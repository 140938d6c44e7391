"""The surge tank at the end of a pressure tunnel."""

import math
from dataclasses import dataclass

from ..units import GRAVITY_M_S2
from .waterway import Conduit, Waterway

LONGEST_STARTING_TIME_S = 3.0
"""Above about this, a governor cannot hold the turbines steady. It is a rule of thumb."""
THOMA_SAFETY = 1.5
MOST_SWING_M = 30.0
"""So that the downsurge does not empty the tunnel. It is assumed."""


@dataclass(frozen=True)
class SurgeTank:
    area_m2: float
    upsurge_m: float
    """Above the reservoir's level, when all the turbines stop at once."""

    def volume_m3(self, drawdown_m: float) -> float:
        """V = A (2 z + drawdown): it holds the swing z both ways, at every level of the reservoir."""
        return self.area_m2 * (2 * self.upsurge_m + drawdown_m)


def water_starting_time_s(conduits: list[Conduit], flow_m3s: float, head_m: float) -> float:
    """Tw = sum of L v / (g H): how long the head H takes to bring the water in full conduits up to speed."""
    momentum = sum(conduit.length_m * flow_m3s / conduit.section_m2 for conduit in conduits)
    return momentum / (GRAVITY_M_S2 * head_m)


def thoma_area_m2(
    length_m: float, section_m2: float, velocity_m_s: float, loss_m: float, head_m: float
) -> float:
    """The smallest surge tank whose oscillation dies away (Thoma 1910).

    A = L a v^2 / (2 g hf (H - hf)), for a headrace of length L and section a that loses hf of the head H.
    """
    return length_m * section_m2 * velocity_m_s**2 / (2 * GRAVITY_M_S2 * loss_m * (head_m - loss_m))


def upsurge_m(length_m: float, section_m2: float, velocity_m_s: float, tank_m2: float) -> float:
    """z = v sqrt(L a / (g A)): the rise in a tank of area A when the flow stops at once, without friction."""
    return velocity_m_s * math.sqrt(length_m * section_m2 / (GRAVITY_M_S2 * tank_m2))


def surge_tank(waterway: Waterway, design_flow_m3s: float, gross_head_m: float) -> SurgeTank | None:
    """None where there is no tunnel, or the water starts quickly enough without. A canal needs none."""
    tunnel = waterway.longest("tunnel")
    full = [conduit for conduit in waterway.conduits if conduit.kind not in ("canal", "tailrace")]
    if (
        tunnel is None
        or water_starting_time_s(full, design_flow_m3s, gross_head_m) <= LONGEST_STARTING_TIME_S
    ):
        return None
    headrace = tunnel.length_m, tunnel.section_m2, design_flow_m3s / tunnel.section_m2
    # A design that loses half its head is refused as choked, but is still measured.
    loss_m = min(tunnel.loss_m(design_flow_m3s), gross_head_m / 2)
    area_m2 = max(
        THOMA_SAFETY * thoma_area_m2(*headrace, loss_m, gross_head_m),
        (upsurge_m(*headrace, 1.0) / MOST_SWING_M) ** 2,
    )
    return SurgeTank(area_m2, upsurge_m(*headrace, area_m2))

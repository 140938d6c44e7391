"""The waterway from the reservoir to the tailwater, and the head that is lost along it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..arrays import Bools, Floats
from ..units import GRAVITY_M_S2

STEEL_ROUGHNESS_MM = 0.045
VISCOSITY_M2_S = 1.0e-6
"""Water at 20 C."""
LAMINAR_REYNOLDS = 2300

Kind = Literal["canal", "tunnel", "siphon", "shaft", "penstock", "tailrace"]
"""In the order that water passes them. A siphon is a steel pipe that takes a headrace across a valley."""
HEADRACES: tuple[Kind, ...] = ("canal", "tunnel")
STEEL_LINED: tuple[Kind, ...] = ("siphon", "shaft", "penstock")
CANAL_HYDRAULIC_DIAMETER = 4 * math.sqrt(math.pi / 4 / math.sqrt(3)) / 2
"""Of half a hexagon, the best trapezoid, over the diameter of a circle with the same area."""


@dataclass(frozen=True)
class CostCurve:
    """A metre of conduit costs a + b D + c D^2, for a diameter of D m."""

    fixed: float = 0.0
    linear: float = 0.0
    square: float = 0.0

    def __add__(self, other: "CostCurve") -> "CostCurve":
        return CostCurve(self.fixed + other.fixed, self.linear + other.linear, self.square + other.square)

    def per_m(self, diameter_m: float) -> float:
        return self.fixed + self.linear * diameter_m + self.square * diameter_m**2


@dataclass(frozen=True)
class Conduit:
    """All the stretches of one kind. A canal's diameter is that of a circle with its wetted area."""

    kind: Kind
    length_m: float
    diameter_m: float = math.nan
    """NaN until it is sized for a design flow."""
    roughness_mm: float = STEEL_ROUGHNESS_MM
    cost: CostCurve = CostCurve()
    """In US dollars of 2010."""

    @property
    def section_m2(self) -> float:
        return math.pi * self.diameter_m**2 / 4

    def loss_m(self, design_flow_m3s: float, flow_share: float = 1.0) -> float:
        """A canal is built with the fall that its design flow needs, and loses that at any flow."""
        if self.kind != "canal":
            flow_m3s = design_flow_m3s * flow_share
            return friction_loss_m(flow_m3s, self.length_m, self.diameter_m, self.roughness_mm)
        # The loss of a pipe as wide as the hydraulic diameter, at the canal's velocity.
        shape = CANAL_HYDRAULIC_DIAMETER
        flow_m3s, diameter_m = design_flow_m3s * shape**2, self.diameter_m * shape
        return friction_loss_m(flow_m3s, self.length_m, diameter_m, self.roughness_mm)


@dataclass(frozen=True)
class Waterway:
    tailwater: tuple[tuple[float, float], ...] = ((0.0, 0.0),)
    """The rating curve: pairs of total outflow in m3/s and level in m. One pair is a constant level."""
    head_loss_share: float = 0.0
    """Of the gross head, lost at design flow besides the conduits' friction."""
    conduits: tuple[Conduit, ...] = ()
    has_cavern: bool = False
    alignment: int | None = None
    """Which of its powerhouse's alignments it follows. None where the terrain did not give it."""

    @cached_property
    def tailwater_table(self) -> Floats:
        """A row of outflows and a row of levels."""
        return np.array(self.tailwater, dtype=np.float64).T.copy()

    @property
    def loses_head(self) -> bool:
        return bool(self.conduits) or self.head_loss_share != 0

    @property
    def length_m(self) -> float:
        return sum(conduit.length_m for conduit in self.conduits)

    def longest(self, *kinds: Kind) -> Conduit | None:
        found = [conduit for conduit in self.conduits if conduit.kind in kinds]
        return max(found, key=lambda conduit: conduit.length_m, default=None)

    def tailwater_level_m(self, outflow_m3s: float) -> float:
        """Linear between the pairs of the rating curve, and constant beyond them."""
        return float(np.interp(outflow_m3s, self.tailwater_table[0], self.tailwater_table[1]))

    def head_loss_m(self, gross_head_m: float, design_flow_m3s: float, flow_share: float = 1.0) -> float:
        """hL = s H (Q / Qd)^2 + the conduits' friction at Q, for a share s of the head H lost at Qd."""
        loss_m = self.head_loss_share * gross_head_m * flow_share**2
        return loss_m + sum(conduit.loss_m(design_flow_m3s, flow_share) for conduit in self.conduits)


def friction_factor(reynolds: float, diameter_m: float, roughness_mm: float) -> float:
    """Darcy's friction factor of a full pipe (Swamee & Jain 1976).

    f = 0.25 / log10(k / (3.7 D) + 5.74 / Re^0.9)^2 for a roughness k, and 64 / Re in laminar flow.
    """
    if reynolds < LAMINAR_REYNOLDS:
        return 64 / reynolds
    roughness_m = roughness_mm / 1000
    return 0.25 / math.log10(roughness_m / (3.7 * diameter_m) + 5.74 / reynolds**0.9) ** 2


def friction_loss_m(
    flow_m3s: float, length_m: float, diameter_m: float, roughness_mm: float = STEEL_ROUGHNESS_MM
) -> float:
    """Head lost to friction in a full, round pipe (Darcy-Weisbach), without bends, valves or the intake.

    hf = f (L / D) v^2 / (2 g), for a length L, a diameter D and a mean velocity v.
    """
    if flow_m3s <= 0:
        return 0.0
    velocity_m_s = flow_m3s / (math.pi * diameter_m**2 / 4)
    reynolds = velocity_m_s * diameter_m / VISCOSITY_M2_S
    friction = friction_factor(reynolds, diameter_m, roughness_mm)
    return friction * length_m / diameter_m * velocity_m_s**2 / (2 * GRAVITY_M_S2)


def grade_line_m(losses_m: Floats, is_tailrace: Bools, level_m: float, tailwater_m: float) -> Floats:
    """The hydraulic grade line at each station, from the head lost in each stretch between two.

    Down to the turbines it is the reservoir's level less the losses so far. Past them it stands above the
    tailwater by what is still to be lost.
    """
    lost_m = np.append(0, losses_m.cumsum())
    return np.asarray(np.where(is_tailrace, tailwater_m + lost_m[-1] - lost_m, level_m - lost_m))

"""The economic diameter: the one for which a conduit's cost, and the worth of the energy that its friction
takes, are least together."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..units import GRAVITY_M_S2, HOURS_PER_YEAR
from .waterway import Conduit, Kind, Waterway

WATER_N_PER_M3 = 1000 * GRAVITY_M_S2
FASTEST_M_S: dict[Kind, float] = {
    "canal": 2.5,
    "tunnel": 4.0,
    "tailrace": 4.0,
    "siphon": 7.0,
    "shaft": 7.0,
    "penstock": 7.0,
}
NARROWEST_M: dict[Kind, float] = {"tunnel": 2.5, "tailrace": 2.5, "shaft": 2.0}
"""What can be dug. These and the velocities are assumptions, from usual practice."""
MOST_FRICTION = 0.2
"""Of the gross head. With more, the turbines could hardly be governed."""


@dataclass(frozen=True)
class LossWorth:
    """What friction costs, in the money of the conduits' cost curves."""

    per_kwh_a_year: float
    """The present worth of a kWh that is lost in every year."""
    flows_m3s: Floats
    """A sample of the flows that the river offers the turbines."""
    efficiency: float
    dearest_hours: tuple[Floats, Floats] | None = None
    """Where prices change within the day: shares of it, and the share of its worth in the dearest."""

    def per_watt(self, design_flow_m3s: float) -> float:
        """Of the water's power lost at design flow. The loss goes as Q^3, so a year has

        T = 8,766 mean(min(Q / Qd, 1)^3) hours of it.

        A plant that peaks runs at design flow in the dearest hours.
        """
        loads = np.minimum(self.flows_m3s / design_flow_m3s, 1)
        worth_shares = loads**3 if self.dearest_hours is None else np.interp(loads, *self.dearest_hours)
        hours = HOURS_PER_YEAR * float(np.mean(worth_shares))
        return self.efficiency * self.per_kwh_a_year * hours / 1000


def lost_worth_per_m(conduit: Conduit, design_flow_m3s: float, worth_per_watt: float) -> float:
    """W = w rho g Q hf / L, for a watt's worth w and a loss hf over a length L."""
    gradient = conduit.loss_m(design_flow_m3s) / conduit.length_m
    return worth_per_watt * WATER_N_PER_M3 * design_flow_m3s * gradient


def economic_diameter_m(conduit: Conduit, design_flow_m3s: float, worth_per_watt: float) -> float:
    """The D at which a metre's cost a + b D + c D^2 rises as fast as the worth K / D^5 of its loss falls.

    D = (5 K / (b + 2 c D))^(1/6). K holds the friction factor, so it is worked out again as D settles.
    """
    diameter_m, cost = math.sqrt(design_flow_m3s / 2), conduit.cost
    for _ in range(12):
        lost = lost_worth_per_m(replace(conduit, diameter_m=diameter_m), design_flow_m3s, worth_per_watt)
        rise_per_m = cost.linear + 2 * cost.square * diameter_m
        diameter_m = max((5 * lost * diameter_m**5 / rise_per_m) ** (1 / 6), 0.01)
    return float(diameter_m)


def least_diameter_m(kind: Kind, design_flow_m3s: float) -> float:
    """D = sqrt(4 Q / (pi v)) at the highest velocity v allowed, or the narrowest that can be dug."""
    return max(math.sqrt(4 * design_flow_m3s / (math.pi * FASTEST_M_S[kind])), NARROWEST_M.get(kind, 0.0))


def penstock_diameter_m(design_flow_m3s: float, head_m: float) -> float:
    """A steel penstock as they are built: D = 1.12 Q^0.45 H^-0.12 (Fahlbusch 1987)."""
    return 1.12 * math.pow(design_flow_m3s, 0.45) * math.pow(head_m, -0.12)


def sized_waterway(
    waterway: Waterway, design_flow_m3s: float, worth: LossWorth, head_m: float = math.inf
) -> Waterway:
    """The waterway with a diameter for each conduit that has none, widened if they lose too much."""
    per_watt = worth.per_watt(design_flow_m3s)
    sized = {
        conduit.kind: replace(
            conduit,
            diameter_m=max(
                economic_diameter_m(conduit, design_flow_m3s, per_watt),
                least_diameter_m(conduit.kind, design_flow_m3s),
            ),
        )
        for conduit in waterway.conduits
        if math.isnan(conduit.diameter_m)
    }
    loss_m = sum(conduit.loss_m(design_flow_m3s) for conduit in sized.values())
    if (wider := (loss_m / (MOST_FRICTION * head_m)) ** (1 / 5)) > 1:
        sized = {kind: replace(each, diameter_m=wider * each.diameter_m) for kind, each in sized.items()}
    return replace(
        waterway, conduits=tuple(sized.get(conduit.kind, conduit) for conduit in waterway.conduits)
    )

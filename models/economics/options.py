"""The worth of being free to choose later: to wait before building, or to close early."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints

POLICIES = {
    "build in the favourable state": (True, False),
    "build next year": (True, True),
    "never build": (False, False),
    "build in the other state": (False, True),
}
"""Whether each builds in the favourable state, and in the other."""
PAPERS_POLICY = "build in the favourable state"


@dataclass(frozen=True)
class Waiting:
    """The two-state model of Chaudhary et al. Pairs are for the favourable state, then the other."""

    rate: float
    chance: float
    net_benefit_per_year: float
    revenue_now: float
    revenues: tuple[float, float]
    amenity_now: float
    amenities: tuple[float, float]

    @property
    def build_now(self) -> float:
        """D = T0 + D1 / rate."""
        return self.revenue_now + self.net_benefit_per_year / self.rate

    def option_value(self, policy: str) -> float:
        """Today's value of following a policy from next year on. For the paper's policy it is

        OV = [chance T1 + (1 - chance) A2 + chance D1 / rate] / (rate + chance).
        """
        gain = ends = 0.0
        states = zip(
            (self.chance, 1 - self.chance), POLICIES[policy], self.revenues, self.amenities, strict=True
        )
        for chance, builds, revenue, amenity in states:
            gain += chance * (revenue + self.net_benefit_per_year / self.rate if builds else amenity)
            ends += chance * builds
        return gain / (self.rate + ends)

    def wait(self, policy: str) -> float:
        return self.amenity_now + self.option_value(policy)

    @property
    def best_policy(self) -> str:
        return max(POLICIES, key=self.option_value)

    @property
    def break_even_amenity(self) -> float:
        """The yearly amenity, the same now and in both states, above which waiting beats building now."""
        none, one = (replace(self, amenity_now=value, amenities=(value, value)) for value in (0.0, 1.0))
        worthless_dam = replace(one, net_benefit_per_year=0.0, revenues=(0.0, 0.0))
        return min((self.build_now - none.wait(policy)) / worthless_dam.wait(policy) for policy in POLICIES)


def best_closure(
    avoidable: Floats, decommissioning: Floats, energy: Floats, discount_factors: Floats
) -> tuple[Floats, Ints]:
    """The present gain from closing at the best time, and that year, in each draw. No gain is staying open.

    The arguments are by draw and year. `avoidable` is the net flow that ends with the plant. Closing
    brings the decommissioning forward, and can happen at the end of any year of operation but the last.
    """
    discounted = avoidable * discount_factors
    forgone = discounted.sum(axis=1, keepdims=True) - discounted.cumsum(axis=1)
    as_planned = (decommissioning * discount_factors).sum(axis=1, keepdims=True)
    gain = as_planned - decommissioning.sum(axis=1, keepdims=True) * discount_factors - forgone
    started = np.cumsum(energy > 0, axis=1) > 0
    to_come = np.cumsum(avoidable[:, ::-1] != 0, axis=1)[:, ::-1] > (avoidable != 0)
    gain = np.where(started & to_come, gain, 0.0)
    return gain.max(axis=1), gain.argmax(axis=1)

"""The joint rule, which sees no inflow later than the month that it is deciding.

When the river alone cannot meet the cascade's target, its reservoirs are drawn down together, through stages
that are the same for all. Each has its own level at each stage, on a balancing curve (Lund & Guzman 1999).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Floats
from ..operation.daily import limit_by_day
from ..reservoir.network import Stages
from .simulator import JointOperation, Simulator

SHARES_LEFT = np.array([1, 0.75, 0.5, 0.25, 0, 0])
"""Of the active storage, at each stage, for a reservoir that is drawn neither early nor late. The last stage
differs from the one before only in that the outlets are open."""


@dataclass(frozen=True)
class JointRule:
    """Arrays are by plant, in the order of `names`, or by month from January."""

    names: tuple[str, ...]
    target_mw: Floats
    earliness: Floats
    """A reservoir keeps the share s^(2^earliness) of its active storage at a stage whose share is s."""
    surplus_depth: Floats
    """By plant and month: the share of the active storage that is turbined even when the target is met."""
    opens_outlets_early: bool = False
    """Whether a plant spills at every stage, and not only the last, to feed larger turbines below it."""

    @classmethod
    def even(cls, names: tuple[str, ...], target_mw: Floats) -> Self:
        """Every reservoir is kept as full as may be, and drawn down by the same share."""
        return cls(names, target_mw, np.zeros(len(names)), np.zeros((len(names), 12)))

    def for_plants(self, names: tuple[str, ...]) -> Self:
        """The same rule for other plants. Any that it does not know are drawn down evenly."""
        earliness, depths = (
            dict(zip(self.names, each, strict=True)) for each in (self.earliness, self.surplus_depth)
        )
        return replace(
            self,
            names=names,
            earliness=np.array([earliness.get(name, 0.0) for name in names]),
            surplus_depth=np.array([depths.get(name, np.zeros(12)) for name in names]),
        )

    def nearer_full(self, share: float) -> Self:
        """With its surplus levels moved a share of the way to the top of each pool."""
        return replace(self, surplus_depth=(1 - share) * self.surplus_depth)

    def curves_mcm(self, simulator: Simulator) -> Floats:
        """By plant, stage and calendar month."""
        lowest_mcm = np.array([scheme.lowest_mcm for scheme in simulator.schemes])[:, None]
        top_mcm = np.array([scheme.top_mcm for scheme in simulator.schemes])[:, None]
        shares = SHARES_LEFT[:, None] ** (2.0 ** self.earliness[:, None, None])
        kept_from_surplus = 1 - self.surplus_depth[:, None]
        return np.asarray(lowest_mcm + np.minimum(shares, kept_from_surplus) * (top_mcm - lowest_mcm))

    def outlets_m3s(self, simulator: Simulator) -> Floats:
        """By plant and stage: the most that it lets out to reach its curve. Zero is turbines only."""
        outlets_m3s = np.zeros((len(simulator.names), len(SHARES_LEFT)))
        outlets_m3s[:, 1 if self.opens_outlets_early else -1 :] = simulator.useful_spill_m3s[:, None]
        return outlets_m3s

    def stages(self, simulator: Simulator) -> Stages:
        steps, curves_mcm = simulator.steps, self.curves_mcm(simulator)
        column = steps.month
        if simulator.is_daily:
            by_month_mcm = curves_mcm[:, :, steps.month[steps.first_of_months]]
            curves_mcm, column = limit_by_day(by_month_mcm, steps), np.arange(len(steps))
        outlets_m3s = np.repeat(self.outlets_m3s(simulator)[:, :, None], curves_mcm.shape[2], axis=2)
        return Stages(np.ascontiguousarray(curves_mcm), outlets_m3s, column)

    def simulate(self, simulator: Simulator, start_mcm: Floats | None = None) -> None:
        simulator.run(self.stages(simulator), self.target_mw[simulator.steps.month], start_mcm)

    def run(self, simulator: Simulator, start_mcm: Floats | None = None) -> JointOperation:
        self.simulate(simulator, start_mcm)
        return simulator.operation()

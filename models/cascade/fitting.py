"""Fit the joint rule: first the order of drawdown, for firm power; then the surplus levels, for energy."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints
from ..bisection import bisect, largest
from ..operation.firm_power import Reliability
from ..operation.goal import Goal
from ..operation.rule_fitting import SHORTFALL_WEIGHT, climb
from .rule import JointRule
from .simulator import Simulator

MOST_FITTED = 8
"""Only the largest reservoirs get terms of their own, so that the work grows in line with the plants."""
LEAST_FITTED_SHARE = 0.01
"""Of the cascade's active storage."""
MOST_EARLINESS = 4.0
DWARFS = 4.0
"""Times another reservoir's active storage."""
WORTH_REORDERING = 1e-3
"""The share of firm power that another order of drawdown must gain."""
FIRM_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Duty:
    """What the plants must do together."""

    pattern: Floats
    """Twelve targets from January, as multiples of the dry-season power P2."""
    reliability: Reliability
    most_mw: float
    """The highest target that the turbines and any load factors allow."""
    goal: Goal = field(default_factory=Goal)

    @property
    def most_p2_mw(self) -> float:
        return self.most_mw / float(self.pattern.max())

    def is_met_by(self, simulator: Simulator) -> bool:
        """Of its last run. One short day fails its month."""
        shortfall_gwh, target_gwh = simulator.shortfall_gwh, simulator.target_gwh
        if simulator.is_daily:
            first_days = simulator.steps.first_of_months
            shortfall_gwh, target_gwh = np.add.reduceat([shortfall_gwh, target_gwh], first_days, axis=1)
        return self.is_met(shortfall_gwh, target_gwh)

    def is_met(self, shortfall_gwh: Floats, target_gwh: Floats) -> bool:
        """Whether months with these shortfalls fail neither too often nor too far."""
        is_within_limit = self.reliability.within_limit(target_gwh - shortfall_gwh, target_gwh)
        return is_within_limit and self.reliability.holds(shortfall_gwh > 0)

    def p2_of(self, rule: JointRule) -> float:
        return float(rule.target_mw[0] / self.pattern[0])


class FirmPowerSearch:
    """The largest P2 that one rule holds."""

    def __init__(self, simulator: Simulator, duty: Duty, rule: JointRule) -> None:
        self._simulator, self._duty, self._stages = simulator, duty, rule.stages(simulator)
        self._pattern = duty.pattern[simulator.steps.month]

    def simulate(self, p2_mw: float) -> None:
        self._simulator.run(self._stages, p2_mw * self._pattern)

    def holds(self, p2_mw: float) -> bool:
        self.simulate(p2_mw)
        return self._duty.is_met_by(self._simulator)

    def largest_mw(self, limit_mw: float, tolerance: float = FIRM_TOLERANCE) -> float:
        return largest(self.holds, limit_mw, limit_mw, tolerance)

    def better_than(self, p2_mw: float) -> float | None:
        """Its firm power, where that is clearly the higher."""
        low_mw, limit_mw, stride = p2_mw * (1 + WORTH_REORDERING), self._duty.most_p2_mw, 0.01
        if low_mw > limit_mw or not self.holds(low_mw):
            return None
        while self.holds(high_mw := min(low_mw * (1 + stride), limit_mw)):
            if high_mw == limit_mw:
                return limit_mw
            low_mw, stride = high_mw, 4 * stride
        return bisect(self.holds, low_mw, high_mw, relative=FIRM_TOLERANCE)[0]


def _stores_to_fit(simulator: Simulator, known: tuple[str, ...]) -> Ints:
    """The largest reservoirs, less those that dwarf every one that is not `known`."""
    active_mcm = np.array([(scheme.top_mcm - scheme.lowest_mcm).max() for scheme in simulator.schemes])
    new_mcm = active_mcm[[name not in known for name in simulator.names]].max(initial=0)
    is_fitted = (active_mcm > LEAST_FITTED_SHARE * active_mcm.sum()) & (active_mcm <= DWARFS * new_mcm)
    largest_first = np.argsort(-active_mcm, kind="stable")[:MOST_FITTED]
    return np.asarray(largest_first[is_fitted[largest_first]])


def fit_joint_rule(
    simulator: Simulator, duty: Duty, like: JointRule | None = None, *, keeps_full: bool = False
) -> JointRule:
    """The rule of the most firm power found, with the surplus levels of the most energy at that power.

    `like` is the rule of the same cascade with fewer plants. Its terms for much larger reservoirs are kept,
    so that what a small plant adds is not lost in the scatter of two searches.
    """
    stores = _stores_to_fit(simulator, like.names if like else ())
    start = like.for_plants(simulator.names) if like else JointRule.even(simulator.names, duty.pattern)
    firm = _with_most_firm_power(
        simulator, duty, _with_depths(start, stores, np.zeros(12 * len(stores))), stores
    )
    return firm if keeps_full or not len(stores) else _with_surplus_levels(simulator, duty, firm, stores)


def _with_depths(rule: JointRule, stores: Ints, depths: Floats) -> JointRule:
    surplus_depth = rule.surplus_depth.copy()
    surplus_depth[stores] = depths.reshape(len(stores), 12)
    return replace(rule, surplus_depth=surplus_depth)


def _with_most_firm_power(simulator: Simulator, duty: Duty, start: JointRule, stores: Ints) -> JointRule:
    best, p2_mw = start, FirmPowerSearch(simulator, duty, start).largest_mw(duty.most_p2_mw)

    def try_rule(rule: JointRule) -> float:
        nonlocal best, p2_mw
        if higher_mw := FirmPowerSearch(simulator, duty, rule).better_than(p2_mw):
            best, p2_mw = rule, higher_mw
        return p2_mw

    def try_order(of_stores: Floats) -> float:
        earliness = best.earliness.copy()
        earliness[stores] = of_stores
        return try_rule(replace(best, earliness=earliness))

    if p2_mw and simulator.useful_spill_m3s[stores].any():
        try_rule(replace(best, opens_outlets_early=not best.opens_outlets_early))
    if p2_mw and len(stores) and len(simulator.names) > 1:
        limits = np.full(len(stores), MOST_EARLINESS)
        climb(best.earliness[stores], try_order, -limits, limits, halvings=3)
    return replace(best, target_mw=p2_mw * duty.pattern)


def _with_surplus_levels(simulator: Simulator, duty: Duty, start: JointRule, stores: Ints) -> JointRule:
    """A rule may not take water that one with fuller pools leaves to the river and to other users."""
    start.simulate(simulator)
    most_unreleased_mcm = simulator.unreleased_mcm + 1e-9 * np.abs(simulator.river.local).sum()
    prices = duty.goal.prices(simulator.schemes[0])

    def score(depths: Floats) -> float:
        _with_depths(start, stores, depths).simulate(simulator)
        if not duty.is_met_by(simulator) or simulator.unreleased_mcm > most_unreleased_mcm:
            return -np.inf
        return float(prices @ simulator.energy_gwh - SHORTFALL_WEIGHT * simulator.shortfall_gwh.sum())

    full = np.zeros(12 * len(stores))
    return _with_depths(start, stores, climb(full, score, full, full + 1, halvings=4))

"""The operating rules by name: the built-in ones, fitted to a design, and a planner's own."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..operation.daily import rationed_share_held_by_day, run_daily, run_day_by_day, share_held_by_day
from ..operation.forecast import fit_adaptive_rule
from ..operation.hedging import fit_hedging, hedge_within_limit
from ..operation.names import RULES_WITH_SURPLUS_LEVELS
from ..operation.operation import Operation
from ..operation.performance import Performance, measure
from ..operation.rule_fitting import fit_rule_curve
from ..operation.rules import SAFETY_MARGINS, Rule, run_of_river
from ..operation.safeguard import Safeguard
from ..operation.scheme import Scheme
from ..operation.sdp import fit_policy
from ..reservoir.steps import TimeSteps
from .hydro import HydroInputs
from .policy import PlannerRule


@dataclass(frozen=True)
class RuleResult:
    """What a design does under one operating rule, or with perfect foresight."""

    name: str
    rule: Rule | None
    """The rule behind `operation`. None for the optimum."""
    monthly: Operation
    operation: Operation
    """From the record's days or ten-day periods, with targets cut to what holds on them; else `monthly`."""

    @classmethod
    def by_month(cls, name: str, operation: Operation, rule: Rule | None = None) -> Self:
        return cls(name, rule, operation, operation)

    @property
    def is_daily(self) -> bool:
        """Whether it was run on steps shorter than a month: days, or ten-day periods."""
        return self.operation is not self.monthly

    @property
    def has_firm_power(self) -> bool:
        return bool(self.operation.target_mw.any())

    @property
    def energy_gwh(self) -> float:
        return self.operation.annual_energy_gwh

    @cached_property
    def performance(self) -> Performance:
        return measure(self.operation)

    def meets_dry_share(self, share: float | None) -> bool:
        return not share or self.performance.dry_energy_share >= share - 1e-4


def make_rule(
    name: str,
    hydro: HydroInputs,
    scheme: Scheme,
    target_mw: Floats,
    optimum: Operation | None,
    synthetic: TimeSteps | None,
) -> Rule:
    """The named rule for a scheme whose firm power is `target_mw`, safeguarded on any `synthetic` years."""
    reliability, goal = hydro.reliability, hydro.goal
    plain = Rule(target_mw)
    if rations_within_limit(hydro, name):
        plain = hedge_within_limit(scheme, target_mw, reliability.max_shortfall)
    safeguard = Safeguard.of(scheme, synthetic, plain, reliability) if synthetic and scheme.stores else None
    match name:
        case "standard":
            rule = plain
        case "constant":
            rule = plain.raised(scheme, np.ones(12), reliability, hydro.load_factor)
        case "run_of_river":
            rule = run_of_river(scheme)
        case "hedging" if not reliability.limits_shortfall:
            rule = fit_hedging(scheme, target_mw)
        case "fitted" | "hedging":
            rule = fit_rule_curve(scheme, plain, optimum, reliability, goal, safeguard)
        case "forecast":
            curve_rule = fit_rule_curve(scheme, plain, optimum, reliability, goal, safeguard)
            rule = fit_adaptive_rule(scheme, curve_rule, reliability, goal, safeguard)
        case "sdp":
            rule = fit_policy(scheme, target_mw, reliability, goal, safeguard)
        case _:
            rule = _planner_rule(name, hydro.policy.planner_rules[name], hydro, scheme, target_mw)
    return rule.meeting_dry_share(scheme, goal.dry_share)


def _planner_rule(name: str, own: PlannerRule, hydro: HydroInputs, scheme: Scheme, target_mw: Floats) -> Rule:
    reservoir = scheme.reservoir

    def storages_mcm(key: str) -> Floats | None:
        values = own.curves.get(key)
        if values is None:
            return None
        if own.curves_are_shares:
            return reservoir.lowest_mcm + np.array(values, dtype=np.float64) * reservoir.active_mcm
        if min(values) < reservoir.curve.bed_level_m:
            raise InputError(
                f"operation.rules.{name}.{key} has a level of {min(values):g} m, below the river bed at "
                f"{reservoir.curve.bed_level_m:g} m. Give levels on the curve's datum, or use "
                'curve_unit = "share".'
            )
        return np.array([reservoir.curve.volume_at_level(level_m) for level_m in values])

    if own.targets_mw is not None:
        target_mw = np.array(own.targets_mw, dtype=np.float64)
    rule = Rule(
        target_mw,
        curve_mcm=storages_mcm("rule_curve"),
        flood_limit_mcm=storages_mcm("flood_limit"),
        minimum_mcm=storages_mcm("minimum"),
        hedge_below_mcm=storages_mcm("hedge_below"),
        hedge_share=own.hedge_share,
    )
    weights = np.array(own.weights or target_mw, dtype=np.float64)
    if own.targets_mw is not None or not weights.any():
        return rule
    return rule.raised(scheme, weights, hydro.reliability, hydro.load_factor)


def rations_within_limit(hydro: HydroInputs, name: str) -> bool:
    """Whether this is the hedging rule that is sized for a limit on shortfall, and has a rule curve too."""
    return name == "hedging" and hydro.reliability.limits_shortfall


def has_surplus_levels(hydro: HydroInputs, name: str) -> bool:
    return name in RULES_WITH_SURPLUS_LEVELS or rations_within_limit(hydro, name)


def needs_safeguard(hydro: HydroInputs, name: str) -> bool:
    return hydro.policy.fits_on_synthetic and has_surplus_levels(hydro, name)


def short_steps(hydro: HydroInputs) -> TimeSteps | None:
    """The days, or ten-day periods, that rules are run on. None where they are run on months alone."""
    return None if hydro.policy.runs_by_month else hydro.days


def on_own_steps(hydro: HydroInputs, scheme: Scheme, run: RuleResult) -> Operation:
    """`run.operation` on the steps that it was run on. Days are too large to keep, so they are run again."""
    days = short_steps(hydro)
    if not run.is_daily or days is None or run.rule is None:
        return run.operation
    return run_day_by_day(scheme, run.rule.run(scheme), days)


def daily_target_share(hydro: HydroInputs, scheme: Scheme, rule: Rule, *, rationed: bool = False) -> float:
    """The share of a rule's targets, which were sized on months, that holds on the record's shorter steps.

    Any hedging is left aside, unless the targets were sized as `rationed`.
    """
    days = short_steps(hydro)
    if days is None:
        return 1.0
    if rationed:
        # `follow_rule` raises the rule curve as far as is needed.
        return rationed_share_held_by_day(scheme, replace(rule, curve_mcm=None), days, hydro.reliability)
    return share_held_by_day(scheme, rule, days, hydro.reliability)


def follow_rule(
    hydro: HydroInputs, scheme: Scheme, name: str, rule: Rule, daily_share: float = 1.0
) -> RuleResult:
    """Run a rule by month and, with a daily record, by day with its targets cut to `daily_share`.

    A built-in rule with surplus levels is moved toward a full reservoir until it is reliable by day too.
    """
    monthly, days = rule.run(scheme), short_steps(hydro)
    if days is None:
        return RuleResult.by_month(name, monthly, rule)
    rule = replace(rule, target_mw=daily_share * rule.target_mw)
    for margin in SAFETY_MARGINS if has_surplus_levels(hydro, name) else (0,):
        safer = rule.nearer_full(scheme, margin)
        daily = run_daily(scheme, safer.run(scheme), days)
        if hydro.reliability.is_met_by(daily):
            break
    if margin > 0 and needs_safeguard(hydro, name):
        safer, daily = _lowered_by_month(hydro, scheme, days, safer, daily, rule)
    return RuleResult(name, safer, monthly, daily)


def _lowered_by_month(
    hydro: HydroInputs, scheme: Scheme, days: TimeSteps, raised: Rule, daily: Operation, fitted: Rule
) -> tuple[Rule, Operation]:
    """Put each month of a raised rule curve back toward its fitted level, where reliability by day allows.

    Often one month is at fault, and raising all twelve would cost a larger reservoir its gain in energy.
    """
    if raised.curve_mcm is None or fitted.curve_mcm is None or not hydro.reliability.is_met_by(daily):
        return raised, daily
    goal, curve_mcm = hydro.goal, raised.curve_mcm
    for month in np.flatnonzero(curve_mcm > fitted.curve_mcm):
        for share in (1.0, 0.5):
            trial_mcm = curve_mcm.copy()
            trial_mcm[month] += share * (fitted.curve_mcm[month] - curve_mcm[month])
            trial = run_daily(scheme, replace(raised, curve_mcm=trial_mcm).run(scheme), days)
            if hydro.reliability.is_met_by(trial) and goal.worth(scheme, trial) > goal.worth(scheme, daily):
                curve_mcm, daily = trial_mcm, trial
                break
    return replace(raised, curve_mcm=curve_mcm), daily

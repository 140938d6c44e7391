"""A policy from stochastic dynamic programming.

The state is the month, the opening storage and whether last month was dry, middling or wet. The decision,
made before the month's inflow is known, is the storage above which to turbine surplus. The inflows that
follow each state are those that followed it in the record.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ..arrays import Floats, Ints
from ..reservoir import balance, runs
from .firm_power import Reliability
from .goal import Goal
from .operation import Operation
from .rule_fitting import SHORTFALL_WEIGHT, scorer
from .rules import SAFETY_MARGINS, Rule
from .safeguard import Safeguard, safe_floors_mcm
from .scheme import Scheme

STORAGES = 21
CHOICES = 13
CLASSES = 3
RECURSION_YEARS = 6
"""The backward recursion runs through the calendar this many times."""
MOST_SAMPLES = 150
"""Longer records are thinned evenly to at most about this many samples of each month."""


@dataclass(frozen=True)
class PolicyRule(Rule):
    storages_mcm: Floats = field(kw_only=True)
    class_limits_mcm: Floats = field(kw_only=True)
    """By calendar month: the inflows that part the classes."""
    policy_mcm: Floats = field(kw_only=True)
    """By calendar month, last month's class and opening storage."""

    def nearer_full(self, scheme: Scheme, share: float) -> Self:
        return replace(
            self, policy_mcm=self.policy_mcm + share * (scheme.top_mcm[:, None, None] - self.policy_mcm)
        )

    def run(self, scheme: Scheme, start_mcm: float | None = None) -> Operation:
        rule_table, month = self.rule_table(scheme), scheme.steps.month
        before = _last_class(scheme, self.class_limits_mcm)

        def decide(t: int, storage_mcm: float) -> None:
            rule_table[balance.GUIDE, t] = np.interp(
                storage_mcm, self.storages_mcm, self.policy_mcm[month[t], before[t]]
            )

        return scheme.run_stepwise(rule_table, decide, start_mcm)


def _classes(scheme: Scheme, limits_mcm: Floats) -> Ints:
    return np.asarray((scheme.steps.inflow_mcm[:, None] > limits_mcm[scheme.steps.month]).sum(axis=1))


def _last_class(scheme: Scheme, limits_mcm: Floats) -> Ints:
    """The first month has no last one, and counts as middling."""
    return np.append(CLASSES // 2, _classes(scheme, limits_mcm)[:-1])


def _transitions(
    scheme: Scheme, target_mw: Floats, samples: Ints, storages: Floats, guides: Floats, goal: Goal
) -> tuple[Floats, Floats]:
    """The water balance's results, and the gain from peaking, for every storage, guide and sampled month."""
    storage, guide, sample = np.indices((len(storages), len(guides), len(samples))).reshape(3, -1)
    trials = scheme.on(scheme.steps.take(samples[sample]))
    rule_table, out = trials.rule_table(target_mw), trials.new_results()
    rule_table[balance.GUIDE] = guides[guide]
    runs.separate_steps(trials.packed_tables, trials.steps.table, rule_table, out, storages[storage])
    mean_mcm = (storages[storage] + out[balance.END]) / 2
    gain = goal.peaking_gain(trials, Operation(trials.steps, np.nan, rule_table, out), mean_mcm)
    shape = len(storages), len(guides), len(samples)
    return out.reshape(len(out), *shape), gain.reshape(shape)


@dataclass(frozen=True)
class _Stage:
    """One calendar month after one class of inflow. Arrays run by opening storage, guide and sample."""

    guides_mcm: Floats
    mean_reward: Floats
    end_mcm: Floats
    next_class: Ints
    """Of each sample's own inflow."""


def _stages(
    scheme: Scheme,
    target_mw: Floats,
    limits_mcm: Floats,
    storages_mcm: Floats,
    floors_mcm: Floats,
    goal: Goal,
) -> dict[tuple[int, int], _Stage]:
    """By calendar month and last month's class.

    reward = price x energy + gain from peaking - SHORTFALL_WEIGHT x shortfall
    """
    classes, last_classes = _classes(scheme, limits_mcm), _last_class(scheme, limits_mcm)
    prices = goal.prices(scheme)
    stages = {}
    for month, last_class in np.ndindex(12, CLASSES):
        is_month = scheme.steps.month == month
        samples = np.flatnonzero(is_month & (last_classes == last_class))
        if len(samples) == 0:
            samples = np.flatnonzero(is_month)
        lowest_mcm = max(floors_mcm[samples].max(), scheme.lowest_mcm[month])
        # From the top down, so that a tie keeps the water.
        guides_mcm = np.linspace(scheme.top_mcm[month], lowest_mcm, CHOICES)
        samples = samples[:: 1 + len(samples) * CLASSES // MOST_SAMPLES]
        out, peaking_gain = _transitions(scheme, target_mw, samples, storages_mcm, guides_mcm, goal)
        shortfall_gwh = np.maximum(out[balance.ASKED] - out[balance.ENERGY], 0)
        reward = prices[samples] * out[balance.ENERGY] + peaking_gain - SHORTFALL_WEIGHT * shortfall_gwh
        stages[month, last_class] = _Stage(
            guides_mcm, reward.mean(axis=2), out[balance.END], classes[samples]
        )
    return stages


def _expected_future(stage: _Stage, storages_mcm: Floats, next_value: Floats) -> Floats:
    total = np.zeros(stage.mean_reward.shape)
    for next_class in range(CLASSES):
        end_mcm = stage.end_mcm[..., stage.next_class == next_class]
        total += np.interp(end_mcm, storages_mcm, next_value[next_class]).sum(axis=2)
    return total / len(stage.next_class)


def _backward_recursion(stages: dict[tuple[int, int], _Stage], storages_mcm: Floats) -> Floats:
    """The best guide for each month, class and storage, by Bellman's equation.

    value(month, class, storage) = max over guides of E[reward + value(month + 1, next class, end storage)]
    """
    value, policy_mcm = np.zeros((CLASSES, STORAGES)), np.zeros((12, CLASSES, STORAGES))
    for month in list(range(11, -1, -1)) * RECURSION_YEARS:
        next_value = value.copy()
        for last_class in range(CLASSES):
            stage = stages[month, last_class]
            worth = stage.mean_reward + _expected_future(stage, storages_mcm, next_value)
            is_best = worth >= worth.max(axis=1, keepdims=True) - 1e-9 * np.abs(worth).max()
            choice = np.argmax(is_best, axis=1)
            value[last_class] = worth[np.arange(STORAGES), choice]
            policy_mcm[month, last_class] = stage.guides_mcm[choice]
    return policy_mcm


def fit_policy(
    scheme: Scheme,
    target_mw: Floats,
    reliability: Reliability,
    goal: Goal,
    safeguard: Safeguard | None = None,
) -> PolicyRule:
    """Maximise expected energy, or revenue, less shortfalls.

    Reliability over a record is no sum of monthly rewards, so it is held by a bound: no choice lies below
    the storage that the same month and class ever needed in a year that the standard rule meets, nor
    below the lowest curve that the safeguard passes.
    """
    standard = Rule(target_mw).run(scheme)
    quantiles = np.arange(1, CLASSES) / CLASSES
    limits_mcm = np.quantile(standard.by_year(scheme.steps.inflow_mcm), quantiles, axis=0).T
    floors_mcm = safe_floors_mcm(scheme, standard, reliability)
    if safeguard:
        floors_mcm = np.maximum(floors_mcm, safeguard.lowest_curve_mcm[scheme.steps.month])
    least_mcm = standard.storage_mcm.min()
    if goal.blocks:
        # The dry season's peaks draw the pool further down than firm power alone does.
        least_mcm = min(least_mcm, scheme.lowest_mcm.min())
    storages_mcm = np.linspace(0.999 * least_mcm, scheme.reservoir.full_mcm, STORAGES)
    stages = _stages(scheme, target_mw, limits_mcm, storages_mcm, floors_mcm, goal)
    policy_mcm = _backward_recursion(stages, storages_mcm)
    best = PolicyRule(
        target_mw, storages_mcm=storages_mcm, class_limits_mcm=limits_mcm, policy_mcm=policy_mcm
    )

    # With varying head a low reservoir can starve the turbines. Then the policy is moved toward a full one.
    score = scorer(scheme, standard, reliability, goal)
    for margin in SAFETY_MARGINS:
        rule = best.nearer_full(scheme, margin)
        if score(rule.run(scheme)) > -np.inf:
            break
    return rule

"""Sharing a month's water among the hours, against a linear programme written here and against hand cases."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from headpond.models.operation.daily import by_day, run_day_by_day
from headpond.models.operation.firm_power import Reliability
from headpond.models.operation.goal import Goal
from headpond.models.operation.load_blocks import LoadBlocks, dispatch, fill_dearest_blocks
from headpond.models.operation.peaking import PeakTerms, firm_capacity_mw
from headpond.models.operation.rule_fitting import fit_rule_curve
from headpond.models.operation.rules import Rule, run_of_river
from headpond.models.operation.sdp import fit_policy
from headpond.models.optimisation.successive import optimise
from headpond.models.plant.plant import Equipment
from headpond.models.plant.waterway import Waterway

MW_PER_M3S = 0.8829
"""At 100 m and 90%."""
NO_TARGETS = Rule(np.zeros(12))
FOUR_HOURS = LoadBlocks((4, 20), ((3.0, 0.6),) * 12)


def river(build, flows_m3s, pond_mcm, design_m3s, minimum_m3s=0.0, **options):
    flows_m3s = np.resize(flows_m3s, max(np.size(flows_m3s), 12))
    hours = build(flows_m3s, 1, 1).steps.hours
    scheme = build(flows_m3s * hours * 0.0036, pond_mcm, design_m3s, **options)
    return replace(scheme, steps=replace(scheme.steps, minimum_release_m3s=np.full(12, minimum_m3s)))


def flows_m3s(run, blocks, shared):
    return shared.turbine_mcm / np.outer(run.steps.hours, blocks.time_shares) / 0.0036


@pytest.mark.parametrize("seed", range(12))
def test_filling_the_dearest_blocks_first_is_the_best_that_can_be_done(build, seed):
    rng = np.random.default_rng(seed)
    count = (2, 5, 24)[seed % 3]
    hours, prices = 24 * rng.dirichlet(np.full(count, 5)), rng.normal(1, 1, (12, count))
    least, pond_m3s_h, inflows = 10.0 * (seed % 2), rng.uniform(10, 700), rng.uniform(10, 100, 12)
    scheme = river(build, inflows, pond_m3s_h * 0.0036, 100, least)
    run, blocks = NO_TARGETS.run(scheme), LoadBlocks(tuple(hours), tuple(map(tuple, prices)))
    ours = flows_m3s(run, blocks, fill_dearest_blocks(scheme, blocks, run))

    balance = np.hstack([np.diag(hours), np.eye(count) - np.roll(np.eye(count), 1, axis=0)])
    bounds = [(least, 100)] * count + [(0, pond_m3s_h)] * count
    for flows, inflow, price in zip(ours, inflows, prices[scheme.steps.month], strict=True):
        best = linprog(
            np.append(-price * hours, np.zeros(count)), A_eq=balance, b_eq=inflow * hours, bounds=bounds
        )
        assert flows @ (price * hours) == pytest.approx(-best.fun, rel=1e-7, abs=1e-6)
        assert flows @ hours == pytest.approx(24 * inflow)
        assert least - 1e-9 <= flows.min() <= flows.max() <= 100 + 1e-9
        assert np.ptp(np.cumsum((inflow - flows) * hours)) <= pond_m3s_h + 1e-7


def test_a_pool_that_is_held_full_cannot_peak(build):
    scheme = river(build, 10, 50, 40)
    run = run_of_river(scheme).run(scheme)
    assert flows_m3s(run, FOUR_HOURS, dispatch(scheme, FOUR_HOURS, run)) == pytest.approx(10)


def test_a_peak_bears_the_friction_of_its_own_flow(build):
    """A tenth of the head is lost at 60 m3/s. Four hours of that flow pass what 10 m3/s do in a day."""
    equipment = Equipment(head_m=100.0, efficiency=0.9, waterway=Waterway(head_loss_share=0.1))
    scheme = river(build, 10, 50, 60, equipment=equipment)
    run = NO_TARGETS.run(scheme)
    peak_mw = 1000 * dispatch(scheme, FOUR_HOURS, run).energy_gwh[:, 0] / (run.steps.hours / 6)
    assert peak_mw == pytest.approx(0.9 * 60 * MW_PER_M3S)

    slight = LoadBlocks((4, 20), ((1.02, 1.0),) * 12)
    assert flows_m3s(run, slight, dispatch(scheme, slight, run)) == pytest.approx(10)


def test_a_pond_that_swings_loses_half_its_swing_in_head(build):
    """The peak draws 0.72 Mm3 from upright walls round 2 km2: 0.36 m, of a head of 2 m."""
    scheme = river(build, 10, 4, 60, equipment=Equipment(efficiency=0.9, waterway=Waterway(((0.0, 0.0),))))
    run = NO_TARGETS.run(scheme)
    assert dispatch(scheme, FOUR_HOURS, run).energy_gwh.sum(axis=1) / run.energy_gwh == pytest.approx(
        1.82 / 2
    )


@pytest.mark.parametrize(
    ("reliability", "driest_m3s"),
    [(Reliability(1.0), 1), (Reliability(0.9), 2), (Reliability(0.975, True), 4)],
)
def test_firm_capacity_is_the_peak_of_the_driest_period_that_must_not_fail(build, reliability, driest_m3s):
    inflows = np.full((10, 12), 20.0)
    inflows[:, 8] = np.arange(1, 11)
    scheme = river(build, inflows.ravel(), 5, 60)
    capacity_mw = firm_capacity_mw([(scheme, NO_TARGETS.run(scheme))], 4, reliability)
    assert capacity_mw == pytest.approx(6 * driest_m3s * MW_PER_M3S)


def test_days_of_flood_and_of_drought_leave_nothing_to_shift(build):
    """By the month, the river is at half the design flow. By the day it is at all of it, or dry."""
    scheme = river(build, 20, 1, 40)
    counts = scheme.steps.days
    daily_m3s = np.concatenate([np.resize([40.0, 0.0], count) for count in counts])
    monthly, terms = NO_TARGETS.run(scheme), PeakTerms(FOUR_HOURS, 4, Reliability(1.0))
    daily = terms.measure(scheme, run_day_by_day(scheme, monthly, by_day(scheme.steps, daily_m3s * 0.0864)))
    assert daily.shifted_gwh == pytest.approx(np.zeros((1, 12, 2)), abs=1e-9)
    assert daily.firm_capacity_mw == pytest.approx(0, abs=1e-9)
    moved_gwh = 20 * MW_PER_M3S * 4 * 365 / 1000
    assert terms.measure(scheme, monthly).shifted_gwh.sum(axis=(0, 1)) == pytest.approx(
        [moved_gwh, -moved_gwh]
    )


def test_fitted_rules_carry_the_wet_season_over_to_the_dry_peaks(build):
    """All of the water fits the turbines as it comes, so only the peak's price gives a reason to store it."""
    scheme = river(build, np.tile([40.0] * 4 + [0] * 8, 4), 300, 60)
    goal, reliability = Goal(blocks=FOUR_HOURS), Reliability(0.9)
    # Every peak hour at 60 m3/s, and the rest of the water off the peak.
    water, in_peak = 40 * 24 * 122 * 4, 60 * scheme.steps.hours.sum() / 6
    most = (3.0 * in_peak + 0.6 * (water - in_peak)) * MW_PER_M3S / 1000
    assert goal.worth(scheme, NO_TARGETS.run(scheme)) < 0.55 * most
    optimum = optimise(scheme, NO_TARGETS.run(scheme), goal).operation
    for rule in (
        fit_rule_curve(scheme, NO_TARGETS, optimum, reliability, goal),
        fit_policy(scheme, np.zeros(12), reliability, goal),
    ):
        assert 0.9 * most < goal.worth(scheme, rule.run(scheme)) <= most * (1 + 1e-9)

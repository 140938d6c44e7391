"""What must hold on any river, tried on seeded synthetic ones."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from headpond.models.cascade.fitting import fit_joint_rule
from headpond.models.cascade.optimum import JointOptimum, optimise_cascade
from headpond.models.cascade.owners import run_each_alone
from headpond.models.cascade.simulator import Simulator
from headpond.models.operation.firm_power import firm_power_mw
from headpond.models.operation.rules import Rule
from headpond.models.operation.system import System


def optimum_of(simulator, duty):
    rule = fit_joint_rule(simulator, duty)
    start = JointOptimum(rule.run(simulator), duty.p2_of(rule))
    return start, optimise_cascade(simulator, duty, start)


def alone_on(system, duty):
    return run_each_alone(
        system, duty, {name: each.plant.installed_mw for name, each in system.schemes.items()}
    )


def assert_conserved(system, plants):
    """Worked out here from the links, for each plant and month, and then for the whole river."""
    arriving = {name: scheme.steps.inflow_mcm.copy() for name, scheme in system.schemes.items()}
    to_sea = gone = stored = unmet = 0
    for name, run in plants.items():
        river = system.downstream.get(name)
        for lower, mcm in (
            (river, run.spill_mcm + run.environmental_mcm),
            (system.returns_to.get(name, river), run.turbine_mcm),
        ):
            if lower:
                arriving[lower] += mcm
            else:
                to_sea += mcm
    for name, run in plants.items():
        # A reach cannot lose more than its river and its pool hold.
        assert run.steps.inflow_mcm == pytest.approx(np.maximum(arriving[name], -run.opening_mcm), abs=1e-8)
        losses = run.evaporation_mcm + run.seepage_mcm - run.rain_mcm + run.withdrawal_mcm
        gain = run.storage_mcm - run.opening_mcm
        assert gain == pytest.approx(run.steps.inflow_mcm - losses - run.outflow_mcm, abs=1e-7)
        assert min(run.storage_mcm.min(), run.turbine_mcm.min(), run.spill_mcm.min()) >= -1e-9
        assert np.all(run.turbine_mcm <= system.schemes[name].most_draft_mcm * (1 + 1e-9))
        assert run.storage_mcm.max() <= system.schemes[name].reservoir.full_mcm * (1 + 1e-9)
        assert run.storage_mcm[-1] >= run.start_mcm - 1e-5
        gone, stored, unmet = gone + losses, stored + gain, unmet + run.steps.inflow_mcm - arriving[name]
    local = sum(scheme.steps.inflow_mcm for scheme in system.schemes.values())
    assert local + unmet == pytest.approx(to_sea + gone + stored, abs=1e-6)


@pytest.mark.parametrize("seed", [*range(16), 40, 87, 122])
def test_water_is_conserved_and_firm_power_is_delivered(random_system, duty_of, seed):
    system = random_system(seed)
    duty = duty_of(system, (1, 3)[seed % 2], (1.0, 0.7)[seed % 4 == 1])
    rule, optimum = optimum_of(Simulator(system), duty)
    for each in (rule, optimum, alone_on(system, duty)):
        assert_conserved(system, each.operation.plants)
        energy_gwh = sum(run.energy_gwh for run in each.operation.plants.values())
        steps = each.operation.total.steps
        is_short = energy_gwh < each.p2_mw * duty.pattern[steps.month] * steps.hours / 1000 * (1 - 1e-6)
        assert duty.reliability.holds(is_short)
    assert optimum.is_settled
    assert optimum.p2_mw >= rule.p2_mw
    assert optimum.energy_gwh >= 0.98 * rule.energy_gwh or optimum.p2_mw > 1.001 * rule.p2_mw


@pytest.mark.parametrize("seed", range(12))
def test_no_rule_sees_the_future(random_system, duty_of, seed):
    system, rng = random_system(seed), np.random.default_rng(seed)
    simulator = Simulator(system)
    rule = fit_joint_rule(simulator, duty_of(system, reliability=0.7))
    usual = rule.run(simulator)
    start_mcm, today = simulator.start_mcm, int(rng.integers(1, len(simulator.steps) - 6))

    def with_other_future(scheme):
        inflow_mcm = scheme.steps.inflow_mcm.copy()
        inflow_mcm[today:] *= rng.uniform(0, 3, len(inflow_mcm) - today)
        return scheme.on(scheme.steps.with_inflow(inflow_mcm))

    schemes = {name: with_other_future(scheme) for name, scheme in system.schemes.items()}
    other = rule.run(Simulator(replace(system, schemes=schemes)), start_mcm)
    for name, run in other.plants.items():
        assert run.results[:, :today] == pytest.approx(
            usual.plants[name].results[:, :today], rel=1e-5, abs=1e-5
        )
    assert not np.allclose(other.total.results[:, today:], usual.total.results[:, today:])


def firm_power_by_scipy(system, pattern):
    """Storage, turbine flow and spill of each plant and month, and then P2, on a cyclic record."""
    names, steps = list(system.schemes), next(iter(system.schemes.values())).steps
    months, eye = len(steps), np.eye(len(steps))
    balance = np.zeros((len(names), months, len(names), 3, months))
    energy, bounds = np.zeros((months, len(names), 3, months)), []
    for row, (name, scheme) in enumerate(system.schemes.items()):
        balance[row, :, row] = np.stack([eye - np.roll(eye, -1, axis=1), eye, eye], axis=1)
        if name in system.downstream:
            balance[names.index(system.downstream[name]), :, row, 1:] = -eye[:, None]
        energy[:, row, 1] = eye * 9.81 * 0.9 * scheme.plant.equipment.head_m / 3600
        bounds += [(scheme.reservoir.lowest_mcm, scheme.reservoir.full_mcm)] * months
        bounds += [(0, scheme.plant.design_flow_m3s * 0.0036 * hours) for hours in steps.hours]
        bounds += [(0, None)] * months
    return -linprog(
        np.append(np.zeros(len(bounds)), -1),
        np.column_stack([-energy.reshape(months, -1), pattern[steps.month] * steps.hours / 1000]),
        np.zeros(months),
        np.pad(balance.reshape(len(names) * months, -1), ((0, 0), (0, 1))),
        np.concatenate([scheme.steps.inflow_mcm for scheme in system.schemes.values()]),
        [*bounds, (0, None)],
    ).fun


@pytest.mark.parametrize("seed", range(16))
def test_with_fixed_heads_the_optimum_is_the_true_one_and_no_less_than_the_owners(
    random_system, duty_of, seed
):
    system = random_system(seed, everything=False)
    duty = duty_of(system, (1, 3)[seed % 2])
    _, optimum = optimum_of(Simulator(system), duty)
    alone = alone_on(system, duty)
    assert optimum.p2_mw == pytest.approx(firm_power_by_scipy(system, duty.pattern), rel=1e-5)
    assert optimum.p2_mw >= alone.p2_mw * (1 - 1e-5)
    assert alone.p2_mw >= sum(alone.own_p2_mw.values()) * (1 - 1e-5)


@pytest.mark.parametrize("seed", range(1, 13))
def test_the_joint_rule_of_one_plant_is_the_standard_rule(random_scheme, duty_of, seed):
    scheme = random_scheme(seed)
    system = System.of_one(scheme)
    simulator, duty = Simulator(system), duty_of(system)
    rule = fit_joint_rule(simulator, duty, keeps_full=True)
    # Where a month's power peaks short of the lowest level, stages can step over the peak.
    assert duty.p2_of(rule) == pytest.approx(
        firm_power_mw(scheme, duty.pattern, duty.reliability), rel=2e-3, abs=1e-9
    )
    (run,), standard = rule.run(simulator).plants.values(), Rule(rule.target_mw).run(scheme)
    assert run.energy_gwh == pytest.approx(
        standard.energy_gwh, rel=1e-4, abs=1e-4 * standard.energy_gwh.max()
    )

"""The equations, against hand cases. With 100 m of head at 90%, one Mm3 gives 0.24525 GWh."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.models.operation.rules import Rule
from headpond.models.operation.system import System
from headpond.models.optimisation.linearisation import linearise
from headpond.models.optimisation.problem import Problem
from headpond.models.optimisation.pyomo_solver import energy_model
from headpond.models.optimisation.successive import one_dam_problem
from headpond.models.optimisation.tiled_solver import TiledSolver
from headpond.models.plant.plant import Equipment
from headpond.models.reservoir.curve import Curve

GWH_PER_MCM = 0.24525
NO_TARGETS = Rule(np.zeros(12))


def parameters_of(scheme, start_mcm=None):
    parameters = linearise(scheme, NO_TARGETS.run(scheme, start_mcm), np.ones(12), start_mcm)
    return replace(parameters, hold_bonus=np.zeros(12))


def solved(problem):
    model = energy_model(problem)
    Highs().solve(model)
    return model


def values(component):
    return np.array([pyo.value(month) for month in component.values()])


@pytest.mark.parametrize(("start_mcm", "turbined_mcm"), [(None, 120), (50, 120 + 30), (200, 120 + 180)])
def test_a_given_start_may_be_spent_down_to_dead_storage_and_a_cycle_may_not(build, start_mcm, turbined_mcm):
    scheme = build([10.0] * 12, 200, 100, pool={"dead_mcm": 20})
    problem = one_dam_problem(scheme, parameters_of(scheme, start_mcm))
    assert pyo.value(solved(problem).objective) == pytest.approx(turbined_mcm * GWH_PER_MCM)
    assert TiledSolver().solve(problem).objective == pytest.approx(turbined_mcm * GWH_PER_MCM)


def test_each_loss_and_release_is_there_by_name(build):
    # The area is a tenth of the storage, so the losses are exactly linear.
    wedge = Curve(np.array([0.0, 100]), np.array([0.0, 20]), np.array([0.0, 200]))
    losses = {"evaporation_m": 0.2, "seepage_m": 0.05, "seepage_share": 0.01, "rain_m": 0.1}
    scheme = build([30.0] * 12, 200, 20, curve=wedge, environmental_share=0.1, withdrawal_mcm=2, **losses)
    m = solved(one_dam_problem(scheme, parameters_of(scheme, start_mcm=150)))
    storage = values(m.storage)
    opening = np.append(150, storage[:-1])
    mean = (opening + storage) / 2
    assert np.ptp(mean) > 50
    assert values(m.evaporation) == pytest.approx(0.02 * mean)
    assert values(m.seepage) == pytest.approx(0.015 * mean)
    assert values(m.rain) == pytest.approx(0.01 * mean)
    assert values(m.mandatory_release) == pytest.approx(np.full(12, 3 + 2))
    assert storage == pytest.approx(opening + 30 - 5 - 0.025 * mean - values(m.turbine) - values(m.spill))


def test_the_scheme_below_gets_turbine_flow_spill_and_environmental_flow_but_not_withdrawals(build):
    upper = build([1000.0] + [10] * 11, 200, 50, fixed_environmental_mcm=4, withdrawal_mcm=6)
    tributary = build([5.0] * 12, 1e-9, 100)
    lower = build([1.0] * 12, 1e-9, 1000, Equipment(head_m=50.0, efficiency=0.9))
    schemes = {"lower": lower, "upper": upper, "tributary": tributary}
    system = System(schemes, {"upper": "lower", "tributary": "lower"})
    problem = Problem(system, {name: parameters_of(scheme) for name, scheme in schemes.items()})
    # The upper plant passes 50 m3/s in June, and later the 200 Mm3 that it stored.
    upper_mcm, lower_mcm = 50 * 30 * 0.0864 + 200, 1110 - 72 + 60 + 12
    m = solved(problem)
    assert values(m.schemes["upper"].turbine).sum() == pytest.approx(upper_mcm)
    assert values(m.schemes["lower"].turbine).sum() == pytest.approx(lower_mcm)
    expected_gwh = (upper_mcm + 60 + lower_mcm / 2) * GWH_PER_MCM
    assert TiledSolver().solve(problem).objective == pytest.approx(expected_gwh)


def test_storage_upstream_is_run_for_the_small_plant_below(build):
    schemes = {"upper": build([240.0] + [0] * 11, 300, 200), "lower": build([0.0] * 12, 1e-9, 5)}
    parameters = {name: parameters_of(scheme) for name, scheme in schemes.items()}
    m = solved(Problem(System(schemes, {"upper": "lower"}), parameters))
    assert pyo.value(m.objective) == pytest.approx((240 + 5 * 365 * 0.0864) * GWH_PER_MCM)

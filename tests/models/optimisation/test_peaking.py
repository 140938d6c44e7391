"""The load blocks of the linear programme."""

from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.models.operation.firm_power import Reliability, firm_power_mw
from headpond.models.operation.goal import Goal
from headpond.models.operation.load_blocks import LoadBlocks
from headpond.models.operation.rules import Rule
from headpond.models.optimisation.pyomo_solver import PyomoSolver
from headpond.models.optimisation.successive import Linearisation, optimise
from headpond.models.optimisation.tiled_solver import TiledSolver
from headpond.models.optimisation.tiling import tile
from headpond.models.optimisation.user_models import energy_lp

GWH_PER_MCM = 0.24525
PEAK = Goal(blocks=LoadBlocks((4, 20), ((3.0, 0.6),) * 12))
TWO_PEAKS = Goal(blocks=LoadBlocks((6, 3, 7, 4, 4), ((0.4, 1.6, 0.8, 2.0, 0.8),) * 12))


def test_the_optimum_runs_the_turbines_full_in_every_peak_hour(build):
    scheme = build([100.0] * 4 + [0] * 8, 300, 60)
    optimum = optimise(scheme, Rule(np.zeros(12)).run(scheme), PEAK).operation
    peak_mcm = 60 * 0.0036 * 4 * 365
    assert PEAK.worth(scheme, optimum) == pytest.approx(
        (3 * peak_mcm + 0.6 * (400 - peak_mcm)) * GWH_PER_MCM, rel=1e-5
    )


@pytest.mark.parametrize(
    ("pond_mcm", "minimum_m3s", "peak_m3s"), [(50, 0, 40), (50, 7, 25), (0.144, 0, 20), (0.144, 9, 15)]
)
def test_the_model_holds_the_peak_to_the_turbines_the_pond_and_the_minimum_release(
    build, pond_mcm, minimum_m3s, peak_m3s
):
    """The river is 10 m3/s. A pond of 0.144 Mm3 adds as much again for four hours."""
    hours = build(np.ones(12), 1, 1).steps.hours
    scheme = build(10 * 0.0036 * hours, pond_mcm, 40)
    scheme = replace(scheme, steps=replace(scheme.steps, minimum_release_m3s=np.full(12, float(minimum_m3s))))
    standard = Rule(np.full(12, 8.829)).run(scheme)
    m = energy_lp(scheme, standard, optimise(scheme, standard, PEAK), PEAK)
    Highs().solve(m)
    solved_m3s = [pyo.value(m.block_turbine[t, 0]) / (0.0036 * hours[t] / 6) for t in m.months]
    assert solved_m3s == pytest.approx([peak_m3s] * 12, rel=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_both_solvers_agree_and_the_optimum_earns_more_than_the_one_for_energy(random_scheme, seed):
    scheme = random_scheme(seed)
    if seed % 3 == 1:
        least_m3s = np.full(12, 0.05 * scheme.steps.mean_flow_m3s)
        scheme = replace(scheme, steps=replace(scheme.steps, minimum_release_m3s=least_m3s))
    standard = Rule(np.full(12, firm_power_mw(scheme, np.ones(12), Reliability(0.8), None))).run(scheme)
    problem = Linearisation.of(scheme, standard, TWO_PEAKS).about(standard)
    assert tile(problem) is not None
    tiled = TiledSolver().solve(problem, standard)
    assert not tiled.has_added_constraints
    assert tiled.objective == pytest.approx(PyomoSolver().solve(problem).objective, rel=1e-6, abs=1e-9)

    for_money, for_energy = (optimise(scheme, standard, goal).operation for goal in (TWO_PEAKS, Goal()))
    assert for_money.delivers_as(standard)
    assert TWO_PEAKS.worth(scheme, for_money) >= 0.999 * TWO_PEAKS.worth(scheme, for_energy)

"""Small rivers whose answers can be worked out. With 100 m of head at 90%, one Mm3 gives 0.24525 GWh."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.models.cascade.critical_period import critical_months
from headpond.models.cascade.filling import filling_loss
from headpond.models.cascade.fitting import fit_joint_rule
from headpond.models.cascade.optimum import JointLinearisation
from headpond.models.cascade.owners import run_each_alone
from headpond.models.cascade.rule import JointRule
from headpond.models.cascade.simulator import Simulator
from headpond.models.operation.links import Links
from headpond.models.operation.rules import Rule
from headpond.models.operation.system import System
from headpond.models.optimisation.linearisation import linearise
from headpond.models.optimisation.problem import Problem
from headpond.models.optimisation.pyomo_solver import PyomoSolver, energy_model
from headpond.models.optimisation.tiled_solver import TiledSolver
from headpond.models.optimisation.tiling import tile
from headpond.models.plant.plant import Equipment
from headpond.models.plant.waterway import Waterway
from headpond.models.reservoir.curve import Curve

GWH_PER_MCM = 0.24525
FLOOD = [2000.0] * 4 + [0.0] * 8
DRY_HOURS = 24 * (365 - 122)
"""October to May."""
NO_POOL = {"dead_mcm": 1.0}


def left_full(system):
    simulator = Simulator(system)
    return JointRule.even(simulator.names, np.zeros(12)).run(simulator).plants


def test_stored_water_is_firm_through_every_head_below(build, duty_of):
    schemes = {"upper": build(FLOOD, 500, 400), "lower": build([0.0] * 12, 1, 400, pool=NO_POOL)}
    system = System(schemes, {"upper": "lower"})
    simulator, duty = Simulator(system), duty_of(system)
    rule = fit_joint_rule(simulator, duty)
    assert duty.p2_of(rule) == pytest.approx(1000 * 500 * 2 * GWH_PER_MCM / DRY_HOURS, rel=1e-4)
    assert critical_months(simulator, duty, rule).tolist() == list(range(4, 12))


def test_a_dam_with_tiny_turbines_opens_its_outlets_for_the_plant_below(build, duty_of):
    schemes = {"upper": build(FLOOD, 500, 1), "lower": build([0.0] * 12, 1, 400, pool=NO_POOL)}
    system = System(schemes, {"upper": "lower"})
    duty = duty_of(system)
    expected_mw = 1000 * 500 * GWH_PER_MCM / DRY_HOURS + 9.81 * 0.9 * 100 / 1000
    assert duty.p2_of(fit_joint_rule(Simulator(system), duty)) == pytest.approx(expected_mw, rel=1e-4)


def test_rivers_with_opposite_seasons_are_firm_only_together(build, duty_of):
    wet, dry = [1e4] * 4 + [0.0] * 8, [0.0] * 4 + [1e4] * 8
    system = System({"east": build(wet, 1, 50, pool=NO_POOL), "west": build(dry, 1, 80, pool=NO_POOL)})
    alone = run_each_alone(system, duty_of(system), {"east": 100.0, "west": 100.0})
    assert alone.own_p2_mw == {"east": 0, "west": 0}
    assert alone.p2_mw == pytest.approx(9.81 * 0.9 * 100 * 50 / 1000, rel=1e-5)


def test_a_waterway_takes_its_flow_past_the_plant_below(build):
    weir = build([0.0] * 12, 1, 1000, pool=NO_POOL)
    upper = build([100.0] * 12, 1, 20, pool=NO_POOL, fixed_environmental_mcm=7, withdrawal_mcm=3)
    schemes = {"upper": upper, "middle": weir, "lower": weir}
    plants = left_full(System(schemes, {"upper": "middle", "middle": "lower"}, {"upper": "lower"}))
    turbined_mcm = 20 * 0.0864 * upper.steps.days
    assert plants["middle"].turbine_mcm == pytest.approx(97 - turbined_mcm)
    assert plants["lower"].turbine_mcm == pytest.approx(np.full(12, 97))


def test_the_pool_below_takes_head_only_where_it_passes_the_tailwater(build):
    def upper(tailwater_m):
        equipment = Equipment(waterway=Waterway(((0.0, tailwater_m),)), efficiency=0.9)
        return build([10.0] * 12, 400, 100, equipment)

    lower = build([0.0] * 12, 220, 100)
    for tailwater_m, head_m in ((100.0, 200 - 110), (115.0, 200 - 115)):
        schemes = {"upper": upper(tailwater_m), "lower": lower}
        plants = left_full(System(schemes, {"upper": "lower"}, backwaters=frozenset({"upper"})))
        assert plants["upper"].energy_gwh == pytest.approx(np.full(12, 10 * GWH_PER_MCM * head_m / 100))


def test_a_reservoir_lets_out_what_the_reach_loses_and_the_users_below_take(build):
    lower = build([-5.0] * 12, 1, 400, pool=NO_POOL, withdrawal_mcm=8, fixed_environmental_mcm=2)
    plants = left_full(System({"upper": build(FLOOD, 500, 400), "lower": lower}, {"upper": "lower"}))
    assert plants["upper"].turbine_mcm[4:] == pytest.approx(np.full(8, 5 + 8 + 2))
    assert plants["lower"].withdrawal_mcm == pytest.approx(np.full(12, 8))


def test_filling_takes_its_water_from_the_plant_below_too(build):
    schemes = {"new": build([50.0] * 24, 300, 400), "old": build([0.0] * 24, 1, 400, pool=NO_POOL)}
    simulator = Simulator(System(schemes, {"new": "old"}))
    loss = filling_loss(simulator, JointRule.even(simulator.names, np.zeros(12)), "new")
    assert loss.lost_gwh.sum() == pytest.approx(2 * 300 * GWH_PER_MCM)
    assert loss.years_to_first_power == pytest.approx(0.5)


def test_a_plant_that_is_left_out_passes_its_water_on():
    links = Links(tuple("abcd"), {"a": "b", "b": "c", "c": "d"}, {"a": "c"})
    assert links.among("abd") == Links(tuple("abd"), {"a": "b", "b": "d"}, {"a": "d"})
    assert links.among("acd") == Links(tuple("acd"), {"a": "c", "c": "d"})
    assert links.below("b") == ["c", "d"]


@pytest.mark.parametrize("seed", [0, 2, 3])
def test_the_fast_path_and_pyomo_solve_the_same_programme(random_system, duty_of, seed):
    system = random_system(seed)
    simulator, duty = Simulator(system), duty_of(system, reliability=0.7)
    path = fit_joint_rule(simulator, duty, keeps_full=True).run(simulator)
    problem = JointLinearisation.of(simulator, duty, path).about(path)
    assert tile(problem) is not None
    fast, full = TiledSolver({"output_flag": False}).solve(problem), PyomoSolver().solve(problem)
    assert (fast.objective, fast.p2_mw) == pytest.approx((full.objective, full.p2_mw), rel=1e-6)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "published"), [("discrete", 401.3), ("continuous", 308.29), ("ucla", 612.2)]
)
def test_the_four_reservoir_optima(build, shared, name, published):
    """The benefit of a release stands for the energy of a Mm3, and nothing may spill."""
    rows = pd.read_csv(shared / "reservoir/four_reservoir.csv").query("problem == @name")
    schemes, parameters, downstream = {}, {}, {}
    for number, own in rows.groupby("reservoir"):
        scheme = schemes[str(number)] = build(
            own.inflow, 100, 1000, curve=Curve(*np.array([[0, 1], [1, 1], [0, 200.0]]))
        )
        parameters[str(number)] = replace(
            linearise(scheme, Rule(np.zeros(12)).run(scheme), np.ones(12)),
            start_mcm=own.start_storage.iloc[0],
            lowest_mcm=own.end_storage_min.to_numpy(float),
            highest_mcm=own.end_storage_max.to_numpy(float),
            efficient_mcm=own.release_max.fillna(1e6).to_numpy(),
            minimum_release_mcm=own.release_min.to_numpy(),
            rate=own.benefit.to_numpy(),
            **dict.fromkeys(("extra_mcm", "energy_offset", "hold_bonus", "closure_mcm"), np.zeros(12)),
        )
        if own.downstream.notna().all():
            downstream[str(number)] = str(int(own.downstream.iloc[0]))
    model = energy_model(Problem(System(schemes, downstream), parameters))
    model.spill.fix(0)
    Highs().solve(model)
    assert pyo.value(model.objective) == pytest.approx(published, abs=0.005)

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.dss import build_model, load_study
from headpond.models.errors import InputError
from headpond.models.operation.firm_power import Reliability, firm_power_mw
from headpond.models.operation.goal import Goal
from headpond.models.operation.rules import Rule
from headpond.models.optimisation.pyomo_model import RELEASED_NAMES
from headpond.models.optimisation.successive import ENOUGH, optimise
from headpond.models.optimisation.user_models import energy_lp, firm_power_milp


def handed_over(scheme):
    standard = Rule(np.full(12, firm_power_mw(scheme, np.ones(12), Reliability(0.9)))).run(scheme)
    optimum = optimise(scheme, standard, Goal())
    return energy_lp(scheme, standard, optimum, Goal()), standard, optimum


def solved_gwh(model):
    Highs().solve(model)
    return sum(pyo.value(model.energy[t]) for t in model.months)


@pytest.mark.parametrize("seed", [1, 3, 29, 2, 4, 10, 16, 24])
def test_the_model_gives_the_runs_optimum(random_scheme, seed):
    model, standard, optimum = handed_over(random_scheme(seed))
    run_gwh = optimum.operation.energy_gwh.sum()
    assert solved_gwh(model) == pytest.approx(run_gwh, rel=4 * ENOUGH)
    assert all(model.storage[t].ub <= standard.storage_mcm[t] * (1 + 1e-9) for t in model.months)
    model.step_limit.activate()
    assert solved_gwh(model) == pytest.approx(run_gwh, rel=ENOUGH)


def test_a_constraint_may_move_storage_further_than_the_last_step_limit(random_scheme):
    model, _, optimum = handed_over(random_scheme(16))
    room_mcm = optimum.operation.storage_mcm - [model.storage[t].lb for t in model.months]
    t = int(room_mcm.argmax())
    lowered_mcm = optimum.operation.storage_mcm[t] - 2 * optimum.step_limit_mcm
    model.room = pyo.Constraint(expr=model.storage[t] <= lowered_mcm)
    solved_gwh(model)
    assert model.storage[t].value == pytest.approx(lowered_mcm)


def take_every_name(m):
    """What a script may do that was written without knowing our other components."""
    names = sorted(set(m.component_map()) - RELEASED_NAMES)
    assert {"evaporation", "inflow_mcm", "rain"} < set(names)
    for name in names[0::3]:
        setattr(m, name, pyo.Param(m.months, initialize=1e6, mutable=True))
    for name in names[1::3]:
        m.add_component(name, pyo.Var(bounds=(0, 1)))
    for name in names[2::3]:
        setattr(m, name, [1, 2, 3])
        assert getattr(m, name) == [1, 2, 3]


def test_users_may_take_any_name_and_the_equations_stand(random_scheme, caplog):
    scheme = random_scheme(16)
    model, standard, _ = handed_over(scheme)
    before_gwh, copy = solved_gwh(model), model.clone()
    for m in (model, copy):
        take_every_name(m)
        assert solved_gwh(m) == pytest.approx(before_gwh, rel=1e-9)
    plain, renamed = (
        optimise(scheme, standard, Goal(), extend) for extend in (lambda m: None, take_every_name)
    )
    assert renamed.rounds == plain.rounds > 1
    assert renamed.operation.energy_gwh == pytest.approx(plain.operation.energy_gwh)
    assert not caplog.records


def test_a_released_constraint_can_be_deleted(build):
    model, _, _ = handed_over(build([300.0] * 4 + [0.0] * 8, 200, 100))
    model.off = pyo.Constraint(expr=model.turbine[6] <= 0)
    model.del_component(model.firm)
    solved_gwh(model)
    assert pyo.value(model.energy[6]) == pytest.approx(0)


def test_the_two_models_have_all_the_released_components(build):
    scheme = build([10.0] * 12, 200, 100)
    standard = Rule(np.zeros(12)).run(scheme)
    lp = energy_lp(scheme, standard, None, Goal(dry_share=0.1))
    milp = firm_power_milp(scheme, standard, (1, 1), Reliability(1), None)
    assert {*lp.component_map(), *milp.component_map()} >= RELEASED_NAMES


def test_the_released_coefficients_still_give_continuity(small_study):
    losses = {
        "reservoir.evaporation_mm": 1500,
        "reservoir.rain_mm": 400,
        "reservoir.environmental_flow_m3s": 1,
    }
    m = build_model(load_study(small_study, losses), 30, 3)
    Highs().solve(m)
    for t in m.months:
        outgoings = (
            m.cost[t] * m.storage[t] - m.kept[t] * m.storage[m.months.prevw(t)] + m.turbine[t] + m.spill[t]
        )
        assert pyo.value(outgoings) == pytest.approx(pyo.value(m.supply_mcm[t]), abs=1e-6)
    assert max(pyo.value(m.cost[t]) for t in m.months) > 1
    with pytest.raises(InputError, match=r"Change m\.inflow_mcm"):
        m.supply_mcm[0] = 0

"""Whatever is added to the formulation, the fast path gives the optimum that Pyomo gives."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from headpond.models.operation.goal import Goal
from headpond.models.operation.rules import Rule
from headpond.models.optimisation import formulation
from headpond.models.optimisation.pyomo_solver import PyomoSolver, energy_model
from headpond.models.optimisation.successive import Linearisation, optimise
from headpond.models.optimisation.tiled_solver import TiledSolver
from headpond.models.optimisation.tiling import tile

GOAL = Goal(tuple(np.linspace(0.5, 1.5, 12)))


def each_month(rule):
    """A family, declared as the formulation's own are."""

    def add(m):
        @m.Constraint(m.months)
        def added(m, t):
            return rule(m, t)

    return add


def once(rule):
    def add(m):
        @m.Constraint()
        def added(m):
            return rule(m)

    return add


def cap_where(is_capped):
    return each_month(lambda m, t: m.turbine[t] <= 16 if is_capped(m, t) else pyo.Constraint.Skip)


def before(m, t, months):
    return m.months.prevw(t, months)


def peak_variable(m):
    m.add_variable("peak", lambda t: (0, 10 * m.price[t]), "Mm3")
    each_month(lambda m, t: m.turbine[t] <= 100 + m.peak[t])(m)


def plain_pyomo(m):
    m.added = pyo.Constraint(m.months, rule=lambda m, t: m.turbine[t] <= 100)


def whole_units(m):
    m.units = pyo.Var(m.months, within=pyo.Integers, bounds=(0, 4.5))
    each_month(lambda m, t: m.turbine[t] <= 25 * m.units[t])(m)


def each_year(m):
    @m.Constraint(range(4))
    def added(m, year):
        return sum(m.turbine[12 * year + month] for month in range(12)) <= 700


def least_energy(m):
    m.objective.sense = pyo.minimize


def other_objective(m):
    m.objective.deactivate()

    @m.Objective(sense=pyo.maximize)
    def stored(m):
        return m.total(lambda t: m.storage[t])


def changed_bound(m):
    def bound(m, t):
        m.efficient[t].setub(100)
        return m.spill[t] >= 0

    each_month(bound)(m)


def changed_parameter(m):
    m.price[3] = 9


TILED = {
    "two-month lag": each_month(lambda m, t: m.turbine[t] - m.turbine[before(m, t, 2)] <= 40),
    "lagged parameter": each_month(
        lambda m, t: m.energy[before(m, t, 5)] / 2 <= 12 * m.price[before(m, t, 1)]
    ),
    "lead": each_month(lambda m, t: 40 - m.turbine[before(m, t, -1)] >= -m.turbine[t]),
    "lag of the whole record": each_month(lambda m, t: m.turbine[t] + m.turbine[before(m, t, 48)] <= 200),
    "dry season by a coefficient": each_month(
        lambda m, t: (1 - m.is_wet[t]) * m.turbine[t] <= 0.25 * m.full_mcm
    ),
    "sum with a lag": once(lambda m: m.total(lambda t: m.price[t] * m.turbine[before(m, t, 2)] + 1) <= 2500),
    "another variable": peak_variable,
}
NOT_TILED = {
    "two-month lag by arithmetic": each_month(lambda m, t: m.turbine[t] - m.turbine[(t - 2) % 48] <= 40),
    "July": cap_where(lambda m, t: m.calendar_month[t] == 7),
    "not July": cap_where(lambda m, t: m.calendar_month[t] != 7),
    "wet season": cap_where(lambda m, t: m.is_wet[t]),
    "first month": cap_where(lambda m, t: t == 0),
    "first month, by truth": cap_where(lambda m, t: not t),
    "first month, alone": once(lambda m: m.turbine[0] <= 16),
    "last month": each_month(lambda m, t: m.turbine[t] >= (150 if t == m.months.last() else 0)),
    "every twelfth month": cap_where(lambda m, t: t % 12 == 1),
    "one late month": cap_where(lambda m, t: t in (42, 500)),
    "months in a set": cap_where(lambda m, t: t in {1, 13}),
    "months in an array": cap_where(lambda m, t: (np.arange(48) > 24)[t]),
    "month as text": cap_where(lambda m, t: f"{t}" == "1"),
    "long records": cap_where(lambda m, t: len(m.months) > 3),
    "a parameter's value": cap_where(lambda m, t: pyo.value(m.inflow_mcm[t]) > 200),
    "a look at the model": cap_where(lambda m, t: hasattr(m, "firm")),
    "a range": each_month(lambda m, t: (0, m.turbine[t], 100)),
    "a sum by iteration": once(lambda m: sum(m.turbine[t] for t in m.months) <= 2500),
    "a sum in every month": each_month(lambda m, t: m.turbine[t] <= m.total(lambda s: m.turbine[s]) / 40),
    "yearly sums": each_year,
    "plain Pyomo": plain_pyomo,
    "integers": whole_units,
    "a fixed variable": lambda m: m.storage[4].fix(200),
    "one month's bound": lambda m: m.efficient[1].setub(60),
    "every month's bound": changed_bound,
    "a family switched off": lambda m: m.firm.deactivate(),
    "a family deleted": lambda m: m.del_component("firm"),
    "a changed parameter": changed_parameter,
    "the other sense": least_energy,
    "another objective": other_objective,
}


@pytest.fixture
def add_to_formulation(monkeypatch):
    formulate = formulation.formulate

    def add(family):
        def formulate_with_family(m, problem):
            formulate(m, problem)
            family(m)

        monkeypatch.setattr(formulation, "formulate", formulate_with_family)

    return add


@pytest.fixture(scope="module")
def design(build, monsoon):
    scheme = build(monsoon(np.random.default_rng(1), 4), 400, 120, evaporation_m=0.1)
    return scheme, Rule(np.full(12, 5.0)).run(scheme)


def optimum_by_pyomo(problem):
    return Highs().solve(energy_model(problem)).incumbent_objective


@pytest.mark.parametrize("name", TILED | NOT_TILED)
def test_both_paths_give_the_same_optimum(design, add_to_formulation, name):
    scheme, standard = design
    problem = Linearisation.of(scheme, standard, GOAL).about(standard)
    plain = TiledSolver().solve(problem, standard).objective
    add_to_formulation((TILED | NOT_TILED)[name])
    expected = optimum_by_pyomo(problem)
    assert abs(expected / plain - 1) > 1e-3
    assert TiledSolver().solve(problem, standard).objective == pytest.approx(expected, rel=1e-7)
    assert (tile(problem) is not None) == (name in TILED)


def test_a_row_for_month_500_alone_counts_in_a_record_that_reaches_it(build, add_to_formulation):
    scheme = build([100.0] * 504, 1e-9, 100)
    standard = Rule(np.zeros(12)).run(scheme)
    add_to_formulation(cap_where(lambda m, t: t == 500))
    solution = TiledSolver().solve(Linearisation.of(scheme, standard, Goal()).about(standard))
    assert solution.objective == pytest.approx((503 * 100 + 16) * 0.24525)


@pytest.mark.parametrize("name", ["two-month lag", "two-month lag by arithmetic", "July", "first month"])
def test_the_search_heeds_a_family_as_it_does_a_users_constraint(design, add_to_formulation, name):
    family = (TILED | NOT_TILED)[name]
    plain, by_user = (optimise(*design, GOAL, extend).operation for extend in (None, family))
    add_to_formulation(family)
    by_family = optimise(*design, GOAL).operation
    worth = GOAL.prices(design[0])
    assert worth @ by_family.energy_gwh == pytest.approx(worth @ by_user.energy_gwh, rel=1e-6)
    assert worth @ by_family.energy_gwh < 0.999 * worth @ plain.energy_gwh


def test_the_search_heeds_a_family_that_is_tightened_under_its_old_name(design, monkeypatch):
    def add_firm_energy(dam):
        @dam.Constraint(dam.months)
        def firm(dam, t):
            return dam.energy[t] >= 1.5 * dam.firm_gwh[t]

    monkeypatch.setattr(formulation, "add_firm_energy", add_firm_energy)
    scheme, standard = design
    problem = Linearisation.of(scheme, standard, GOAL).about(standard)
    assert tile(problem) is not None
    optimum = optimise(scheme, standard, GOAL).operation
    assert (optimum.energy_gwh / standard.target_gwh).min() == pytest.approx(1.5, rel=1e-4)


def test_a_family_that_cannot_hold_gives_no_optimum(design, add_to_formulation):
    add_to_formulation(each_month(lambda m, t: m.turbine[t] <= 0))
    assert optimise(*design, GOAL) is None


def test_a_fault_in_the_formulation_is_not_swallowed(design, add_to_formulation):
    add_to_formulation(each_month(lambda m, t: m.turbin[t] <= 0))
    with pytest.raises(AttributeError, match="turbin"):
        optimise(*design, GOAL)


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_formulation_itself_tiles(random_scheme, seed):
    scheme = random_scheme(seed)
    standard = Rule(np.full(12, 0.02 * scheme.plant.installed_mw)).run(scheme)
    goal = Goal(GOAL.monthly_price, 0.05 if seed % 2 else None)
    problem = Linearisation.of(scheme, standard, goal).about(standard)
    assert tile(problem) is not None
    tiled = TiledSolver().solve(problem, standard)
    assert tiled.has_added_constraints == bool(goal.dry_share)
    assert tiled.objective == pytest.approx(PyomoSolver().solve(problem).objective, rel=1e-5)

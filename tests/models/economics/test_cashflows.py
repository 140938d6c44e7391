from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headpond.models.economics.case import STREAMS, Case, Conventions, Drivers
from headpond.models.economics.discounting import Rates
from headpond.models.economics.loan import borrow, finance
from headpond.models.economics.montecarlo import at_means, expect, simulate
from headpond.models.economics.options import best_closure
from headpond.models.economics.overruns import ANSAR, reference_class
from headpond.models.economics.yearly_energy import YearlyEnergy
from headpond.models.uncertainty.amounts import uncertain
from headpond.models.uncertainty.distributions import Normal, Pert, Uniform
from headpond.models.uncertainty.sampling import Sampling


def case(rate=0.0, conventions=None, **drivers):
    return Case(Drivers(**drivers), Rates((rate,)), STREAMS, Conventions(**conventions or {}))


def uncertain_case():
    doubtful = case(
        uncertain("rate", Uniform(0.02, 0.1)),
        {"profile": "s-curve"},
        build_years=uncertain("build", Pert(2, 3, 8)),
        life_years=uncertain("life", Uniform(20, 30)),
        construction=uncertain("cost", Normal(100, 10)),
        tariff_per_gwh=1.0,
    )
    return replace(
        doubtful, yearly_energy=YearlyEnergy.of_record(np.outer([5.0, 10, 21], [1, 1, 0]), 0.5, held=False)
    )


def test_the_s_curve_of_awojobi_and_jenkins():
    spent = at_means(case(conventions={"profile": "s-curve"}, build_years=5, construction=1))
    assert spent.mean_flow("construction") == pytest.approx(
        [0, 0.082289, 0.195102, 0.280091, 0.27748, 0.165038], abs=1e-5
    )


@given(
    profile=st.sampled_from(["even", "s-curve", "triangle"]),
    build=st.one_of(st.just(0.0), st.floats(0.01, 12)),
    peak=st.floats(0, 1),
    life=st.floats(1, 60),
    first_power=st.floats(0, 1),
)
def test_undiscounted_totals_are_conserved(profile, build, peak, life, first_power):
    flows = at_means(
        case(
            conventions={"profile": profile},
            build_years=build,
            life_years=life,
            first_power=first_power,
            construction=100,
            land=10,
            overrun=0.5,
            construction_peak=peak,
            resettlement_peak=1 - peak,
            tariff_per_gwh=2,
            om_per_year=1,
            decommissioning=7,
        )
    )
    ramp = (1 - first_power) * build
    totals = [flows.mean_value(name) for name in ("construction", "land", "power", "om", "decommissioning")]
    assert totals == pytest.approx([150, 15, 2 * (life + ramp / 2), life + ramp, 7])


def test_a_delay_moves_the_whole_life():
    flows = at_means(case(build_years=2, delay=0.25, life_years=3, tariff_per_gwh=10))
    assert flows.mean_flow("power") == pytest.approx([0, 0, 0, 5, 10, 10, 5])


def test_renewals_stop_before_the_last_day_and_decommissioning_falls_on_it():
    flows = at_means(
        case(build_years=2, life_years=30, replacement=9, replacement_years=10, decommissioning=4)
    )
    assert np.flatnonzero(flows.mean_flow("replacement")).tolist() == [12, 22]
    assert flows.mean_value("replacement") == 18
    assert np.flatnonzero(flows.mean_flow("decommissioning")).tolist() == [32]


def test_silting_and_tariff_growth_count_from_their_own_starts():
    plain = case(build_years=2, life_years=3, tariff_per_gwh=100)
    flows = at_means(replace(plain, silting=np.array([1, 0.9, 0.5]), tariff_growth=Rates((0.1, 0.0), (1, 5))))
    assert flows.mean_flow("power") == pytest.approx([0, 0, 0, 133.1, 0.9 * 146.41, 0.5 * 146.41])


def test_the_block_size_changes_nothing():
    one, other = (
        simulate(uncertain_case(), Sampling(5000), flow_draws=1500, fan_draws=2500, block=block)
        for block in (1, 100_000)
    )
    for name, table in vars(one.ledger).items():
        assert np.array_equal(table, getattr(other.ledger, name)), name
    assert np.array_equal(one.deviations["river"], other.deviations["river"])


def test_kept_flows_add_up_to_each_draws_npv():
    flows = simulate(uncertain_case(), Sampling(1500), flow_draws=1200, fan_draws=1300)
    net = flows.flows_by_draw("power") - flows.flows_by_draw("construction")
    assert (net * flows.discount_factors_by_draw).sum(axis=1) == pytest.approx(flows.npv[:1200])
    assert flows.ledger.discounted_net.sum(axis=0) == pytest.approx(flows.npv[:1300])


def test_the_quick_expectation_is_the_mean_of_the_draws_not_the_npv_at_the_means():
    npv = simulate(uncertain_case(), Sampling(100_000)).npv.mean()
    assert expect(uncertain_case()).npv.mean() == pytest.approx(npv, abs=0.4)
    assert npv - at_means(uncertain_case()).npv[0] > 3


def test_the_world_class_against_the_printed_shares():
    overruns = reference_class("world").cost.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert [np.mean(overruns > level) for level in (0, 0.2, 0.5)] == pytest.approx(
        [0.775, 0.531, 0.225], abs=1e-3
    )
    assert np.percentile(overruns, [50, 80, 90]) == pytest.approx([0.225, 0.535, 0.728], abs=1e-3)


@pytest.mark.parametrize(
    ("mw", "mean"), [(99, 0.301), (100, 0.228), (699, 0.14), (700, 0.264), (1500, 0.324)]
)
def test_classes_by_size(mw, mean):
    assert reference_class("size", mw).cost.mean == pytest.approx(mean)


def test_ansars_class_has_the_printed_means_and_medians():
    q = (np.arange(200_000) + 0.5) / 200_000
    cost, delay = ANSAR.cost.ppf(q), ANSAR.delay.ppf(q)
    assert [cost.mean(), np.median(cost), delay.mean(), np.median(delay)] == pytest.approx(
        [0.96, 0.27, 0.44, 0.27], abs=1e-3
    )
    assert [np.mean(cost > level) for level in (0, 1, 2)] == pytest.approx([0.75, 0.2, 0.1], abs=1e-4)


def test_closing_weighs_the_losses_avoided_against_earlier_decommissioning():
    avoidable = np.array([[0, 5, -4, -4], [0, 5, -1, 9], [0, 5, -1, -1.0]])
    decommissioning = np.array([[0, 0, 0, 2], [0, 0, 0, 2], [0, 0, 0, 40.0]])
    gains, years = best_closure(
        avoidable, decommissioning, np.abs(avoidable), np.tile(0.5 ** np.arange(4), (3, 1))
    )
    assert gains == pytest.approx([1 + 0.5 - (1 - 0.25), 0, 0])
    assert years[0] == 1


def test_a_loan_worked_by_hand():
    capital, income = np.array([[0, 100, 100, 0, 0.0]]), np.array([[0, 0, 0, 121, 50.0]])
    loan = finance(borrow(capital, share=0.5, interest_rate=0.1, years=2), capital, income, np.zeros((1, 5)))
    assert (loan.debt[0], loan.payment_per_year[0], loan.least_cover[0]) == pytest.approx(
        (105, 60.5, 50 / 60.5)
    )
    assert loan.equity_flows[0, :5] == pytest.approx([0, -50, -50, 60.5, -10.5])

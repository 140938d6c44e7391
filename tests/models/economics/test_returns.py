import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import polynomial

from headpond.models.economics.discounting import Rates, capital_recovery, present_value, ramsey
from headpond.models.economics.returns import internal_return, irr_roots, payback_year


def flows(*values):
    return np.array(values, dtype=float)


def test_two_roots_are_both_found_and_named():
    found = internal_return(flows(-50, -100, 600, 300, -100))
    assert found.roots == pytest.approx((-0.769, 1.854), abs=5e-4)
    assert found.rate == found.roots[1]
    assert "2 rates" in found.note


def test_two_positive_roots_give_no_single_irr():
    found = internal_return(flows(-100, 230, -132))
    assert found.roots == pytest.approx((0.1, 0.2))
    assert found.rate is None
    assert "judge it by its NPV" in found.note


@pytest.mark.parametrize("series", [(1, 2, 3), (-1, -2), (0, 0), (-100, 250, -160), (5,)])
def test_no_root_is_said_plainly(series):
    found = internal_return(flows(*series))
    assert (found.rate, found.roots) == (None, ())
    assert "no IRR" in found.note


@pytest.mark.parametrize(
    ("series", "root"),
    [
        ((-1, 2, -1), 0),
        ((0, 0, -100, 110, 0), 0.1),
        ((-100, 50, 50), 0),
        ((-1, 1000), 999),
        ((-1000, 1), -0.999),
    ],
)
def test_awkward_single_roots(series, root):
    assert irr_roots(flows(*series)) == pytest.approx((root,), abs=1e-6)


def test_borrowing_is_told_from_investing():
    assert "cost of borrowing" in internal_return(flows(100, -110)).note
    assert internal_return(flows(-100, 110)).note is None


@given(st.sets(st.integers(-8, 20), min_size=1, max_size=4), st.integers(1, 150))
def test_every_planted_root_is_found(tenths, years):
    rates = sorted(tenth / 10 for tenth in tenths)
    planted = polynomial.polyfromroots([1 / (1 + rate) for rate in rates])
    assert irr_roots(polynomial.polymul(planted, np.ones(years))) == pytest.approx(rates, abs=1e-6)


@pytest.mark.parametrize(
    ("series", "year"), [((-10, 5, 5), 2), ((-10, 20, -15, 10), 3), ((-10, 20, -15), None), ((0, 1), 0)]
)
def test_payback_waits_for_the_last_crossing(series, year):
    assert payback_year(flows(*series)) == year


def test_capital_recovery():
    assert capital_recovery(0.12, 50) == pytest.approx(0.120417, abs=1e-6)
    assert capital_recovery(0.1, 25) == pytest.approx(0.110168, abs=1e-6)
    assert capital_recovery(0, 40) == 1 / 40


def test_a_changing_rate_compounds_year_by_year():
    assert Rates((0.1, 0.0, 1.0), (1, 3, 4)).discount_factors(5) == pytest.approx(
        [1, 1 / 1.1, 1 / 1.21, 1 / 1.21, 1 / 2.42]
    )
    assert ramsey(0.01, 2.0, Rates((0.02, 0.01), (1, 31))).rates == pytest.approx((0.05, 0.03))
    assert present_value(flows(-1, 2, 3), 0) == 4

"""Depreciation, losses carried forward and debt cover, on cases worked step by step."""

import numpy as np
import pytest

from headpond.models.economics.loan import borrow, expected_cover
from headpond.models.economics.tax import straight_line_depreciation, taxable_profit


@pytest.mark.parametrize(
    ("carry_years", "taxable"),
    [
        (None, [0, 0, 0, 0, 50, 0, 10]),
        (3, [0, 0, 0, 0, 70, 0, 10]),  # The first loss lapses with 20 unused.
        (2, [0, 0, 0, 10, 100, 0, 10]),
        (1, [0, 0, 10, 40, 100, 0, 10]),
        (0, [0, 0, 40, 40, 100, 0, 30]),
    ],
)
def test_the_oldest_loss_is_used_first_and_may_lapse(carry_years, taxable):
    profit = np.array([[-100, -30, 40, 40, 100, -20, 30.0]])
    assert taxable_profit(profit, carry_years)[0] == pytest.approx(taxable)


def test_depreciation_starts_with_use_and_writes_off_the_rest_at_the_end():
    age = np.array([[0, 0, 0.5, 1.5, 2.5, 3, 3]])
    spent = np.array([[0, 80, 0, 0, 0, 0, 0.0]])
    assert straight_line_depreciation(spent, age, age, 2)[0] == pytest.approx([0, 0, 20, 40, 20, 0, 0])
    assert straight_line_depreciation(spent, age, age, 8)[0] == pytest.approx([0, 0, 5, 10, 10, 55, 0])


def test_the_balance_of_a_level_loan_is_the_present_value_of_the_payments_left():
    loan = borrow(np.array([[1000.0]]), share=0.5, interest_rate=0.08, years=10, grace_years=1)
    payment = 540 * 0.08 / (1 - 1.08**-10)
    left = np.arange(10, -1, -1)
    assert loan.balance[0, 1:] == pytest.approx(payment * (1 - 1.08**-left) / 0.08)
    assert (loan.capitalised_interest.sum(), loan.interest.sum()) == pytest.approx((40, 10 * payment - 540))


def test_a_years_cover_counts_only_the_draws_that_are_repaying():
    service = np.array([[10, 10, 0, 0], [0, 10, 10, 0], [0, 10, 10, 0], [0, 10, 10, 0.0]])
    cover = expected_cover(np.full((4, 4), 15.0), service)
    assert cover == pytest.approx([np.nan, 1.5, 1.5, np.nan], nan_ok=True)

import numpy as np
import pytest

from headpond.models.hydrology import environmental_flow as rules

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
FLOWS_M3S = np.array([30, 20, 20, 9, 7, 5, 3, 1, 1, 3, 7, 14])
MEAN_M3S = (FLOWS_M3S @ DAYS) / 365


@pytest.fixture
def record(record_of):
    return record_of(FLOWS_M3S * DAYS * 0.0864)


def in_m3s(volumes):
    return volumes / DAYS / 0.0864


def test_fixed_flow_counts_leap_days(record_of):
    volumes = rules.fixed_flow_mcm(record_of(np.ones(48)), 10)
    assert (volumes[0], volumes[1], volumes[37]) == pytest.approx((26.784, 24.192, 25.056))


def test_monthly_flows(record):
    assert in_m3s(rules.fixed_flow_mcm(record, range(12))) == pytest.approx(range(12))


def test_tennant_good_is_40_percent_in_the_wet_season_and_20_in_the_dry(record):
    assert in_m3s(rules.tennant_mcm(record, "good")) == pytest.approx(
        np.repeat([0.4, 0.2], [3, 9]) * MEAN_M3S
    )


def test_variable_monthly_flow_by_hand(record):
    """The bounds are 3.99 and 7.97 m3/s."""
    expected = [9, 6, 6, 2.7, 3.15, 2.25, 1.8, 0.6, 0.6, 1.8, 3.15, 4.2]
    assert in_m3s(rules.variable_monthly_flow_mcm(record)) == pytest.approx(expected)

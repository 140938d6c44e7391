"""IPCC Tier 1, against a worked case: 1,000 ha in the moist tropics."""

from typing import get_args

import pytest

from headpond.dss.study.streams import ClimateZone
from headpond.models.impacts import emissions


def test_a_thousand_hectares_in_the_moist_tropics():
    factors = emissions.CLIMATE_ZONES["tropical-moist-wet"]
    assert emissions.carbon_dioxide_t_per_year(10, factors.young_carbon_t) == pytest.approx(10_157, abs=0.5)
    assert emissions.methane_t_per_year(10, factors.young_methane_kg) == pytest.approx(274.2, abs=0.05)
    assert emissions.methane_t_per_year(10, factors.old_methane_kg) == pytest.approx(153.8, abs=0.05)
    emitted = emissions.tier1_emissions(10, "tropical-moist-wet")
    assert (emitted.young_t_per_year, emitted.old_t_per_year) == pytest.approx((17_561, 4_153), abs=0.5)
    assert 100 * emitted.mean_t_per_year == pytest.approx(683_400, abs=50)


def test_a_centurys_mean_for_each_square_metre():
    """203 g of CO2, and 605 g of methane's equivalent with methane at 34. A t/km2 is a g/m2."""
    mean = emissions.tier1_emissions(1, "tropical-moist-wet").mean_t_per_year
    assert mean == pytest.approx(203 + 605 * 27 / 34, abs=0.7)


@pytest.mark.parametrize(
    ("state", "factor"),
    [("oligotrophic", 0.7), ("mesotrophic", 3), ("eutrophic", 10), ("hypereutrophic", 25)],
)
def test_nutrients_multiply_the_methane_alone(state, factor):
    emitted = emissions.tier1_emissions(10, "tropical-moist-wet", state)
    assert emitted.young_t_per_year == pytest.approx(10_157 + 27 * 274.2 * factor, rel=3e-4)
    assert emitted.old_t_per_year == pytest.approx(4_153 * factor, rel=3e-4)


def test_a_study_can_name_every_zone():
    assert set(get_args(ClimateZone)) == set(emissions.CLIMATE_ZONES)

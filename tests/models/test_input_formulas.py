"""The small formulas that turn a study's keys into the models' terms, against sums done by hand."""

import numpy as np
import pytest

from headpond.gis.great_circle import great_circle_km
from headpond.models.basin.dam_width import equivalent_width_m
from headpond.models.economics.head_loss import capitalised_loss_per_kwh, markup_factor
from headpond.models.plant.electrical import electrical_efficiency


def test_electrical_losses_multiply():
    assert electrical_efficiency(0.9, 0.2, 0.5) == pytest.approx(0.36)


def test_a_yearly_loss_is_worth_its_annuity_less_the_markup():
    # Tables give 9.9148 for 50 years at 10%.
    worth = capitalised_loss_per_kwh(0.06, 0.1, 50, markup_factor(0.25, 0.25))
    assert worth == pytest.approx(0.04 * 9.9148, rel=1e-5)


def test_a_wall_of_even_height_is_a_parabolic_one_15_8_as_long():
    # The mean of (1 - x^2)^2 from -1 to 1 is 8/15.
    crests_m = np.array([10.0, 50.0])
    assert equivalent_width_m(80 * crests_m**2, crests_m) == pytest.approx([150, 150], rel=1e-4)


def test_the_way_over_the_pole_is_a_sixth_of_the_earths_girth():
    assert great_circle_km(np.array(190.0), np.array(60.0), (10, 60)) == pytest.approx(40_030 / 6, rel=1e-4)

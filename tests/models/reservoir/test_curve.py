import numpy as np
import pytest

from headpond.models.reservoir.curve import Curve, fit_curve, round_heights_m


def test_fits_recover_the_laws_that_made_the_table():
    height = np.arange(0.0, 60, 10)
    curve = Curve(300 + height, np.where(height > 0, 0.38 * np.exp(0.048 * height), 0), 0.002 * height**2.5)
    fits = {(fit.quantity, fit.form): fit for fit in fit_curve(curve)}
    for key, law in {
        ("area_km2", "exponential"): (0.38, 0.048),
        ("volume_mcm", "power"): (0.002, 2.5),
    }.items():
        assert (fits[key].a, fits[key].b, fits[key].r2) == pytest.approx((*law, 1))
    assert fits["volume_mcm", "exponential"].worst_error > 0.2


@pytest.mark.parametrize("limit_m", [0.6, *np.geomspace(0.1, 500, 40)])
def test_about_eight_heights_up_to_the_limit(limit_m):
    heights = round_heights_m(limit_m)
    assert 5 <= len(heights) <= 11
    assert 0.8 * limit_m <= heights[-1] <= limit_m + 1e-6

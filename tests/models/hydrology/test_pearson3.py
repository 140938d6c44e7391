import numpy as np
import pytest
from scipy import stats

from headpond.models.errors import InputError
from headpond.models.hydrology.pearson3 import Pearson3, fit_moments, fit_three_points, frequency_factor


def test_three_point_fit_of_yin_and_liu():
    fit = fit_three_points((17.6, 10.2, 5.9))
    assert (fit.mean, fit.sd / fit.mean, fit.skew) == pytest.approx((10.772497, 0.339184, 0.954044), abs=1e-5)
    assert fit.bound == pytest.approx(3.112782, abs=1e-5)
    assert frequency_factor([0.95, 0.5, 0.05], fit.skew) == pytest.approx(
        [1.868575, -0.156683, -1.333523], abs=1e-5
    )


@pytest.mark.parametrize(
    "values", [(17.6, 10.2, 5.9), (15, 10, 5), (12, 10, 3), (15, 10.00001, 5), (90, 2, 1)]
)
@pytest.mark.parametrize("exceedances", [(0.05, 0.5, 0.95), (0.1, 0.5, 0.75)])
def test_three_point_fit_returns_its_inputs(values, exceedances):
    assert fit_three_points(values, exceedances).ppf(1 - np.array(exceedances)) == pytest.approx(
        values, abs=1e-7
    )


def test_symmetric_points_give_the_normal():
    fit = fit_three_points((15, 10, 5))
    assert (fit.mean, fit.sd, fit.skew, fit.bound) == (
        pytest.approx(10),
        pytest.approx(5 / 1.644854),
        0,
        None,
    )


@pytest.mark.parametrize("values", [(5.9, 10.2, 17.6), (10, 10, 5), (10, 5), (1e9, 1 + 1e-9, 1)])
def test_impossible_points_are_refused(values):
    with pytest.raises(InputError, match=r"three-point fit|No Pearson"):
        fit_three_points(values)


@pytest.mark.parametrize("skew", [-2.5, -0.4, 0, 5e-5, 0.01, 1, 4])
def test_quantiles_match_scipy(skew):
    p = np.array([0.001, 0.1, 0.5, 0.9, 0.999])
    assert Pearson3(10, 3, skew).ppf(p) == pytest.approx(stats.pearson3.ppf(p, skew, 10, 3), abs=1e-6)


def test_moments_match_scipy():
    sample = np.random.default_rng(1).gamma(3, size=25)
    fit = fit_moments(sample)
    assert (fit.sd, fit.skew) == pytest.approx((stats.tstd(sample), stats.skew(sample, bias=False)))
    assert fit_moments([0.1, 0.1, 0.1]).sd == 0

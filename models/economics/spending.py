"""How a sum is spread over the years of construction."""

import math

from numba import njit

EVEN, S_CURVE, TRIANGLE, SAMPLED_TRIANGLE = range(4)
PROFILES = {"even": EVEN, "s-curve": S_CURVE, "triangle": TRIANGLE, "sampled-triangle": SAMPLED_TRIANGLE}


@njit(cache=True, error_model="numpy")
def spent_by(done: float, profile: int, peak: float, skew: float, flatness: float) -> float:
    """The share that has been spent when a share `done` of the build time has passed.

    The S-curve is the integral of the density in Awojobi and Jenkins (2015), footnote 1:
    (p v + 1 - cos(pi v)) / (2 + p), with v = done ** (1 + skew) and p the flatness.
    """
    if done <= 0 or done >= 1:
        return 0.0 if done <= 0 else 1.0
    if profile == EVEN:
        return done
    if profile == S_CURVE:
        warped = math.pow(done, 1 + skew)
        return (flatness * warped + 1 - math.cos(math.pi * warped)) / (2 + flatness)
    return done * done / peak if done <= peak else 1 - (1 - done) ** 2 / (1 - peak)


@njit(cache=True, error_model="numpy")
def spent_in(year: int, build_years: float, profile: int, peak: float, skew: float, flatness: float) -> float:
    """The share spent in the year that ends at `year`. With no build time, all is spent at year 0.

    The sampled triangle is Morimoto and Hope's (2001): the rate of spending at the year's end stands for
    the whole year, so the shares add up to 1 only roughly.
    """
    if build_years <= 0:
        return 1.0 if year == 0 else 0.0
    done = year / build_years
    if profile == SAMPLED_TRIANGLE:
        if done <= 0 or done >= 1:
            return 0.0
        return 2 / build_years * (done / peak if done <= peak else (1 - done) / (1 - peak))
    before = spent_by((year - 1) / build_years, profile, peak, skew, flatness)
    return spent_by(done, profile, peak, skew, flatness) - before

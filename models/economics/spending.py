"""How a sum is spread over the years of construction."""

import math

import numpy as np

from ..arrays import Floats
from ..compiling import inner_kernel, kernel

EVEN, S_CURVE, TRIANGLE, SAMPLED_TRIANGLE = range(4)
PROFILES = {"even": EVEN, "s-curve": S_CURVE, "triangle": TRIANGLE, "sampled-triangle": SAMPLED_TRIANGLE}


@inner_kernel()
def _spent_by(done: float, profile: int, peak: float, skew: float, flatness: float) -> float:
    """The share that has been spent when a share `done` of the build time has passed.

    The S-curve is the integral of the density in Awojobi and Jenkins (2015), footnote 1:
    (p v + 1 - cos(pi v)) / (2 + p), with v = done ** (1 + skew) and p the flatness. A triangle
    whose peak is at k gives done^2 / k before it, and 1 - (1 - done)^2 / (1 - k) after.
    """
    if done <= 0:
        return 0.0
    if done >= 1:
        return 1.0
    if profile == EVEN:
        return done
    if profile == S_CURVE:
        warped = math.pow(done, 1 + skew)
        return (flatness * warped + 1 - math.cos(math.pi * warped)) / (2 + flatness)
    if done <= peak:
        return done * done / peak
    return 1 - (1 - done) ** 2 / (1 - peak)


def spending_shares(
    years: int, build_years: Floats, profile: int, peaks: Floats, skew: float, flatness: float
) -> Floats:
    """By year and draw, the share spent in that year. With no build time, all is spent at year 0."""
    shares = np.empty((years, len(peaks)))
    if profile == SAMPLED_TRIANGLE:
        _sample_triangle(shares, build_years, peaks)
    else:
        _spend_by_year(shares, np.zeros(len(peaks)), build_years, profile, peaks, skew, flatness)
    return shares


@kernel()
def _spend_by_year(
    shares: Floats,
    before: Floats,
    build_years: Floats,
    profile: int,
    peaks: Floats,
    skew: float,
    flatness: float,
) -> None:
    for year in range(len(shares)):
        for i in range(len(peaks)):
            done = year / build_years[i] if build_years[i] > 0 else 1.0
            so_far = _spent_by(done, profile, peaks[i], skew, flatness)
            shares[year, i], before[i] = so_far - before[i], so_far


@kernel()
def _sample_triangle(shares: Floats, build_years: Floats, peaks: Floats) -> None:
    """As Morimoto and Hope (2001) spend: the rate at the year's end stands for the whole year.

    So the shares add up to 1 only roughly.
    """
    for year in range(len(shares)):
        for i in range(len(peaks)):
            time, peak = build_years[i], peaks[i] * build_years[i]
            part, whole = (float(year), peak) if year <= peak else (time - year, time - peak)
            overnight = 1.0 if (year == 0) & (time == 0) else 0.0
            shares[year, i] = 2 * part / (whole * time) if (year > 0) & (year < time) else overnight

"""The level-area-volume curve of a pool."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class Curve:
    """Rows from the river bed upward. Level, area and volume are linear in each other between rows.

    Levels and volumes rise strictly, areas never fall, and the first volume is zero.
    """

    level_m: Floats
    area_km2: Floats
    volume_mcm: Floats

    @property
    def bed_level_m(self) -> float:
        return float(self.level_m[0])

    @property
    def max_height_m(self) -> float:
        return float(self.level_m[-1] - self.level_m[0])

    def area_at_level(self, level_m: float) -> float:
        return float(np.interp(level_m, self.level_m, self.area_km2))

    def volume_at_level(self, level_m: float) -> float:
        return float(np.interp(level_m, self.level_m, self.volume_mcm))

    def level_at_volume(self, volume_mcm: float) -> float:
        return float(np.interp(volume_mcm, self.volume_mcm, self.level_m))

    def levels_at_volumes(self, volumes_mcm: Floats) -> Floats:
        return np.interp(volumes_mcm, self.volume_mcm, self.level_m)

    def with_ground_moved(self, rise_m: float) -> "Curve":
        """The curve on the same levels if the pool's ground stood `rise_m` higher, or lower if negative.

        What would lie below the bed is not storage. Above its last row the valley is given upright sides.
        """
        surveyed_m = self.level_m - rise_m
        area_km2 = np.interp(surveyed_m, self.level_m, self.area_km2)
        volume_mcm = np.interp(surveyed_m, self.level_m, self.volume_mcm)
        volume_mcm += self.area_km2[-1] * np.maximum(surveyed_m - self.level_m[-1], 0)
        return Curve(self.level_m, area_km2, strictly_rising(volume_mcm - volume_mcm[0]))


def strictly_rising(volume_mcm: Floats) -> Floats:
    """Lift repeated volumes by a tenth of a cubic metre each, so that every volume has one level."""
    repeats = np.cumsum(np.diff(volume_mcm, prepend=-np.inf) <= 0)
    rising_mcm: Floats = np.maximum.accumulate(volume_mcm) + 1e-7 * repeats
    return rising_mcm


def trapezoid_volumes_mcm(level_m: Floats, area_km2: Floats) -> Floats:
    """Volume below each level, by the trapezoidal rule. A km2 of area and a metre of depth hold one Mm3.

    V[i] = V[i-1] + (z[i] - z[i-1]) (A[i] + A[i-1]) / 2
    """
    slices = np.diff(level_m) * (area_km2[1:] + area_km2[:-1]) / 2
    return np.concatenate([[0.0], np.cumsum(slices)])


def areas_from_volumes_km2(level_m: Floats, volume_mcm: Floats, area_km2: Floats) -> Floats:
    """The areas, with each that is NaN worked out from the slope of the volumes: A = dV/dz.

    Inside the table the slope is a central difference. At either end, the area is the one that makes the
    last slice a trapezoid. No area is put out of order with those given.
    """
    mean_km2 = np.diff(volume_mcm) / np.diff(level_m)
    filled_km2 = np.where(np.isnan(area_km2), np.gradient(volume_mcm, level_m), area_km2)
    if np.isnan(area_km2[0]):
        # With one slice and no area at all, the pool is taken to start from a point.
        above_km2 = np.inf if np.isnan(area_km2).all() and len(level_m) == 2 else filled_km2[1]
        filled_km2[0] = np.clip(2 * mean_km2[0] - above_km2, 0, mean_km2[0])
    if np.isnan(area_km2[-1]):
        filled_km2[-1] = max(2 * mean_km2[-1] - filled_km2[-2], mean_km2[-1])
    next_given_km2 = np.fmin.accumulate(area_km2[::-1])[::-1]
    rising_km2: Floats = np.maximum.accumulate(np.fmin(filled_km2, next_given_km2))
    return rising_km2


@dataclass(frozen=True)
class CurveFit:
    """y = a exp(b H), or y = a H^b, with H the height in m. A summary: nothing is computed from it."""

    quantity: str
    form: str
    a: float
    b: float
    r2: float
    """Of the straight line through the logarithms."""
    worst_error: float
    """The largest miss on any row, as a share of that row's value."""


def fit_curve(curve: Curve) -> tuple[CurveFit, ...]:
    """The exponential and power fits of Ramachandra et al. (2001), by least squares on the logarithms."""
    height_m = curve.level_m - curve.bed_level_m
    wet = (height_m > 0) & (curve.area_km2 > 0)
    fits = []
    for quantity, values in (("area_km2", curve.area_km2[wet]), ("volume_mcm", curve.volume_mcm[wet])):
        if np.unique(values).size < 3:
            continue
        fits.append(_fit_logarithms(quantity, "exponential", height_m[wet], values))
        fits.append(_fit_logarithms(quantity, "power", np.log(height_m[wet]), values))
    return tuple(fits)


def _fit_logarithms(quantity: str, form: str, x: Floats, values: Floats) -> CurveFit:
    """ln(value) = ln(a) + b x."""
    b, log_a = np.polyfit(x, np.log(values), 1)
    miss = log_a + b * x - np.log(values)
    r2 = 1 - np.var(miss) / np.var(np.log(values))
    worst = np.abs(np.expm1(miss)).max()
    return CurveFit(quantity, form, float(np.exp(log_a)), float(b), float(r2), float(worst))


def round_heights_m(limit_m: float) -> tuple[float, ...]:
    """About eight evenly spaced round heights, none above the limit."""
    steps = [digits * 10.0**power for power in range(-3, 4) for digits in (1, 2, 2.5, 5)] + [3, 4, 15, 30, 40]
    counts = {step: int(limit_m / step + 1e-9) for step in steps}
    step = min(steps, key=lambda step: (abs(counts[step] - 8), limit_m - counts[step] * step))
    return tuple(round(step * n, 6) for n in range(1, counts[step] + 1))

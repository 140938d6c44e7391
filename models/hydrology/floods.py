"""A design flood from the annual maxima of a daily record."""

import numpy as np

from ..arrays import Floats, Ints
from .pearson3 import fit_moments
from .record import MCM_PER_M3S_DAY, Record

DAYS_EACH_SIDE = 7


def daily_flow_m3s(record: Record) -> Floats:
    if record.daily_mcm is None:
        raise ValueError("the record has no daily values")
    return record.daily_mcm / MCM_PER_M3S_DAY


def flood_days(record: Record) -> Ints:
    """The index of each water year's highest day."""
    flows = daily_flow_m3s(record)
    ends = np.cumsum(record.days)[11::12]
    starts = np.concatenate([[0], ends[:-1]])
    return np.array([start + flows[start:end].argmax() for start, end in zip(starts, ends, strict=True)])


def gumbel_flood(maxima: Floats, return_period_years: float) -> float:
    """Gumbel's distribution, fitted by moments."""
    reduced = -np.log(-np.log1p(-1 / return_period_years))
    return float(maxima.mean() + maxima.std(ddof=1) * np.sqrt(6) / np.pi * (reduced - np.euler_gamma))


def pearson3_flood(maxima: Floats, return_period_years: float) -> float:
    return float(fit_moments(maxima).ppf(1 - 1 / return_period_years))


def log_pearson3_flood(maxima: Floats, return_period_years: float) -> float:
    """Pearson III on the logarithms, with the station's own skew. Years with no flow lower the chance."""
    flowing = maxima[maxima > 0]
    exceedance = len(maxima) / len(flowing) / return_period_years
    return float(np.exp(fit_moments(np.log(flowing)).ppf(1 - exceedance))) if exceedance < 1 else 0.0


FLOOD_DISTRIBUTIONS = {"pearson3": pearson3_flood, "log_pearson3": log_pearson3_flood, "gumbel": gumbel_flood}


def sangal_peak_factor(record: Record) -> float:
    """Peak over daily mean, from the annual floods and the days beside them: (4 Q2 - Q1 - Q3) / 2 Q2.

    After Sangal (1983). It is at most 2, which is too little for a flood that lasts a few hours.
    """
    flows = np.pad(daily_flow_m3s(record), 1, mode="edge")
    days = flood_days(record) + 1
    peaks = np.maximum(2 * flows[days] - (flows[days - 1] + flows[days + 1]) / 2, flows[days])
    return float(peaks.sum() / flows[days].sum())


def scaled_hydrograph(record: Record, daily_peak_m3s: float, peak_factor: float) -> tuple[Floats, Floats]:
    """Hours and m3/s: the fortnight around the record's highest day, scaled to a daily peak.

    The highest day becomes a triangle that reaches the peak, and keeps its volume up to a factor of 2.
    """
    flows = daily_flow_m3s(record)
    top = int(flows.argmax())
    days = np.arange(max(top - DAYS_EACH_SIDE, 0), min(top + DAYS_EACH_SIDE + 1, len(flows)))
    days = days[days != top]
    shoulder = max(2 - peak_factor, 0)
    times = np.concatenate([days, [top - 0.5, top, top + 0.5]])
    shape = np.concatenate([flows[days] / flows[top], [shoulder, peak_factor, shoulder]])
    order = times.argsort()
    return (times[order] - times.min()) * 24, shape[order] * daily_peak_m3s

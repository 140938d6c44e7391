"""The figures that describe a river."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from .floods import daily_flow_m3s
from .pearson3 import Pearson3, fit_moments
from .persistence import next_year_correlation
from .record import Record
from .storage_yield import reliable_draft_shares, residual_mass_mcm, sequent_peak_mcm
from .trend import Trend, mann_kendall

DEPENDABILITIES = (0.5, 0.75, 0.9)
EXCEEDANCES = (0.001, 0.005, 0.01, 0.02, *(step / 20 for step in range(1, 20)), 0.98, 0.99)
DRAFT_SHARES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
STORAGE_RATIOS = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3)
RELIABILITIES = (0.75, 0.9, 1.0)


@dataclass(frozen=True)
class RiverStatistics:
    """Statistics of whole water years. Exceedances and reliabilities are shares, from 0 to 1."""

    years: int
    first: str
    last: str
    wet_months: tuple[int, ...]
    mean_annual_mcm: float
    mean_flow_m3s: float
    wet_season_share: float | None
    annual_sd_mcm: float | None
    annual_cv: float | None
    annual_correlation: float | None
    """Between one year and the next."""
    pearson3: Pearson3 | None
    """Of the annual totals, in Mm3."""
    trend: Trend | None
    flow_duration_step: str
    """The flows ranked: "daily" or "monthly"."""
    monthly: pd.DataFrame
    """month (1 to 12), mean_mcm, sd_mcm, min_mcm, max_mcm, skew, mean_m3s."""
    annual: pd.DataFrame
    """year (in which it starts), inflow_mcm, exceedance, pearson3_mcm."""
    flow_duration: pd.DataFrame
    """exceedance, flow_m3s."""
    dependable: pd.DataFrame
    """dependability, yield_mcm, pearson3_mcm."""
    mass_curve: pd.DataFrame
    """month, cumulative_mcm, residual_mcm."""
    sequent_peak: pd.DataFrame
    """draft_share, draft_m3s, storage_mcm."""
    storage_yield: pd.DataFrame
    """reliability, storage_mcm, draft_share, yield_mcm."""


def weibull_exceedance(rank: Ints, count: int) -> Floats:
    """Weibull's plotting position: the m-th largest of N values is exceeded with the chance m / (N + 1)."""
    return rank / (count + 1)


def exceeded(values: Floats, exceedances: tuple[float, ...]) -> Floats:
    """The values that are exceeded this often. NaN beyond what the sample can show."""
    positions = weibull_exceedance(np.arange(1, len(values) + 1), len(values))
    return np.interp(exceedances, positions, np.sort(values)[::-1], left=np.nan, right=np.nan)


def _fitted_mcm(fit: Pearson3 | None, exceedances: Floats) -> Floats:
    """NaN where there is no fit, or where its tail runs below zero."""
    values = np.full(len(exceedances), np.nan) if fit is None else fit.ppf(1 - exceedances)
    return np.where(values >= 0, values, np.nan)


def _monthly(record: Record) -> pd.DataFrame:
    months = pd.DataFrame({"mcm": record.inflow_mcm, "m3s": record.flow_m3s})
    groups = months.groupby(pd.Index(record.calendar_month + 1, name="month"))
    table = groups["mcm"].agg(mean_mcm="mean", sd_mcm="std", min_mcm="min", max_mcm="max", skew="skew")
    return table.assign(mean_m3s=groups["m3s"].mean()).reset_index()


def _annual(record: Record, fit: Pearson3 | None) -> pd.DataFrame:
    wettest_first = (-record.annual_mcm).argsort()
    exceedance = weibull_exceedance(wettest_first.argsort() + 1, record.years)
    return pd.DataFrame(
        {
            "year": record.start_years,
            "inflow_mcm": record.annual_mcm,
            "exceedance": exceedance,
            "pearson3_mcm": _fitted_mcm(fit, exceedance),
        }
    )


def _storage_yield(record: Record) -> pd.DataFrame:
    reliability = np.repeat(RELIABILITIES, len(STORAGE_RATIOS))
    storage_mcm = np.tile(STORAGE_RATIOS, len(RELIABILITIES)) * record.mean_annual_mcm
    shares = reliable_draft_shares(record, storage_mcm, reliability)
    return pd.DataFrame(
        {
            "reliability": reliability,
            "storage_mcm": storage_mcm,
            "draft_share": shares,
            "yield_mcm": shares * record.mean_annual_mcm,
        }
    )


def _flow_duration(record: Record) -> pd.DataFrame:
    flows_m3s = record.flow_m3s if record.daily_mcm is None else daily_flow_m3s(record)
    table = pd.DataFrame({"exceedance": EXCEEDANCES, "flow_m3s": exceeded(flows_m3s, EXCEEDANCES)})
    return table.dropna().reset_index(drop=True)


def _dependable(record: Record, fit: Pearson3 | None) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "dependability": DEPENDABILITIES,
            "yield_mcm": exceeded(record.annual_mcm, DEPENDABILITIES),
            "pearson3_mcm": _fitted_mcm(fit, np.array(DEPENDABILITIES)),
        }
    )


def _mass_curve(record: Record) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "month": record.months.astype(str),
            "cumulative_mcm": record.inflow_mcm.cumsum(),
            "residual_mcm": residual_mass_mcm(record),
        }
    )


def _sequent_peak(record: Record) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "draft_share": DRAFT_SHARES,
            "draft_m3s": np.array(DRAFT_SHARES) * record.mean_flow_m3s,
            "storage_mcm": [sequent_peak_mcm(record, share) for share in DRAFT_SHARES],
        }
    )


def river_statistics(record: Record) -> RiverStatistics:
    annual = record.annual_mcm
    mean = record.mean_annual_mcm
    sd = float(annual.std(ddof=1)) if record.years > 1 else None
    fit = fit_moments(annual) if record.years >= 3 else None
    return RiverStatistics(
        years=record.years,
        first=str(record.months[0]),
        last=str(record.months[-1]),
        wet_months=record.wet_months,
        mean_annual_mcm=mean,
        mean_flow_m3s=record.mean_flow_m3s,
        wet_season_share=float(record.inflow_mcm[record.is_wet].sum() / annual.sum()) if mean else None,
        annual_sd_mcm=sd,
        annual_cv=sd / mean if sd is not None and mean else None,
        annual_correlation=next_year_correlation(record, annual, annual),
        pearson3=fit,
        trend=mann_kendall(record.start_years, annual),
        flow_duration_step="monthly" if record.daily_mcm is None else "daily",
        monthly=_monthly(record),
        annual=_annual(record, fit),
        flow_duration=_flow_duration(record),
        dependable=_dependable(record, fit),
        mass_curve=_mass_curve(record),
        sequent_peak=_sequent_peak(record),
        storage_yield=_storage_yield(record),
    )

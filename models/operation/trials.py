"""Try a design, or a fitted rule, on years that it has not seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .firm_power import Reliability
from .operation import SHORT_BY
from .rules import Rule
from .scheme import Scheme

FEWEST_YEARS_TO_SPLIT = 10


@dataclass(frozen=True)
class SyntheticTrial:
    """Across synthetic records. Low and high are the 5th and 95th percentiles."""

    records: int
    p2_low_mw: float
    p2_median_mw: float
    p2_high_mw: float
    energy_low_gwh: float
    energy_mean_gwh: float
    energy_high_gwh: float
    reliability_low: float
    reliability_mean: float
    share_of_records_reliable: float


def try_on_records(
    scheme: Scheme,
    rule: Rule,
    inflows_mcm: Floats,
    p2_mw: Sequence[float],
    reliability: Reliability,
    energy_share: float = 1.0,
) -> SyntheticTrial:
    """How `rule` fares unchanged on each row of `inflows_mcm`, beside the firm power that each allows.

    The rule starts each record from the storage that it starts the real one with.
    """
    usual = rule.run(scheme)
    months_gwh = rule.energies_gwh(scheme, inflows_mcm, usual.start_mcm)
    short = months_gwh < usual.target_gwh * (1 - SHORT_BY)
    energy_gwh = 12 * months_gwh.mean(axis=1) * energy_share
    reached = np.array([reliability.of(months) for months in short])
    holds = np.array([reliability.holds(months) for months in short])
    holds &= [reliability.within_limit(months, usual.target_gwh) for months in months_gwh]
    return SyntheticTrial(
        records=len(inflows_mcm),
        p2_low_mw=float(np.percentile(p2_mw, 5)),
        p2_median_mw=float(np.median(p2_mw)),
        p2_high_mw=float(np.percentile(p2_mw, 95)),
        energy_low_gwh=float(np.percentile(energy_gwh, 5)),
        energy_mean_gwh=float(energy_gwh.mean()),
        energy_high_gwh=float(np.percentile(energy_gwh, 95)),
        reliability_low=float(np.percentile(reached, 5)),
        reliability_mean=float(reached.mean()),
        share_of_records_reliable=float(holds.mean()),
    )


def cross_validate(
    scheme: Scheme, fit: Callable[[slice], Rule], reliability: Reliability
) -> tuple[float, float]:
    """Yearly energy and reliability when each half of the record is run by a rule fitted to the other half.

    `fit` takes the months that it may see. Both are NaN for a record too short to split.
    """
    years = len(scheme.steps) // 12
    if years < FEWEST_YEARS_TO_SPLIT:
        return np.nan, np.nan
    first, second = slice(0, years // 2 * 12), slice(years // 2 * 12, None)
    energy_gwh, short = np.empty(years * 12), np.empty(years * 12, dtype=bool)
    for seen, unseen in ((first, second), (second, first)):
        run = fit(seen).run(scheme)
        energy_gwh[unseen], short[unseen] = run.energy_gwh[unseen], run.is_short[unseen]
    return float(energy_gwh.sum()) / years, reliability.of(short)

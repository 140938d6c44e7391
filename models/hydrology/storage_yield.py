"""The storage that a steady draft needs, with no losses: a first look at a river, before any dam."""

import math

import numpy as np

from ..arrays import Floats
from ..bisection import bisect
from ..compiling import jit
from .record import Record

DRAFT_TOLERANCE = 2**-20
"""As a share of the mean flow."""


def _draft_mcm(record: Record, share: float) -> Floats:
    """A steady flow that is a share of the mean."""
    return np.asarray(share * record.inflow_mcm.sum() * record.days / record.days.sum())


def sequent_peak_mcm(record: Record, draft_share: float) -> float:
    """The least storage that never fails a draft of at most the mean flow (Thomas and Burden 1963).

    It is the deepest fall of the cumulative surplus, sum(inflow - draft), below an earlier peak. The record
    runs twice, so that a drought at its end runs on into one at its start.
    """
    surplus_mcm = record.inflow_mcm - _draft_mcm(record, draft_share)
    cumulative_mcm = np.cumsum(np.tile(surplus_mcm, 2))
    peak_mcm = np.maximum.accumulate(np.maximum(cumulative_mcm, 0))
    return float((peak_mcm - cumulative_mcm).max())


def residual_mass_mcm(record: Record) -> Floats:
    """The mass curve (Rippl 1883) less the line of the mean flow: sum(inflow - mean), at each month's end."""
    return np.cumsum(record.inflow_mcm - _draft_mcm(record, 1))


def reliable_draft_shares(record: Record, storage_mcm: Floats, reliability: Floats) -> Floats:
    """For each pair of storage and annual reliability, the largest steady draft as a share of the mean flow.

    At most floor((1 - R) N) years may hold a short month. The pool ends where it began, and the draft
    is at most the mean flow.
    """
    pairs = zip(storage_mcm.tolist(), reliability.tolist(), strict=True)
    return np.array([_reliable_draft_share(record, storage, target) for storage, target in pairs])


def _reliable_draft_share(record: Record, storage_mcm: float, reliability: float) -> float:
    allowed_years = math.floor((1 - reliability) * record.years + 1e-9)
    mean_mcm = _draft_mcm(record, 1)

    def holds(share: float) -> bool:
        gains_mcm = record.inflow_mcm - mean_mcm * share
        return _failed_years(gains_mcm, float(storage_mcm)) <= allowed_years

    low, high = bisect(holds, 0.0, 1.0, absolute=DRAFT_TOLERANCE)
    return 1.0 if high == 1 else low


@jit()
def _failed_years(gains_mcm: Floats, storage_mcm: float) -> int:
    """The number of years with a short month, given each month's inflow less its draft."""
    stored_mcm = storage_mcm
    # A draft under the mean fills the pool in every cycle, so the start that repeats itself is the end
    # of a run from full, and the run that counts is the second.
    for _ in range(2):
        failures, last_failed_year = 0, -1
        for month in range(len(gains_mcm)):
            stored_mcm += gains_mcm[month]
            if stored_mcm > storage_mcm:
                stored_mcm = storage_mcm
            elif stored_mcm < 0.0:
                stored_mcm = 0.0
                if month // 12 > last_failed_year:
                    failures, last_failed_year = failures + 1, month // 12
    return failures

"""The storage that a steady draft needs, with no losses: a first look at a river, before any dam."""

import numpy as np

from ..arrays import Floats
from .record import Record

BISECTIONS = 20


def _draft_mcm(record: Record, share: float) -> Floats:
    """A steady flow that is a share of the mean."""
    return np.asarray(share * record.inflow_mcm.sum() * record.days / record.days.sum())


def sequent_peak_mcm(record: Record, draft_share: float) -> float:
    """The least storage that never fails a draft of at most the mean flow.

    The record runs twice, so that a drought at its end runs on into one at its start.
    """
    surplus = np.cumsum(np.tile(record.inflow_mcm - _draft_mcm(record, draft_share), 2))
    return float((np.maximum.accumulate(np.maximum(surplus, 0)) - surplus).max())


def residual_mass_mcm(record: Record) -> Floats:
    """The mass curve less the line of the mean flow, at each month's end."""
    return np.cumsum(record.inflow_mcm - _draft_mcm(record, 1))


def reliable_draft_shares(record: Record, storage_mcm: Floats, reliability: Floats) -> Floats:
    """For each pair of storage and annual reliability, the largest steady draft as a share of the mean flow.

    At most floor((1 - R) N) years may hold a short month. The pool ends where it began, and the draft
    is at most the mean flow.
    """
    allowed = np.floor((1 - reliability) * record.years + 1e-9)
    mean_mcm = _draft_mcm(record, 1)
    low, high = np.zeros(len(storage_mcm)), np.ones(len(storage_mcm))
    for _ in range(BISECTIONS):
        share = (low + high) / 2
        gains = record.inflow_mcm[:, None] - mean_mcm[:, None] * share
        # A draft under the mean fills the pool in every cycle, so the start that repeats itself is the end
        # of a run from full, and the run that counts is the second.
        stored, before_limits = storage_mcm, np.empty_like(gains)
        for _ in range(2):
            for month, gain in enumerate(gains):
                before_limits[month] = level = stored + gain
                stored = np.minimum(np.maximum(level, 0), storage_mcm)
        failures = (before_limits < 0).reshape(record.years, 12, -1).any(axis=1).sum(axis=0)
        holds = failures <= allowed
        low, high = np.where(holds, share, low), np.where(holds, high, share)
    return np.where(high == 1, 1.0, low)

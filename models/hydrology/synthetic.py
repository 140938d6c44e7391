"""Seeded synthetic inflows with a record's means, spreads and persistence.

Each calendar month has its own gamma distribution, so no flow is negative and none needs clipping. The
months are tied together through correlated normal scores (a Nataf model). The scores' correlations are
solved for, so that it is the flows that have the record's correlations: between any two months of a year,
across the turn of the year, and between one year's total and the next.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import hermite_e, polynomial
from scipy.special import factorial, gammainccinv, ndtr, ndtri

from ..arrays import Floats
from .persistence import next_year_correlation
from .record import Record

FEWEST_YEARS = 10
"""A shorter record says too little about its own spread to draw from."""
STRATIFY_FROM_YEARS = 1000
HERMITE_TERMS = 16
STRONGEST_LINK = 0.98
SCORES = np.linspace(-7, 7, 1401)


@dataclass(frozen=True)
class FlowMoments:
    """What synthetic flows keep. The twelve months are in water-year order."""

    mean_mcm: Floats
    sd_mcm: Floats
    floor_mcm: Floats
    """The flow that each month stays above."""
    correlation: Floats
    """12 x 12, within a year."""
    turn_correlation: float = 0.0
    """Between a year's last month and the next year's first."""
    annual_correlation: float = 0.0


def flow_moments(record: Record) -> FlowMoments:
    flows = record.inflow_mcm.reshape(-1, 12)
    mean = flows.mean(axis=0)
    sd = flows.std(axis=0, ddof=min(1, record.years - 1))
    sd[sd <= 1e-12 * mean] = 0
    standard = np.divide(flows - mean, sd, out=np.zeros_like(flows), where=sd > 0)
    correlation = standard.T @ standard / max(record.years - 1, 1)
    np.fill_diagonal(correlation, 1)
    # A gamma from zero would give a spring-fed river droughts that it never has. Pearson III's lower bound
    # holds the base flow, kept under the driest month on record so that a drier one can still come.
    skew = np.maximum((standard**3).mean(axis=0), 1e-9)
    floor = np.clip(mean - 2 * sd / skew, 0, 0.9 * flows.min(axis=0))
    turn = next_year_correlation(record, flows[:, -1], flows[:, 0])
    annual = next_year_correlation(record, record.annual_mcm, record.annual_mcm)
    return FlowMoments(mean, sd, floor, correlation, turn or 0.0, annual or 0.0)


def _quantiles(moments: FlowMoments) -> Floats:
    """Each month's flow at each of SCORES."""
    rows = []
    for mean, sd, floor in zip(moments.mean_mcm, moments.sd_mcm, moments.floor_mcm, strict=True):
        if sd > 0:
            shape = ((mean - floor) / sd) ** 2
            rows.append(floor + gammainccinv(shape, ndtr(-SCORES)) * (mean - floor) / shape)
        else:
            rows.append(np.full(len(SCORES), mean))
    return np.array(rows)


def _covariance_series(quantiles: Floats) -> Floats:
    """c[k, i, j], where flows i and j have covariance sum(c[k] r^k) if their scores correlate by r."""
    weights = np.exp(-(SCORES**2) / 2)
    basis = hermite_e.hermevander(SCORES, HERMITE_TERMS) / np.sqrt(factorial(np.arange(HERMITE_TERMS + 1)))
    terms = (quantiles * weights / weights.sum()) @ basis
    terms[:, 0] = 0
    return np.asarray(np.einsum("ik,jk->kij", terms, terms))


def _flow_covariance(series: Floats, score_correlation: Floats) -> Floats:
    return np.asarray(polynomial.polyval(score_correlation, series, tensor=False))


def _nearest(candidates: Floats, values: Floats, target: float) -> float:
    """The candidate whose value is nearest the target; of equals, the one nearest zero."""
    miss = np.abs(values - target)
    equals = candidates[miss <= miss.min() + 1e-12 * np.abs(values).max()]
    return float(equals[np.abs(equals).argmin()])


def _score_correlation(series: Floats, covariance: float) -> float:
    candidates = np.linspace(-1, 1, 2001)
    return _nearest(candidates, polynomial.polyval(candidates, series), covariance)


def _root(covariance: Floats) -> Floats:
    """The symmetric square root, less any negative part. Unlike eigenvectors, it is unique."""
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)


def _within_year(moments: FlowMoments, series: Floats) -> Floats:
    """The correlations of one year's twelve scores."""
    covariance = moments.correlation * np.outer(moments.sd_mcm, moments.sd_mcm)
    pairs = np.array(
        [[_score_correlation(series[:, i, j], covariance[i, j]) for j in range(12)] for i in range(12)]
    )
    np.fill_diagonal(pairs, 1)
    # Solved pair by pair, they need not be possible all at once. Mending that shifts the annual variance,
    # which a small blend towards months that move together, or apart, puts back.
    root = _root(pairs)
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    possible = root @ root.T

    def blend(weight: float) -> Floats:
        return np.asarray((1 - abs(weight)) * possible + abs(weight) * (1 if weight > 0 else np.eye(12)))

    weights = np.linspace(-0.5, 0.5, 201)
    variances = np.array([_flow_covariance(series, blend(weight)).sum() for weight in weights])
    return blend(_nearest(weights, variances, covariance.sum()))


def _carry_over(moments: FlowMoments, series: Floats, within: Floats) -> Floats:
    """A, in scores[year] = A scores[year - 1] + noise.

    A year hands on two things: its last month's score, and a score for its total.
    """
    sd = moments.sd_mcm
    variance = float(sd @ within @ sd)
    if variance <= 1e-12 * float(sd @ sd):
        return np.zeros((12, 12))
    total = sd / np.sqrt(variance)
    new, old = np.array([np.eye(12)[0], total]), np.array([np.eye(12)[-1], total])
    new_links, old_links = new @ within @ new.T, old @ within @ old.T
    new_white, old_white = (np.linalg.pinv(_root(links), rcond=1e-4) for links in (new_links, old_links))
    turn = _score_correlation(series[:, 0, -1], moments.turn_correlation * sd[0] * sd[-1])

    def carry(annual: float) -> Floats:
        links = np.array([[turn, turn * old_links[0, 1]], [turn * new_links[0, 1], annual]])
        left, strengths, right = np.linalg.svd(new_white @ links @ old_white)
        stable = left * np.minimum(strengths, STRONGEST_LINK) @ right
        return np.asarray(within @ new.T @ new_white @ stable @ old_white @ old)

    candidates = np.linspace(-1, 1, 201)
    covariances = np.array([_flow_covariance(series, carry(annual) @ within).sum() for annual in candidates])
    target = moments.annual_correlation * _flow_covariance(series, within).sum()
    return carry(_nearest(candidates, covariances, target))


def draw_inflows(
    moments: FlowMoments, records: int, years: int, seed: int, *, stratify: bool = False
) -> Floats:
    """Mm3, of shape (records, years * 12).

    With `stratify`, each month's draws over all the records cover its distribution evenly (a Latin
    hypercube), so that a flashy river's mean does not hang on a few lucky floods.
    """
    quantiles = _quantiles(moments)
    series = _covariance_series(quantiles)
    within = _within_year(moments, series)
    carry = _carry_over(moments, series, within)
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((records, years, 12))
    scores = noise @ _root(within - carry @ within @ carry.T)
    scores[:, 0] = noise[:, 0] @ _root(within)
    for year in range(1, years):
        scores[:, year] += scores[:, year - 1] @ carry.T
    scores = scores.reshape(-1, 12)
    if stratify:
        ranks = scores.argsort(axis=0).argsort(axis=0)
        scores = ndtri((ranks + rng.random(ranks.shape)) / len(ranks))
    flows = [np.interp(scores[:, month], SCORES, quantiles[month]) for month in range(12)]
    return np.column_stack(flows).reshape(records, years * 12)


def synthetic_inflows(record: Record, records: int, years: int | None = None, seed: int = 1) -> Floats:
    """Mm3, of shape (records, years * 12), in the record's order of months; by default as long as it."""
    years = record.years if years is None else years
    return draw_inflows(
        flow_moments(record), records, years, seed, stratify=records * years >= STRATIFY_FROM_YEARS
    )

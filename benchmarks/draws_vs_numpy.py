"""100,000 draws of Upper Kotmale: Headpond against plain NumPy in blocks.

Both give the NPV's distribution and its regression on the 30 inputs.
"""

import numpy as np
from numpy_peer import npv_and_regression
from rows import Answers, Comparison, median_time
from timing import call, in_turn, warmed

from headpond.dss.examples import EXAMPLES
from headpond.dss.inputs.economics.assumptions import read_economics
from headpond.dss.inputs.economics.investment import build_investment
from headpond.dss.jobs.appraise import appraise
from headpond.dss.notes import Notes
from headpond.dss.study.load import load_study
from headpond.models.economics import risk
from headpond.models.economics.montecarlo import simulate

DRAWS = 100_000
SPREADS = np.array([40, 70, 130, 0.48, 0.6])
"""The standard error of each figure of `summary`, times the root of the number of draws."""


def summary(npv, coefficients):
    """The mean, the 5th and 95th percentiles, the probability of a loss, and the largest coefficient."""
    return np.array([npv.mean(), *np.percentile(npv, [5, 95]), np.mean(npv < 0), max(coefficients)])


def in_headpond(study):
    economics = read_economics(study.economics, study.costs, Notes())
    flows = simulate(build_investment(economics, None, Notes()).case, economics.sampling)
    return summary(flows.npv, risk.regression(flows.deviations, flows.npv)[0].values())


def measure(turns):
    study = load_study(EXAMPLES / "upper-kotmale", {"economics.draws": DRAWS, "economics.closure": None})
    ours, theirs = in_turn(
        turns,
        warmed(lambda: call(lambda: in_headpond(study))),
        warmed(lambda: call(lambda: summary(*npv_and_regression(DRAWS)))),
    )
    # The two are independent samples, so the variance of their difference is twice that of either.
    errors = (np.abs(ours[0].answer - theirs[0].answer) / (SPREADS * (2 / DRAWS) ** 0.5)).max()
    answers = Answers(errors < 4, f"Within {errors:.1f} standard errors of sampling")
    yield Comparison(
        f"{DRAWS:,} draws of Upper Kotmale", "Plain NumPy in blocks", ours, theirs, answers, aim=2
    )
    [whole] = in_turn(turns, warmed(lambda: call(lambda: appraise(study).npv)))
    yield f"The whole appraisal, with the IRRs and tables that the peer omits, takes {median_time(whole)}."

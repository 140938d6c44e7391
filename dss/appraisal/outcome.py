"""A project's expected flows, which give every mean, and its random draws, which give the spread."""

from dataclasses import dataclass, replace

from ...models.economics.case import Case
from ...models.economics.montecarlo import FAN_DRAWS, FLOW_DRAWS, CashFlows, expect, simulate
from ...models.economics.project import Project
from ...models.economics.risk import Summary, describe
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.doubts import with_doubts
from ..inputs.economics.investment import Investment
from ..notes import Notes


@dataclass(frozen=True)
class Outcome:
    """Both sets of flows cover the same years."""

    expected: CashFlows
    draws: CashFlows

    @property
    def npv(self) -> Summary:
        return replace(describe(self.draws.npv), mean=float(self.expected.npv.mean()))


def takes_means_of_draws(economics: EconomicAssumptions, project: Project | None) -> bool:
    """A design keeps the expected values that it was ranked by. Nothing else has been priced before."""
    return project is None or economics.section.means_of_draws


def expected_flows(economics: EconomicAssumptions, case: Case, project: Project | None) -> CashFlows:
    if takes_means_of_draws(economics, project):
        return simulate(case, economics.sampling)
    return expect(case, economics.sampling.correlations)


def draws_in_detail(economics: EconomicAssumptions, case: Case) -> CashFlows:
    """As many of the study's draws as can have every yearly flow stored."""
    sampling = replace(economics.sampling, draws=min(economics.sampling.draws, FAN_DRAWS))
    return simulate(case, sampling, flow_draws=FAN_DRAWS)


def draw_outcome(
    economics: EconomicAssumptions,
    investment: Investment,
    project: Project | None,
    notes: Notes,
    *,
    in_detail: bool = False,
) -> Outcome:
    """`in_detail` stores the yearly flows of some draws, for the tables."""
    case, sampling = with_doubts(economics, investment, project, notes), economics.sampling
    flow_draws, fan_draws = (FLOW_DRAWS, FAN_DRAWS) if in_detail else (0, 0)
    if takes_means_of_draws(economics, project):
        draws = simulate(case, sampling, flow_draws=flow_draws, fan_draws=fan_draws)
        return Outcome(draws, draws)
    # Either sample may hold the longest delay, and both must cover its years.
    expected = expect(investment.case, sampling.correlations, in_detail=in_detail)
    draws = simulate(case, sampling, flow_draws=flow_draws, fan_draws=fan_draws, least_years=expected.years)
    if draws.years > expected.years:
        expected = expect(
            investment.case, sampling.correlations, in_detail=in_detail, least_years=draws.years
        )
    return Outcome(expected, draws)

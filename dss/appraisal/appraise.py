"""The appraisal: a project's cash flows under uncertainty, and designs compared on the same draws."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.economics import risk
from ...models.economics.case import BENEFITS, COSTS, STREAMS
from ...models.economics.montecarlo import CashFlows
from ...models.economics.project import Project
from ...models.economics.returns import internal_return, payback_year
from ...models.errors import InputError
from ...models.uncertainty.amounts import central, inputs_of
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.doubts import DEFAULT_COSTS, list_doubts
from ..inputs.economics.investment import Investment, build_investment
from ..inputs.economics.output import given_output
from ..notes import Notes
from ..results.appraisal import Appraisal
from . import analyses, tables
from .carbon import assess_carbon, assess_pool_emissions
from .ex_post import assess_outturn, assess_portfolio
from .lender import assess_loan
from .outcome import Outcome, draw_outcome
from .pricing import price_investment, warn_of_unit_errors
from .risks import assess_hydrology, assess_overruns, assess_with_overruns

FEW_DRAWS = 1000


def appraise_projects(
    economics: EconomicAssumptions,
    projects: Sequence[Project],
    notes: Notes,
    each_height: Sequence[Project] = (),
) -> tuple[Appraisal | None, pd.DataFrame | None]:
    """The full appraisal of the first project, and a table of all that can be priced, on the same draws.

    The land-value cases are tried on `each_height`, or else on `projects`.
    """
    first, *rivals = projects
    investments = [build_investment(economics, project, notes) for project in projects]
    # Built again, so that the assumptions on record are the first project's.
    investment = build_investment(economics, first, notes)
    warn_of_unit_errors(economics, investment, price_investment(economics, investment, first), notes)

    appraisal, outcomes = None, []
    if investment and investment.has_benefits:
        appraisal, outcome = _appraise(economics, investment, first, notes)
        land_cases = analyses.assess_land_cases(economics, each_height or projects)
        appraisal = replace(appraisal, land_cases=land_cases)
        outcomes.append((first, outcome))
    for rival, its_investment in zip(rivals, investments[1:], strict=True):
        if its_investment and its_investment.has_benefits:
            outcomes.append((rival, draw_outcome(economics, its_investment, rival, Notes())))
    return appraisal, _on_the_same_draws(outcomes) if outcomes else None


def _on_the_same_draws(outcomes: Sequence[tuple[Project, Outcome]]) -> pd.DataFrame:
    rows = [
        {
            "label": project.label,
            "height_m": project.footprint.height_m,
            "installed_mw": project.installed_mw,
            **{f"npv_{key}": value for key, value in asdict(outcome.npv).items()},
            "probability_of_loss": risk.probability_of_loss(outcome.draws.npv),
        }
        for project, outcome in outcomes
    ]
    npvs = [outcome.draws.npv for _, outcome in outcomes]
    return pd.DataFrame(rows).assign(probability_best=risk.chance_of_being_best(npvs))


def appraise_alone(economics: EconomicAssumptions, notes: Notes) -> Appraisal:
    """Appraise what a study with no site describes: a plant, listed cash flows or a portfolio."""
    section = economics.section
    if section.land_cases:
        raise InputError("economics.land_cases revalue flooded land, which needs a [site]. Remove them.")
    if not (section.plant or section.cash_flows):
        if not (section.portfolio or section.waiting or section.outturn):
            raise InputError(
                "The study has nothing to appraise. Give it [site] and [inflow], or [economics.plant], or "
                "[economics.cash_flows]; `headpond example chilime DIR` writes one to start from."
            )
        dams, totals = assess_portfolio(economics, notes)
        return replace(_without_cash_flows(economics, None, notes), portfolio=dams, portfolio_totals=totals)
    investment = build_investment(economics, None, notes)
    if investment and investment.has_benefits:
        appraisal = _appraise(economics, investment, None, notes)[0]
    else:
        pricing = price_investment(economics, investment, None)
        emissions = assess_pool_emissions(economics, given_output(economics, notes))
        appraisal = replace(
            _without_cash_flows(economics, None, notes), **vars(pricing), pool_emissions=emissions
        )
    warn_of_unit_errors(economics, investment, appraisal, notes)
    return appraisal


def _without_cash_flows(economics: EconomicAssumptions, npv: float | None, notes: Notes) -> Appraisal:
    return Appraisal(
        currency=economics.currency,
        price_year=economics.price_year,
        money_unit=economics.section.money_unit,
        money_scale=economics.scale,
        discount_rate=economics.discount_rate,
        discount_rate_varies=len(economics.discount.rates) > 1,
        bc_threshold=economics.bc_threshold,
        waiting=analyses.assess_waiting(economics, npv, notes),
        outturn=assess_outturn(economics),
    )


def _appraise(
    economics: EconomicAssumptions, investment: Investment, project: Project | None, notes: Notes
) -> tuple[Appraisal, Outcome]:
    case = investment.case
    outcome = draw_outcome(economics, investment, project, notes, in_detail=True)
    flows, expected = outcome.draws, outcome.expected
    npv = flows.npv
    if not np.isfinite(npv).all() or np.abs(npv).max() > 1e100:
        raise InputError("The NPV is too large to compute. Check the units of the study's prices and sums.")
    summary, loss = outcome.npv, risk.probability_of_loss(npv)
    # A design keeps the ratios that it was ranked by, so that one figure appears everywhere.
    pricing = price_investment(economics, investment, project, None if project else flows)
    returns, fan = internal_return(expected.net_flow), tables.fan(outcome)
    preference = economics.amounts.get("economics.ramsey.time_preference")
    sensitivity, r2 = _sensitivity(flows, npv)
    _warn_of_false_precision(investment, flows, notes)
    outline = _without_cash_flows(economics, summary.mean, notes)
    absorbable, overrun = assess_overruns(economics, case, project, expected, pricing.cost or 0.0, notes)
    doubts_in, doubts_out = list_doubts(economics, investment, project)
    appraisal = replace(
        outline,
        **{**vars(pricing), "npv": summary},
        label=project.label if project else None,
        draws=flows.draws,
        seed=economics.sampling.seed,
        probability_of_loss=loss,
        probability_of_loss_error=risk.probability_error(loss, flows.draws),
        expected_shortfall=risk.expected_shortfall(npv),
        pv_benefits=expected.mean_value(*BENEFITS),
        pv_costs=expected.mean_value(*COSTS),
        irr=returns.rate,
        irr_roots=returns.roots,
        irr_note=returns.note,
        payback_year=payback_year(expected.net_flow),
        discounted_payback_year=payback_year(np.diff(fan["mean"], prepend=0.0)),
        absorbable_overrun=absorbable,
        not_valued=tuple(name for name in STREAMS if name not in case.valued and "other" not in name),
        doubts_in_range=doubts_in,
        doubts_not_in_range=doubts_out,
        with_overruns=assess_with_overruns(economics, investment, project, outcome),
        build_years=central(case.drivers.build_years),
        first_filling=analyses.assess_first_filling(economics, case),
        sensitivity=sensitivity,
        sensitivity_r2=r2,
        streams=tables.streams(case, outcome),
        streams_by_year=tables.streams_by_year(case, outcome),
        cash_flows=tables.cash_flows(expected),
        fan=fan,
        histogram=tables.histogram(npv),
        npv_by_rate=tables.npv_by_rate(outcome),
        npv_by_time_preference=tables.npv_by_time_preference(case, outcome, preference),
        hydrology=assess_hydrology(economics, case),
        overrun=overrun,
        closure=analyses.assess_closure(economics, investment, summary.mean),
        carbon=assess_carbon(economics, investment, notes),
        pool_emissions=assess_pool_emissions(economics, investment.output),
        loan=assess_loan(economics, project, notes),
    )
    return appraisal, outcome


def _sensitivity(flows: CashFlows, npv: Floats) -> tuple[pd.DataFrame, float | None]:
    coefficients: dict[str, float] = {}
    r2 = None
    if np.ptp(npv) > 0 and flows.draws > 2 * (len(flows.deviations) + 1):
        coefficients, r2 = risk.regression(flows.deviations, npv)
    ranked = sorted(coefficients.items(), key=lambda row: -abs(row[1]))
    return pd.DataFrame(ranked, columns=["input", "coefficient"]), r2


def _warn_of_false_precision(investment: Investment, flows: CashFlows, notes: Notes) -> None:
    drivers = investment.case.drivers
    if not flows.deviations:
        return
    if flows.draws < FEW_DRAWS:
        notes.warn(f"{flows.draws} draws are too few to trust the percentiles. Raise economics.draws.")
    if DEFAULT_COSTS in flows.deviations:
        return
    if not inputs_of([drivers.construction, drivers.overrun, drivers.cost_factor]):
        notes.warn(
            "The chance of a loss takes the construction cost as certain, though most dams overrun theirs. "
            'Add [economics.overrun], or --set economics.overrun.reference="world".'
        )


def npv_risk(
    economics: EconomicAssumptions, project: Project, notes: Notes
) -> tuple[risk.Summary | None, float | None]:
    """The spread of one design's NPV and its chance of a loss, without the rest of an appraisal."""
    investment = build_investment(economics, project, notes)
    warn_of_unit_errors(economics, investment, price_investment(economics, investment, project), notes)
    if investment is None or not investment.has_benefits:
        return None, None
    outcome = draw_outcome(economics, investment, project, notes)
    return outcome.npv, risk.probability_of_loss(outcome.draws.npv)

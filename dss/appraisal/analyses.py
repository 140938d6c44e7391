"""The analyses that a study asks for: closing early, waiting, land values and filling."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...models.economics.case import Case
from ...models.economics.discounting import perpetuity_per_year
from ...models.economics.montecarlo import expect
from ...models.economics.options import PAPERS_POLICY, Waiting, avoidable_flows, best_closure
from ...models.economics.project import Project
from ...models.economics.risk import describe
from ...models.errors import InputError
from ...models.uncertainty.amounts import central
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.investment import Investment, build_investment
from ..inputs.economics.streams import hectares
from ..notes import Notes
from ..results.appraisal import Closure, FirstFilling
from .outcome import draws_in_detail
from .pricing import price_investment


def assess_first_filling(economics: EconomicAssumptions, case: Case) -> FirstFilling | None:
    if case.filling is None:
        return None
    from_empty_gwh, filled_gwh = (
        expect(each, economics.sampling.correlations).mean_value("energy")
        for each in (case, replace(case, filling=None))
    )
    lost_share = 1 - from_empty_gwh / filled_gwh if filled_gwh > 0 else 0.0
    return FirstFilling(case.filling.years_to_first_power, case.filling.years_to_normal_output, lost_share)


def assess_closure(economics: EconomicAssumptions, investment: Investment, npv: float) -> Closure | None:
    section, case = economics.section.closure, investment.case
    if section is None:
        return None
    if economics.cash_flows is not None:
        raise InputError(
            "economics.closure cannot tell which listed cash flows would stop. Remove one of them."
        )
    # By then the owner knows the prices and costs that were drawn, but not the floods and droughts to come.
    if not case.yearly_energy.held:
        case = replace(case, yearly_energy=case.yearly_energy.mean_year())
    flows = draws_in_detail(economics, case)
    gains, years = best_closure(
        avoidable_flows(flows, section.recovered_share),
        flows.flows_by_draw("decommissioning"),
        flows.flows_by_draw("energy"),
        flows.discount_factors_by_draw,
    )
    gain, closes = describe(gains), gains > 0
    median_year = float(np.median(years[closes])) if closes.any() else None
    return Closure(gain.mean, gain.sampling_error, npv + gain.mean, float(closes.mean()), median_year)


def assess_waiting(economics: EconomicAssumptions, npv: float | None, notes: Notes) -> pd.DataFrame | None:
    section, rate = economics.section.waiting, economics.discount_rate
    if section is None:
        return None
    if rate <= 0:
        raise InputError("economics.waiting values benefits for ever, so it needs a discount_rate above 0.")
    if len(economics.discount.rates) > 1:
        notes.warn(f"Building now or waiting is judged at one discount rate, the first years' {rate:.1%}.")
    keys = {key: central(amount) for key, amount in economics.under("economics.waiting").items()}
    if "net_benefit_per_year" not in keys:
        if npv is None:
            raise InputError("economics.waiting needs a project to value. Give it net_benefit_per_year.")
        keys["net_benefit_per_year"] = perpetuity_per_year(npv, rate)
        about = "The yearly sum for ever that is worth the expected NPV."
        notes.assume("economics.waiting.net_benefit_per_year", keys["net_benefit_per_year"], about)
    amenity = keys["amenity_per_year"]
    rows = []
    for chance in section.chance:
        choice = Waiting(
            rate,
            chance,
            keys["net_benefit_per_year"],
            keys["revenue_now"],
            (keys["revenue_if_favourable"], keys["revenue_otherwise"]),
            keys.get("amenity_now", amenity),
            (keys.get("amenity_if_favourable", amenity), amenity),
        )
        best = choice.wait(choice.best_policy)
        rows.append(
            {
                "chance": chance,
                "build_now": choice.build_now,
                "wait": choice.wait(PAPERS_POLICY),
                "option_value": choice.option_value(PAPERS_POLICY),
                "best_policy": choice.best_policy,
                "wait_under_best_policy": best,
                "decision": "build now" if choice.build_now >= best else "wait",
                "break_even_amenity": choice.break_even_amenity,
            }
        )
    return pd.DataFrame(rows)


def assess_land_cases(economics: EconomicAssumptions, projects: Sequence[Project]) -> pd.DataFrame | None:
    """Each design under each view of the land's worth.

    The ratio of present values decides, as it does the verdict. The annual test is the paper's.
    """
    cases = economics.section.land_cases
    if not cases:
        return None
    if economics.costs.land is not None or "land" in (economics.cost_table or {}):
        raise InputError(
            "economics.land_cases value land by class, but [costs] gives it as a sum. Remove costs.land, "
            "or the cost table's land column."
        )
    rows = []
    for name, land_case in cases.items():
        for key, classes in land_case:
            hectares(projects[0], classes, f"economics.land_cases.{name}.{key}")
        for project in sorted(projects, key=lambda project: project.footprint.height_m):
            pricing = price_investment(
                economics, build_investment(economics, project, Notes(), land_case), project
            )
            rows.append(
                {
                    "case": name,
                    "label": project.label,
                    "height_m": project.footprint.height_m,
                    "land_cost": pricing.cost_items.get("land"),
                    "npv": pricing.npv,
                    "bc_ratio": pricing.bc_ratio,
                    "annual_bc_ratio": pricing.annual_bc_ratio,
                    "passes": _reaches(pricing.bc_ratio, economics.bc_threshold),
                    "passes_on_annual_charges": _reaches(pricing.annual_bc_ratio, economics.bc_threshold),
                }
            )
    return pd.DataFrame(rows)


def _reaches(ratio: float | None, threshold: float) -> bool | None:
    return None if ratio is None else ratio >= threshold

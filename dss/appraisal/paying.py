"""What it would take for a design to pass the benefit-cost test."""

from dataclasses import dataclass

from ...models.economics.case import COSTS, SIDE_BENEFITS
from ...models.economics.levelised_cost import break_even_tariff_per_kwh
from ...models.economics.montecarlo import expect
from ...models.economics.project import Project
from ...models.economics.verdict import cost_factor_to_pay, tariff_factor_to_pay
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.investment import build_investment
from ..notes import Notes
from .pricing import Pricing


@dataclass(frozen=True)
class PayingTerms:
    """Either alone would do. None where it cannot be worked out, or where no value would."""

    tariff_per_kwh: float | None
    """The mean tariff over time, with every price and any capacity payment raised in proportion."""
    cost: float | None
    """The capital cost, with the yearly costs cut in proportion."""


def paying_terms(economics: EconomicAssumptions, project: Project, pricing: Pricing) -> PayingTerms:
    tariff_per_kwh = cost = None
    if pricing.cost and pricing.bc_ratio and pricing.bc_ratio > 0:
        cost = pricing.cost * cost_factor_to_pay(pricing.bc_ratio, economics.bc_threshold)
    if economics.tariff and not economics.section.thermal:
        tariff_per_kwh = _paying_tariff(economics, project, economics.tariff.mean_per_kwh)
    return PayingTerms(tariff_per_kwh, cost)


def _paying_tariff(economics: EconomicAssumptions, project: Project, tariff_per_kwh: float) -> float | None:
    investment = build_investment(economics, project, Notes())
    assert investment is not None
    flows = expect(investment.case, economics.sampling.correlations)
    pv_sales, pv_other = flows.mean_value("power"), flows.mean_value(*SIDE_BENEFITS)
    pv_costs = flows.mean_value(*COSTS)
    if tariff_per_kwh > 0 and pv_sales > 0:
        return tariff_per_kwh * tariff_factor_to_pay(pv_sales, pv_other, pv_costs, economics.bc_threshold)
    # No factor raises a tariff of zero, so it is one price for every kWh.
    to_cover = economics.bc_threshold * pv_costs * economics.scale
    return break_even_tariff_per_kwh(to_cover, pv_other * economics.scale, flows.mean_value("indexed_energy"))

"""The quick figures of one design: cost, LCOE, benefit-cost ratios and expected NPV."""

from dataclasses import dataclass, replace

from ...models.economics.annual_charges import annual_bc_ratio, annual_cost, annual_cost_per_kwh
from ...models.economics.case import BENEFITS, COSTS, OWNERS_COSTS, SIDE_BENEFITS
from ...models.economics.levelised_cost import break_even_tariff_per_kwh, lcoe_per_kwh
from ...models.economics.montecarlo import CashFlows, expect
from ...models.economics.project import Project
from ...models.economics.returns import bc_ratio
from ...models.economics.revenue import yearly_revenue
from ...models.uncertainty.amounts import central
from ...models.units import KW_PER_MW
from ...models.works.cost_items import cost_follows_plant_size
from ..figures import figure
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.costs import why_no_cost
from ..inputs.economics.investment import Investment, build_investment
from ..inputs.economics.price_basis import in_dollars
from ..inputs.economics.prices import power_prices
from ..notes import Notes
from ..results.appraisal import Costing

BELIEVABLE_BC_RATIOS = (0.001, 20.0)
LEAST_USD_PER_KW = 100.0
"""Both lie far beyond real dams, so that only a slip of units reaches them."""


@dataclass(frozen=True, kw_only=True)
class Pricing(Costing):
    npv: float | None = None
    """Expected, with overruns and every other uncertainty."""


def warn_of_unit_errors(
    economics: EconomicAssumptions, investment: Investment | None, costing: Costing, notes: Notes
) -> None:
    """Stop the reader at figures that only a price or a sum in the wrong unit would give."""
    if investment is None:
        return
    currency, unit = economics.currency or "units of currency", economics.section.money_unit
    sums = f"sums such as costs.construction are in plain {currency}, not thousands or millions"
    if unit:
        sums = f"sums such as costs.construction are in {unit} {currency} (economics.money_unit)"
    installed_mw = central(investment.output.installed_mw or 0.0)
    ratio, (lowest, highest) = costing.bc_ratio, BELIEVABLE_BC_RATIOS
    slips, checks = [], [sums]
    if ratio and not lowest <= abs(ratio) <= highest:
        slips.append(f"a B/C of {figure(ratio, digits=2)}")
        if economics.section.thermal:
            checks.insert(0, f"economics.thermal.fuel_per_litre is in {currency} a litre")
        elif economics.tariff is not None:
            checks.insert(0, f"economics.tariff_per_kwh is in {currency} a kWh, not in cents or per MWh")
            if economics.section.peak_tariff_per_kwh is not None:
                checks.insert(1, "economics.peak_tariff_per_kwh is too")
            if economics.section.price_file and economics.section.tariff_per_kwh is None:
                checks[0] = "the header of economics.price_file has the right unit"
    if economics.currency and in_dollars(economics.currency) and costing.cost and installed_mw:
        per_kw = costing.cost * economics.scale / (installed_mw * KW_PER_MW)
        if per_kw < LEAST_USD_PER_KW:
            slips.append(f"a capital cost of {figure(per_kw, digits=2)} {currency} a kW")
    if slips:
        notes.warn(
            f"The study gives {' and '.join(slips)}, which is not believable for a dam. "
            f"Check that {', and that '.join(checks)}.",
            serious=True,
        )


def price_investment(
    economics: EconomicAssumptions,
    investment: Investment | None,
    project: Project | None,
    flows: CashFlows | None = None,
) -> Pricing:
    """Expectations come from `flows`, or else from a small stratified sample."""
    if investment is None:
        return Pricing()
    flows = flows or expect(investment.case, economics.sampling.correlations)
    items = investment.bill.cost_items()
    if economics.cash_flows is not None:
        listed = float(economics.cash_flows[1].sum()) * central(investment.case.drivers.cost_factor)
        if listed:
            items["listed"] = listed
    scale = economics.scale
    pv_benefits, pv_costs = flows.mean_value(*BENEFITS), flows.mean_value(*COSTS)
    pricing = Pricing(
        cost=sum(items.values()) if items else None,
        cost_items=items,
        unit_cost=lcoe_per_kwh(flows.mean_value(*OWNERS_COSTS) * scale, flows.mean_value("energy")),
        break_even_tariff=break_even_tariff_per_kwh(
            pv_costs * scale, flows.mean_value(*SIDE_BENEFITS) * scale, flows.mean_value("indexed_energy")
        ),
        bc_ratio=bc_ratio(pv_benefits, pv_costs) if investment.has_benefits else None,
        npv=pv_benefits - pv_costs if investment.has_benefits else None,
    )
    if economics.cash_flows is not None:
        return pricing
    return _with_annual_charges(economics, investment, project, pricing)


def _with_annual_charges(
    economics: EconomicAssumptions, investment: Investment, project: Project | None, pricing: Pricing
) -> Pricing:
    drivers, delivered_gwh = investment.case.drivers, investment.case.delivered_gwh
    charge = annual_cost(
        pricing.cost or 0.0,
        economics.discount_rate,
        economics.life_years,
        economics.section.depreciation_share,
        central(drivers.om_per_year + drivers.inundation_per_year),
    )
    plain_charge = charge * economics.scale
    with_biomass = ratio = None
    if project and project.spared_biomass_gwh is not None:
        with_biomass = annual_cost_per_kwh(plain_charge, delivered_gwh + project.spared_biomass_gwh)
    if investment.prices:
        revenue = investment.output.revenue(investment.prices.expected(economics.delivered_share))
        ratio = annual_bc_ratio(revenue, plain_charge)
    return replace(
        pricing,
        annual_cost=charge,
        annual_unit_cost=annual_cost_per_kwh(plain_charge, delivered_gwh),
        annual_unit_cost_with_biomass=with_biomass,
        annual_bc_ratio=ratio,
    )


@dataclass(frozen=True)
class PricedDesign:
    pricing: Pricing
    revenue: float | None
    """The power benefit of the mean year, at today's prices, in plain currency."""
    notes: Notes
    """What the pricing assumed, and warns of."""
    why_no_cost: str | None
    """Where the cost is not known: the cause and the cure."""
    cost_follows_plant_size: bool
    """False where a larger plant would be free, as under a lump sum, and where the cost is not known."""
    pv_costs: float | None = None
    """Expected. With `pricing.npv`, it gives the B/C of several projects together."""


def price(economics: EconomicAssumptions, project: Project) -> PricedDesign:
    """Price one design. The same design always gives the same figures, whatever the seed."""
    notes = Notes()
    investment = build_investment(economics, project, notes)
    if investment:
        prices = investment.prices
    else:
        prices = power_prices(
            economics, project.installed_mw, project.energy_gwh, project.peaking.firm_capacity_mw
        )
    revenue = None
    if prices:
        expected = prices.expected(economics.delivered_share)
        revenue = yearly_revenue(expected, project.firm_gwh, project.surplus_gwh, project.peaking.shifted_gwh)
    flows = expect(investment.case, economics.sampling.correlations) if investment else None
    pricing = price_investment(economics, investment, project, flows)
    follows = investment is not None and cost_follows_plant_size(project.dimensions, investment.rates)
    pv_costs = flows.mean_value(*COSTS) if flows else None
    return PricedDesign(pricing, revenue, notes, why_no_cost(economics, project), follows, pv_costs)

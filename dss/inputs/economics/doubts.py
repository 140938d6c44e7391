"""The doubts that a design's draws take with no set-up, and the list of those in and out of its range.

Each is a factor whose mean is 1, independent of all else. So designs are priced without them.
"""

from ....models.economics.case import Case
from ....models.economics.project import Project
from ....models.uncertainty.amounts import Amount, central, inputs_of
from ....models.uncertainty.estimates import log_sd_between, unbiased_factor
from ....models.works.bill import Bill, total_cost
from ....models.works.cost_items import bill_of_quantities
from ...notes import Notes
from .amounts import DELAY_KEY, OVERRUN_KEY
from .assumptions import EconomicAssumptions
from .investment import Investment
from .owners import owners_streams

DEFAULT_COSTS, MEAN_FLOW = "default costs", "mean flow"
"""As the sensitivity table names them."""
COST_DRIVERS = ("construction", "om_per_year", "replacement", "decommissioning")
"""Those that can rest on a default formula."""


def with_doubts(
    economics: EconomicAssumptions, investment: Investment, project: Project | None, notes: Notes
) -> Case:
    """The investment's case, with the error of its default costs and of the record's mean flow."""
    case = investment.case
    if project is None:
        return case
    if project.flow_doubt is not None:
        about = "The standard error of the record's mean flow, from its length, spread and persistence."
        if economics.section.hydrology.mean_flow_error is None:
            notes.assume(
                "economics.hydrology.mean_flow_error", round(project.flow_doubt.flow_error, 4), about
            )
        factor = unbiased_factor(MEAN_FLOW, project.flow_doubt.sales_log_sd)
        case = case.with_drivers(energy_scale=case.drivers.energy_scale * factor)
    default_costs = _default_costs(economics, investment, project)
    if not default_costs or not _draws_cost_error(economics):
        return case
    notes.use("costs", economics.costs, "default_error_factor")
    times = economics.costs.default_error_factor
    error = unbiased_factor(DEFAULT_COSTS, log_sd_between(1 / times, times)) - 1.0
    drivers = {name: getattr(case.drivers, name) + error * cost for name, cost in default_costs.items()}
    return case.with_drivers(**drivers)


def _draws_cost_error(economics: EconomicAssumptions) -> bool:
    """A distribution for costs.factor is the user's own word on the same doubt."""
    return economics.costs.default_error_factor > 1 and not inputs_of([economics.amounts["costs.factor"]])


def _given_bill(investment: Investment, project: Project | None) -> Bill:
    return bill_of_quantities(project.dimensions if project else None, investment.rates.without_defaults())


def _default_costs(
    economics: EconomicAssumptions, investment: Investment, project: Project
) -> dict[str, Amount]:
    """The part of each driver that would go if every default formula gave nothing."""
    given: dict[str, Amount] = {}
    bill = _given_bill(investment, project)
    for stream in owners_streams(economics, bill, None, investment.output, Notes()).values():
        given |= stream
    parts = {}
    for name in COST_DRIVERS:
        whole, given_part = getattr(investment.case.drivers, name), given.get(name, 0.0)
        if central(whole) > central(given_part):
            parts[name] = whole - given_part
    return parts


def list_doubts(
    economics: EconomicAssumptions, investment: Investment, project: Project | None
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Of the doubts that bear on a project: those that its range takes in, and those that it leaves out."""
    case, drivers = investment.case, investment.case.drivers
    given_capital = total_cost(_given_bill(investment, project).rows)
    is_drawn = {}
    if project and _default_costs(economics, investment, project):
        has_own_range = bool(inputs_of([economics.amounts["costs.factor"]]))
        is_drawn["default_costs"] = has_own_range or _draws_cost_error(economics)
    # Each of these is in the range if any of its amounts is uncertain.
    amounts: dict[str, list[Amount]] = {}
    if central(given_capital) > 0 or economics.cash_flows is not None:
        amounts["given_costs"] = [given_capital, drivers.cost_factor]
    amounts["prices"] = [drivers.tariff_per_gwh, drivers.surplus_tariff_per_gwh, drivers.benefit_factor]
    amounts["prices"] += case.tariff_growth.rates
    if project is None and economics.section.plant:
        amounts["mean_flow"] = [investment.output.scale]
    elif project and (project.footprint.dam or project.terrain_factors):
        amounts["terrain"] = [project.terrain_scale]
    is_drawn |= {name: bool(inputs_of(group)) for name, group in amounts.items()}
    is_drawn["overruns"] = bool(inputs_of([drivers.overrun, drivers.delay]))
    if project:
        is_drawn["mean_flow"] = project.flow_doubt is not None
    if project or economics.section.plant:
        is_drawn["yearly_flow"] = case.yearly_energy.varies
        is_drawn["climate"] = False
    named = {one.name for group in amounts.values() for one in inputs_of(group)}
    if {one.name for one in case.inputs} - named - {OVERRUN_KEY, DELAY_KEY, "costs.factor"}:
        is_drawn["other_inputs"] = True
    inside = tuple(name for name, drawn in is_drawn.items() if drawn)
    return inside, tuple(name for name in is_drawn if name not in inside)

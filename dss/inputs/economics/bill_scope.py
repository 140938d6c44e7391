"""Which rows of the bill a study prices by default, so that nothing is counted twice."""

from collections.abc import Collection

from ....models.economics.project import Project
from ....models.plant.surge import surge_tank
from ....models.works.footprint import Hydraulics
from ....models.works.rates import OwnFigures
from .assumptions import EconomicAssumptions
from .price_basis import in_dollars

AT_THE_DAM = frozenset({"foundations", "spillway", "diversion", "intake"})
CONDUITS = frozenset({"canal", "tunnel", "siphon", "shaft", "penstock", "tailrace", "surge_tank"})
CONNECTIONS = frozenset({"roads", "line"})


def own_figures(economics: EconomicAssumptions) -> dict[str, OwnFigures]:
    return {name: OwnFigures(**economics.under(f"costs.items.{name}")) for name in economics.costs.items}


def assumed_connections(economics: EconomicAssumptions, items: Collection[str]) -> list[str]:
    """Those of a bill's road and line whose length the study does not give."""
    own = own_figures(economics)
    figures = {item: own.get(item, OwnFigures()) for item in sorted(CONNECTIONS) if item in items}
    return [item for item, given in figures.items() if given.cost is None and given.quantity is None]


def is_dam_measured(economics: EconomicAssumptions, project: Project | None) -> bool:
    """Whether its cost comes from its size, and not from a table or a sum."""
    return project is not None and economics.costs.construction is None and economics.cost_table is None


def has_other(economics: EconomicAssumptions) -> bool:
    return economics.costs.other is not None or "other" in (economics.cost_table or {})


def converts_defaults(economics: EconomicAssumptions) -> bool:
    """Dollars are never added to a user's own rates in a currency that is not named."""
    knows_money = economics.currency is not None or economics.costs.usd_2010_rate is not None
    return knows_money and economics.usd_2010_rate is not None


def prices_whole_scheme(economics: EconomicAssumptions) -> bool:
    return economics.costs.estimate == "whole_scheme" and converts_defaults(economics)


def unpriced_works(economics: EconomicAssumptions, flows: Hydraulics | None) -> list[str]:
    """What the study adds to the dam and the plant, and gives no price for. None of it may come free."""
    if flows is None:
        return []
    items = ["dam_unit"] * bool(flows.dam_unit_mw) + ["cavern"] * flows.waterway.has_cavern
    if flows.is_laid_out and not has_other(economics):
        items += [conduit.kind for conduit in flows.waterway.conduits]
        items += ["surge_tank"] * bool(surge_tank(flows.waterway, flows.design_flow_m3s, flows.gross_head_m))
    own = own_figures(economics)
    return [item for item in items if not own.get(item, OwnFigures()).has_price]


def rate_keys(economics: EconomicAssumptions) -> str:
    """The keys that would bring the default costs to the study's money."""
    if economics.currency is None and economics.usd_2010_rate is not None:
        return "economics.currency"
    if economics.costs.estimate == "whole_scheme" and not in_dollars(economics.currency):
        return "costs.exchange_rate or costs.usd_2010_rate"
    return "costs.usd_2010_rate"


def items_left_out(economics: EconomicAssumptions, project: Project | None) -> frozenset[str]:
    """A table's civil works are taken to hold all but a waterway that the study lays out."""
    left_out: frozenset[str] = frozenset()
    is_laid_out = project is not None and project.hydraulics is not None and project.hydraulics.is_laid_out
    if not (is_dam_measured(economics, project) and prices_whole_scheme(economics)):
        left_out |= AT_THE_DAM | CONNECTIONS | (frozenset() if is_laid_out else CONDUITS)
    if not converts_defaults(economics):
        left_out |= CONDUITS | {"cavern", "dam_unit"}
    if has_other(economics):
        left_out |= CONDUITS | CONNECTIONS
    if economics.costs.powerhouse_share is not None:
        left_out |= {"intake"}
    return left_out

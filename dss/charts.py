"""The report's charts as Plotly figures, for notebooks.

Each function takes a result, or its document as results.json holds it. It raises InputError where the result
has nothing to draw.
"""

from collections.abc import Callable

from plotly.graph_objects import Figure

from ..models.errors import InputError
from .present.charts import designs, money, operation, river, site, sites, sweep
from .present.charts.plot import Chart, literal
from .results.result import Document, Result

__all__ = [
    "annual_flows",
    "bc_by_height",
    "energy_against_connectivity",
    "energy_against_land",
    "energy_by_height",
    "flooded_land",
    "flow_duration",
    "level_area_volume",
    "mass_curve",
    "monthly_flows",
    "npv_by_rate",
    "npv_distribution",
    "npv_fan",
    "regret",
    "response_surface",
    "rule_energy",
    "rule_reliability",
    "sensitivity",
    "storage_bands",
    "streams",
    "supply_curve",
    "trade_off",
    "unit_cost_by_height",
    "valley_profile",
]

TITLE_PX = 125
CAPTION_LETTERS = 100


def _figure(draw: Callable[[Document], Chart | None], result: Result | Document, needs: str) -> Figure:
    document = result.to_dict() if isinstance(result, Result) else result
    if not isinstance(document, dict) or "kind" not in document:
        raise InputError(
            f"{draw.__name__} draws a result, or the document in its results.json. Pass one of those."
        )
    if (chart := draw(document)) is None:
        raise InputError(
            f"This {document['kind']} result has nothing for {draw.__name__}, which needs {needs}."
        )
    caption = {"text": literal(chart.caption, CAPTION_LETTERS), "font": {"size": 12}}
    title = {"text": literal(chart.title), "subtitle": caption, "x": 0.01, "y": 0.95, "yanchor": "top"}
    margin = chart.layout["margin"] | {"t": TITLE_PX}
    room = {"height": chart.layout["height"] + TITLE_PX, "margin": margin, "template": "none"}
    return Figure(chart.data, chart.layout | room | {"title": title})


def level_area_volume(result: Result | Document) -> Figure:
    """The pool's area and storage against its level."""
    return _figure(site.level_area_volume, result, "a run or a survey")


def valley_profile(result: Result | Document) -> Figure:
    """The ground along the axis, with the recommended dam or else the highest."""
    return _figure(site.valley_profile, result, "a run or a survey of a DEM")


def flooded_land(result: Result | Document) -> Figure:
    """The land under water at each height, by class."""
    return _figure(site.flooded_land, result, "a run or a survey with land use or land cover")


def monthly_flows(result: Result | Document) -> Figure:
    """The mean inflow of each month, and its range."""
    return _figure(river.monthly_flows, result, "a run or the result of flows")


def annual_flows(result: Result | Document) -> Figure:
    """The inflow of each water year."""
    return _figure(river.annual_flows, result, "a run, or flows with a whole water year")


def flow_duration(result: Result | Document) -> Figure:
    """Flow against the share of time that it is exceeded."""
    return _figure(river.flow_duration, result, "a run, or flows with a whole water year")


def mass_curve(result: Result | Document) -> Figure:
    """The running total of inflow above or below its mean."""
    return _figure(river.mass_curve, result, "a run, or flows with a whole water year")


def energy_by_height(result: Result | Document) -> Figure:
    """Net energy against height for each ratio, or gross energy where the land use is unknown."""
    return _figure(designs.energy_by_height, result, "a run")


def unit_cost_by_height(result: Result | Document) -> Figure:
    """The levelised cost of a kWh against height, for each ratio."""
    return _figure(designs.unit_cost_by_height, result, "a run with costs")


def bc_by_height(result: Result | Document) -> Figure:
    """B/C against height for each ratio, with the study's threshold."""
    return _figure(designs.bc_by_height, result, "a run with costs and a tariff")


def trade_off(result: Result | Document) -> Figure:
    """Energy against land under water, marking the designs that no other beats."""
    return _figure(designs.trade_off, result, "a run with two feasible designs")


def storage_bands(result: Result | Document) -> Figure:
    """The range of the pool's level in each month, and the chosen rule's curves."""
    return _figure(operation.storage_bands, result, "a feasible run or a comparison")


def rule_energy(result: Result | Document) -> Figure:
    """The energy of each operating rule, beside that of perfect foresight."""
    return _figure(operation.rule_energy, result, "a feasible run or a comparison")


def rule_reliability(result: Result | Document) -> Figure:
    """The share of years and of months in which each rule meets its firm power."""
    return _figure(operation.rule_reliability, result, "a comparison")


def npv_distribution(result: Result | Document) -> Figure:
    """A histogram of the NPV, with its losses marked."""
    return _figure(money.npv_distribution, result, "an appraisal with an uncertain input")


def npv_fan(result: Result | Document) -> Figure:
    """The cumulative NPV by year, and its range."""
    return _figure(money.npv_fan, result, "an appraisal")


def npv_by_rate(result: Result | Document) -> Figure:
    """The NPV against the discount rate."""
    return _figure(money.npv_by_rate, result, "an appraisal")


def streams(result: Result | Document) -> Figure:
    """The present value of each benefit and cost."""
    return _figure(money.streams, result, "an appraisal")


def sensitivity(result: Result | Document) -> Figure:
    """The uncertain inputs that move the NPV most."""
    return _figure(money.sensitivity, result, "an appraisal with two uncertain inputs")


def response_surface(result: Result | Document) -> Figure:
    """A sweep's metric against the one or two keys that move it most."""
    return _figure(sweep.response_surface, result, "a sweep with a figure for its metric")


def regret(result: Result | Document) -> Figure:
    """How far each design falls behind each scenario's best."""
    return _figure(sweep.regret, result, "a sweep of two or more designs")


def supply_curve(result: Result | Document) -> Figure:
    """The energy of a basin's best set at each tariff."""
    return _figure(sites.supply_curve, result, "a search in which some scheme comes near to paying")


def energy_against_land(result: Result | Document) -> Figure:
    """The energy of a basin's best sets, as they flood less land."""
    return _figure(sites.energy_against_land, result, "a search in which some scheme pays")


def energy_against_connectivity(result: Result | Document) -> Figure:
    """The energy of a basin's best sets, as they cut its rivers less."""
    return _figure(sites.energy_against_connectivity, result, "a search in which some scheme pays")

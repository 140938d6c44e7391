"""The report's charts as Plotly figures, for notebooks.

Each function takes a result, or its document as results.json holds it. It raises InputError where the result
has nothing to draw. The charts of an appraisal take the name of a cascade's proposed `plant`.
"""

from collections.abc import Callable

from plotly.graph_objects import Figure

from ..models.errors import InputError
from .present.charts import (
    cascade_designs,
    cascade_operation,
    cascade_profile,
    designs,
    money,
    operation,
    river,
    site,
    sites,
    sweep,
)
from .present.charts.plot import Chart, literal
from .present.selection import of_proposal
from .results.result import Document, Result

__all__ = [
    "added_bc_by_height",
    "added_energy_by_height",
    "annual_flows",
    "bc_by_height",
    "critical_period",
    "energy_against_connectivity",
    "energy_against_land",
    "energy_by_height",
    "flooded_land",
    "flow_duration",
    "level_area_volume",
    "long_profile",
    "mass_curve",
    "monthly_flows",
    "npv_by_rate",
    "npv_distribution",
    "npv_fan",
    "output_by_plant",
    "regret",
    "response_surface",
    "rule_energy",
    "rule_reliability",
    "sensitivity",
    "storage_bands",
    "storage_by_plant",
    "streams",
    "supply_curve",
    "trade_off",
    "unit_cost_by_height",
    "valley_profile",
]

TITLE_PX = 125
CAPTION_LETTERS = 100
OR_A_PLANT = "; for a cascade, name a proposed `plant`"


def _figure(
    draw: Callable[[Document], Chart | None], result: Result | Document, needs: str, plant: str | None = None
) -> Figure:
    document = result.to_dict() if isinstance(result, Result) else result
    if not isinstance(document, dict) or "kind" not in document:
        raise InputError(
            f"{draw.__name__} draws a result, or the document in its results.json. Pass one of those."
        )
    if plant is not None:
        document = _of_plant(document, plant)
    if (chart := draw(document)) is None:
        raise InputError(
            f"This {document['kind']} result has nothing for {draw.__name__}, which needs {needs}."
        )
    caption = {"text": literal(chart.caption, CAPTION_LETTERS), "font": {"size": 12}}
    title = {"text": literal(chart.title), "subtitle": caption, "x": 0.01, "y": 0.95, "yanchor": "top"}
    margin = chart.layout["margin"] | {"t": TITLE_PX}
    room = {"height": chart.layout["height"] + TITLE_PX, "margin": margin, "template": "none"}
    return Figure(chart.data, chart.layout | room | {"title": title})


def _of_plant(document: Document, plant: str) -> Document:
    if plant not in (appraised := document.get("appraisals", {})):
        choices = f"Choose from: {', '.join(appraised)}." if appraised else "Leave `plant` out."
        raise InputError(f"This result has no appraisal of a proposed plant {plant!r}. {choices}")
    return of_proposal(document, plant)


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


def npv_distribution(result: Result | Document, plant: str | None = None) -> Figure:
    """A histogram of the NPV, with its losses marked."""
    return _figure(money.npv_distribution, result, f"an appraisal with an uncertain input{OR_A_PLANT}", plant)


def npv_fan(result: Result | Document, plant: str | None = None) -> Figure:
    """The cumulative NPV by year, and its range."""
    return _figure(money.npv_fan, result, f"an appraisal{OR_A_PLANT}", plant)


def npv_by_rate(result: Result | Document, plant: str | None = None) -> Figure:
    """The NPV against the discount rate."""
    return _figure(money.npv_by_rate, result, f"an appraisal{OR_A_PLANT}", plant)


def streams(result: Result | Document, plant: str | None = None) -> Figure:
    """The present value of each benefit and cost."""
    return _figure(money.streams, result, f"an appraisal{OR_A_PLANT}", plant)


def sensitivity(result: Result | Document, plant: str | None = None) -> Figure:
    """The uncertain inputs that move the NPV most."""
    return _figure(money.sensitivity, result, f"an appraisal with two uncertain inputs{OR_A_PLANT}", plant)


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


def long_profile(result: Result | Document) -> Figure:
    """The levels of a cascade's plants down the river, evenly spaced."""
    return _figure(cascade_profile.long_profile, result, "a cascade")


def output_by_plant(result: Result | Document) -> Figure:
    """Each plant's power in each month, against the cascade's firm power."""
    return _figure(cascade_operation.output_by_plant, result, "a cascade")


def critical_period(result: Result | Document) -> Figure:
    """The same through the drought that sets the firm power."""
    return _figure(cascade_operation.critical_period, result, "a cascade with a critical period")


def storage_by_plant(result: Result | Document) -> Figure:
    """The active storage of each reservoir in each month."""
    return _figure(cascade_operation.storage_by_plant, result, "a cascade with storage")


def added_energy_by_height(result: Result | Document) -> Figure:
    """What each design of each proposed plant adds to a cascade's energy."""
    return _figure(cascade_designs.added_energy_by_height, result, "a cascade with a proposed plant")


def added_bc_by_height(result: Result | Document) -> Figure:
    """The B/C of what each design of each proposed plant adds."""
    return _figure(
        cascade_designs.added_bc_by_height, result, "a cascade with a proposed plant, costs and a tariff"
    )

"""Builds the case that the cash-flow engine runs, from a study's economics and one design."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ....models.economics.case import STREAMS, Case, Conventions, Drivers
from ....models.economics.listed import dated_by_listed_flows, with_listed_flows
from ....models.economics.overruns import reference_class
from ....models.economics.project import PlantOutput, Project
from ....models.economics.revenue import PowerPrices
from ....models.errors import InputError
from ....models.uncertainty.amounts import Amount, central, uncertain
from ....models.works.bill import Bill
from ....models.works.build_time import build_years
from ....models.works.cost_items import bill_of_quantities
from ....models.works.rates import CostRates
from ...notes import Notes
from ...study.analyses import LandCaseSection, OverrunSection
from ...study.costs import WORKS_RATES
from .amounts import DELAY_KEY, OVERRUN_KEY
from .assumptions import SHORTEST_SAMPLED_YEARS, EconomicAssumptions, needs_capacity
from .bill_notes import note_estimate
from .costs import cost_rates, refuse_shares_of_listed_flows, why_no_cost
from .output import designed_output, given_output
from .owners import owners_streams
from .power import note_power, power_stream
from .prices import power_prices
from .streams import Streams, inundation_stream, social_streams
from .time_of_day import refuse_timing_without_site


@dataclass(frozen=True)
class Investment:
    """A project ready to be appraised."""

    case: Case
    output: PlantOutput
    bill: Bill
    prices: PowerPrices | None
    rates: CostRates

    @property
    def has_benefits(self) -> bool:
        """Side benefits alone say nothing of a plant whose energy has no price."""
        return "power" in self.case.valued or "other_benefits" in self.case.valued


def build_investment(
    economics: EconomicAssumptions,
    project: Project | None,
    notes: Notes,
    land_case: LandCaseSection | None = None,
) -> Investment | None:
    """None, with a warning, where the costs are not known. With no project, the plant is the study's own."""
    _refuse_mixed_kinds(economics, project)
    section = economics.section
    output = designed_output(economics, project, notes) if project else given_output(economics, notes)
    if reason := why_no_cost(economics, project):
        notes.warn(reason, serious=section.has_tariff or section.thermal is not None)
        return None
    rates = cost_rates(economics, project, land_case.value_per_ha if land_case else {})
    bill = bill_of_quantities(project.dimensions if project else None, rates)
    if project:
        note_estimate(economics, project, rates, bill, notes)
    else:
        refuse_shares_of_listed_flows(economics.costs)

    streams = owners_streams(economics, bill, project, output, notes)
    streams |= social_streams(economics, output)
    streams |= inundation_stream(economics, project, land_case.loss_per_ha_year if land_case else {})
    has_plant = project is not None or section.plant is not None
    prices = None
    if has_plant:
        prices = power_prices(
            economics, output.installed_mw, output.energy_gwh, output.peaking.firm_capacity_mw
        )
        streams |= power_stream(economics, prices)
        note_power(economics, output, notes)

    changes = _overruns(economics, output, notes)
    if project and "years" not in section.construction.model_fields_set:
        changes["build_years"] = _default_build_years(economics, project, notes)
    case = assemble(economics, output, streams, changes)
    if project and project.filling is not None:
        notes.use("economics.construction", section.construction, "first_filling", "early_filling_years")
        case = replace(case, filling=project.filling)
    if project and project.silting_factor is not None:
        case = replace(case, silting=project.silting_factor, silted_sales=project.silted_sales_factor)
        case = replace(case, silted_capacity=project.silted_capacity_factor)
    if economics.cash_flows is not None:
        keys = economics.under("economics.cash_flows")
        case = with_listed_flows(case, economics.cash_flows, keys["benefit_factor"], keys["cost_factor"])
        if not has_plant:
            case = dated_by_listed_flows(case)
    return Investment(case, output, bill, prices, rates)


def assemble(
    economics: EconomicAssumptions, output: PlantOutput, streams: Streams, changes: Mapping[str, Amount]
) -> Case:
    section, building = economics.section, economics.under("economics.construction")
    drivers = {
        "build_years": building["years"],
        "first_power": building["first_power"],
        "life_years": economics.life,
        "energy_scale": output.scale * economics.delivered_share,
        "silting_per_year": economics.amounts.get("economics.plant.silting_per_year", 0.0),
    }
    if "triangle" in section.construction.profile:
        drivers["construction_peak"] = building["peak"]
        drivers["resettlement_peak"] = building["resettlement_peak"]
        drivers["accident_peak"] = economics.amounts.get("economics.accidents.peak", 0.5)
    for stream in streams.values():
        drivers |= stream
    conventions = Conventions(
        section.construction.profile,
        section.construction.skew,
        section.construction.flatness,
        section.timing == "year-end",
        bool(section.accidents and section.accidents.as_printed),
        section.horizon_years,
    )
    valued = tuple(name for name in STREAMS if name in streams)
    growth = economics.rates("economics.tariff_growth")
    return Case(
        Drivers(**{**drivers, **changes}),
        economics.discount,
        valued,
        conventions,
        growth,
        output.yearly_energy,
    )


def _refuse_mixed_kinds(economics: EconomicAssumptions, project: Project | None) -> None:
    if project:
        for key in ("plant", "portfolio", "money_unit"):
            if getattr(economics.section, key):
                cure = ", and give sums in plain currency" if key == "money_unit" else ""
                raise InputError(f"economics.{key} is for a study with no [site]. Remove it{cure}.")
        return
    for key in (*WORKS_RATES, "land_per_ha", "resettlement_per_person", "replacement_share"):
        if getattr(economics.costs, key) is not None:
            raise InputError(f"costs.{key} prices a design, which needs a [site]. Give a sum in its place.")
    refuse_timing_without_site(economics.section)
    if economics.section.plant is None:
        on_plant = ("tariff_per_kwh", "sectors", "thermal", "growth", "clean_power", "accidents", "carbon")
        for key in on_plant:
            if getattr(economics.section, key) not in (None, {}):
                raise InputError(f"economics.{key} needs a plant. Add [economics.plant], or a [site].")


def _default_build_years(economics: EconomicAssumptions, project: Project, notes: Notes) -> float:
    section = economics.section.construction
    years = max(build_years(project.installed_mw, project.footprint.height_m), section.early_filling_years)
    if section.profile == "sampled-triangle":
        years = max(years, SHORTEST_SAMPLED_YEARS)
    if years >= (economics.section.horizon_years or math.inf):
        notes.warn(
            "economics.horizon_years ends before a design of this size is taken to be built, so it earns "
            "nothing. Lengthen it, or give economics.construction.years.",
            serious=True,
        )
    about = "Assumed from the design's size: the longer of 1.8 MW^0.2 and 1 + height / 30 m."
    notes.assume("economics.construction.years", round(years, 2), about, "default")
    return years


def reference_overruns(economics: EconomicAssumptions, output: PlantOutput) -> dict[str, Amount]:
    """The drivers `overrun` and `delay` of the study's reference class, or else of the world's dams."""
    name = (economics.section.overrun or OverrunSection()).reference
    installed_mw = (
        central(needs_capacity(output.installed_mw, 'reference = "size"')) if name == "size" else 0.0
    )
    reference = reference_class(name, installed_mw)
    delay = reference.delay if isinstance(reference.delay, float) else uncertain(DELAY_KEY, reference.delay)
    return {"overrun": uncertain(OVERRUN_KEY, reference.cost), "delay": delay}


def _overruns(economics: EconomicAssumptions, output: PlantOutput, notes: Notes) -> dict[str, Amount]:
    """The drivers `overrun` and `delay`: the study's own figures, or else its reference class."""
    if economics.section.overrun is None:
        return {}
    reference = reference_overruns(economics, output)
    if DELAY_KEY not in economics.amounts:
        about = "The class's mean time overrun, as a share of the build time."
        notes.assume(DELAY_KEY, round(central(reference["delay"]), 3), about, "default")
    return {
        "overrun": economics.amounts.get(OVERRUN_KEY, reference["overrun"]),
        "delay": economics.amounts.get(DELAY_KEY, reference["delay"]),
    }

"""Say what a design's estimate assumes or leaves out."""

from ....models.economics.project import Project
from ....models.uncertainty.amounts import central
from ....models.works import rates as works
from ....models.works.bill import Bill, total_cost
from ....models.works.civil_rates import EARTHWORK_USD_PER_M3
from ....models.works.cost_items import SHARE_UNITS, cost_follows_plant_size, is_priced_by_default
from ....models.works.footprint import Footprint
from ....models.works.price_index import LAST_YEAR
from ....models.works.rates import CostRates
from ...notes import Notes
from .assumptions import EconomicAssumptions
from .bill_scope import (
    assumed_connections,
    has_other,
    is_dam_measured,
    prices_whole_scheme,
    rate_keys,
)

NOTABLE_SHARE = 0.1
"""Of the cost. A doubt about less is not worth a warning."""


def note_estimate(
    economics: EconomicAssumptions, project: Project, rates: CostRates, bill: Bill, notes: Notes
) -> None:
    """Record the defaults behind a design's bill, and warn of what it leaves out."""
    if rates.construction is not None:
        notes.warn("costs.construction is one sum for every design, so cost does not rise with height.")
    _note_plant_size(economics, project, rates, notes)
    if economics.default_cost_keys:
        _note_default_curves(economics, project.footprint, bill, notes)
    if any(map(is_priced_by_default, bill.works)):
        note_money(economics, notes)
    _note_shares(economics, bill, notes)
    _note_scope(economics, project, bill, notes)
    _warn_of_land(project.footprint, rates, notes)
    if rates.resettlement_per_person is not None and project.footprint.people is None:
        notes.warn(
            "Nothing says how many people live under the pool, so resettlement is left out of the cost.",
            bias="optimistic",
        )
    elif project.footprint.people and not bill.resettlement:
        notes.warn("The cost leaves out resettlement. Give costs.resettlement_per_person.", bias="optimistic")


def note_money(economics: EconomicAssumptions, notes: Notes) -> None:
    """Say what money the default costs were brought to, and how far to trust them."""
    section, costs = economics.section, economics.costs
    notes.use("costs", costs, "estimate")
    trust = "The default costs are screening figures, good to about a factor of two."
    if costs.usd_2010_rate is not None:
        notes.warn(trust)
        return
    is_indexed = costs.estimate == "whole_scheme"
    year = min(section.price_year or LAST_YEAR, LAST_YEAR) if is_indexed else works.PRICE_YEAR
    notes.use("costs", costs, "country_factor")
    if section.price_year is None:
        notes.assume("economics.price_year", year, "The year that default costs are in.", "default")
    about = f"By the US consumer price index to {year}, with any exchange rate and country factor."
    notes.assume("costs.usd_2010_rate", round(economics.usd_2010_rate or 0.0, 4), about)
    if section.currency and section.price_year:
        notes.warn(trust)
    else:
        notes.warn(
            f"{trust} They are in {economics.currency or 'USD'} of {year}, and every price in the study is "
            "taken to be in the same money. If not, give economics.currency and economics.price_year.",
            serious=economics.cost_table is not None and not section.currency,
            bias="either",
        )
    if (section.price_year or 0) > LAST_YEAR:
        notes.warn(
            f"The price index ends in {LAST_YEAR}, so default costs lack any inflation from then to "
            f"{section.price_year}. Add it to costs.country_factor.",
            bias="optimistic",
        )


def _note_shares(economics: EconomicAssumptions, bill: Bill, notes: Notes) -> None:
    for row in bill.works:
        key = f"{row.item}_share"
        if row.unit in SHARE_UNITS and getattr(economics.costs, key) is None:
            notes.assume(f"costs.{key}", row.rate, f"A share of the {row.unit} ({row.source}).", "default")


def _note_scope(economics: EconomicAssumptions, project: Project, bill: Bill, notes: Notes) -> None:
    """Say what the bill leaves out, and which of its quantities nothing in the study gives."""
    rows, flows = {row.item: row for row in bill.works}, project.hydraulics
    if is_dam_measured(economics, project) and not prices_whole_scheme(economics):
        cure = f"Give {rate_keys(economics)}."
        cure = "Remove costs.estimate." if economics.costs.estimate != "whole_scheme" else cure
        missing = (
            "foundations, spillway and diversion"
            if has_other(economics)
            else "foundations, spillway, diversion, roads and transmission"
        )
        notes.warn(f"The cost leaves out the {missing}. {cure}", bias="optimistic")
    if flows and flows.is_laid_out and has_other(economics):
        notes.warn(
            "costs.other is taken to pay for the waterway, roads and line, whatever their size. Remove it to "
            "have them priced.",
            bias="either",
        )
    for item in assumed_connections(economics, rows):
        notes.assume(f"costs.items.{item}.quantity", rows[item].quantity, "An assumed length, km.", "default")


def _note_plant_size(
    economics: EconomicAssumptions, project: Project, rates: CostRates, notes: Notes
) -> None:
    """Say how a table's equipment is scaled, and warn where a larger plant is free."""
    table, exponent = economics.cost_table or {}, works.CAPACITY_EXPONENT
    cure = "Add a column installed_mw to the table, with the capacity that each sum buys."
    if "equipment" in table and "installed_mw" in table:
        about = "The table's equipment is scaled from its installed_mw, as capacity to this power."
        notes.assume("costs.equipment.exponent", exponent, about, "default")
    elif "equipment" in table and project.smallest_listed_mw:
        notes.warn(
            "costs.table does not say what plant its equipment column prices. It is taken to be the smallest "
            f"listed, {project.smallest_listed_mw:g} MW, and larger ones are scaled as capacity to the power "
            f"{exponent:g}. {cure}",
            serious=True,
            bias="either",
        )
    elif "equipment" in table:
        notes.warn(f"The equipment in costs.table costs the same whatever the plant's size. {cure}")
    if project.smallest_listed_mw and not cost_follows_plant_size(project.dimensions, rates):
        notes.warn(
            "Every size in design.installed_mw costs the same to build, so a larger plant looks free and the "
            "choice of size means nothing. List one size, or price the plant by costs.equipment_per_kw in "
            "place of a lump sum.",
            serious=True,
            bias="optimistic",
        )


def _note_default_curves(
    economics: EconomicAssumptions, footprint: Footprint, bill: Bill, notes: Notes
) -> None:
    if "dam_per_m3" in economics.default_cost_keys and economics.costs.dam_type == "embankment":
        notes.assume("costs.dam_per_m3", EARTHWORK_USD_PER_M3, "Fill, in US$ of 2010: assumed.", "default")
    elif "dam_per_m3" in economics.default_cost_keys:
        formula = "1,690 H^1.68 to 720 H^1.8 NOK for each metre of crest, at 0.1725 US$"
        notes.assume(
            "costs.dam_per_m3", formula, "Roller-compacted concrete (Gernaat et al. 2017).", "default"
        )
        matters = central(bill.cost_of("dam")) > NOTABLE_SHARE * central(total_cost(bill.works))
        if matters and footprint.dam and footprint.dam.gravity_volume_m3 < works.SMALLEST_DAM_M3:
            notes.warn(
                "The default dam cost is stated for 100,000 m3 of concrete or more, and at least one design "
                "is smaller. Give costs.dam_per_m3 if it matters.",
                bias="either",
            )
    if "equipment_per_kw" in economics.default_cost_keys:
        formula = "(1.302 MW^0.7634 + 1.307 MW^0.65618) (head / 100 m)^-0.126 million US$ of 2010"
        source = "Gernaat et al. (2017), with Oak Ridge National Laboratory's exponent for head."
        notes.assume("costs.equipment_per_kw", formula, source, "default")


def _warn_of_land(footprint: Footprint, rates: CostRates, notes: Notes) -> None:
    if rates.land is not None:
        if any(land.value_per_ha for land in footprint.land or ()):
            notes.warn("Land is priced as a sum under [costs], so the values of its classes are not used.")
    elif footprint.land is None:
        if rates.land_per_ha is None:
            notes.warn("The cost leaves out the flooded land. Give costs.land_per_ha.", bias="optimistic")
    elif any(land.area_km2 > 0 and rates.value_per_ha(land) is None for land in footprint.land):
        notes.warn(
            "The cost leaves out flooded land whose class has no value. Give value_per_ha under "
            "[site.classes], or costs.land_per_ha.",
            bias="optimistic",
        )

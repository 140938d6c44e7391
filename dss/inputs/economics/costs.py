"""Turns [costs] into the rates of a bill of quantities."""

from collections.abc import Mapping

import numpy as np

from ....models.economics.project import Project
from ....models.errors import InputError
from ....models.uncertainty.amounts import total
from ....models.works import rates as works
from ....models.works.rates import CostRates, Markup, ReferencePlant
from ...study.costs import CostsSection
from .assumptions import EconomicAssumptions
from .bill_scope import (
    converts_defaults,
    is_dam_measured,
    items_left_out,
    own_figures,
    prices_whole_scheme,
    rate_keys,
    unpriced_works,
)

HEIGHT_TOLERANCE_M = 1e-6


def why_no_cost(economics: EconomicAssumptions, project: Project | None) -> str | None:
    """Where the works cannot be priced: the cause and the cure."""
    if economics.costs.construction is not None:
        return None
    if project is None:
        if economics.cash_flows is not None:
            return None
        return "The study gives no costs, so there is no B/C or NPV. Give costs.construction."
    if economics.cost_table is not None:
        lowest_m, highest_m = economics.cost_table["height_m"][[0, -1]]
        if not lowest_m - HEIGHT_TOLERANCE_M <= project.footprint.height_m <= highest_m + HEIGHT_TOLERANCE_M:
            return (
                f"costs.table runs from {lowest_m:g} to {highest_m:g} m, so dams outside those heights "
                "have no cost, B/C or NPV. Add rows for them."
            )
    elif project.footprint.dam is None:
        return (
            "A level-area curve does not give the dam's size, so there is no cost, B/C or NPV. Give "
            "site.crest_length_m, costs.table, or a DEM."
        )
    unpriced = [f"costs.{key}" for key in sorted(economics.default_cost_keys)]
    unpriced += [f"costs.items.{item}" for item in unpriced_works(economics, project.hydraulics)]
    if unpriced and not converts_defaults(economics):
        theirs = " of ".join(
            str(part) for part in (economics.currency or "USD", economics.price_year) if part
        )
        if economics.usd_2010_rate is not None:
            theirs = "a currency that it does not name"
        return (
            f"The default costs are in US dollars of {works.PRICE_YEAR} and the study is in {theirs}, so "
            f"there is no cost, B/C or NPV. Give {rate_keys(economics)} to convert them, or your own "
            f"{' and '.join(unpriced)}."
        )
    return None


def cost_rates(
    economics: EconomicAssumptions, project: Project | None, land_values: Mapping[str, float]
) -> CostRates:
    """The study's rates, with the cost table's sums at the design's height. `land_values` go by class."""
    keys = economics.under("costs")
    listed: dict[str, float] = {}
    if project and economics.cost_table:
        height_m, heights_m = project.footprint.height_m, economics.cost_table["height_m"]
        listed = {
            name: float(np.interp(height_m, heights_m, sums)) for name, sums in economics.cost_table.items()
        }
    others = [sums["other"] for sums in (listed, keys) if "other" in sums]
    reference = None
    if known := economics.costs.equipment:
        reference = ReferencePlant(
            keys["equipment.cost"], known.at_mw, known.exponent, known.at_head_m, known.at_efficiency
        )
    priced_mw = listed.get("installed_mw", project.smallest_listed_mw if project else None)
    if "equipment" in listed and priced_mw:
        reference = ReferencePlant(listed["equipment"], priced_mw, works.CAPACITY_EXPONENT)

    is_measured = is_dam_measured(economics, project)

    def markup(key: str, default: Markup, applies: bool) -> Markup:
        return Markup(keys[key]) if key in keys else default if applies else Markup(0.0)

    has_powerhouse_curve = is_measured and prices_whole_scheme(economics) and "powerhouse_share" not in keys
    powerhouse_share = markup("powerhouse_share", works.POWERHOUSE_SHARE, is_measured)
    return CostRates(
        construction=keys.get("construction"),
        civil=listed.get("civil"),
        dam_type=economics.costs.dam_type,
        dam_per_m3=keys.get("dam_per_m3"),
        equipment_per_kw=keys.get("equipment_per_kw"),
        reference_plant=reference,
        equipment=listed.get("equipment"),
        powerhouse_share=None if has_powerhouse_curve else powerhouse_share,
        other=total(others) if others else None,
        by_item=own_figures(economics),
        left_out=items_left_out(economics, project),
        contingency_share=markup(
            "contingency_share", works.CONTINGENCY_SHARE, economics.costs.estimate == "whole_scheme"
        ),
        owner_share=markup("owner_share", works.OWNER_SHARE, is_measured),
        factor=keys["factor"],
        land=keys.get("land", listed.get("land")),
        land_per_ha=keys.get("land_per_ha"),
        land_per_ha_by_class={name.casefold(): value for name, value in land_values.items()},
        resettlement=keys.get("resettlement", listed.get("resettlement")),
        resettlement_per_person=keys.get("resettlement_per_person"),
        usd_2010_rate=economics.usd_2010_rate or 1.0,
    )


def refuse_shares_of_listed_flows(costs: CostsSection) -> None:
    shares = {"om_share", "decommissioning_share", "factor"} & costs.model_fields_set
    if shares and costs.construction is None:
        raise InputError(
            f"costs.{min(shares)} does not apply to listed cash flows. Put that cost in the table, or "
            "scale the table by economics.cash_flows.cost_factor."
        )

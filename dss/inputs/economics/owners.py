"""The owner's costs, as the drivers of the cash-flow engine."""

from ....models.economics.project import PlantOutput, Project
from ....models.uncertainty.amounts import Amount, central
from ....models.works.bill import Bill, total_cost
from ....models.works.rates import USUAL_OM_SHARES, default_om_per_year, om_per_year
from ...notes import Notes
from .assumptions import EconomicAssumptions, needs_capacity
from .streams import Streams


def given_om_per_year(economics: EconomicAssumptions, capital: Amount, installed_mw: Amount | None) -> Amount:
    keys = economics.under("costs")
    if "om_per_kw_year" in keys:
        needs_capacity(installed_mw, "costs.om_per_kw_year")
    per_kw_year = keys.get("om_per_kw_year", 0.0) / economics.scale
    return om_per_year(capital, keys.get("om_share", 0.0), installed_mw or 0.0, per_kw_year)


def owners_streams(
    economics: EconomicAssumptions, bill: Bill, project: Project | None, output: PlantOutput, notes: Notes
) -> Streams:
    """The capital cost, and what it then costs to operate, renew and close the plant."""
    keys, capital = economics.under("costs"), total_cost(bill.rows)
    parts = {"construction": bill.works, "land": bill.land, "resettlement": bill.resettlement}
    streams: Streams = {name: {name: total_cost(rows)} for name, rows in parts.items() if rows}

    if "om_share" in keys or "om_per_kw_year" in keys:
        given = given_om_per_year(economics, capital, output.installed_mw)
        streams["om"] = {"om_per_year": given}
        if bill.works and economics.cash_flows is None:
            _warn_of_unusual_om(central(given), central(total_cost(bill.works)), central(capital), notes)
    elif project and economics.default_cost_keys and economics.usd_2010_rate:
        default = default_om_per_year(
            project.installed_mw, central(capital), economics.usd_2010_rate, economics.costs.least_om_share
        )
        notes.use("costs", economics.costs, "least_om_share")
        streams["om"] = {"om_per_year": default}
        formula = (
            "the lesser of 225,417 MW^0.547 US$ of 2014 and 2.5% of capital, but at least least_om_share"
        )
        notes.assume("costs.om_share", formula, "Oak Ridge National Laboratory's yearly O&M.", "default")
    elif bill.works:
        notes.warn(
            "Operation and maintenance are not valued, which flatters the project. Give costs.om_share.",
            bias="optimistic",
        )

    replacement, decommissioning = keys.get("replacement"), keys.get("decommissioning")
    if "replacement_share" in keys:
        replacement = keys["replacement_share"] * bill.cost_of("equipment")
    if "decommissioning_share" in keys:
        decommissioning = keys["decommissioning_share"] * total_cost(bill.works)
    if replacement is not None:
        streams["replacement"] = {"replacement": replacement, "replacement_years": keys["replacement_years"]}
    if decommissioning is not None:
        streams["decommissioning"] = {"decommissioning": decommissioning}
    return streams


def _warn_of_unusual_om(yearly: float, works: float, capital: float, notes: Notes) -> None:
    """Land needs no upkeep, so only the works can show a figure to be low."""
    least, most = USUAL_OM_SHARES
    usual = f"Published figures are {least:.0%} to {most:.1%}. Check costs.om_share and costs.om_per_kw_year."
    if yearly < least / 2 * works:
        notes.warn(
            f"Operation and maintenance are under {least / 2:.1%} of the capital cost a year. {usual}",
            bias="optimistic",
        )
    elif yearly > 2 * most * capital:
        notes.warn(
            f"Operation and maintenance are over {2 * most:.0%} of the capital cost a year. {usual}",
            bias="pessimistic",
        )

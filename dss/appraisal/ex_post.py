"""Dams that have been built, judged as Awojobi and Jenkins (2015) judge them."""

from typing import Any

import numpy as np
import pandas as pd

from ...models.economics.case import BENEFITS, COSTS, Case
from ...models.economics.montecarlo import expect
from ...models.economics.overruns import overrun_share, real_cost
from ...models.economics.project import PlantOutput
from ...models.economics.returns import internal_return
from ...models.economics.yearly_energy import YearlyEnergy
from ..inputs.economics.assumptions import EconomicAssumptions
from ..inputs.economics.investment import assemble
from ..inputs.economics.owners import given_om_per_year
from ..inputs.economics.power import note_power, power_stream
from ..inputs.economics.prices import power_prices
from ..inputs.economics.time_of_day import refuse_timing_without_site
from ..notes import Notes
from ..results.appraisal import Outturn
from .risks import assess_replacement_power


def assess_outturn(economics: EconomicAssumptions) -> Outturn | None:
    section, table = economics.section.outturn, economics.spending
    if section is None or table is None:
        return None
    spent, foreign, local, exchange = (
        table[["spent", "foreign_index", "local_index", "exchange_rate"]].to_numpy().T
    )
    nominal, real = float(spent.sum()), real_cost(spent, section.import_share, foreign, local, exchange)
    if section.estimate is None:
        return Outturn(nominal, real, None, None)
    return Outturn(
        nominal, real, overrun_share(nominal, section.estimate), overrun_share(real, section.estimate)
    )


def _case(
    economics: EconomicAssumptions, dam: dict[str, Any], cost: float, delay: float, notes: Notes
) -> Case:
    output = PlantOutput(dam["installed_mw"], YearlyEnergy.steady(), dam["energy_gwh"])
    streams = power_stream(economics, power_prices(economics, output.installed_mw, output.energy_gwh))
    note_power(economics, output, notes)
    streams["construction"] = {"construction": cost}
    streams["om"] = {"om_per_year": given_om_per_year(economics, dam["estimated_cost"], output.installed_mw)}
    return assemble(economics, output, streams, {"build_years": dam["planned_years"], "delay": delay})


def _judge(economics: EconomicAssumptions, dam: dict[str, Any], notes: Notes) -> dict[str, Any]:
    """One dam before (as estimated) and after (as built)."""
    row: dict[str, Any] = {key: dam[key] for key in ("name", "region", "installed_mw") if key in dam}
    row["cost_overrun"] = overrun_share(dam["actual_cost"], dam["estimated_cost"])
    if "planned_years" in dam:
        row["time_overrun"] = overrun_share(dam["actual_years"], dam["planned_years"])
    for when, cost in {"before": dam["estimated_cost"], "after": dam["actual_cost"]}.items():
        if "pv_benefit" in dam:
            row[f"pv_benefits_{when}"], row[f"pv_costs_{when}"] = dam["pv_benefit"], cost
        elif "energy_gwh" in dam:
            delay = row["time_overrun"] if when == "after" else 0.0
            case = _case(economics, dam, cost, delay, notes)
            if "power" not in case.valued:
                return row
            flows = expect(case, economics.sampling.correlations)
            row[f"pv_benefits_{when}"] = flows.mean_value(*BENEFITS)
            row[f"pv_costs_{when}"] = flows.mean_value(*COSTS)
            row[f"irr_{when}"] = internal_return(flows.net_flow).rate
        else:
            return row
        row[f"npv_{when}"] = row[f"pv_benefits_{when}"] - row[f"pv_costs_{when}"]
    if "energy_gwh" in dam and economics.section.thermal:
        late = _case(economics, dam, dam["estimated_cost"], row["time_overrun"], notes)
        row["replacement_power_cost"] = assess_replacement_power(economics, late, notes)
    return row


def _totals(group: str, dams: pd.DataFrame) -> dict[str, Any]:
    row = {"group": group, "dams": len(dams), "installed_mw": dams["installed_mw"].sum()}
    for overrun in dams.columns.intersection(["cost_overrun", "time_overrun"]):
        row[overrun] = np.average(dams[overrun], weights=dams["installed_mw"])
    if "npv_after" not in dams:
        return row
    for when in ("before", "after"):
        row[f"npv_{when}"] = dams[f"npv_{when}"].sum()
        row[f"bc_ratio_{when}"] = dams[f"pv_benefits_{when}"].sum() / dams[f"pv_costs_{when}"].sum()
        row[f"losses_{when}"] = int((dams[f"npv_{when}"] < 0).sum())
    return row


def assess_portfolio(
    economics: EconomicAssumptions, notes: Notes
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """A row for each dam, and totals by region and for all. Overruns are weighted by capacity."""
    if economics.portfolio is None:
        return None, None
    refuse_timing_without_site(economics.section)
    dams = pd.DataFrame(_judge(economics, dam, notes) for dam in economics.portfolio.to_dict("records"))
    regions = dams.groupby("region", sort=False) if "region" in dams else ()
    return dams, pd.DataFrame([*(_totals(region, group) for region, group in regions), _totals("all", dams)])

"""The plants of a cascade as rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...models.cascade.measures import mean_mw, spill_share
from ...models.designs.sizing import SizedDesign
from ...models.optimisation.linearisation import backwater_rise_m
from ..design.evaluation import Dam
from ..inputs.basis import DesignBasis
from ..study.cascade import Cascade
from .plans import tailwater_level_m
from .running import PlanRunner
from .study_of_plan import StudiedPlan

Figures = dict[str, Any]
COLUMNS = (
    "name", "downstream", "returns_to", "proposed", "built", "height_m", "installed_mw", "design_flow_m3s",
    "bed_level_m", "level_m", "lowest_level_m", "tailwater_m", "gross_head_m", "waterway_km", "area_km2",
    "active_storage_mcm", "inactive_storage_mcm", "natural_flow_m3s", "biomass_loss_gwh", "energy_gwh",
    "rule_energy_gwh", "energy_share", "critical_mw", "firm_share", "spill_share", "backwater_m",
    "alone_energy_gwh", "own_p2_mw", "natural_p2_mw",
)  # fmt: skip


def plant_rows(cascade: Cascade, names: tuple[str, ...], standing: Mapping[str, Figures]) -> pd.DataFrame:
    rows = []
    for name in names:
        plant = cascade.plants[name]
        links = {"downstream": plant.downstream, "returns_to": plant.downstream}
        if plant.returns_to is not None:
            links["returns_to"] = plant.returns_to or None
        rows.append({"name": name, **links, "proposed": plant.proposed, "built": name in standing})
        rows[-1] |= standing.get(name, {})
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table.astype(dict.fromkeys(COLUMNS[COLUMNS.index("height_m") :], float))


def level_figures(sized: SizedDesign) -> Figures:
    reservoir = sized.scheme.reservoir
    return {
        "bed_level_m": reservoir.curve.bed_level_m,
        "level_m": reservoir.level_m,
        "lowest_level_m": reservoir.curve.level_at_volume(reservoir.lowest_mcm),
        "tailwater_m": tailwater_level_m(sized),
    }


def design_figures(basis: DesignBasis, sized: SizedDesign, dam: Dam) -> Figures:
    scheme, reservoir = sized.scheme, sized.scheme.reservoir
    return {
        "height_m": sized.design.height_m,
        "installed_mw": sized.installed_mw,
        "design_flow_m3s": scheme.plant.design_flow_m3s,
        **level_figures(sized),
        "gross_head_m": scheme.plant.equipment.gross_head_m(reservoir.level_m),
        "waterway_km": scheme.waterway.length_m / 1000,
        "area_km2": dam.footprint.area_km2,
        "active_storage_mcm": reservoir.active_mcm,
        "inactive_storage_mcm": reservoir.lowest_mcm,
        "natural_flow_m3s": basis.hydro.record.mean_flow_m3s,
        "biomass_loss_gwh": dam.biomass_loss_gwh,
        "natural_p2_mw": sized.seasonal_mw(sized.target_mw)[1],
    }


def plant_table(runner: PlanRunner, studied: StudiedPlan) -> pd.DataFrame:
    """Firm power is shared by output in the critical period, since no programme settles each plant's part."""
    plan, basis, months = studied.plan, runner.basis, studied.critical_months
    optimum_gwh = runner.yearly_gwh(plan, studied.optimum.operation)
    alone_gwh, rule_gwh = runner.yearly_gwh(plan, studied.alone.operation), studied.output.by_plant_gwh
    total_gwh, critical_mw = studied.output.energy_gwh, mean_mw(studied.by_rule.total, months)
    standing = {}
    for name, sized in runner.plants.sized(plan).items():
        run, dam = studied.by_rule.plants[name], runner.plants.evaluators[name].dam(sized.design.height_m)
        rise_m = backwater_rise_m(sized.scheme, studied.by_monthly_rule.plants[name])
        standing[name] = design_figures(basis.plants[name], sized, dam) | {
            "energy_gwh": optimum_gwh[name],
            "rule_energy_gwh": rule_gwh[name],
            "energy_share": rule_gwh[name] / total_gwh if total_gwh else np.nan,
            "critical_mw": mean_mw(run, months),
            "firm_share": mean_mw(run, months) / critical_mw if critical_mw else np.nan,
            "spill_share": spill_share(run),
            "backwater_m": float(rise_m.mean()),
            "alone_energy_gwh": alone_gwh[name],
            "own_p2_mw": studied.alone.own_p2_mw[name],
        }
    return plant_rows(basis.study, basis.links.from_the_top, standing)

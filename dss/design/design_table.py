"""The designs as rows."""

import pandas as pd

from ...models.operation.performance import measure
from ..appraisal.carbon import design_emissions
from ..inputs.basis import DesignBasis
from .choice import trade_off_front
from .decision import Decision
from .evaluation import Evaluation
from .peak_power import peak_figures
from .search import Search
from .works_tables import waterway_figures

TEXT_COLUMNS = ("label", "turbine", "rule", "reason")


def design_row(basis: DesignBasis, evaluation: Evaluation) -> dict[str, object]:
    sized, footprint = evaluation.sized, evaluation.dam.footprint
    reservoir = sized.scheme.reservoir
    figures = _running_figures(basis, evaluation)
    if sized.scheme.plant.is_choked:
        figures = dict.fromkeys(figures)
    return {
        "height_m": footprint.height_m,
        "ratio": sized.ratio,
        "installed_mw": sized.installed_mw,
        "level_m": footprint.level_m,
        "area_km2": footprint.area_km2,
        "storage_mcm": footprint.storage_mcm,
        "dead_storage_mcm": min(reservoir.dead_mcm, footprint.storage_mcm),
        "active_storage_mcm": reservoir.active_mcm,
        "crest_height_m": footprint.height_m + footprint.freeboard_m,
        "people": footprint.people,
        "biomass_loss_gwh": evaluation.dam.biomass_loss_gwh,
        **waterway_figures(basis, evaluation),
        **figures,
        "truncated": footprint.truncated,
        "feasible": evaluation.is_feasible,
        "reason": "; ".join(violation.reason for violation in evaluation.violations) or None,
        "label": evaluation.label,
        "oversized": evaluation.why_oversized is not None,
    }


def _running_figures(basis: DesignBasis, evaluation: Evaluation) -> dict[str, object]:
    """The columns that mean nothing for a plant that cannot run."""
    sized, merits, optimum = evaluation.sized, evaluation.merits, evaluation.optimum
    plant, reliability, by_rule = sized.scheme.plant, basis.hydro.reliability, evaluation.by_rule.run
    standard = measure(sized.standard)
    p1_mw, p2_mw = sized.seasonal_mw(merits.run.operation.target_mw)
    optimum_p1_mw, optimum_p2_mw = sized.seasonal_mw(sized.target_mw)
    has_own_efficiency = plant.equipment.efficiency or plant.equipment.efficiency_points
    daily_loss_gwh = by_rule.monthly.annual_energy_gwh - by_rule.energy_gwh
    return {
        "p1_mw": p1_mw,
        "p2_mw": p2_mw,
        "design_flow_m3s": plant.design_flow_m3s,
        "rated_head_m": plant.rated_head_m,
        "turbine": None if has_own_efficiency else plant.turbine,
        "reliability": reliability.of(sized.standard.is_short),
        "annual_reliability": standard.annual_reliability,
        "monthly_reliability": standard.monthly_reliability,
        "worst_shortfall": standard.worst_shortfall,
        "optimum_p1_mw": optimum_p1_mw,
        "optimum_p2_mw": optimum_p2_mw,
        "energy_gwh": optimum.energy_gwh if optimum else None,
        "net_energy_gwh": optimum.net_energy_gwh if optimum else None,
        "standard_energy_gwh": standard.energy_gwh,
        "rule": by_rule.name,
        "rule_energy_gwh": evaluation.by_rule.energy_gwh,
        "dam_unit_gwh": merits.dam_unit_gwh if basis.study.waterway.dam_unit else None,
        "rule_net_energy_gwh": evaluation.by_rule.net_energy_gwh,
        "rule_reliability": reliability.of(by_rule.operation.is_short),
        "rule_worst_shortfall": by_rule.performance.worst_shortfall,
        "daily_loss_gwh": daily_loss_gwh if by_rule.is_daily else None,
        **peak_figures(basis, evaluation),
        "revenue": merits.revenue,
        "cost": merits.cost,
        "unit_cost": merits.unit_cost,
        "bc_ratio": merits.bc_ratio,
        "annual_bc_ratio": merits.priced.pricing.annual_bc_ratio,
        "npv": merits.npv,
        **design_emissions(basis.economics, merits.project),
    }


def design_table(basis: DesignBasis, search: Search, decision: Decision | None) -> pd.DataFrame:
    """A row for each design. `rank` is by the optimum, among the feasible."""
    evaluations = search.evaluations
    table = pd.DataFrame([design_row(basis, each) for each in evaluations])
    numbers = [name for name in table if table[name].dtype == object and name not in TEXT_COLUMNS]
    bounds = pd.Series([each.optimum_score for each in evaluations]).where(table["feasible"])
    designs, front = [each.design for each in evaluations], trade_off_front(evaluations)
    best_at_height = {each.design for each in decision.at_each_height} if decision else set()
    return table.astype(dict.fromkeys(numbers, float)).assign(
        rank=bounds.rank(ascending=False, method="min").astype("Int64"),
        on_front=[design in front for design in designs],
        refined=[design not in search.grid_points for design in designs],
        best_at_height=[design in best_at_height for design in designs],
        recommended=[decision is not None and design == decision.best.design for design in designs],
    )

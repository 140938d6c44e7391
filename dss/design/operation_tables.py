"""How a design is run, as tables."""

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.designs.rules import RuleResult
from ...models.hydrology.record import Record
from ...models.operation.forecast import Forecast
from ...models.operation.operation import Operation
from ...models.operation.scheme import Scheme
from ...models.operation.sdp import PolicyRule
from ...models.optimisation.successive import water_values
from ...models.reservoir import balance
from ...models.units import MCM_PER_M3S_HOUR
from ..inputs.economics.prices import energy_prices
from .evaluation import Evaluation
from .evaluator import DesignEvaluator

MONTHS = np.arange(1, 13)


def levels_m(scheme: Scheme, storage_mcm: Floats) -> Floats:
    return scheme.reservoir.curve.levels_at_volumes(storage_mcm)


def _flow_m3s(run: Operation, volume_mcm: Floats) -> Floats:
    return volume_mcm / run.steps.hours / MCM_PER_M3S_HOUR


def in_water_year_order(scheme: Scheme, table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[scheme.steps.month[:12]].reset_index(drop=True)


def month_by_month(scheme: Scheme, record: Record, run: Operation) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "month": record.months.astype(str),
            "inflow_mcm": run.steps.inflow_mcm,
            "turbine_mcm": run.turbine_mcm,
            "spill_mcm": run.spill_mcm,
            "evaporation_mcm": run.evaporation_mcm,
            "seepage_mcm": run.seepage_mcm,
            "environmental_mcm": run.environmental_mcm,
            "storage_mcm": run.storage_mcm,
            "energy_gwh": run.energy_gwh,
            "withdrawal_mcm": run.withdrawal_mcm,
            "rain_mcm": run.rain_mcm,
            "level_m": levels_m(scheme, run.storage_mcm),
            "target_gwh": run.target_gwh,
            "set_by": run.reasons,
        }
    )


def operator_table(scheme: Scheme, result: RuleResult) -> pd.DataFrame:
    """For each month, what to make and the levels to act on. A level that adapts is given by its median."""
    run, rule = result.operation, result.rule
    rule_table = run.rule_table

    def usual(values: Floats) -> Floats:
        return np.asarray(np.median(run.by_year(values), axis=0))

    guide_mcm = np.clip(rule_table[balance.GUIDE], rule_table[balance.LOWEST], rule_table[balance.TOP])
    firm_part = np.divide(
        run.firm_gwh, run.energy_gwh, out=np.zeros(len(run.steps)), where=run.energy_gwh > 0
    )
    table = pd.DataFrame(
        {
            "month": MONTHS,
            "target_mw": usual(rule_table[balance.FIRM_MW]),
            "target_flow_m3s": usual(_flow_m3s(run, run.turbine_mcm * firm_part)),
            "environmental_m3s": usual(_flow_m3s(run, run.steps.environmental_mcm)),
            "stop_level_m": levels_m(scheme, usual(rule_table[balance.LOWEST])),
            "surplus_level_m": levels_m(scheme, usual(guide_mcm)),
            "surplus_flow_m3s": usual(rule_table[balance.SURPLUS_SHARE]) * scheme.plant.design_flow_m3s,
            "spill_level_m": levels_m(scheme, usual(rule_table[balance.TOP])),
        }
    )
    if run.steps.has_minimum_release:
        table["minimum_release_m3s"] = run.steps.minimum_release_m3s
    if rule and rule.hedge_below_mcm is not None:
        table["hedge_level_m"] = levels_m(scheme, rule.hedge_below_mcm)
        table["hedge_mw"] = rule.target_mw * rule.hedge_share
    if rule and rule.curve_mcm is not None and isinstance(rule.adjustment, Forecast):
        table["surplus_level_m"] = levels_m(scheme, rule.curve_mcm)
        table["usual_recent_inflow_mcm"] = rule.adjustment.usual_mcm
        table["drawdown_per_extra_mcm"] = rule.adjustment.slope * rule.adjustment.gain
    return in_water_year_order(scheme, table)


def policy_table(scheme: Scheme, result: RuleResult) -> pd.DataFrame | None:
    """The dynamic programme's surplus level, by month, last month's inflow and opening level."""
    rule = result.rule
    if not isinstance(rule, PolicyRule):
        return None
    month, kind, storage = np.indices(rule.policy_mcm.shape).reshape(3, -1)
    limits_mcm = np.pad(rule.class_limits_mcm, ((0, 0), (1, 1)), constant_values=(0, np.nan))[month - 1]
    return pd.DataFrame(
        {
            "month": month + 1,
            "last_inflow_from_mcm": limits_mcm[np.arange(len(kind)), kind],
            "last_inflow_to_mcm": limits_mcm[np.arange(len(kind)), kind + 1],
            "opening_level_m": levels_m(scheme, rule.storages_mcm[storage]),
            "surplus_level_m": levels_m(scheme, rule.policy_mcm.ravel()),
        }
    )


def storage_bands(scheme: Scheme, run: Operation) -> pd.DataFrame:
    """Percentiles of the storage and the level at each month's end."""
    table = pd.DataFrame({"month": MONTHS})
    for name, point in (("min", 0), ("p10", 10), ("p50", 50), ("p90", 90), ("max", 100)):
        storage_mcm = np.percentile(run.by_year(run.storage_mcm), point, axis=0)
        table[f"storage_{name}_mcm"], table[f"level_{name}_m"] = storage_mcm, levels_m(scheme, storage_mcm)
    table["mean_energy_gwh"] = run.steps.monthly_mean(run.energy_gwh)
    return in_water_year_order(scheme, table)


def solve_water_values(evaluator: DesignEvaluator, evaluation: Evaluation) -> pd.DataFrame | None:
    """Solve for what one more Mm3 is worth to the optimum, and say how often each limit binds."""
    if evaluation.optimum is None:
        return None
    basis, scheme, run = evaluator.basis, evaluation.sized.scheme, evaluation.optimum.run.monthly
    steps, goal, tolerance_mcm = run.steps, basis.hydro.goal, 1e-6 * scheme.reservoir.full_mcm
    table = pd.DataFrame({"month": MONTHS, "gwh_per_mcm": np.nan, "value_per_mcm": np.nan})
    if evaluator.cache.constraints is None:
        table["gwh_per_mcm"] = water_values(scheme, run, goal)
    prices = energy_prices(basis.economics, scheme.plant.installed_mw, evaluation.merits.energy_gwh)
    # Energy has one worth only where prices are flat, or the optimum has already weighted it by them.
    is_weighted = goal.monthly_price or goal.blocks
    if prices and (is_weighted or not (prices.surplus_varies_by_month or prices.block_per_gwh is not None)):
        table["value_per_mcm"] = table["gwh_per_mcm"] * float(prices.surplus_per_gwh.mean())
    binds = {
        "full_share": run.storage_mcm >= scheme.top_mcm[steps.month] - tolerance_mcm,
        "empty_share": run.storage_mcm <= scheme.lowest_mcm[steps.month] + tolerance_mcm,
        "capacity_share": run.turbine_mcm >= scheme.most_draft_mcm * (1 - 1e-6),
        "firm_share": (run.energy_gwh <= run.target_gwh * (1 + 1e-4)) & (run.target_gwh > 0),
    }
    for name, binding in binds.items():
        table[name] = steps.monthly_mean(binding.astype(float))
    return in_water_year_order(scheme, table)

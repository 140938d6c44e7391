"""Operating rules side by side, on one dam, one plant and one record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from ...models.designs.cache import DesignCache
from ...models.designs.rules import RuleResult, follow_rule
from ...models.designs.sizing import Design, SizedDesign
from ...models.designs.trials import try_on_unseen_years
from ...models.economics.revenue import yearly_revenue
from ...models.operation.peaking import Peaking
from ...models.operation.performance import measure
from ...models.operation.rules import FunctionRule, MonthState
from ..inputs.basis import DesignBasis
from ..inputs.economics.prices import energy_prices, peak_terms
from ..inputs.read import Inputs
from ..notes import Notes
from ..progress import Say
from ..results.compare import ComparedDesign, CompareResult
from . import operation_tables
from .evaluation import Evaluation
from .evaluator import DesignEvaluator

COMPARED_RULES = ("constant", "run_of_river", "standard", "hedging", "fitted", "forecast", "sdp")
RuleFunctions = Mapping[str, Callable[[MonthState], float]]


def run_rules(cache: DesignCache, design: Design, functions: RuleFunctions, say: Say) -> list[RuleResult]:
    """Every built-in rule, the study's own, and the user's functions."""
    sized, runs = cache.size(design), []
    for name in (*COMPARED_RULES, *cache.hydro.policy.planner_rules, *functions):
        say(f"Running the rule {name}")
        if name in functions:
            rule = FunctionRule(sized.target_mw, function=functions[name])
            runs.append(follow_rule(cache.hydro.at(sized.design.powerhouse), sized.scheme, name, rule))
        else:
            runs.append(cache.run_rule(design, name))
    return runs


def score_rules(
    evaluator: DesignEvaluator, inputs: Inputs, chosen: Evaluation, runs: Sequence[RuleResult], notes: Notes
) -> CompareResult:
    """Measure each rule, on the record and on years left out of its fit, and solve for the water values."""
    assert chosen.optimum is not None
    basis, sized, optimum = evaluator.basis, chosen.sized, chosen.optimum.run
    scheme, record, footprint = sized.scheme, basis.hydro.record, chosen.dam.footprint
    p1_mw, p2_mw = sized.seasonal_mw(sized.target_mw)
    with_optimum = [*runs, optimum]
    return CompareResult(
        name=basis.study.name,
        notes=notes,
        study=basis.study.to_dict(),
        inputs_read=inputs,
        design=ComparedDesign(
            height_m=footprint.height_m,
            ratio=sized.ratio,
            installed_mw=scheme.plant.installed_mw,
            level_m=footprint.level_m,
            storage_mcm=footprint.storage_mcm,
            p1_mw=p1_mw,
            p2_mw=p2_mw,
        ),
        optimum_energy_gwh=optimum.energy_gwh,
        optimum=optimum.performance,
        rules=pd.DataFrame([_score_rule(basis, sized, run, optimum.energy_gwh) for run in runs]),
        chosen_rule=chosen.by_rule.run.name,
        currency=basis.economics.currency,
        findings=[],
        operator_table=_stacked(runs, lambda run: operation_tables.operator_table(scheme, run)),
        storage_bands=_stacked(
            with_optimum, lambda run: operation_tables.storage_bands(scheme, run.operation)
        ),
        operation=_stacked(
            with_optimum, lambda run: operation_tables.month_by_month(scheme, record, run.monthly)
        ),
        policy=operation_tables.policy_table(scheme, evaluator.cache.run_rule(sized.design, "sdp")),
        water_values=operation_tables.solve_water_values(evaluator, chosen),
    )


def _stacked(runs: Sequence[RuleResult], table_of: Callable[[RuleResult], pd.DataFrame]) -> pd.DataFrame:
    """The tables of all the rules as one, with the rule's name in its first column."""
    tables = {run.name: table_of(run) for run in runs}
    return pd.concat(tables, names=["rule"]).reset_index(0).reset_index(drop=True)


def _score_rule(
    basis: DesignBasis, sized: SizedDesign, run: RuleResult, optimum_gwh: float
) -> dict[str, object]:
    months = run.monthly
    unseen_gwh, unseen_reliability = try_on_unseen_years(basis.hydro, sized, run)
    p1_mw, p2_mw = sized.seasonal_mw(months.target_mw)
    _, daily_p2_mw = sized.seasonal_mw(run.operation.target_mw)
    daily_reliability = basis.hydro.reliability.of(run.operation.is_short)
    terms = peak_terms(basis.economics, basis.hydro.reliability)
    peaking = terms.measure(sized.scheme, months) if terms else Peaking()
    prices = energy_prices(
        basis.economics, sized.scheme.plant.installed_mw, months.annual_energy_gwh, peaking.firm_capacity_mw
    )
    firm_gwh, surplus_gwh = (
        months.by_year(months.firm_gwh),
        months.by_year(months.surplus_gwh),
    )
    return {
        "name": run.name,
        "p1_mw": p1_mw,
        "p2_mw": p2_mw,
        "reliability": basis.hydro.reliability.of(months.is_short),
        **asdict(measure(months)),
        "revenue": yearly_revenue(prices, firm_gwh, surplus_gwh, peaking.shifted_gwh) if prices else np.nan,
        "firm_capacity_mw": np.nan if peaking.firm_capacity_mw is None else peaking.firm_capacity_mw,
        "share_of_optimum": months.annual_energy_gwh / optimum_gwh,
        "unseen_share_of_optimum": unseen_gwh / optimum_gwh,
        "unseen_reliability": unseen_reliability,
        "daily_p2_mw": daily_p2_mw if run.is_daily else np.nan,
        "daily_reliability": daily_reliability if run.is_daily else np.nan,
        "daily_energy_gwh": run.energy_gwh if run.is_daily else np.nan,
    }

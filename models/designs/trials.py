"""Try a design on years that it was not chosen on."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats
from ..operation.firm_power import firm_power_mw
from ..operation.names import CHOOSABLE_RULES, FITTED_RULES, RULES_FITTED_TO_OPTIMUM
from ..operation.rules import Rule
from ..operation.safeguard import synthetic_steps
from ..operation.trials import SyntheticTrial, cross_validate, try_on_records
from ..optimisation.successive import optimise
from .hydro import HydroInputs
from .rules import RuleResult, daily_target_share, make_rule, needs_safeguard
from .sizing import SizedDesign


def firm_power_searches(hydro: HydroInputs, sized: SizedDesign, run: RuleResult) -> list[Callable[[], float]]:
    """For each synthetic record, a search for the P2 that it allows. They may be done side by side.

    The records are monthly, so firm power takes the cut that the real record shows on shorter steps.
    """
    hydro = hydro.at(sized.design.powerhouse)
    if hydro.synthetic_mcm is None:
        return []
    load_factor = None if sized.design.by_load_factor else hydro.load_factor
    firm_share = _firm_share(hydro, sized, run)

    def dry_power_mw(inflow_mcm: Floats) -> float:
        scheme = sized.scheme.on(sized.scheme.steps.with_inflow(inflow_mcm))
        scale_mw = firm_power_mw(scheme, sized.pattern, hydro.reliability, load_factor, tolerance=1e-3)
        return firm_share * sized.seasonal_mw(scale_mw * sized.pattern)[1]

    return [partial(dry_power_mw, inflow_mcm) for inflow_mcm in hydro.synthetic_mcm]


def try_on_synthetic_records(
    hydro: HydroInputs, sized: SizedDesign, run: RuleResult, p2_mw: Iterable[float]
) -> SyntheticTrial | None:
    """`p2_mw` are the answers of `firm_power_searches`. None where the study makes no synthetic records.

    The records are monthly, so their energy takes the spill that the real record shows on shorter steps.
    """
    hydro = hydro.at(sized.design.powerhouse)
    if hydro.synthetic_mcm is None:
        return None
    rule = _monthly_equivalent(hydro, sized, run)
    monthly_gwh = rule.run(sized.scheme).annual_energy_gwh
    energy_share = run.energy_gwh / monthly_gwh if run.is_daily and monthly_gwh else 1.0
    return try_on_records(
        sized.scheme, rule, hydro.synthetic_mcm, list(p2_mw), hydro.reliability, energy_share
    )


def _firm_share(hydro: HydroInputs, sized: SizedDesign, run: RuleResult) -> float:
    """The firm power that is reported, over the standard rule's on monthly steps."""
    if run.name in CHOOSABLE_RULES and sized.target_mw.any():
        return float(run.operation.target_mw.max() / sized.target_mw.max())
    return daily_target_share(hydro, sized.scheme, Rule(sized.target_mw))


def _monthly_equivalent(hydro: HydroInputs, sized: SizedDesign, run: RuleResult) -> Rule:
    """The rule, with targets as hard to meet on months as its own are on the steps that it was run on."""
    rule = run.rule or Rule(sized.target_mw)
    if not run.is_daily or not run.has_firm_power:
        return rule
    own = hydro.policy.planner_rules.get(run.name)
    if own and own.targets_mw:
        # Targets that a planner gives were never cut.
        return replace(rule, target_mw=rule.target_mw / (_firm_share(hydro, sized, run) or 1.0))
    return replace(rule, target_mw=run.monthly.target_mw)


def try_on_unseen_years(hydro: HydroInputs, sized: SizedDesign, run: RuleResult) -> tuple[float, float]:
    """The yearly energy and reliability of a rule on years left out of its fit. NaN if it needs no fit."""
    if run.name not in FITTED_RULES:
        return np.nan, np.nan
    hydro, target_mw = hydro.at(sized.design.powerhouse), run.monthly.target_mw

    def fit(seen: slice) -> Rule:
        scheme = sized.scheme.on(hydro.steps.take(seen))
        optimum = synthetic = None
        if run.name in RULES_FITTED_TO_OPTIMUM:
            optimum = optimise(scheme, Rule(target_mw).run(scheme), hydro.goal)
        if needs_safeguard(hydro, run.name):
            synthetic = synthetic_steps(hydro.record.monthly_part(seen), scheme.steps)
        return make_rule(
            run.name, hydro, scheme, target_mw, optimum.operation if optimum else None, synthetic
        )

    return cross_validate(sized.scheme, fit, hydro.reliability)

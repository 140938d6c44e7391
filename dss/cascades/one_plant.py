"""A run's result in the form of a cascade's."""

from dataclasses import replace

import numpy as np

from ...models.arrays import Ints
from ...models.cascade.critical_period import critical_months
from ...models.cascade.fitting import Duty
from ...models.cascade.measures import mean_mw, spill_share
from ...models.cascade.rule import JointRule
from ...models.cascade.simulator import Simulator
from ...models.operation.system import System
from ..appraisal.paying import PayingTerms
from ..design.decision import Decision
from ..design.evaluation import Evaluation
from ..design.grid import design_grid
from ..inputs.basis import DesignBasis, design_basis
from ..inputs.read import Inputs
from ..notes import Notes
from ..results.cascade import CascadeResult, ChosenPlan
from ..results.run import RunResult
from ..study.cascade import Cascade, CascadePlant
from .operation_tables import OPTIMUM_COLUMNS, by_plant, months_by_plant
from .plans import refuse_choices
from .plant_table import design_figures, level_figures, plant_rows
from .proposal_tables import design_figures_of, design_rows, proposal_row, proposal_rows
from .proposals import Proposal
from .result import critical_period, ratio_rows

AS_ADDED = {
    "rule_energy_gwh": "added_energy_gwh",
    "rule_net_energy_gwh": "added_net_energy_gwh",
    "p2_mw": "added_p2_mw",
}
"""With no other plant, all that a design gives is added."""


def refuse_choices_of(plant: CascadePlant, inputs: Inputs) -> None:
    if not plant.proposed:
        refuse_choices(plant, design_grid(design_basis(plant, inputs, Notes()), Notes()))


def _critical_months(basis: DesignBasis, best: Evaluation) -> Ints:
    scheme, hydro = best.sized.scheme, basis.hydro
    simulator = Simulator(System.of_one(scheme))
    duty = Duty(best.sized.pattern, hydro.reliability, scheme.plant.most_firm_mw(hydro.load_factor))
    return critical_months(simulator, duty, JointRule.even(simulator.names, best.sized.target_mw))


def describe_one_plant(
    cascade: Cascade, run: RunResult, basis: DesignBasis, decision: Decision
) -> CascadeResult:
    [(name, plant)] = cascade.plants.items()
    best, row = decision.best, run.best
    assert row is not None and best.optimum and run.operator_table is not None  # noqa: PT018
    schemes, record, by_rule = {name: best.sized.scheme}, basis.hydro.record, best.by_rule.run
    months = _critical_months(basis, best)
    rule_p1_mw, rule_p2_mw = best.sized.seasonal_mw(by_rule.operation.target_mw)
    figures = design_figures(basis, best.sized, best.dam) | {
        "energy_gwh": best.optimum.energy_gwh,
        "rule_energy_gwh": best.by_rule.energy_gwh,
        "energy_share": 1.0,
        "critical_mw": mean_mw(by_rule.operation, months),
        "firm_share": 1.0 if len(months) else np.nan,
        "spill_share": spill_share(by_rule.operation),
    }
    same_dam = run.designs[run.designs.height_m == row.height_m]
    if not best.design.by_load_factor:
        same_dam = same_dam[
            (same_dam.installed_mw == row.installed_mw) & (same_dam.waterway_km == row.waterway_km)
        ]
    result = CascadeResult(
        name=cascade.name,
        notes=run.notes,
        study=cascade.to_dict(),
        ranked_by=run.ranked_by,
        currency=run.currency,
        money_scale=run.money_scale,
        bc_threshold=run.bc_threshold,
        ratio=best.sized.ratio,
        reliability=plant.design.reliability,
        reliability_basis=plant.design.reliability_basis,
        installed_mw=best.sized.installed_mw,
        p1_mw=row.optimum_p1_mw,
        p2_mw=row.optimum_p2_mw,
        energy_gwh=best.optimum.energy_gwh,
        net_energy_gwh=best.optimum.net_energy_gwh,
        rule_p1_mw=rule_p1_mw,
        rule_p2_mw=rule_p2_mw,
        rule_energy_gwh=best.by_rule.energy_gwh,
        rule_net_energy_gwh=best.by_rule.net_energy_gwh,
        performance=by_rule.performance,
        plants=plant_rows(cascade, (name,), {name: figures}),
        ratios=ratio_rows(
            same_dam[["ratio", "p1_mw", "p2_mw", "rule_energy_gwh", "feasible", "recommended"]]
            .to_numpy()
            .tolist()
        ),
        critical_period=critical_period(record, by_rule.operation, months),
        operator_table=by_plant({name: run.operator_table}),
        operation=months_by_plant(schemes, record, {name: by_rule.operation}),
        optimum_operation=months_by_plant(schemes, record, {name: best.optimum.run.operation})[
            OPTIMUM_COLUMNS
        ],
    )
    return _with_proposal(result, name, run, best) if plant.proposed else result


def _with_proposal(result: CascadeResult, name: str, run: RunResult, best: Evaluation) -> CascadeResult:
    merits = best.merits
    is_nearest = run.nearest_to_paying is not None and run.nearest_to_paying.label == best.label
    terms = PayingTerms(run.paying_tariff, run.paying_cost) if is_nearest else None
    figures = design_figures_of(merits, merits, merits.energy_gwh) | level_figures(best.sized)
    designs = run.designs.assign(
        plant=name, own_energy_gwh=run.designs.rule_energy_gwh, alone_bc_ratio=run.designs.bc_ratio
    )
    return replace(
        result,
        verdict=run.verdict,
        verdict_reasons=run.verdict_reasons,
        plan=ChosenPlan(
            label=f"{name}: {figures['label']}",
            plans_tried=len(designs),
            is_exhaustive=True,
            added_energy_gwh=merits.energy_gwh,
            added_p2_mw=merits.dry_power_mw,
            cost=merits.cost,
            bc_ratio=merits.bc_ratio,
            npv=merits.npv,
        ),
        proposals=proposal_rows(
            [proposal_row(Proposal(name, True, run.verdict, None, merits, terms), figures, run.appraisal)]
        ),
        designs=design_rows(designs.rename(columns=AS_ADDED).to_dict("records")),
        bill=None if run.bill is None else by_plant({name: run.bill}),
        appraisals={name: run.appraisal} if run.appraisal else {},
    )

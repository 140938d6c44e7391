"""Gather a cascade's figures into its result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...models.arrays import Ints
from ...models.cascade.measures import mean_mw
from ...models.cascade.simulator import Simulator
from ...models.hydrology.record import Record
from ...models.impacts.biomass import net_energy_gwh
from ...models.operation.operation import Operation
from ...models.operation.performance import Performance, measure
from ..notes import Notes
from ..results.appraisal import Appraisal
from ..results.cascade import CascadeResult, ChosenPlan, CriticalPeriod, JointGain
from .additions import label_of
from .operation_tables import OPTIMUM_COLUMNS, joint_operator_table, months_by_plant
from .plan_evaluator import PlanEvaluator
from .planning import PlanChoice
from .plans import CascadePlan
from .plant_table import plant_table
from .proposal_tables import bills_table, designs_table, effects_table, proposals_table
from .proposals import Proposal
from .study_of_plan import StudiedPlan

VOLUMES = ("spill_mcm", "loss_mcm", "environmental_shortfall_mcm", "withdrawal_shortfall_mcm")


def describe_plan(evaluator: PlanEvaluator, studied: StudiedPlan, notes: Notes) -> CascadeResult:
    plan, output, shared = studied.plan, studied.output, evaluator.basis.shared
    system, record, design = evaluator.plants.system(plan), shared.hydro.record, evaluator.basis.study.design
    plants = plant_table(evaluator.runner, studied)
    energy_gwh, loss_gwh = float(plants.energy_gwh.sum()), plants.biomass_loss_gwh.sum(min_count=1)

    def net_gwh(gross_gwh: float) -> float | None:
        return None if math.isnan(loss_gwh) else net_energy_gwh(gross_gwh, float(loss_gwh))

    return CascadeResult(
        name=evaluator.basis.study.name,
        notes=notes,
        study=evaluator.basis.study.to_dict(),
        ranked_by=evaluator.objective.name(knows_land_use=not math.isnan(loss_gwh)),
        currency=shared.economics.currency,
        money_scale=shared.economics.scale,
        bc_threshold=shared.economics.bc_threshold,
        ratio=plan.ratio,
        reliability=design.reliability,
        reliability_basis=design.reliability_basis,
        installed_mw=float(plants.installed_mw.sum()),
        p1_mw=plan.ratio * studied.optimum.p2_mw,
        p2_mw=studied.optimum.p2_mw,
        energy_gwh=energy_gwh,
        net_energy_gwh=net_gwh(energy_gwh),
        rule_p1_mw=plan.ratio * output.p2_mw,
        rule_p2_mw=output.p2_mw,
        rule_energy_gwh=output.energy_gwh,
        rule_net_energy_gwh=net_gwh(output.energy_gwh),
        performance=_performance(output.total),
        plants=plants,
        ratios=_ratios(evaluator, plan),
        critical_period=critical_period(record, output.total, studied.critical_months),
        joint_gain=_joint_gain(evaluator, studied, plants) if len(system.schemes) > 1 else None,
        operator_table=joint_operator_table(Simulator(system), output.rule),
        operation=months_by_plant(system.schemes, record, studied.by_rule.plants),
        optimum_operation=months_by_plant(system.schemes, record, studied.optimum.operation.plants)[
            OPTIMUM_COLUMNS
        ],
    )


def _performance(total: Operation) -> Performance:
    return replace(measure(total), **dict.fromkeys(VOLUMES, math.nan))


def critical_period(record: Record, run: Operation, months: Ints) -> CriticalPeriod | None:
    if not len(months):
        return None
    first, last = record.months[months[[0, -1]]].astype(str).tolist()
    return CriticalPeriod(first, last, len(months), mean_mw(run, months))


def _ratios(evaluator: PlanEvaluator, plan: CascadePlan) -> pd.DataFrame:
    rows = []
    for ratio in evaluator.plants.ratios:
        other = replace(plan, ratio=ratio)
        if not evaluator.faults(other) and (output := evaluator.runner.output(other)):
            figures = ratio * output.p2_mw, output.p2_mw, output.energy_gwh
            rows.append((ratio, *figures, not evaluator.unmet_requirements(other), ratio == plan.ratio))
    return ratio_rows(rows)


def ratio_rows(rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame(
        rows, columns=["ratio", "rule_p1_mw", "rule_p2_mw", "rule_energy_gwh", "feasible", "recommended"]
    )


def _joint_gain(evaluator: PlanEvaluator, studied: StudiedPlan, plants: pd.DataFrame) -> JointGain:
    return JointGain(
        joint_p2_mw=evaluator.plants.duty(studied.plan).p2_of(studied.output.monthly_rule),
        alone_p2_mw=studied.alone.p2_mw,
        own_p2_mw=float(plants.own_p2_mw.sum()),
        natural_p2_mw=float(plants.natural_p2_mw.sum()),
        joint_energy_gwh=sum(evaluator.runner.yearly_gwh(studied.plan, studied.by_monthly_rule).values()),
        alone_energy_gwh=float(plants.alone_energy_gwh.sum()),
    )


def plan_label(evaluator: PlanEvaluator, plan: CascadePlan) -> str:
    built = [
        f"{name}: {label_of(evaluator.plants.by_itself(name, plan.designs[name], plan.ratio).project)}"
        for name in evaluator.basis.proposed
        if name in plan.designs
    ]
    return "; ".join(built) or "nothing new"


def chosen_plan(evaluator: PlanEvaluator, choice: PlanChoice) -> ChosenPlan:
    plan = choice.plan
    outline = ChosenPlan(plan_label(evaluator, plan), choice.tried, choice.is_exhaustive)
    after, before = evaluator.runner.output(plan), evaluator.runner.output(evaluator.today)
    if not plan.built or after is None:
        return outline
    merits = evaluator.merits(plan)
    return replace(
        outline,
        added_energy_gwh=after.energy_gwh - (before.energy_gwh if before else 0.0),
        added_p2_mw=merits.dry_power_mw,
        cost=merits.cost,
        bc_ratio=merits.bc_ratio,
        npv=merits.npv,
    )


def describe_proposals(
    result: CascadeResult,
    evaluator: PlanEvaluator,
    choice: PlanChoice,
    proposals: Sequence[Proposal],
    appraisals: Mapping[str, Appraisal],
) -> CascadeResult:
    return replace(
        result,
        plan=chosen_plan(evaluator, choice),
        proposals=proposals_table(evaluator, proposals, appraisals),
        designs=designs_table(evaluator, choice.plan),
        effects=effects_table(evaluator, proposals),
        bill=bills_table(evaluator, proposals),
        appraisals=dict(appraisals),
    )

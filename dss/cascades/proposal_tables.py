"""A cascade's proposed plants as tables: their designs, their verdicts and their effects on the others."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...models.cascade.measures import mean_mw, spill_share
from ...models.cascade.simulator import JointOperation
from ..design.evaluation import Merits
from ..design.works_tables import bill_table
from ..results.appraisal import Appraisal
from .additions import label_of
from .operation_tables import by_plant
from .plan_evaluator import PlanEvaluator
from .plans import CascadePlan
from .plant_table import Figures, level_figures
from .proposals import Proposal
from .study_of_plan import owners_alone

DESIGN_FIGURES = (
    "height_m", "installed_mw", "area_km2", "own_energy_gwh", "added_energy_gwh", "added_net_energy_gwh",
    "added_p2_mw", "cost", "unit_cost", "bc_ratio", "npv", "alone_bc_ratio",
)  # fmt: skip
LEVELS = ("bed_level_m", "level_m", "lowest_level_m", "tailwater_m")
RISK_FIGURES = ("npv_p5", "npv_p95", "probability_of_loss", "paying_tariff", "paying_cost")


def design_figures_of(alone: Merits, added: Merits | None, own_energy_gwh: float | None) -> Figures:
    """`alone` is the design by itself on the natural river, and `added` is what it adds to the cascade."""
    project = alone.project
    figures = {
        "label": label_of(project),
        "height_m": project.footprint.height_m,
        "installed_mw": project.installed_mw,
        "area_km2": project.footprint.area_km2,
        "cost": alone.cost,
    }
    if added is None:
        return figures
    return figures | {
        "own_energy_gwh": own_energy_gwh,
        "added_energy_gwh": added.energy_gwh,
        "added_net_energy_gwh": added.net_energy_gwh,
        "added_p2_mw": added.dry_power_mw,
        "unit_cost": added.unit_cost,
        "bc_ratio": added.bc_ratio,
        "npv": added.npv,
        "alone_bc_ratio": alone.bc_ratio,
    }


def _figures(evaluator: PlanEvaluator, plan: CascadePlan, name: str) -> Figures:
    alone = evaluator.plants.by_itself(name, plan.designs[name], plan.ratio)
    output = None if evaluator.faults(plan) else evaluator.runner.output(plan)
    if output is None:
        return design_figures_of(alone, None, None)
    return design_figures_of(alone, evaluator.additions.of_plant(plan, name), output.by_plant_gwh[name])


def design_rows(rows: Sequence[Figures]) -> pd.DataFrame:
    columns = ["plant", "label", *DESIGN_FIGURES, "feasible", "reason", "oversized", "recommended"]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(DESIGN_FIGURES, float))


def designs_table(evaluator: PlanEvaluator, chosen: CascadePlan) -> pd.DataFrame:
    rows = []
    for name in evaluator.basis.proposed:
        for design in evaluator.plants.options[name]:
            plan = chosen.with_plant(name, design)
            faults = evaluator.faults(plan)
            reasons = faults or [f"as a cascade, {each}" for each in evaluator.unmet_requirements(plan)]
            standing = {
                "feasible": not reasons,
                "reason": "; ".join(reasons) or None,
                "oversized": not faults and evaluator.why_oversized(plan, name) is not None,
                "recommended": plan == chosen,
            }
            rows.append({"plant": name, **_figures(evaluator, plan, name), **standing})
    return design_rows(rows)


def proposal_row(proposal: Proposal, figures: Figures, appraisal: Appraisal | None) -> Figures:
    row: Figures = {
        "name": proposal.name,
        "verdict": proposal.verdict,
        "built": proposal.is_built,
        "reason": proposal.fault,
    }
    row |= figures
    if appraisal and appraisal.npv:
        row |= {"npv_p5": appraisal.npv.p5, "npv_p95": appraisal.npv.p95}
        row["probability_of_loss"] = appraisal.probability_of_loss
    if proposal.terms:
        row |= {"paying_tariff": proposal.terms.tariff_per_kwh, "paying_cost": proposal.terms.cost}
    return row


def proposal_rows(rows: Sequence[Figures]) -> pd.DataFrame:
    numbers = (*DESIGN_FIGURES, *RISK_FIGURES, *LEVELS)
    table = pd.DataFrame(rows, columns=["name", "verdict", "built", "label", *numbers, "reason"])
    return table.astype(dict.fromkeys(numbers, float))


def proposals_table(
    evaluator: PlanEvaluator, proposals: Sequence[Proposal], appraisals: Mapping[str, Appraisal]
) -> pd.DataFrame:
    rows = []
    for each in proposals:
        figures = {}
        if each.plan:
            sized = evaluator.plants.sized(each.plan)[each.name]
            figures = _figures(evaluator, each.plan, each.name) | level_figures(sized)
        rows.append(proposal_row(each, figures, appraisals.get(each.name)))
    return proposal_rows(rows)


def bills_table(evaluator: PlanEvaluator, proposals: Sequence[Proposal]) -> pd.DataFrame | None:
    bills = {
        each.name: bill_table(evaluator.basis.plants[each.name], each.merits)
        for each in proposals
        if each.merits
    }
    known = {name: bill for name, bill in bills.items() if bill is not None}
    return by_plant(known) if known else None


def effects_table(evaluator: PlanEvaluator, proposals: Sequence[Proposal]) -> pd.DataFrame | None:
    """Each other plant with and without each proposal: run jointly, and with every owner acting alone."""
    plans = {each.name: (each.plan, each.plan.with_plant(each.name, None)) for each in proposals if each.plan}
    plans = {name: pair for name, pair in plans.items() if evaluator.plants.designs(pair[1])}
    if not plans:
        return None
    standings = {
        plan: _standing(evaluator, plan) for plan in {plan for pair in plans.values() for plan in pair}
    }
    tables = []
    for name, (with_it, without) in plans.items():
        before, after = standings[without], standings[with_it].drop(name)
        is_below = before.index.isin(evaluator.plants.links(with_it).below(name))
        table = pd.DataFrame({"proposal": name, "plant": before.index, "is_below": is_below})
        for figure in before:
            table[f"{figure}_without"] = before[figure].to_numpy()
            table[f"{figure}_with"] = after[figure].to_numpy()
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def _standing(evaluator: PlanEvaluator, plan: CascadePlan) -> pd.DataFrame:
    """By plant: the figures that another dam may change."""
    runner, output = evaluator.runner, evaluator.runner.output(plan)
    assert output is not None
    joint, alone = runner.operation(plan, output), owners_alone(runner, plan)
    return pd.DataFrame(
        {
            "energy_gwh": output.by_plant_gwh,
            "dry_season_mw": _dry_season_mw(joint),
            "spill_share": {name: spill_share(run) for name, run in joint.plants.items()},
            "alone_energy_gwh": runner.yearly_gwh(plan, alone.operation),
            "own_p2_mw": alone.own_p2_mw,
        }
    )


def _dry_season_mw(joint: JointOperation) -> dict[str, float]:
    dry_months = np.flatnonzero(~joint.total.steps.is_wet)
    return {name: mean_mw(run, dry_months) for name, run in joint.plants.items()}

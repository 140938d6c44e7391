"""Work out one scenario of a cascade: what `cascade` gives, and every plan that it considered."""

from dataclasses import astuple
from typing import Any

from ..cascade_manager import plan_cascade, run_cascade, run_planned
from ..cascades.plan_evaluator import PlanEvaluator
from ..cascades.planning import NoFeasiblePlan, PlanChoice
from ..cascades.plans import CascadePlan
from ..cascades.result import plan_label
from ..notes import Notes
from ..results.cascade import CascadeResult
from ..results.result import plain
from ..store.forms import Fetch
from ..store.inputs import StoredInputs, restore_cascade
from ..store.scenarios import ScenarioOutcome
from ..study.cascade import Cascade
from ..study.objectives import FLAT_TOP, OBJECTIVES
from .evaluate import with_notes

FIGURES = (
    "ratio", "installed_mw", "p1_mw", "p2_mw", "energy_gwh", "net_energy_gwh", "rule_p1_mw", "rule_p2_mw",
    "rule_energy_gwh", "rule_net_energy_gwh",
)  # fmt: skip
PLAN_FIGURES = ("added_energy_gwh", "added_p2_mw", "cost", "bc_ratio", "npv")


def evaluate_cascade(cascade: Cascade, stored: StoredInputs, fetch: Fetch) -> ScenarioOutcome:
    """With proposed plants, the scores are of what the chosen plan adds. With none, they are of the whole."""
    inputs = restore_cascade(cascade, stored, fetch)
    economics = next(iter(inputs.values())).economics
    judged = [name for name, plant in cascade.plants.items() if plant.proposed] or list(inputs)
    gross = all(inputs[name].site.land is None for name in judged)
    details: dict[str, Any] = {"designs": [], "gross": gross, "flat_top": FLAT_TOP}
    try:
        planned = plan_cascade(cascade, inputs) if len(inputs) > 1 else None
        result = run_planned(planned, inputs) if planned else run_cascade(cascade, inputs)
    except NoFeasiblePlan as error:
        notes = Notes(readings=[reading for own in inputs.values() for reading in own.notes.readings])
        return ScenarioOutcome("infeasible", str(error), details=with_notes(details, economics, notes))

    best, scores = _figures(result), _scores(result)
    if planned:
        evaluator, choice = planned.evaluator, planned.choice
        details["unmet"] = "; ".join(evaluator.unmet_requirements(choice.plan))
        if result.plan:
            plans = [
                plan
                for plan in dict.fromkeys([evaluator.today, *choice.considered])
                if _has_plants(evaluator, plan)
            ]
            details["designs"] = rows = [_plan_row(evaluator, choice, plan) for plan in plans]
            chosen = rows[plans.index(choice.plan)]
            best["least_bc_ratio"], scores = chosen["least_bc_ratio"], chosen["scores"]
    details["scores"] = scores
    reason = f"The cascade misses a requirement: {details['unmet']}." if details.get("unmet") else None
    return ScenarioOutcome(
        "ok", reason, best=plain(best), details=with_notes(details, economics, result.notes)
    )


def _figures(result: CascadeResult) -> dict[str, Any]:
    figures = {name: getattr(result, name) for name in FIGURES}
    if result.plan is None:
        return figures
    added = {name: getattr(result.plan, name) for name in PLAN_FIGURES}
    return {"plan": result.plan.label, "verdict": result.verdict, **figures, **added}


def _scores(result: CascadeResult) -> dict[str, float | None]:
    """Of the whole cascade by its rule, which is all that a plant adds if it is the only one."""
    net_gwh = result.rule_net_energy_gwh
    scores = {
        "net_energy": result.rule_energy_gwh if net_gwh is None else net_gwh,
        "dry_power": result.rule_p2_mw,
    }
    if result.proposals is None:
        return dict(scores)
    return scores | {name: result.proposals[name].iloc[0] for name in ("npv", "bc_ratio", "unit_cost")}


def _has_plants(evaluator: PlanEvaluator, plan: CascadePlan) -> bool:
    return bool(evaluator.plants.designs(plan))


def _plan_row(evaluator: PlanEvaluator, choice: PlanChoice, plan: CascadePlan) -> dict[str, Any]:
    """`asked` is the same for one plan in two scenarios. With nothing new, each has its own ratio."""
    built = [(name, plan.designs[name]) for name in evaluator.basis.proposed if name in plan.designs]
    projects = {name: evaluator.plants.by_itself(name, design, plan.ratio).project for name, design in built}
    faults = evaluator.faults(plan)
    reasons = faults or evaluator.unmet_requirements(plan)
    ratio = plan.ratio if plan.built and len(evaluator.plants.ratios) > 1 else None
    row = {
        "label": plan_label(evaluator, plan),
        "ratio": plan.ratio,
        "installed_mw": sum(own.installed_mw for own in evaluator.plants.sized(plan).values()),
        **dict.fromkeys(("rule_p1_mw", "rule_p2_mw", "rule_energy_gwh", *PLAN_FIGURES, "least_bc_ratio")),
        "feasible": not reasons,
        "reason": "; ".join(reasons) or None,
        "oversized": False,
        "recommended": plan == choice.plan,
        "asked": [ratio, *(part for name, design in plan.built for part in (name, *astuple(design)))],
        "scores": dict.fromkeys(OBJECTIVES),
        "sizes": {
            name: {
                "height_m": project.footprint.height_m,
                "installed_mw": project.installed_mw,
                "waterway_km": project.hydraulics.waterway.length_m / 1000
                if project.hydraulics
                and len({each.powerhouse for each in evaluator.plants.options[name]}) > 1
                else None,
            }
            for name, project in projects.items()
        },
    }
    return row if faults else row | _plan_figures(evaluator, plan)


def _plan_figures(evaluator: PlanEvaluator, plan: CascadePlan) -> dict[str, Any]:
    after, before = evaluator.runner.output(plan), evaluator.runner.output(evaluator.today)
    merits = evaluator.merits(plan)
    assert after is not None
    bc_ratios = [
        merits.bc_ratio,
        *(evaluator.additions.of_plant(plan, name).bc_ratio for name in plan.designs),
    ]
    known = [each for each in bc_ratios if each is not None]
    scores = {key: objective.value(merits) for key, objective in OBJECTIVES.items()}
    if not plan.built and not any(map(evaluator.is_priced, evaluator.basis.proposed)):
        # Where no other plan has an NPV, one of zero would make building nothing the best.
        scores |= {"npv": None, "revenue": None}
    return {
        "rule_p1_mw": plan.ratio * after.p2_mw,
        "rule_p2_mw": after.p2_mw,
        "rule_energy_gwh": after.energy_gwh,
        "added_energy_gwh": after.energy_gwh - (before.energy_gwh if before else 0.0),
        "added_p2_mw": merits.dry_power_mw,
        "cost": merits.cost,
        "bc_ratio": merits.bc_ratio,
        "npv": scores["npv"],
        "least_bc_ratio": min(known) if merits.bc_ratio is not None else None,
        "oversized": not evaluator.objective.needs_costs
        and any(evaluator.why_oversized(plan, name) for name in plan.designs),
        "scores": scores,
    }

"""The verdict on each proposed plant, and the design that it is about."""

import math
from dataclasses import dataclass

from ..appraisal.paying import PayingTerms, paying_terms
from ..design.evaluation import Merits
from ..results.result import Verdict
from .plan_evaluator import PlanEvaluator
from .plans import CascadePlan


@dataclass(frozen=True)
class Proposal:
    name: str
    is_built: bool
    verdict: Verdict | None
    plan: CascadePlan | None
    """The chosen plan, with this plant's nearest design added if it is not built. None where none fits."""
    merits: Merits | None
    """What it adds to that plan."""
    terms: PayingTerms | None = None
    """What would make it pay, where it does not."""
    fault: str | None = None
    """Where no design fits: why the lowest does not."""


def proposal_for(evaluator: PlanEvaluator, chosen: CascadePlan, name: str) -> Proposal:
    plan = chosen if name in chosen.designs else _nearest(evaluator, chosen, name)
    if plan is None:
        lowest = chosen.with_plant(name, evaluator.plants.options[name][0])
        return Proposal(name, False, "do_not_build", None, None, fault="; ".join(evaluator.faults(lowest)))
    merits, is_built = evaluator.additions.of_plant(plan, name), plan is chosen
    if merits.bc_ratio is None:
        return Proposal(name, is_built, None, plan, merits)
    if evaluator.passes(merits.bc_ratio):
        is_advised = is_built and evaluator.pays_together(plan)
        return Proposal(name, is_built, "build" if is_advised else "do_not_build", plan, merits)
    terms = None
    if merits.energy_gwh > 0:
        terms = paying_terms(evaluator.basis.plants[name].economics, merits.project, merits.priced.pricing)
    return Proposal(name, is_built, "do_not_build", plan, merits, terms)


def _nearest(evaluator: PlanEvaluator, chosen: CascadePlan, name: str) -> CascadePlan | None:
    """To paying; or, with no prices, to being chosen."""

    def nearness(plan: CascadePlan) -> tuple[float, float]:
        merits = evaluator.additions.of_plant(plan, name)
        return -math.inf if merits.bc_ratio is None else merits.bc_ratio, evaluator.objective.score(merits)

    plans = (chosen.with_plant(name, design) for design in evaluator.plants.options[name])
    return max((plan for plan in plans if not evaluator.faults(plan)), key=nearness, default=None)


def verdict_on(plan: CascadePlan, proposals: list[Proposal]) -> Verdict | None:
    """On the plants that the plan builds; or, where it builds none, on them all."""
    verdicts = {each.verdict for each in proposals if each.is_built or not plan.built}
    if "do_not_build" in verdicts and (plan.built or None not in verdicts):
        return "do_not_build"
    return "build" if verdicts == {"build"} else None

"""The verdict, the design that it is about, and the designs that it is set beside."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..appraisal.paying import PayingTerms, paying_terms
from ..inputs.basis import DesignBasis
from ..results.result import Verdict
from ..study.objectives import BC_RATIO, NPV, OBJECTIVES
from .choice import best_of, choose_paying, pays
from .evaluation import Evaluation
from .search import adjacent_values, values_on

NEIGHBOURS = {
    "height_m": {-1: "lower dam", 1: "higher dam"},
    "ratio": {-1: "lower ratio", 1: "higher ratio"},
    "installed_mw": {-1: "smaller plant", 1: "larger plant"},
    "flow_multiple": {-1: "smaller plant", 1: "larger plant"},
    "powerhouse": {-1: "shorter waterway", 1: "longer waterway"},
}


@dataclass(frozen=True)
class Decision:
    verdict: Verdict | None
    """Whether `best` passes the benefit-cost test. None where its B/C is not known."""
    best: Evaluation
    leader: Evaluation
    """The highest score among the designs that `best` was chosen from. It ties with that."""
    by_objective: Evaluation
    """The choice without the benefit-cost test."""
    nearest_to_paying: Evaluation | None
    """With a verdict against building: the feasible design of the highest B/C."""
    by_npv: Evaluation | None
    at_each_height: list[Evaluation]
    """The best feasible design of each height that has one."""
    neighbours: dict[str, Evaluation]


def decide(basis: DesignBasis, evaluations: Sequence[Evaluation]) -> Decision | None:
    """None where no design is feasible."""
    choice = choose_paying(basis, evaluations)
    by_objective = best_of(evaluations, basis.objective)
    if choice is None or by_objective is None:
        return None
    best = choice.best
    verdict = _verdict(basis, evaluations, best)
    return Decision(
        verdict=verdict,
        best=best,
        leader=choice.leader,
        by_objective=by_objective,
        nearest_to_paying=_nearest_to_paying(evaluations) if verdict == "do_not_build" else None,
        by_npv=best_of(evaluations, NPV),
        at_each_height=_best_at_each_height(basis, evaluations, best),
        neighbours=_neighbours(basis, evaluations, best),
    )


def _verdict(basis: DesignBasis, evaluations: Sequence[Evaluation], best: Evaluation) -> Verdict | None:
    if best.merits.bc_ratio is not None:
        return "build" if pays(basis, best) else "do_not_build"
    # A cost table may price only some heights.
    priced = [each for each in evaluations if each.is_feasible and each.merits.bc_ratio is not None]
    return "do_not_build" if priced and not any(pays(basis, each) for each in priced) else None


def _nearest_to_paying(evaluations: Sequence[Evaluation]) -> Evaluation | None:
    """Oversized plants count: at the tariff at which one paid, it would not be oversized."""
    nearest = best_of(evaluations, BC_RATIO)
    if nearest and nearest.merits.bc_ratio == 0:
        return best_of(evaluations, OBJECTIVES["unit_cost"]) or nearest
    return nearest


def _having(axis: str, value: float | None, evaluations: Sequence[Evaluation]) -> list[Evaluation]:
    return [each for each in evaluations if getattr(each.design, axis) == value]


def _best_at_each_height(
    basis: DesignBasis, evaluations: Sequence[Evaluation], best: Evaluation
) -> list[Evaluation]:
    found = []
    for height_m in values_on("height_m", evaluations):
        if height_m == best.design.height_m:
            found.append(best)
        elif choice := choose_paying(basis, _having("height_m", height_m, evaluations)):
            found.append(choice.best)
    return found


def _neighbours(
    basis: DesignBasis, evaluations: Sequence[Evaluation], best: Evaluation
) -> dict[str, Evaluation]:
    """The best design at the next height each way, and at its height of the next ratio, plant and place."""
    same_height = _having("height_m", best.design.height_m, evaluations)
    same_ratio = _having("ratio", best.design.ratio, same_height)
    same_place = _having("powerhouse", best.design.powerhouse, same_ratio)
    same_plant = [
        each for each in same_ratio if replace(each.design, powerhouse=best.design.powerhouse) == best.design
    ]
    groups = evaluations, same_height, same_place, same_place, same_plant
    found = {}
    for axis, among in zip(NEIGHBOURS, groups, strict=True):
        for step, value in adjacent_values(axis, best.design, among).items():
            group = _having(axis, value, among)
            choice = choose_paying(basis, group)
            neighbour = choice.best if choice else min(group, key=lambda each: each.total_miss)
            if neighbour.label != best.label:
                found[NEIGHBOURS[axis][step]] = neighbour
    return found


def terms_to_pay(basis: DesignBasis, decision: Decision) -> PayingTerms | None:
    """What would make the nearest design pay. None unless no design does."""
    nearest = decision.nearest_to_paying
    if nearest is None or pays(basis, nearest):
        return None
    return paying_terms(basis.economics, nearest.merits.project, nearest.merits.priced.pricing)

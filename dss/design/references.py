"""Designs beyond the study's own, evaluated to put the decision in proportion."""

from dataclasses import dataclass, replace

from .choice import best_of
from .decision import Decision
from .evaluation import Evaluation
from .evaluator import DesignEvaluator
from .search import Search, break_even_height_m, designs_at


@dataclass(frozen=True)
class References:
    """All are judged by the objective alone, so that the benefit-cost test takes no credit for land saved."""

    constant_power: Evaluation | None
    """The best design with P1 = P2, whether or not the study lists that ratio."""
    land_saved_km2: float | None
    same_plant: Evaluation | None
    """Where the load factor sized the plants: the best height if every dam had the chosen plant."""
    land_saved_same_plant_km2: float | None
    """What seasonal operation would then save."""
    break_even_height_m: float | None


def evaluate_references(evaluator: DesignEvaluator, search: Search, decision: Decision) -> References:
    chosen = decision.by_objective
    has_ratios = not evaluator.basis.hydro.policy.own_weights
    constant = _best_at_ratio_1(evaluator, search) if has_ratios else None
    same_plant = best_with_same_plant(evaluator, chosen)
    constant_same_plant = best_with_same_plant(evaluator, chosen, ratio=1.0) if has_ratios else None
    return References(
        constant_power=constant,
        land_saved_km2=_land_saved_km2(constant, chosen),
        same_plant=same_plant,
        land_saved_same_plant_km2=_land_saved_km2(constant_same_plant, same_plant),
        break_even_height_m=break_even_height_m(evaluator, decision.best.design),
    )


def _land_saved_km2(constant: Evaluation | None, seasonal: Evaluation | None) -> float | None:
    if constant is None or seasonal is None:
        return None
    return constant.dam.footprint.area_km2 - seasonal.dam.footprint.area_km2


def _best_at_ratio_1(evaluator: DesignEvaluator, search: Search) -> Evaluation | None:
    points = dict.fromkeys(replace(point, ratio=1.0) for point in search.grid_points.values())
    designs = [design for point in points for design in designs_at(evaluator, point)]
    designs += [each.design for each in search.evaluations if each.design.ratio == 1]
    return best_of(map(evaluator.evaluate, dict.fromkeys(designs)), evaluator.basis.objective)


def best_with_same_plant(
    evaluator: DesignEvaluator, chosen: Evaluation, ratio: float | None = None
) -> Evaluation | None:
    """The best height if every dam had the plant of `chosen`, at its own ratio or another.

    None unless the load factor sized that plant, which gives higher dams larger turbines.
    """
    if not chosen.design.by_load_factor:
        return None
    design = replace(
        chosen.design, ratio=ratio or chosen.design.ratio, installed_mw=chosen.sized.installed_mw
    )
    evaluations = []
    for height_m in sorted({*evaluator.basis.heights_m, design.height_m}):
        is_chosen = (height_m, design.ratio) == (chosen.design.height_m, chosen.design.ratio)
        evaluations.append(chosen if is_chosen else evaluator.evaluate(replace(design, height_m=height_m)))
    return best_of(evaluations, evaluator.basis.objective)


def shortlist(decision: Decision, references: References) -> list[Evaluation]:
    """The feasible designs worth appraising, the best first."""
    named = [
        decision.best,
        decision.leader,
        decision.by_npv,
        references.constant_power,
        *decision.neighbours.values(),
        decision.by_objective,
    ]
    # Designs with no firm power differ in no way by their ratio, and share a label.
    by_label: dict[str, Evaluation] = {}
    for evaluation in named:
        if evaluation and evaluation.is_feasible:
            by_label.setdefault(evaluation.label, evaluation)
    return list(by_label.values())

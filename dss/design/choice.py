"""Choose among evaluated designs."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...models.designs.sizing import Design
from ..inputs.basis import DesignBasis
from ..study.objectives import BC_RATIO, Objective
from .evaluation import Evaluation


@dataclass(frozen=True)
class Choice:
    best: Evaluation
    leader: Evaluation
    """The highest score. The best is the cheapest of those that tie with it."""


def choose(evaluations: Iterable[Evaluation], objective: Objective) -> Choice | None:
    """None where no feasible design has a score.

    Oversized plants are passed over if there is any other, unless the objective weighs their cost itself.
    """
    feasible = [each for each in evaluations if each.is_feasible]
    well_sized = [each for each in feasible if objective.needs_costs or each.why_oversized is None]
    scores = {each: objective.score(each.merits) for each in well_sized or feasible}
    if max(scores.values(), default=-math.inf) == -math.inf:
        return None
    leader = max(scores, key=lambda each: (scores[each], each.optimum_score))
    lowest = objective.lowest_tying_score(scores[leader])
    tied = [each for each, score in scores.items() if score >= lowest]
    return Choice(min(tied, key=_tie_break), leader)


def best_of(evaluations: Iterable[Evaluation], objective: Objective) -> Evaluation | None:
    choice = choose(evaluations, objective)
    return choice.best if choice else None


def pays(basis: DesignBasis, evaluation: Evaluation) -> bool:
    """The benefit-cost test, on present values."""
    ratio = evaluation.merits.bc_ratio
    return ratio is not None and ratio >= basis.economics.bc_threshold


def choose_paying(basis: DesignBasis, evaluations: Sequence[Evaluation]) -> Choice | None:
    """The objective's choice among the designs that pay. Where none does, or none need, among them all."""
    paying = [each for each in evaluations if each.is_feasible and pays(basis, each)]
    if not paying or not basis.study.design.must_pay:
        return choose(evaluations, basis.objective)
    if all(each.why_oversized for each in paying) and not basis.objective.needs_costs:
        # Only under a threshold below 1. Energy would then pick the largest plant of all.
        return choose(paying, BC_RATIO)
    return choose(paying, basis.objective) or choose(evaluations, basis.objective)


def _compared_cost(evaluation: Evaluation) -> float:
    """A cost that is not known comes last."""
    cost = evaluation.merits.cost
    return math.inf if cost is None else _rounded(cost)


def _rounded(value: float) -> float:
    """To seven figures, so that the tolerance of a search decides nothing."""
    return float(f"{value:.7g}")


def _tie_break(evaluation: Evaluation) -> tuple[float, ...]:
    """Cost; where that is not known, the lowest dam, then the smallest plant; and at last the most energy."""
    return (
        _compared_cost(evaluation),
        _rounded(evaluation.design.height_m),
        _rounded(evaluation.sized.scheme.plant.installed_mw),
        -evaluation.merits.energy_gwh,
    )


def trade_off_front(evaluations: Sequence[Evaluation]) -> set[Design]:
    """The feasible designs that no other beats on net energy, dry-season power, area and cost at once."""
    gains = {
        each.design: (
            each.merits.net_or_gross_energy_gwh,
            each.merits.dry_power_mw,
            -each.dam.footprint.area_km2,
            -_compared_cost(each),
        )
        for each in evaluations
        if each.is_feasible
    }
    table = np.array(list(gains.values()))

    def is_beaten(own: tuple[float, ...]) -> bool:
        return bool(np.any((table >= own).all(axis=1) & (table > own).any(axis=1)))

    return {design for design, own in gains.items() if not is_beaten(own)}

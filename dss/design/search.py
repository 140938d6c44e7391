"""Which designs are evaluated: the study's grid, the points between, and the heights beyond."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, groupby
from typing import Any

from ...models.bisection import bisect
from ...models.designs.sizing import Design
from ...models.impacts.biomass import net_energy_gwh
from ..forks import side_by_side
from ..progress import FIRST_RUN, Say, silent
from ..study.objectives import BC_RATIO
from .choice import best_of, choose_paying, pays
from .evaluation import Evaluation
from .evaluator import DesignEvaluator, Learnt
from .grid import refuse_unanswerable

REFINING_ROUNDS = 3
AXES = ("height_m", "ratio", "installed_mw", "flow_multiple")
BREAK_EVEN_TOLERANCE_M = 0.1


@dataclass(frozen=True)
class Search:
    evaluations: list[Evaluation]
    """The rows of the study's table of designs."""
    grid_points: dict[Design, Design]
    """The point of the grid that each design stands for. One that refining found has none."""


def search_designs(evaluator: DesignEvaluator, grid: Sequence[Design], say: Say = silent) -> Search:
    """Evaluate the grid, and refine it if the study asks."""
    say(f"Loading the reservoir model {FIRST_RUN}")
    refuse_unanswerable(evaluator, grid)
    evaluations, grid_points = [], {}
    _evaluate_grid(evaluator, grid, say)
    for point in grid:
        for design in designs_at(evaluator, point):
            evaluations.append(evaluator.evaluate(design))
            grid_points[design] = point
    if evaluator.basis.study.design.refine:
        say("Searching between the grid's points")
        for _ in range(REFINING_ROUNDS):
            evaluations = _refined(evaluator, evaluations)
    evaluations.sort(key=lambda each: [getattr(each.design, axis) or 0 for axis in (*AXES, "powerhouse")])
    return Search(evaluations, grid_points)


def _evaluate_grid(evaluator: DesignEvaluator, grid: Sequence[Design], say: Say) -> None:
    """Designs of one height and ratio are set beside each other, so they stay on one core."""

    def evaluate(points: Sequence[Design]) -> Learnt:
        designs = (design for point in points for design in designs_at(evaluator, point))
        return evaluator.learnt_from(lambda: list(map(evaluator.evaluate, designs)))

    # The first loads or compiles the model, so that no fork has to.
    evaluate(grid[:1])
    groups = [list(group) for _, group in groupby(grid, key=lambda point: (point.height_m, point.ratio))]
    # High dams take longest. With them first, the cores finish together.
    groups.reverse()
    with side_by_side([partial(evaluate, group) for group in groups]) as answers:
        for learnt, done in zip(answers, accumulate(map(len, groups)), strict=True):
            evaluator.learn(learnt)
            say(f"Solving designs and fitting their rules: {done} of {len(grid)}")


def designs_at(evaluator: DesignEvaluator, point: Design) -> list[Design]:
    """The point itself, unless it has no firm power for the load factor to size its plant by."""
    if point.by_load_factor and not evaluator.size(point).target_mw.any():
        return [
            replace(point, flow_multiple=multiple) for multiple in evaluator.basis.study.design.flow_multiples
        ]
    return [point]


def values_on(axis: str, evaluations: Iterable[Evaluation]) -> list[float]:
    """The values that these designs take on one of AXES, lowest first."""
    values = {getattr(each.design, axis) for each in evaluations}
    return sorted(values - {None})


def _refined(evaluator: DesignEvaluator, evaluations: list[Evaluation]) -> list[Evaluation]:
    """The designs, with more round the highest score and round the one that would be recommended.

    Where designs must pay and none does, one between the grid's points still may, near the highest B/C.
    """
    basis = evaluator.basis
    choice = choose_paying(basis, evaluations)
    if choice is None:
        return evaluations
    centres = [choice.leader, choice.best]
    if basis.study.design.must_pay and not pays(basis, choice.best):
        centres += filter(None, [best_of(evaluations, BC_RATIO)])
    points = [point for centre in centres for point in _halfway(centre.design, evaluations)]
    for point in points:
        added = [evaluator.evaluate(design) for design in designs_at(evaluator, point)]
        evaluations = list({each.design: each for each in (*added, *evaluations)}.values())
    return evaluations


def _halfway(design: Design, evaluations: Sequence[Evaluation]) -> Iterator[Design]:
    """Halfway to the nearest value tried on either side, along each axis."""
    for axis in AXES:
        for other in adjacent_values(axis, design, evaluations).values():
            middle = (getattr(design, axis) + other) / 2
            moved: dict[str, Any] = {axis: float(f"{middle:.4g}")}
            yield replace(design, **moved)


def adjacent_values(axis: str, design: Design, evaluations: Iterable[Evaluation]) -> dict[int, float]:
    """The next value tried below the design's (under the key -1) and above it (under 1), if there is one."""
    here = getattr(design, axis)
    if here is None:
        return {}
    values = values_on(axis, evaluations)
    place = values.index(here)
    return {step: values[place + step] for step in (-1, 1) if 0 <= place + step < len(values)}


def break_even_height_m(evaluator: DesignEvaluator, design: Design) -> float | None:
    """The height above which the drowned biomass outweighs the hydro energy, if the site reaches one.

    Heights take the ratio and the sizing of `design`, and run by the standard rule.
    """

    def gains_energy(height_m: float) -> bool:
        loss_gwh = evaluator.dam(height_m).biomass_loss_gwh
        if loss_gwh is None:
            return False
        run = evaluator.cache.run_rule(replace(design, height_m=height_m), "standard")
        return net_energy_gwh(run.energy_gwh, loss_gwh) > 0

    low_m, high_m = design.height_m, evaluator.basis.site.max_height_m
    if not gains_energy(low_m) or gains_energy(high_m):
        return None
    low_m, high_m = bisect(gains_energy, low_m, high_m, absolute=BREAK_EVEN_TOLERANCE_M)
    return round((low_m + high_m) / 2, 1)

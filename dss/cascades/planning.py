"""Choose the ratio, and the proposed plants' heights and capacities, together."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, product

from ...models.designs.sizing import Design
from ...models.errors import InputError
from ..progress import Say, silent
from ..study.objectives import NET_ENERGY
from .plan_evaluator import PlanEvaluator
from .plans import CascadePlan, Overlap

MOST_PLANS = 400
"""Up to this many, every plan is tried. With more, the plants take turns to change."""
MOST_ROUNDS = 4


class NoFeasiblePlan(InputError):
    """No plant stands, and none that is proposed meets the requirements."""


@dataclass(frozen=True)
class PlanChoice:
    plan: CascadePlan
    tried: int
    possible: int
    """Every combination, with those that cannot be built."""
    considered: tuple[CascadePlan, ...] = ()
    """Those that were tried, and those that were found not to fit."""

    @property
    def is_exhaustive(self) -> bool:
        return self.possible <= MOST_PLANS


def choose_plan(evaluator: PlanEvaluator, say: Say = silent) -> PlanChoice:
    """Where no plan will do, the existing plants stand alone. With none, it is the best that does not pay."""
    basis, plants = evaluator.basis, evaluator.plants
    if not basis.proposed:
        return PlanChoice(evaluator.today, len(plants.ratios), len(plants.ratios))
    search, must_pay = _PlanSearch(evaluator, say), basis.study.design.must_pay
    plan = search.best(must_pay)
    if plan is None and not basis.existing:
        plan = search.best(must_pay=False) if must_pay else None
        if plan is None:
            raise NoFeasiblePlan(f"No plan meets the requirements. {search.why_none()}")
    return PlanChoice(plan or evaluator.today, len(search.scores), search.possible, tuple(search.considered))


class _PlanSearch:
    def __init__(self, evaluator: PlanEvaluator, say: Say) -> None:
        self.evaluator, self._say = evaluator, say
        self.plants, self.proposed = evaluator.plants, evaluator.basis.proposed
        designs = math.prod(len(self.plants.options[name]) + 1 for name in self.proposed)
        self.possible = len(self.plants.ratios) * designs
        self.scores: dict[CascadePlan, float] = {}
        self.considered: dict[CascadePlan, None] = {}
        self._counter = count(1)

    def best(self, must_pay: bool) -> CascadePlan | None:
        if self.possible <= MOST_PLANS:
            self._score(self._every_plan())
        else:
            for start in (self.evaluator.today, self._all_built()):
                self._take_turns(start, must_pay)
        return self._first_choice(self.scores, lambda plan: self.evaluator.is_admissible(plan, must_pay))

    def why_none(self) -> str:
        reasons = []
        for name in self.proposed:
            plans = [self.evaluator.today.with_plant(name, design) for design in self.plants.options[name]]
            faults = min(
                (self.evaluator.faults(plan) or self.evaluator.unmet_requirements(plan) for plan in plans),
                key=len,
            )
            reasons.append(f"Of {name}: {'; '.join(faults) or 'it adds nothing'}.")
        return " ".join(reasons)

    def _every_plan(self) -> Iterator[CascadePlan]:
        choices = [[None, *self.plants.options[name]] for name in self.proposed]
        for ratio, designs in product(self.plants.ratios, product(*choices)):
            plan = CascadePlan(ratio)
            for name, design in zip(self.proposed, designs, strict=True):
                plan = plan.with_plant(name, design)
            yield plan

    def _score(self, plans: Iterable[CascadePlan]) -> list[CascadePlan]:
        """Those that can be built. With nothing built, the existing plants keep their best ratio."""
        scored = []
        for plan in plans:
            plan = plan if plan.built else self.evaluator.today
            self.considered[plan] = None
            if plan not in self.scores and self.plants.designs(plan) and not self.evaluator.faults(plan):
                self._say(f"Trying plans: {next(self._counter):,} so far, of at most {self.possible:,}")
                self.scores[plan] = self.evaluator.score(plan)
            if plan in self.scores:
                scored.append(plan)
        return scored

    def _first_choice(
        self, plans: Iterable[CascadePlan], will_do: Callable[[CascadePlan], bool]
    ) -> CascadePlan | None:
        """The cheapest of those that tie with the highest score. Only as many are tested as need be."""
        tied: list[CascadePlan] = []
        for plan in sorted(plans, key=lambda each: -self.scores[each]):
            if tied and self.scores[plan] < self._lowest_tying_score(tied[0]):
                break
            if will_do(plan):
                tied.append(plan)
        return min(tied, key=self._size, default=None)

    def _lowest_tying_score(self, leader: CascadePlan) -> float:
        """Among several plants the margin is a share of the smallest one's energy, lest it hide that one."""
        score, objective = self.scores[leader], self.evaluator.objective
        output = self.evaluator.runner.output(leader)
        if objective is not NET_ENERGY or len(leader.built) < 2 or output is None:
            return objective.lowest_tying_score(score)
        return score - objective.tie_share * min(output.by_plant_gwh[name] for name in leader.designs)

    def _size(self, plan: CascadePlan) -> tuple[float, ...]:
        """Cost; where that is not known, the dams' heights and the plants' sizes; and at last the score."""
        parts = [self.plants.by_itself(name, design, plan.ratio) for name, design in plan.built]
        sizes = [
            (
                math.inf if part.cost is None else part.cost,
                part.project.footprint.height_m,
                part.project.installed_mw,
            )
            for part in parts
        ]
        totals = (float(f"{sum(size[axis] for size in sizes):.7g}") for axis in range(3))
        return *totals, -self.scores[plan]

    def _all_built(self) -> CascadePlan:
        """Each plant at its best by itself. Plants that pay only together are found from here."""
        plan, objective = self.evaluator.today, self.evaluator.objective
        for name in self.proposed:
            larger = [plan.with_plant(name, design) for design in self.plants.options[name]]
            merits = {
                each: self.plants.by_itself(name, each.designs[name], plan.ratio)
                for each in larger
                if not self.evaluator.faults(each)
            }
            ranks = {each: (own.bc_ratio or 0.0, objective.score(own)) for each, own in merits.items()}
            plan = max(ranks, key=ranks.__getitem__, default=plan)
        return plan

    def _take_turns(self, plan: CascadePlan, must_pay: bool) -> None:
        """Each plant in turn takes its best design, or none, given the others. Then the ratio has a turn."""
        for _ in range(MOST_ROUNDS):
            before = plan
            for name in self.proposed:
                plans = self._score(self._with_each_design(plan, name))
                plan = self._first_choice(plans, partial(self._suits, name, must_pay)) or plan.with_plant(
                    name, None
                )
            plans = self._score(replace(plan, ratio=ratio) for ratio in self.plants.ratios)
            plan = (
                self._first_choice(plans, lambda each: self.evaluator.is_admissible(each, must_pay)) or plan
            )
            if plan == before:
                break

    def _suits(self, name: str, must_pay: bool, plan: CascadePlan) -> bool:
        return name not in plan.designs or self.evaluator.earns_its_place(plan, name, must_pay)

    def _with_each_design(self, plan: CascadePlan, name: str) -> Iterator[CascadePlan]:
        """A proposed plant that the design would drown is left out. One that would drown it is lowered."""
        yield plan.with_plant(name, None)
        for design in self.plants.options[name]:
            other = plan.with_plant(name, design)
            while clash := next(
                (each for each in self.plants.drownings(other) if self._gives_way(each, name)), None
            ):
                if clash.lower == name:
                    other = other.with_plant(clash.upper, None)
                else:
                    other = other.with_plant(
                        clash.lower, self._next_lower(clash.lower, other.designs[clash.lower])
                    )
            yield other

    def _gives_way(self, clash: Overlap, name: str) -> bool:
        pair = {clash.upper, clash.lower}
        return name in pair and pair <= set(self.proposed)

    def _next_lower(self, name: str, design: Design) -> Design | None:
        lower = [
            each
            for each in self.plants.options[name]
            if each.height_m < design.height_m and replace(each, height_m=design.height_m) == design
        ]
        return max(lower, key=lambda each: each.height_m, default=None)

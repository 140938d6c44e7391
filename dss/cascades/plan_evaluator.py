"""The tests that a plan, and each proposed plant in it, must pass. They are those of a run."""

import math
from dataclasses import replace

from ...models.designs.rules import RuleResult
from ...models.designs.sizing import Design
from ...models.economics.revenue import yearly_revenue
from ..design.plant_size import why_oversized, why_too_far
from ..design.requirements import dry_power_violation, dry_share_violation, limit_violations
from ..inputs.economics.prices import energy_prices
from .additions import Additions, PlanMerits
from .plans import CascadePlan


class PlanEvaluator:
    def __init__(self, additions: Additions) -> None:
        self.additions, self.runner = additions, additions.runner
        self.plants, self.basis = additions.plants, additions.basis
        self.objective = self.basis.shared.objective
        self.today = max(map(CascadePlan, self.plants.ratios), key=self._as_it_stands)
        """The existing plants, at the ratio that suits them best. What a plan adds is measured from it."""

    def _as_it_stands(self, plan: CascadePlan) -> tuple[bool, float]:
        """With nothing to build there is no cost, so an objective in money asks for the most revenue."""
        output = self.runner.output(plan)
        if output is None:
            return False, 0.0
        total, worth = output.total, output.energy_gwh
        if self.objective.key == "dry_power":
            worth = output.p2_mw
        installed_mw = sum(own.installed_mw for own in self.plants.sized(plan).values())
        if self.objective.needs_tariff and (
            prices := energy_prices(self.basis.shared.economics, installed_mw, worth)
        ):
            firm_gwh, surplus_gwh = total.by_year(total.firm_gwh), total.by_year(total.surplus_gwh)
            worth = yearly_revenue(prices, firm_gwh, surplus_gwh, output.peaking.shifted_gwh)
        return not self.unmet_requirements(plan), float(f"{worth:.7g}")

    def merits(self, plan: CascadePlan) -> PlanMerits:
        return self.additions.of_plan(plan, self.today)

    def score(self, plan: CascadePlan) -> float:
        return self.objective.score(self.merits(plan))

    def faults(self, plan: CascadePlan) -> list[str]:
        """Why it cannot be built. They take no joint run to find."""
        faults = [
            fault
            for name, design in plan.built
            for fault in self.plants.site_faults(name, design, plan.ratio)
        ]
        if faults:
            return faults
        faults = [each.reason for each in self.plants.drownings(plan)]
        if len(plan.built) > 1:
            parts = [self.plants.by_itself(name, design, plan.ratio) for name, design in plan.built]
            faults += [
                f"with the others, {each.reason}" for each in limit_violations(self.basis.study.design, parts)
            ]
        return faults

    def unmet_requirements(self, plan: CascadePlan) -> list[str]:
        """Of those on the cascade's output."""
        output, shared = self.runner.output(plan), self.basis.shared
        if output is None:
            return []
        run = RuleResult.by_month("joint", output.total)
        violations = [
            *dry_power_violation(shared, output.p2_mw),
            *dry_share_violation(shared, run, is_reachable=True),
        ]
        return [violation.reason for violation in violations]

    def passes(self, bc_ratio: float | None) -> bool:
        return bc_ratio is not None and bc_ratio >= self.basis.shared.economics.bc_threshold

    def is_priced(self, name: str) -> bool:
        """Whether any of a proposed plant's designs has a B/C."""
        designs = self.plants.options[name]
        return any(
            self.plants.by_itself(name, each, self.today.ratio).bc_ratio is not None for each in designs
        )

    def earns_its_place(self, plan: CascadePlan, name: str, must_pay: bool) -> bool:
        if (
            must_pay
            and self.is_priced(name)
            and not self.passes(self.additions.of_plant(plan, name).bc_ratio)
        ):
            return False
        return self.objective.needs_costs or self.why_oversized(plan, name) is None

    def is_admissible(self, plan: CascadePlan, must_pay: bool) -> bool:
        if self.faults(plan) or self.unmet_requirements(plan):
            return False
        if not all(self.earns_its_place(plan, name, must_pay) for name in plan.designs):
            return False
        return not must_pay or self.pays_together(plan)

    def pays_together(self, plan: CascadePlan) -> bool:
        """Two plants may each pay as the last to be built, and yet not pay for both."""
        are_priced = len(plan.built) > 1 and all(map(self.is_priced, plan.designs))
        return not are_priced or self.passes(self.merits(plan).bc_ratio)

    def why_oversized(self, plan: CascadePlan, name: str) -> str | None:
        """As in a run, but by what the last step in the plant's size or its waterway adds to the cascade."""
        basis, design = self.basis.plants[name], plan.designs[name]
        if not basis.study.design.plant_must_pay:
            return None
        merits = self.additions.of_plant(plan, name)
        smaller = self._next_smaller(plan, name)
        if smaller and (reason := why_oversized(basis, merits, self.additions.of_plant(smaller, name))):
            return reason
        for place in reversed(range(design.powerhouse)):
            nearer = self._with(plan, name, replace(design, powerhouse=place))
            if nearer and (reason := why_too_far(basis, merits, self.additions.of_plant(nearer, name))):
                return reason
        return None

    def _next_smaller(self, plan: CascadePlan, name: str) -> CascadePlan | None:
        """The plan with the largest smaller plant of the search that is not oversized itself."""
        basis, design = self.basis.plants[name], plan.designs[name]
        found = None
        for multiple in basis.study.design.flow_multiples:
            if multiple >= (design.flow_multiple or -math.inf):
                break
            if smaller := self._with(plan, name, replace(design, flow_multiple=multiple)):
                merits = self.additions.of_plant(smaller, name)
                if found is None or not why_oversized(basis, merits, self.additions.of_plant(found, name)):
                    found = smaller
        return found

    def _with(self, plan: CascadePlan, name: str, design: Design) -> CascadePlan | None:
        """None where that design is not listed, or cannot be built."""
        other = plan.with_plant(name, design)
        return other if design in self.plants.options[name] and not self.faults(other) else None

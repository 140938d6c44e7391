"""Evaluate a design: its dam, its energy, its price and the requirements that it misses."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import Any

from ...models.designs.cache import DesignCache
from ...models.designs.rules import RuleResult
from ...models.designs.sizing import Design, SizedDesign
from ...models.impacts.biomass import biomass_heat_gwh, biomass_loss_gwh, net_energy_gwh
from ...models.operation.operation import Operation
from ..appraisal.pricing import price
from ..inputs.basis import DesignBasis
from ..inputs.flood import freeboard
from .evaluation import Dam, EnergyYield, Evaluation, Merits
from .plant_size import why_oversized, why_too_far
from .project import project_of
from .requirements import find_violations
from .works import dam_unit_by_month_gwh, with_works

Learnt = tuple[dict[Any, Any], ...]


class DesignEvaluator:
    """Evaluates the designs of one study. An evaluation depends on nothing that was evaluated before it."""

    def __init__(self, basis: DesignBasis, cache: DesignCache) -> None:
        self.basis, self.cache = basis, cache
        # Operating rules know nothing of a user's constraints.
        self.chooses_on_optimum = (
            basis.study.design.energy_basis == "optimum" or cache.constraints is not None
        )
        self._dams: dict[float, Dam] = {}
        self._evaluations: dict[Design, Evaluation] = {}
        self._merits: dict[tuple[Design, str], Merits] = {}

    def learnt_from(self, work: Callable[[], object]) -> Learnt:
        """Do `work`, and give the answers that it added, for a copy of this evaluator to `learn`."""
        counts = [len(memory) for memory in self._memories()]
        work()
        return tuple(
            dict(islice(memory.items(), count, None))
            for memory, count in zip(self._memories(), counts, strict=True)
        )

    def learn(self, learnt: Learnt) -> None:
        for memory, answers in zip(self._memories(), learnt, strict=True):
            for key, answer in answers.items():
                memory.setdefault(key, answer)

    def _memories(self) -> Learnt:
        return self.cache.answers, self._dams, self._evaluations, self._merits

    def dam(self, height_m: float) -> Dam:
        """Raises InputError for a height that the site does not reach."""
        if height_m not in self._dams:
            site, study = self.basis.site, self.basis.study
            crest = freeboard(study.flood, self.basis.flood, site, height_m)
            footprint = site.footprint(height_m, crest.freeboard_m)
            heat_gwh = loss_gwh = None
            if footprint.land is not None:
                heat_gwh = biomass_heat_gwh(footprint.land, study.biomass.energy_kwh_per_t)
                loss_gwh = biomass_loss_gwh(heat_gwh, study.biomass.conversion_efficiency)
            self._dams[height_m] = Dam(footprint, crest, heat_gwh, loss_gwh)
        return self._dams[height_m]

    def size(self, design: Design) -> SizedDesign:
        self.dam(design.height_m)  # refuses a height that the site does not reach, before any simulation
        return self.cache.size(design)

    def evaluate(self, design: Design) -> Evaluation:
        """Size and optimise a design, fit its operating rule, and price it."""
        if design not in self._evaluations:
            self._evaluations[design] = self._evaluate(design)
        return self._evaluations[design]

    def _evaluate(self, design: Design) -> Evaluation:
        sized, dam = self.size(design), self.dam(design.height_m)
        solution = None if sized.scheme.plant.is_choked else self.cache.optimise(design)
        optimum = self._optimum(design, solution.operation) if solution else None
        by_rule = self.merits(design, self.cache.run_chosen_rule(design))
        merits = self.merits(design, optimum.run) if optimum and self.chooses_on_optimum else by_rule
        has_constraints = self.cache.constraints is not None
        return Evaluation(
            sized=sized,
            dam=dam,
            optimum=optimum,
            optimum_score=self.basis.objective.score(optimum) if optimum else -math.inf,
            by_rule=by_rule,
            merits=merits,
            violations=find_violations(self.basis, sized, dam, merits, optimum, has_constraints),
            why_oversized=self._why_oversized(design, merits) if optimum else None,
            solver_stopped_short=solution is not None and math.isnan(solution.linear_energy_gwh),
        )

    def _optimum(self, design: Design, operation: Operation) -> EnergyYield:
        """Pricing takes time, so it is priced only for an objective that needs that."""
        run, objective = RuleResult.by_month("optimum", operation), self.basis.objective
        if objective.needs_costs or objective.needs_tariff:
            return self.merits(design, run)
        return self._energy_yield(design, run)

    def _why_oversized(self, design: Design, merits: Merits) -> str | None:
        return self._why_plant_oversized(design, merits) or self._why_too_far(design, merits)

    def _why_too_far(self, design: Design, merits: Merits) -> str | None:
        """Set beside every nearer powerhouse, with the same dam and the same turbines' flow or power."""
        if not self.basis.study.design.plant_must_pay:
            return None
        for place in reversed(range(design.powerhouse)):
            if not self.basis.hydro.layouts[place].waterways:
                continue
            nearer = self.evaluate(replace(design, powerhouse=place))
            if nearer.is_feasible and (reason := why_too_far(self.basis, merits, nearer.merits)):
                return reason
        return None

    def _why_plant_oversized(self, design: Design, merits: Merits) -> str | None:
        """The step is from the largest smaller plant of the search that could itself be chosen."""
        section = self.basis.study.design
        if design.flow_multiple is None or not section.plant_must_pay:
            return None
        for multiple in reversed(section.flow_multiples):
            if multiple < design.flow_multiple:
                smaller = self.evaluate(replace(design, flow_multiple=multiple))
                if smaller.is_feasible and self._why_plant_oversized(smaller.design, smaller.merits) is None:
                    return why_oversized(self.basis, merits, smaller.merits)
        return None

    def merits(self, design: Design, run: RuleResult) -> Merits:
        """Price a design as `run` runs it."""
        if (design, run.name) not in self._merits:
            dam, highest = self.dam(design.height_m), self.dam(max(*self.basis.heights_m, design.height_m))
            project = project_of(self.basis, self.cache, run, design, dam, highest)
            project = with_works(project, self.basis, self.size(design), run)
            self._merits[design, run.name] = Merits(
                **vars(self._energy_yield(design, run)),
                project=project,
                priced=price(self.basis.economics, project),
            )
        return self._merits[design, run.name]

    def _energy_yield(self, design: Design, run: RuleResult) -> EnergyYield:
        sized, loss_gwh = self.size(design), self.dam(design.height_m).biomass_loss_gwh
        unit_gwh = run.operation.yearly(dam_unit_by_month_gwh(self.basis, sized, run))
        return EnergyYield(
            run=run,
            net_energy_gwh=None if loss_gwh is None else net_energy_gwh(run.energy_gwh + unit_gwh, loss_gwh),
            dry_power_mw=sized.least_dry_mw(run.operation.target_mw),
            dam_unit_gwh=unit_gwh,
        )

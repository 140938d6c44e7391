"""The water and energy of designs, each worked out once. Nothing here knows the level of a price."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..arrays import Floats
from ..operation.hedging import hedged_targets_mw
from ..operation.names import FIRM_RULES, RULES_FITTED_TO_OPTIMUM
from ..operation.peaking import Peaking, PeakTerms
from ..operation.rules import Rule
from ..operation.safeguard import synthetic_steps
from ..operation.storage_change import output_gwh, output_shares, silted_outputs_gwh
from ..optimisation.problem import Constraints
from ..optimisation.successive import Optimum, optimise
from ..reservoir.curve import Curve
from .hydro import HydroInputs
from .rules import (
    RuleResult,
    daily_target_share,
    follow_rule,
    make_rule,
    needs_safeguard,
    on_own_steps,
    rations_within_limit,
)
from .sizing import Design, SizedDesign, size_design

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class StorageEffects:
    """The firm and surplus energy of a design, by month, from reservoirs other than the one surveyed."""

    surveyed_gwh: Floats
    silted_gwh: Floats | None
    """For each operating year."""
    terrain_gwh: Floats | None
    """For the least and the most storage that the terrain's error allows."""

    def silting_shares(self, weights: Floats | float = 1.0) -> Floats | None:
        if self.silted_gwh is None:
            return None
        return output_shares(self.silted_gwh, self.surveyed_gwh, weights)

    def terrain_shares(self, weights: Floats | float = 1.0) -> tuple[float, float] | None:
        if self.terrain_gwh is None:
            return None
        least, most = output_shares(self.terrain_gwh, self.surveyed_gwh, weights).tolist()
        return least, most


class DesignCache:
    """Simulates and optimises designs on one set of inputs, and remembers each answer.

    Studies that differ only in their prices or requirements can share one, as the scenarios of a sweep do.
    """

    def __init__(self, hydro: HydroInputs, constraints: Constraints | None = None) -> None:
        self.hydro, self.constraints = hydro, constraints
        self.answers: dict[tuple[object, ...], Any] = {}

    def remember(self, key: tuple[object, ...], work: Callable[[], Answer]) -> Answer:
        """The answer of `work`, which is done once for each key. A price that it uses must be in the key."""
        if key not in self.answers:
            self.answers[key] = work()
        answer: Answer = self.answers[key]
        return answer

    def size(self, design: Design) -> SizedDesign:
        return self.remember(("size", design), lambda: self._size(design))

    def _size(self, design: Design) -> SizedDesign:
        hydro = self.hydro
        sized = size_design(hydro, design)
        if not (design.by_load_factor and hydro.policy.rule == "hedging" and sized.target_mw.any()):
            return sized
        # The plant follows the firm power, which hedging raises.
        hedged_mw = hedged_targets_mw(sized.scheme, sized.target_mw, hydro.reliability, load_factor=None)
        installed_mw = float(hedged_mw.max()) / (hydro.load_factor or 1.0)
        larger = size_design(hydro, replace(design, installed_mw=installed_mw))
        return sized if larger.scheme.plant.is_choked else replace(larger, design=design)

    def optimise(self, design: Design) -> Optimum | None:
        """Solve the LPs. None where the dry-season share or the user's constraints cannot hold."""
        sized = self.size(design)
        return self.remember(
            ("optimum", design),
            lambda: optimise(sized.scheme, sized.standard, self.hydro.goal, self.constraints),
        )

    def run_rule(self, design: Design, name: str) -> RuleResult:
        """Fit and run a built-in rule, or one of the study's."""
        return self.remember(("rule", design, name), lambda: self._run_rule(design, name))

    def run_unfitted_rule(self, design: Design) -> RuleResult:
        """By the study's rule if it is a planner's own, which needs no fitting; else by the standard rule."""
        policy = self.hydro.policy
        return self.run_rule(design, policy.rule if policy.rule in policy.planner_rules else "standard")

    def run_chosen_rule(self, design: Design) -> RuleResult:
        """The run that a design is chosen and appraised on.

        That is the study's rule, unless the design has no optimum or daily steps undo the rule's gain over
        the standard one. Hedging is asked for to shape the shortfalls, so it need gain no energy.
        """
        hydro, scheme = self.hydro, self.size(design).scheme
        unfitted = self.run_unfitted_rule(design)
        if scheme.plant.is_choked or self.optimise(design) is None:
            return unfitted
        chosen = self.run_rule(design, hydro.policy.rule)

        def preference(run: RuleResult) -> tuple[bool, bool, float]:
            is_reliable = hydro.reliability.is_met_by(run.operation)
            worth = hydro.goal.worth(scheme, run.operation)
            if chosen.name == "hedging":
                worth = float(run is chosen)
            return is_reliable, run.meets_dry_share(hydro.goal.dry_share), worth

        return max(unfitted, chosen, key=preference)

    def _run_rule(self, design: Design, name: str) -> RuleResult:
        hydro, sized = self.hydro.at(design.powerhouse), self.size(design)
        optimum = self.optimise(design) if name in RULES_FITTED_TO_OPTIMUM else None
        synthetic = None
        if needs_safeguard(hydro, name):
            synthetic = self.remember(
                ("synthetic", hydro is self.hydro), lambda: synthetic_steps(hydro.record, hydro.steps)
            )
        target_mw, is_rationed = sized.target_mw, rations_within_limit(hydro, name)
        if is_rationed:
            target_mw = hedged_targets_mw(sized.scheme, target_mw, hydro.reliability, hydro.load_factor)
        rule = make_rule(
            name, hydro, sized.scheme, target_mw, optimum.operation if optimum else None, synthetic
        )
        own = hydro.policy.planner_rules.get(name)
        if own and own.targets_mw:
            share = 1.0
        elif name in FIRM_RULES:
            # These all hold the standard rule's firm power.
            standard = Rule(sized.target_mw)
            share = self.remember(
                ("daily", design), lambda: daily_target_share(hydro, sized.scheme, standard)
            )
        else:
            share = daily_target_share(hydro, sized.scheme, rule, rationed=is_rationed)
        return follow_rule(hydro, sized.scheme, name, rule, share)

    def peaking(self, design: Design, run: RuleResult, terms: PeakTerms) -> Peaking:
        """Share the water of `run` among the hours of the day."""
        scheme = self.size(design).scheme
        return self.remember(
            ("peaking", design, run.name, terms),
            lambda: terms.measure(scheme, on_own_steps(self.hydro, scheme, run)),
        )

    def storage_effects(self, design: Design, terms: PeakTerms | None = None) -> StorageEffects | None:
        """Simulate sediment and the terrain's error. None where the study gives neither.

        With `terms`, the rows are those of `PeakTerms.sold`.
        """
        if self.hydro.sediment is None and self.hydro.error_curves is None:
            return None
        return self.remember(
            ("storage", design, terms), lambda: self._storage_effects(self.size(design), terms)
        )

    def _storage_effects(self, sized: SizedDesign, terms: PeakTerms | None) -> StorageEffects:
        hydro, scheme, reservoir = self.hydro, sized.scheme, sized.scheme.reservoir
        meter = terms.sold if terms else None

        def output_from(curve: Curve) -> Floats:
            return output_gwh(
                scheme, replace(reservoir, curve=curve), sized.target_mw, hydro.reliability, meter
            )

        silted_gwh = terrain_gwh = None
        if hydro.sediment:
            dead_mcm = min(reservoir.dead_mcm, reservoir.full_mcm)
            live_mcm = hydro.sediment.silting(reservoir.full_mcm).live_deposit_mcm(dead_mcm)
            silted_gwh = silted_outputs_gwh(scheme, live_mcm, sized.target_mw, hydro.reliability, meter)
        if hydro.error_curves:
            terrain_gwh = np.array([output_from(curve) for curve in hydro.error_curves])
        return StorageEffects(output_from(reservoir.curve), silted_gwh, terrain_gwh)

"""What is known of a design once it has been evaluated."""

import math
from dataclasses import dataclass

from ...models.designs.rules import RuleResult
from ...models.designs.sizing import Design, SizedDesign
from ...models.economics.project import Project
from ...models.works.footprint import Footprint
from ...models.works.freeboard import Freeboard
from ..appraisal.pricing import PricedDesign


@dataclass(frozen=True)
class Dam:
    """What all designs of one height share. The biomass is None where the land use is not known."""

    footprint: Footprint
    freeboard: Freeboard
    biomass_heat_gwh: float | None
    biomass_loss_gwh: float | None


@dataclass(frozen=True)
class Violation:
    """A requirement that a design misses."""

    key: str
    reason: str
    miss: float = 0.0
    """By how much, to find the design that comes nearest."""


@dataclass(frozen=True, eq=False, kw_only=True)
class EnergyYield:
    """What a design gives when it is run in one way."""

    run: RuleResult
    net_energy_gwh: float | None
    dry_power_mw: float
    """The least that it promises in any dry month."""
    dam_unit_gwh: float = 0.0
    """A year, from the environmental flow. It is not part of `run`."""

    @property
    def energy_gwh(self) -> float:
        return self.run.energy_gwh + self.dam_unit_gwh

    @property
    def net_or_gross_energy_gwh(self) -> float:
        return self.energy_gwh if self.net_energy_gwh is None else self.net_energy_gwh


@dataclass(frozen=True, eq=False, kw_only=True)
class Merits(EnergyYield):
    """The same, with what it earns and costs. Each `Objective` measures one of these."""

    project: Project
    priced: PricedDesign

    @property
    def revenue(self) -> float | None:
        return self.priced.revenue

    @property
    def cost(self) -> float | None:
        return self.priced.pricing.cost

    @property
    def unit_cost(self) -> float | None:
        return self.priced.pricing.unit_cost

    @property
    def bc_ratio(self) -> float | None:
        return self.priced.pricing.bc_ratio

    @property
    def npv(self) -> float | None:
        return self.priced.pricing.npv


@dataclass(frozen=True, eq=False)
class Evaluation:
    sized: SizedDesign
    dam: Dam
    by_rule: Merits
    """With no foresight: by the study's rule, or by the standard rule where that does as well."""
    merits: Merits
    """The one of those two that the design is chosen and appraised on."""
    optimum: EnergyYield | None = None
    """With perfect foresight. None where the plant or the constraints allow no schedule."""
    optimum_score: float = -math.inf
    """What the optimum scores by the study's objective."""
    violations: tuple[Violation, ...] = ()
    why_oversized: str | None = None
    """For a searched plant whose last step in size, or in its waterway, is not worth taking."""
    solver_stopped_short: bool = False
    """HiGHS failed on one of its LPs, so the optimum is only the best schedule found."""

    @property
    def design(self) -> Design:
        return self.sized.design

    @property
    def label(self) -> str:
        return self.merits.project.label

    @property
    def is_feasible(self) -> bool:
        return not self.violations

    @property
    def total_miss(self) -> float:
        return sum(violation.miss for violation in self.violations)

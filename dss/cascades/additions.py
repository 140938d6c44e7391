"""What proposed plants add to a cascade, and what that is worth: the cascade with them, less that without."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...models.arrays import Floats
from ...models.cascade.filling import FillingLoss, filling_loss
from ...models.cascade.measures import added_operation, added_peaking
from ...models.cascade.simulator import Simulator
from ...models.designs.rules import RuleResult
from ...models.economics.first_filling import FillingShares
from ...models.economics.project import Project
from ...models.economics.returns import bc_ratio
from ...models.impacts.biomass import net_energy_gwh
from ...models.operation.operation import Operation
from ...models.operation.peaking import Peaking
from ...models.operation.storage_change import firm_and_surplus_gwh, output_shares
from ..appraisal.pricing import price
from ..design.evaluation import Merits
from ..design.project import filling_weights
from ..figures import power
from .plans import CascadePlan
from .running import PlanRunner


@dataclass(frozen=True)
class PlanMerits:
    """What all a plan's proposed plants add together. It has the figures that an `Objective` measures."""

    net_or_gross_energy_gwh: float
    dry_power_mw: float
    _priced: Callable[[], Sequence[Merits]]
    """Each plant, credited with a share of the addition in step with its own energy."""

    @cached_property
    def _parts(self) -> Sequence[Merits]:
        return self._priced()

    def _total(self, of: Callable[[Merits], float | None]) -> float | None:
        values = [of(part) for part in self._parts]
        return None if None in values else sum(value or 0.0 for value in values)

    @property
    def revenue(self) -> float | None:
        return self._total(lambda part: part.revenue)

    @property
    def cost(self) -> float | None:
        return self._total(lambda part: part.cost)

    @property
    def npv(self) -> float | None:
        return self._total(lambda part: part.npv)

    @property
    def bc_ratio(self) -> float | None:
        pv_costs = self._total(lambda part: part.priced.pv_costs)
        return None if self.npv is None or not pv_costs else bc_ratio(self.npv + pv_costs, pv_costs)

    @property
    def unit_cost(self) -> float | None:
        yearly = self._total(
            lambda part: None if part.unit_cost is None else part.unit_cost * part.energy_gwh
        )
        energy_gwh = self._total(lambda part: part.energy_gwh)
        return yearly / energy_gwh if yearly is not None and energy_gwh else None


class Additions:
    def __init__(self, runner: PlanRunner) -> None:
        self.runner, self.plants, self.basis = runner, runner.plants, runner.basis
        self._merits: dict[tuple[CascadePlan, str, CascadePlan], Merits] = {}

    def of_plant(self, plan: CascadePlan, name: str) -> Merits:
        """As the last to be built: the plan's other plants stand with or without it."""
        return self._credited(plan, name, plan.with_plant(name, None))

    def of_plan(self, plan: CascadePlan, today: CascadePlan) -> PlanMerits:
        after, before = self.runner.output(plan), self.runner.output(today)
        energy_gwh = (after.energy_gwh if after else 0.0) - (before.energy_gwh if before else 0.0)
        for name, design in plan.built:
            loss_gwh = self.plants.evaluators[name].dam(design.height_m).biomass_loss_gwh
            energy_gwh = net_energy_gwh(energy_gwh, loss_gwh or 0.0)
        return PlanMerits(
            energy_gwh,
            (after.p2_mw if after else 0.0) - (before.p2_mw if before else 0.0),
            lambda: [self._credited(plan, name, today) for name in plan.designs],
        )

    def _credited(self, plan: CascadePlan, name: str, without: CascadePlan) -> Merits:
        if (plan, name, without) not in self._merits:
            self._merits[plan, name, without] = self._price(plan, name, without)
        return self._merits[plan, name, without]

    def _price(self, plan: CascadePlan, name: str, without: CascadePlan) -> Merits:
        """Sediment, and the doubts about terrain and flow, count as they do for the plant by itself."""
        after, before = self.runner.output(plan), self.runner.output(without)
        assert after is not None
        added_gwh = [after.by_plant_gwh[each] for each in plan.designs if each not in without.designs]
        share = after.by_plant_gwh[name] / sum(added_gwh) if sum(added_gwh) else 1 / len(added_gwh)
        added = added_operation(after.total, before.total if before else None, share)
        unit_gwh = share * (after.dam_unit_gwh - (before.dam_unit_gwh if before else 0.0))
        design, economics = plan.designs[name], self.basis.plants[name].economics
        alone = self.plants.by_itself(name, design, plan.ratio).project
        project = replace(
            alone,
            label=label_of(alone),
            firm_gwh=added.by_year(added.firm_gwh),
            surplus_gwh=added.by_year(added.surplus_gwh + unit_gwh),
            peaking=added_peaking(after.peaking, before.peaking if before else Peaking(), share),
            spared_biomass_gwh=None,
            filling=None,
        )
        if alone.filling is not None and added.annual_energy_gwh > 0:
            loss = filling_loss(Simulator(self.plants.system(plan)), after.rule, name)
            project = replace(project, filling=_filling(loss, added, filling_weights(economics, project)))
        loss_gwh = self.plants.evaluators[name].dam(design.height_m).biomass_loss_gwh
        return Merits(
            run=RuleResult.by_month("joint", added),
            project=project,
            priced=price(economics, project),
            net_energy_gwh=None if loss_gwh is None else net_energy_gwh(project.energy_gwh, loss_gwh),
            dry_power_mw=share * (after.p2_mw - (before.p2_mw if before else 0.0)),
            dam_unit_gwh=added.yearly(unit_gwh),
        )


def label_of(project: Project) -> str:
    """The ratio is the cascade's, so a plant's label has none."""
    label, flows = f"{project.footprint.height_m:g} m, {power(project.installed_mw)}", project.hydraulics
    if flows and flows.is_laid_out and flows.waterway.length_m:
        label += f", {flows.waterway.length_m / 1000:.3g} km of waterway"
    return label


def _filling(loss: FillingLoss, added: Operation, weights: Floats | float) -> FillingShares:
    """A share is negative where the cascade makes less than it did before the dam."""
    normal_gwh = firm_and_surplus_gwh(added)
    early_gwh = normal_gwh - loss.lost_gwh
    return FillingShares(
        output_shares(early_gwh, normal_gwh),
        output_shares(early_gwh, normal_gwh, weights),
        loss.years_to_first_power,
    )

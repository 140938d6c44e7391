"""Run a plan under a joint rule that is fitted to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...models.arrays import Floats
from ...models.cascade.days import by_month, held_by_day
from ...models.cascade.fitting import fit_joint_rule
from ...models.cascade.rule import JointRule
from ...models.cascade.simulator import JointOperation, Simulator
from ...models.designs.rules import RuleResult
from ...models.operation.operation import Operation
from ...models.operation.peaking import Peaking
from ..design.works import dam_unit_by_month_gwh
from ..inputs.economics.prices import peak_terms
from .plans import CascadePlan, Plants


@dataclass(frozen=True)
class PlanOutput:
    """What a plan's plants give together. It is small enough to keep for every plan."""

    total: Operation
    """By month, from the record's shorter steps where it has them."""
    dam_unit_gwh: Floats
    """In each month. It is not part of `total`."""
    peaking: Peaking
    p2_mw: float
    by_plant_gwh: Mapping[str, float]
    """A year, with any unit at the dam."""
    monthly_rule: JointRule
    rule: JointRule
    """As held on the record's shorter steps."""

    @cached_property
    def energy_gwh(self) -> float:
        return sum(self.by_plant_gwh.values())


class PlanRunner:
    """A plan's rule starts from that of the plan without its smallest new reservoir, and from no other."""

    def __init__(self, plants: Plants) -> None:
        self.plants, self.basis = plants, plants.basis
        self.keeps_full = self.basis.study.operation.rule == "standard"
        self._outputs: dict[CascadePlan, PlanOutput | None] = {}

    def output(self, plan: CascadePlan) -> PlanOutput | None:
        """None where no plant stands."""
        if plan not in self._outputs:
            self._outputs[plan] = self._output(plan) if self.plants.designs(plan) else None
        return self._outputs[plan]

    def _output(self, plan: CascadePlan) -> PlanOutput:
        system, duty, days = self.plants.system(plan), self.plants.duty(plan), self.plants.days(plan)
        parent = self.output(self._without_least_storage(plan)) if plan.built else None
        simulator = Simulator(system)
        like = parent.monthly_rule if parent else None
        rule = monthly_rule = fit_joint_rule(simulator, duty, like, keeps_full=self.keeps_full)
        months = on_own_steps = rule.run(simulator)
        if days:
            by_day = Simulator(system, days)
            rule = held_by_day(by_day, duty, monthly_rule)
            on_own_steps = rule.run(by_day)
            months = by_month(on_own_steps, months)
        return PlanOutput(
            total=months.total,
            dam_unit_gwh=np.sum(list(self.dam_units_gwh(plan, months).values()), axis=0),
            peaking=self._peaking(plan, on_own_steps),
            p2_mw=duty.p2_of(rule),
            by_plant_gwh=self.yearly_gwh(plan, months),
            monthly_rule=monthly_rule,
            rule=rule,
        )

    def _without_least_storage(self, plan: CascadePlan) -> CascadePlan:
        sized = self.plants.sized(plan)
        return plan.with_plant(
            min(plan.designs, key=lambda name: sized[name].scheme.reservoir.active_mcm), None
        )

    def operation(self, plan: CascadePlan, output: PlanOutput) -> JointOperation:
        """Each plant's months, which `output` does not keep."""
        system, days = self.plants.system(plan), self.plants.days(plan)
        months = output.rule.run(Simulator(system))
        return by_month(output.rule.run(Simulator(system, days)), months) if days else months

    def dam_units_gwh(self, plan: CascadePlan, months: JointOperation) -> dict[str, Floats]:
        return {
            name: dam_unit_by_month_gwh(
                self.basis.plants[name], sized, RuleResult.by_month("", months.plants[name])
            )
            for name, sized in self.plants.sized(plan).items()
        }

    def yearly_gwh(self, plan: CascadePlan, months: JointOperation) -> dict[str, float]:
        """By plant, with any unit at its dam."""
        return {
            name: months.plants[name].yearly(months.plants[name].energy_gwh + unit_gwh)
            for name, unit_gwh in self.dam_units_gwh(plan, months).items()
        }

    def _peaking(self, plan: CascadePlan, run: JointOperation) -> Peaking:
        """Each plant shares its own water among the hours, as if that which reaches it came steadily."""
        shared = self.basis.shared
        terms = peak_terms(shared.economics, shared.hydro.reliability)
        if terms is None:
            return Peaking()
        return terms.measure_together(
            [(own.scheme, run.plants[name]) for name, own in self.plants.sized(plan).items()]
        )

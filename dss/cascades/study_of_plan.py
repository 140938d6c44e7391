"""The chosen plan, studied in full: its optimum, its critical period, and its owners acting alone."""

from dataclasses import dataclass, replace

from ...models.arrays import Ints
from ...models.cascade.critical_period import critical_months
from ...models.cascade.optimum import JointOptimum, optimise_cascade
from ...models.cascade.owners import OwnersAlone, run_each_alone
from ...models.cascade.simulator import JointOperation, Simulator
from ...models.optimisation.problem import Constraints
from .plans import CascadePlan
from .running import PlanOutput, PlanRunner


@dataclass(frozen=True)
class StudiedPlan:
    plan: CascadePlan
    output: PlanOutput
    by_rule: JointOperation
    by_monthly_rule: JointOperation
    """The same, unless the record has shorter steps."""
    optimum: JointOptimum
    alone: OwnersAlone
    critical_months: Ints


def owners_alone(runner: PlanRunner, plan: CascadePlan) -> OwnersAlone:
    plants = runner.plants
    return run_each_alone(
        plants.system(plan), plants.duty(plan), plants.most_mw(plan), keeps_full=runner.keeps_full
    )


def study_plan(runner: PlanRunner, plan: CascadePlan, constraints: Constraints | None = None) -> StudiedPlan:
    output = runner.output(plan)
    assert output is not None
    simulator, duty = Simulator(runner.plants.system(plan)), runner.plants.duty(plan)
    rule, alone = output.monthly_rule, owners_alone(runner, plan)
    start = JointOptimum(rule.run(simulator), duty.p2_of(rule))
    by_monthly_rule = start.operation
    # The owners' own operation is one that a joint operator could follow, if it serves other users as well.
    serves_others = all(
        run.releases_as(start.operation.plants[name]) for name, run in alone.operation.plants.items()
    )
    if alone.p2_mw > start.p2_mw and serves_others:
        start = replace(start, operation=alone.operation, p2_mw=alone.p2_mw)
    return StudiedPlan(
        plan=plan,
        output=output,
        by_rule=runner.operation(plan, output),
        by_monthly_rule=by_monthly_rule,
        optimum=optimise_cascade(simulator, duty, start, constraints),
        alone=alone,
        critical_months=critical_months(simulator, duty, rule),
    )

"""Run a joint rule, which was fitted on months, on the record's days or ten-day periods."""

from dataclasses import replace

import numpy as np

from ..operation.daily import largest_share, summed_to_months
from ..operation.operation import Operation
from ..operation.rules import SAFETY_MARGINS
from .fitting import Duty, FirmPowerSearch
from .rule import JointRule
from .simulator import JointOperation, Simulator


def held_by_day(by_day: Simulator, duty: Duty, rule: JointRule) -> JointRule:
    """The rule with its targets cut, and its surplus levels raised, until it is reliable on those steps."""
    search = FirmPowerSearch(by_day, replace(duty, pattern=rule.target_mw), rule.nearer_full(1))
    rule = replace(rule, target_mw=largest_share(search.holds) * rule.target_mw)
    for margin in SAFETY_MARGINS:
        rule.nearer_full(margin).simulate(by_day)
        if duty.is_met_by(by_day):
            break
    return rule.nearer_full(margin)


def by_month(days: JointOperation, months: JointOperation) -> JointOperation:
    """A run on shorter steps, summed to the months of another."""
    steps = days.total.steps
    first_days, month_hours = steps.first_of_months, months.total.steps.hours

    def summed(run: Operation, like: Operation) -> Operation:
        month_steps = like.steps.with_inflow(np.add.reduceat(run.steps.inflow_mcm, first_days))
        mean_rule_table = np.add.reduceat(run.rule_table * steps.hours, first_days, axis=1) / month_hours
        return summed_to_months(run, month_steps, mean_rule_table)

    plants = {name: summed(run, months.plants[name]) for name, run in days.plants.items()}
    return JointOperation(plants, summed(days.total, months.total))

"""The doubt about a record's mean flow, carried to a design's output."""

import math

from ..arrays import Floats
from ..hydrology.persistence import next_year_correlation
from ..hydrology.record import Record
from ..operation.daily import run_daily, run_day_by_day
from ..operation.rules import Rule
from ..operation.scheme import Scheme
from ..operation.storage_change import Meter, firm_and_surplus_gwh
from ..reservoir.steps import TimeSteps
from ..uncertainty.distributions import Lognormal
from ..uncertainty.estimates import Z_95, error_of_mean, log_sd_between

FEWEST_YEARS = 3
LEAST_ERROR = 1e-9
"""Less is the rounding error of a river that never varies."""
WIDEST_RATIO = 100.0


def mean_flow_error(record: Record) -> float | None:
    """The standard error of the record's mean, as a share of it. None where the years show no spread."""
    annual_mcm = record.annual_mcm
    if record.years < FEWEST_YEARS or annual_mcm.mean() <= 0:
        return None
    correlation = next_year_correlation(record, annual_mcm, annual_mcm) or 0.0
    error = error_of_mean(float(annual_mcm.std(ddof=1) / annual_mcm.mean()), record.years, correlation)
    return error if error > LEAST_ERROR else None


def outputs_over_flow_range_gwh(
    scheme: Scheme, rule: Rule, days: TimeSteps | None, flow_error: float, meter: Meter | None = None
) -> list[Floats]:
    """Firm and surplus energy by month, with every inflow scaled to the mean's 5th and 95th percentiles.

    The plant and the rule stay as designed. Days are used where there are any, since they show the spill.
    """
    log_sd = Lognormal.from_moments(1.0, flow_error).sigma
    outputs_gwh = []
    for factor in (math.exp(-Z_95 * log_sd), math.exp(Z_95 * log_sd)):
        scaled = scheme.on(scheme.steps.with_inflow(factor * scheme.steps.inflow_mcm))
        run = rule.run(scaled)
        if days is not None:
            on_days = run_day_by_day if meter else run_daily
            run = on_days(scaled, run, days.with_inflow(factor * days.inflow_mcm))
        outputs_gwh.append(meter(scaled, run) if meter else firm_and_surplus_gwh(run))
    return outputs_gwh


def sales_log_sd(low: float, high: float) -> float:
    """The spread of the logarithm of sales that are `low` and `high` at the two ends of the flow's range.

    A lognormal cannot reach nothing, so a plant that would stand idle at the low end gets a ratio of 100.
    """
    if high <= 0:
        return 0.0
    return log_sd_between(max(low, high / WIDEST_RATIO), high)

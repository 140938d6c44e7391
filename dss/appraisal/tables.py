"""The tables behind an appraisal's charts."""

import numpy as np
import pandas as pd

from ...models.arrays import Floats
from ...models.economics import risk
from ...models.economics.case import BENEFITS, COSTS, Case
from ...models.economics.discounting import Rates, with_time_preference
from ...models.economics.montecarlo import CashFlows
from ...models.uncertainty.amounts import Amount
from .outcome import Outcome

BINS = 40
RATES = np.arange(21) / 100


def _with_percentiles(
    columns: dict[str, object], draws: Floats, levels: tuple[int, ...]
) -> dict[str, object]:
    return columns | {
        f"p{level}": row for level, row in zip(levels, risk.percentiles(draws, levels), strict=True)
    }


def streams(case: Case, outcome: Outcome) -> pd.DataFrame:
    """Present values. Costs are positive."""
    rows = []
    for name in case.valued:
        kind = "benefit" if name in BENEFITS else "cost"
        row = {"stream": name, "kind": kind, "mean": outcome.expected.mean_value(name)}
        rows.append(_with_percentiles(row, outcome.draws.present_value(name), (5, 95)))
    return pd.DataFrame(rows)


def streams_by_year(case: Case, outcome: Outcome) -> pd.DataFrame:
    """Not discounted."""
    count = len(case.valued)
    years = outcome.draws.years
    columns = {
        "stream": np.repeat(case.valued, years),
        "year": np.tile(np.arange(years), count),
        "mean": np.concatenate([outcome.expected.mean_flow(name) for name in case.valued]),
    }
    draws = outcome.draws.ledger.flows[:count].reshape(count * years, -1).T
    return pd.DataFrame(_with_percentiles(dict(columns), draws, (5, 50, 95)))


def cash_flows(flows: CashFlows) -> pd.DataFrame:
    """Expected, and not discounted."""
    benefit, cost = flows.mean_flow(*BENEFITS), flows.mean_flow(*COSTS)
    return pd.DataFrame(
        {"year": np.arange(len(cost)), "benefit": benefit, "cost": cost, "net": benefit - cost}
    )


def fan(outcome: Outcome) -> pd.DataFrame:
    """Cumulative NPV by year."""
    cumulative = outcome.draws.ledger.discounted_net.cumsum(axis=0).T
    mean = outcome.expected.ledger.discounted_net.mean(axis=1).cumsum()
    columns: dict[str, object] = {"year": np.arange(cumulative.shape[1]), "mean": mean}
    return pd.DataFrame(_with_percentiles(columns, cumulative, (5, 25, 50, 75, 95)))


def histogram(npv: Floats) -> pd.DataFrame | None:
    bins = risk.histogram(npv, BINS)
    if bins is None:
        return None
    edges, shares = bins
    return pd.DataFrame({"npv_from": edges[:-1], "npv_to": edges[1:], "share": shares})


def _npv_under(outcome: Outcome, column: str, discounts: list[Rates]) -> pd.DataFrame:
    net, flows = outcome.expected.net_flow, outcome.draws
    factors = np.column_stack([discount.discount_factors(len(net)) for discount in discounts])
    npv_by_draw = (flows.flows_by_draw(*BENEFITS) - flows.flows_by_draw(*COSTS)) @ factors
    return pd.DataFrame(_with_percentiles({column: RATES, "mean": net @ factors}, npv_by_draw, (5, 95)))


def npv_by_rate(outcome: Outcome) -> pd.DataFrame:
    """At each of a range of constant discount rates."""
    return _npv_under(outcome, "rate", [Rates((float(rate),)) for rate in RATES])


def npv_by_time_preference(
    case: Case, outcome: Outcome, time_preference: Amount | None
) -> pd.DataFrame | None:
    """Under Ramsey discounting, with growth at its mean."""
    if time_preference is None:
        return None
    discounts = [with_time_preference(case.discount, time_preference, float(rate)) for rate in RATES]
    return _npv_under(outcome, "time_preference", discounts)

"""A project judged on one mean year, as Ramachandra et al. (2001) judge it.

The method ignores build time, overruns, sediment and side effects.
"""

from .discounting import capital_recovery
from .levelised_cost import lcoe_per_kwh
from .returns import bc_ratio


def annual_cost(
    capital: float, rate: float, life_years: float, depreciation_share: float, running_per_year: float
) -> float:
    """The annual charge: A = K (CRF + d) + M (Ramachandra et al. 2001).

    K is the capital cost, CRF the capital recovery factor, and M the yearly O&M and loss of land. The annuity
    already repays K, so a depreciation share d above 0 counts it twice, as the paper does.
    """
    charge_rate = capital_recovery(rate, life_years) + depreciation_share
    return capital * charge_rate + running_per_year


def annual_cost_per_kwh(cost_per_year: float, gwh_per_year: float) -> float | None:
    """c = A / E, in plain currency: the LCOE of level yearly flows (Ramachandra et al. 2001, Table 8)."""
    return lcoe_per_kwh(cost_per_year, gwh_per_year)


def annual_bc_ratio(revenue_per_year: float, cost_per_year: float) -> float | None:
    """The annual benefit-cost ratio: R / A (Ramachandra et al. 2001). None where nothing is charged."""
    return bc_ratio(revenue_per_year, cost_per_year)

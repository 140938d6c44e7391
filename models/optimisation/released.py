"""Components that users' scripts may read from one dam's model, and that the equations do not need."""

from typing import Any

import pyomo.core as pyo
from pyomo.core.base.expression import IndexedExpression

from ..errors import InputError
from .model import Month, Term
from .problem import Problem
from .pyomo_model import ReservoirModel


class _Derived(IndexedExpression):  # type: ignore[misc]
    """A change to it would reach no equation, so it is refused."""

    def __setitem__(self, month: int, value: Any) -> None:
        raise InputError(
            f"m.{self.name} is worked out from other parameters, so it cannot be set. Change m.inflow_mcm, "
            "or the intercept or slope of evaporation, seepage or rain."
        )


def add_derived_coefficients(m: ReservoirModel, problem: Problem) -> None:
    """Continuity with its terms collected, and the weights of the dry season's share.

    cost[t] storage[t] - kept[t] opening_storage[t] + turbine[t] + spill[t] = supply_mcm[t]
    """

    def half_loss_slope(t: Month) -> Term:
        return (m.evaporation_slope[t] + m.seepage_slope[t] - m.rain_slope[t]) / 2

    def supply_mcm(_: pyo.Block, t: Month) -> Term:
        fixed_loss = m.evaporation_intercept_mcm[t] + m.seepage_intercept_mcm[t] - m.rain_intercept_mcm[t]
        return m.inflow_mcm[t] - fixed_loss - m.mandatory_release[t] + m.closure_mcm[t]

    m.supply_mcm = _Derived(m.months, rule=supply_mcm)
    m.kept = _Derived(m.months, rule=lambda _, t: 1 - half_loss_slope(t))
    m.cost = _Derived(m.months, rule=lambda _, t: 1 + half_loss_slope(t))
    if problem.dry_share:
        m.dry_weight = _Derived(m.months, rule=lambda _, t: 1 - m.is_wet[t] - problem.dry_share)

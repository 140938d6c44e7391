"""The best set under a budget, a target or a cap, as an integer programme in Pyomo and HiGHS.

maximise    the sum over s of value[s] build[s]
subject to  the sum of build[s] over the schemes that take reach r  <=  1,  for each r
            the sum over s of amount[s] build[s]  <=  limit,                for each limit
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .best_set import Placements

MOST_SCHEMES = 3000
"""With more, the programme chooses among a shortlist."""
PRICES = np.geomspace(0.02, 50, 24)
"""Of a limit's amount, over the mean value that a unit of it brings."""
RUNNERS_UP = 25
GAP, LONGEST_SOLVE_S = 1e-4, 120.0


@dataclass(frozen=True)
class Limit:
    """A target is a limit on the negative of its amounts."""

    amounts: Floats
    most: float

    def holds(self, chosen: Ints) -> bool:
        return bool(self.amounts[chosen].sum() <= self.most + 1e-9 * abs(self.most))


@dataclass(frozen=True)
class ChosenSet:
    schemes: Ints | None
    """None where the limits cannot all hold."""
    shortlisted: int | None = None
    """How many schemes the programme chose among, where that was not all."""
    is_proved: bool = True


def best_within_limits(placements: Placements, values: Floats, limits: Sequence[Limit]) -> ChosenSet:
    """Schemes whose value is -inf are never chosen."""
    unlimited = placements.best_set(values)
    if all(limit.holds(unlimited) for limit in limits):
        return ChosenSet(unlimited)
    is_open = np.isfinite(values)
    for limit in limits:
        is_open &= (limit.amounts <= limit.most) | (limit.most < 0)
    listed, values = np.flatnonzero(is_open), np.where(is_open, values, -np.inf)
    is_shortlisted = len(listed) > MOST_SCHEMES
    if is_shortlisted:
        listed = _shortlist(placements, values, limits, listed)
    if not len(listed):
        return ChosenSet(listed if all(limit.holds(listed) for limit in limits) else None)
    schemes, is_proved = _solve(placements, values, limits, listed)
    return ChosenSet(schemes, len(listed) if is_shortlisted else None, is_proved)


def _shortlist(placements: Placements, values: Floats, limits: Sequence[Limit], listed: Ints) -> Ints:
    """The schemes of the best sets when the limits' amounts are priced, each alone and all together.

    Those sets come near each limit from both sides. Each price adds its best single schemes, to fill the gap.
    """
    typical = np.abs(values[listed]).mean()
    charges = [limit.amounts * typical / (np.abs(limit.amounts[listed]).mean() or 1.0) for limit in limits]
    found = [placements.best_set(values)]
    # A target may need all that the basin has, whatever it loses.
    found += [
        placements.best_set(np.where(np.isfinite(values), -limit.amounts, -np.inf))
        for limit in limits
        if limit.most < 0
    ]
    for charge in charges if len(charges) == 1 else [*charges, np.mean(charges, axis=0)]:
        for price in PRICES:
            net = values - price * charge
            found += [
                placements.best_set(net),
                listed[np.argpartition(-net[listed], RUNNERS_UP)[:RUNNERS_UP]],
            ]
    return np.unique(np.concatenate(found))


def _solve(
    placements: Placements, values: Floats, limits: Sequence[Limit], listed: Ints
) -> tuple[Ints | None, bool]:
    # Pyomo is slow to load, and most searches have no limit.
    import pyomo.core as pyo

    from ..optimisation.pyomo_solver import quiet_highs

    takers = defaultdict(list)
    for scheme in listed.tolist():
        for reach in placements.reaches(scheme):
            takers[reach].append(scheme)
    m = pyo.ConcreteModel()
    m.build = pyo.Var(listed.tolist(), domain=pyo.Binary)

    def total(amounts: Floats, unit: float) -> object:
        return pyo.quicksum(float(amounts[scheme] / unit) * m.build[scheme] for scheme in m.build)

    m.value = pyo.Objective(expr=total(values, np.abs(values[listed]).max() or 1.0), sense=pyo.maximize)
    m.one_to_a_reach, m.limits = pyo.ConstraintList(), pyo.ConstraintList()
    for schemes in dict.fromkeys(map(tuple, takers.values())):
        m.one_to_a_reach.add(pyo.quicksum(m.build[scheme] for scheme in schemes) <= 1)
    for limit in limits:
        if unit := float(np.abs(limit.amounts[listed]).max()):
            m.limits.add(total(limit.amounts, unit) <= limit.most / unit)  # type: ignore[operator]
    found = quiet_highs().solve(m, rel_gap=GAP, time_limit=LONGEST_SOLVE_S)
    if found.incumbent_objective is None:
        return None, True
    found.solution_loader.load_vars()
    chosen = np.array([scheme for scheme in m.build if m.build[scheme].value > 0.5], np.int64)
    return chosen, found.solution_status.name == "optimal"

"""The mixed-integer programme that finds one dam's firm power, with the failing months free.

It has the physics of formulation.py, and is exact for a fixed head. Each binary switches a constraint off by
a big M: the installed capacity, the full storage or the most turbine flow.
"""

import pyomo.core as pyo

from ..operation.firm_power import Reliability
from ..operation.scheme import Scheme
from ..units import MWH_PER_GWH
from .formulation import add_schemes
from .model import Model, Month, Term
from .problem import Problem
from .pyomo_model import ReservoirModel
from .released import add_derived_coefficients


def firm_power_model(
    problem: Problem, ratio_range: tuple[float, float], reliability: Reliability, load_factor: float | None
) -> ReservoirModel:
    """`problem` must not hold the reservoir to what a simulation did: see `linearisation.left_open`."""
    (scheme,) = problem.system.schemes.values()
    installed_mw = scheme.plant.installed_mw
    m = ReservoirModel(len(scheme.steps))
    add_schemes(m, problem)
    add_seasonal_power(m, installed_mw * (load_factor or 1.0), ratio_range)
    add_shortfalls(m, scheme)
    add_turbine_stops(m, scheme)
    add_unmet_releases(m, scheme)
    add_reliability(m, reliability)
    add_firm_energy_objective(m)
    add_derived_coefficients(m, problem)
    m.hand_over()
    return m


def target_gwh(m: Model, t: Month) -> Term:
    """target[t] = (P1 in the wet season, else P2) hours[t] / 1000."""
    power_mw = m.p1 if m.is_wet[t] else m.p2
    return power_mw * m.hours[t] / MWH_PER_GWH


def add_seasonal_power(m: Model, most_mw: float, ratio_range: tuple[float, float]) -> None:
    """Firm power in the wet and the dry season.

    lowest ratio x P2 <= P1 <= highest ratio x P2
    """
    lowest_ratio, highest_ratio = ratio_range
    m.p1 = pyo.Var(bounds=(0, most_mw), doc="MW")
    m.p2 = pyo.Var(bounds=(0, most_mw), doc="MW")
    m.ratio_low = pyo.Constraint(expr=m.p1 >= lowest_ratio * m.p2)
    m.ratio_high = pyo.Constraint(expr=m.p1 <= highest_ratio * m.p2)


def add_shortfalls(m: Model, scheme: Scheme) -> None:
    """A month meets its target unless it is short, and may be short only if it ends empty.

    energy[t] >= target[t] - M short[t]
    storage[t] <= minimum operating storage[t] + M (1 - short[t])
    """
    empty_mcm = scheme.lowest_mcm[scheme.steps.month].tolist()
    m.short = pyo.Var(m.months, within=pyo.Binary)

    @m.Constraint(m.months)
    def firm(m: Model, t: Month) -> Term:
        most_gwh = scheme.plant.installed_mw * m.hours[t] / MWH_PER_GWH
        return m.energy[t] >= target_gwh(m, t) - most_gwh * m.short[t]

    @m.Constraint(m.months)
    def short_only_if_empty(m: Model, t: Month) -> Term:
        return m.storage[t] <= empty_mcm[t] + m.full_mcm * (1 - m.short[t])


def add_turbine_stops(m: Model, scheme: Scheme) -> None:
    """Losses may draw the reservoir below its minimum operating level, but only with the turbines stopped.

    storage[t] >= minimum operating storage[t] (1 - stopped[t])
    turbine[t] <= M (1 - stopped[t])
    """
    empty_mcm = scheme.lowest_mcm[scheme.steps.month].tolist()
    most_mcm = scheme.most_draft_mcm.tolist()
    m.stopped = pyo.Var(m.months, within=pyo.Binary)

    @m.Constraint(m.months)
    def runs_above_empty(m: Model, t: Month) -> Term:
        return m.storage[t] >= empty_mcm[t] * (1 - m.stopped[t])

    @m.Constraint(m.months)
    def stops(m: Model, t: Month) -> Term:
        return m.turbine[t] <= most_mcm[t] * (1 - m.stopped[t])


def add_unmet_releases(m: Model, scheme: Scheme) -> None:
    """The mandatory release may be cut only at dead storage, with the turbines stopped.

    mandatory_release[t] = environmental_flow[t] + withdrawal[t] - unmet[t]
    unmet[t] <= M dry[t]
    storage[t] <= dead storage + M (1 - dry[t])
    dry[t] <= stopped[t]
    """
    required_mcm = scheme.steps.mandatory_release_mcm.tolist()
    dead_mcm = min(scheme.reservoir.dead_mcm, scheme.reservoir.full_mcm)
    m.add_variable("unmet", lambda t: (0, required_mcm[t]), "Mm3 of the mandatory release that is not made")
    m.dry = pyo.Var(m.months, within=pyo.Binary)
    for t in m.months:
        # Continuity refers to this named expression, and so follows it.
        m.mandatory_release[t].expr -= m.unmet[t]

    @m.Constraint(m.months)
    def unmet_only_if_dry(m: Model, t: Month) -> Term:
        return m.unmet[t] <= required_mcm[t] * m.dry[t]

    @m.Constraint(m.months)
    def dry_at_dead_storage(m: Model, t: Month) -> Term:
        return m.storage[t] <= dead_mcm + m.full_mcm * (1 - m.dry[t])

    @m.Constraint(m.months)
    def dry_stops_turbines(m: Model, t: Month) -> Term:
        return m.dry[t] <= m.stopped[t]


def add_reliability(m: Model, reliability: Reliability) -> None:
    """A short month fails its period, a year or a month, and only so many of the N periods may fail.

    short[t] <= failed[period of t]
    sum of failed <= floor((1 - R) N)
    """
    period_months = 1 if reliability.monthly else 12
    m.failed = pyo.Var(range(len(m.months) // period_months), within=pyo.Binary)

    @m.Constraint(m.months)
    def short_fails(m: Model, t: Month) -> Term:
        return m.short[t] <= m.failed[t // period_months]

    m.reliability = pyo.Constraint(expr=sum(m.failed.values()) <= reliability.allowed_failures(len(m.months)))


def add_firm_energy_objective(m: Model) -> None:
    """Maximise the yearly firm energy in GWh: the sum of target[t] over the number of years."""
    firm_gwh = m.total(lambda t: target_gwh(m, t))
    m.objective = pyo.Objective(expr=firm_gwh * 12 / len(m.months), sense=pyo.maximize)

"""The decision in plain sentences."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from ...design.choice import pays
from ...design.decision import Decision
from ...design.evaluation import Evaluation
from ...design.references import References
from ...figures import capitalised, chance, energy, figure, money, percent, power
from ...inputs.basis import DesignBasis
from ...study.objectives import NET_ENERGY
from ..phrases import firm_power_text, objective_text
from .verdict import bc_text, sum_text

RULES = {
    "optimum": "with perfect foresight",
    "standard": "by the standard rule",
    "fitted": "by a fitted rule curve",
    "hedging": "by a rule that rations early",
    "forecast": "by a rule curve that follows a forecast",
    "sdp": "by a policy from dynamic programming",
}


def _score_text(basis: DesignBasis, score: float) -> str:
    objective, economics = basis.objective, basis.economics
    value = -score if objective.less_is_better else score
    return objective_text(objective.key, value, economics.currency, economics.scale, bc_like=1)


def _gwh_per_mcm(evaluation: Evaluation) -> float:
    months = evaluation.merits.run.operation
    return float(months.energy_gwh.sum() / months.turbine_mcm.sum())


def _causes(basis: DesignBasis, best: Evaluation, other: Evaluation, gap_gwh: float) -> str:
    """Why `other` gives `gap_gwh` less, as far as the water balance tells."""
    if gap_gwh <= 0:
        return ""
    drowned_gwh = (other.dam.biomass_loss_gwh or 0) - (best.dam.biomass_loss_gwh or 0)
    if drowned_gwh > gap_gwh / 2:
        return f", as it drowns {energy(drowned_gwh)} more biomass"
    ours, theirs = best.merits.run.performance, other.merits.run.performance
    our_rate, their_rate = _gwh_per_mcm(best), _gwh_per_mcm(other)
    extra_mcm = {"spills": theirs.spill_mcm - ours.spill_mcm, "loses": theirs.loss_mcm - ours.loss_mcm}
    causes = [
        f"{verb} {figure(mcm)} Mm3 a year more"
        for verb, mcm in extra_mcm.items()
        if mcm * our_rate > 0.1 * gap_gwh
    ]
    if (rate_gwh := theirs.energy_gwh * (our_rate / their_rate - 1)) > 0.1 * gap_gwh:
        lower = other.design.height_m < best.design.height_m and basis.study.plant.head_m is None
        lower = lower or other.design.powerhouse < best.design.powerhouse
        cause = "has less head" if lower else "works at a lower head or efficiency"
        causes.insert(0 if rate_gwh > gap_gwh / 2 else len(causes), cause)
    return f", as it {' and '.join(causes)}" if causes else ""


def _why_it_lost(basis: DesignBasis, decision: Decision, other: Evaluation) -> str:
    if other.violations:
        return f"is infeasible: {other.violations[0].reason}"
    best, objective, name = decision.best, basis.objective, basis.ranked_by
    ours, theirs = objective.score(best.merits), objective.score(other.merits)
    if other.why_oversized and not best.why_oversized:
        return f"is oversized: {other.why_oversized}"
    if basis.study.design.must_pay and pays(basis, best) and not pays(basis, other):
        ratio = "not known" if other.merits.bc_ratio is None else bc_text(basis, other)
        return f"does not pay: its B/C is {ratio}"
    if theirs == -math.inf:
        return f"has no known {name}"
    if objective is not NET_ENERGY:
        return f"scores {_score_text(basis, theirs)} on {name}, against {_score_text(basis, ours)}"
    gap = f"{energy(abs(theirs - ours))} {'less' if theirs < ours else 'more'} {name}"
    if abs(theirs - ours) <= 1e-6 * abs(ours):
        gap = f"the same {name}"
    if theirs < objective.lowest_tying_score(objective.score(decision.leader.merits)):
        return f"gives {gap}{_causes(basis, best, other, ours - theirs)}"
    our_cost, their_cost = best.merits.cost, other.merits.cost
    if our_cost is not None and their_cost is None:
        return f"gives {gap}, at a cost that is not known"
    if our_cost is not None and their_cost is not None and their_cost > our_cost * (1 + 1e-6):
        return f"gives {gap} and costs {sum_text(basis, their_cost - our_cost)} more"
    return f"gives only {gap}" if theirs > ours + 1e-6 * abs(ours) else f"gives {gap}"


def _recommendation(basis: DesignBasis, decision: Decision) -> Iterator[str]:
    best, run = decision.best, decision.best.merits.run
    footprint, plant = best.dam.footprint, best.sized.scheme.plant
    p1_mw, p2_mw = best.sized.seasonal_mw(run.operation.target_mw)
    firm = f"holds {firm_power_text(p1_mw, p2_mw)}" if run.has_firm_power else "has no firm power"
    subject = (
        f"The dam that leads on {basis.ranked_by}" if decision.verdict == "do_not_build" else "The best dam"
    )
    yield (
        f"{subject} is {footprint.height_m:g} m high (full supply at {figure(footprint.level_m, 100, 4)} m), "
        f"with {power(plant.installed_mw)} installed. It {firm}."
    )
    if waterway_m := best.sized.scheme.waterway.length_m:
        gross_m = plant.gross_head_m
        yield (
            f"A waterway of {figure(waterway_m / 1000)} km brings the water to the turbines, under "
            f"{figure(gross_m)} m of gross head, of which {figure(plant.rated_head_m)} m is left at full "
            "flow."
        )
    how, net_gwh = RULES.get(run.name, f"by your rule {run.name}"), best.merits.net_energy_gwh
    net = "" if net_gwh is None else f", or {energy(net_gwh)} net of the biomass that it drowns"
    yield f"Run {how}, it makes {energy(best.merits.energy_gwh)} a year{net}."
    if run.name == "standard" and basis.study.operation.rule != "standard" and best.sized.scheme.stores:
        yield "No fitted rule does better at the same reliability."
    if run.has_firm_power:
        met = run.performance
        worst = f" The worst month falls {percent(met.worst_shortfall)} short." if met.worst_shortfall else ""
        yield (
            f"Firm power is met in {percent(met.annual_reliability)} of years and "
            f"{percent(met.monthly_reliability, 1)} of months.{worst}"
        )
    people = "" if footprint.people is None else f", where {footprint.people:,.0f} people live"
    storage, area = figure(footprint.storage_mcm), figure(footprint.area_km2)
    yield f"The pool holds {storage} Mm3 and floods {area} km2{people}."


def _land_saved(decision: Decision, references: References) -> Iterator[str]:
    chosen, constant, saved_km2 = decision.by_objective, references.constant_power, references.land_saved_km2
    if constant is None or saved_km2 is None:
        yield "The land that seasonal operation saves is not known: there is no feasible design at ratio 1."
        return
    if not chosen.merits.run.has_firm_power:
        yield f"Seasonal operation saves no land here, since {chosen.label} has no firm power."
        return
    if constant is chosen:
        yield f"Seasonal operation saves no land here: {chosen.label} holds P1 = P2."
        return
    area_km2 = constant.dam.footprint.area_km2
    against = f"the leading design with P1 = P2 ({constant.design.height_m:g} m, {figure(area_km2)} km2)"
    if saved_km2 <= 0:
        yield f"Seasonal operation saves no land against {against}."
        return
    subject = "Seasonal operation" if chosen is decision.best else f"At {chosen.label}, seasonal operation"
    yield (
        f"{subject} saves {figure(saved_km2)} km2, {percent(saved_km2 / area_km2)} of the land under "
        f"{against}."
    )
    same_plant_km2 = references.land_saved_same_plant_km2
    if same_plant_km2 is not None and same_plant_km2 < saved_km2:
        saved = f"{figure(same_plant_km2)} km2" if same_plant_km2 > 0 else "none"
        yield (
            f"With {power(chosen.sized.installed_mw)} on every dam it saves {saved}. The rest comes from how "
            "plant.load_factor sizes the turbines."
        )


def _worth(basis: DesignBasis, decision: Decision, appraised: pd.DataFrame | None) -> Iterator[str]:
    merits, richest = decision.best.merits, decision.by_npv
    if merits.cost is not None:
        yield (
            f"It costs {sum_text(basis, merits.cost)}, or "
            f"{money(merits.unit_cost, basis.economics.currency)} a kWh."
        )
    if appraised is None or merits.bc_ratio is None:
        return
    loss = chance(appraised["probability_of_loss"].iloc[0])
    yield f"Its B/C of present values is {bc_text(basis, decision.best)}, and the chance of a loss is {loss}."
    if richest is decision.best:
        yield f"It also has the highest expected NPV, {sum_text(basis, merits.npv)}."
    elif richest:
        yield (
            f"The highest expected NPV is at {richest.label}: {sum_text(basis, richest.merits.npv)}, against "
            f"{sum_text(basis, merits.npv)}."
        )


def findings(
    basis: DesignBasis, decision: Decision, references: References, appraised: pd.DataFrame | None
) -> list[str]:
    """What follows the verdict."""
    sentences = [*_recommendation(basis, decision), *_worth(basis, decision, appraised)]
    if not basis.hydro.policy.own_weights:
        sentences += _land_saved(decision, references)
    if references.break_even_height_m is not None:
        sentences.append(
            f"Above {references.break_even_height_m:g} m the dam would drown more energy than it makes."
        )
    return sentences


def _among(basis: DesignBasis, decision: Decision) -> str:
    """The designs that the best was chosen from, where that is not all the feasible ones."""
    if decision.verdict == "build" and not pays(basis, decision.by_objective):
        return "Of the designs that pay, it"
    subject = decision.best.label if decision.verdict == "do_not_build" else "it"
    if decision.best.design.flow_multiple and basis.study.design.plant_must_pay:
        return f"Of the designs whose plant is not oversized, {subject}"
    return capitalised(subject)


def reasons(basis: DesignBasis, decision: Decision) -> list[str]:
    """Why the best design won."""
    best, leader, objective = decision.best, decision.leader, basis.objective
    if not decision.neighbours and leader is best:
        return ["No other design was tried."]
    if leader is best:
        end = "lowest" if objective.less_is_better else "highest"
        first = f"{_among(basis, decision)} has the {end} {basis.ranked_by}."
    else:
        least = "smallest" if best.merits.cost is None else "cheapest"
        near = "within 1% of" if objective is NET_ENERGY else "with"
        highest = _score_text(basis, objective.score(leader.merits))
        first = (
            f"{_among(basis, decision)} is the {least} design {near} the top {basis.ranked_by}, "
            f"{highest} at {leader.label}."
        )
    others = decision.neighbours.items()
    return [
        first,
        *(f"A {name} ({other.label}) {_why_it_lost(basis, decision, other)}." for name, other in others),
    ]


def why_infeasible(evaluations: Sequence[Evaluation]) -> list[str]:
    """Each requirement at fault, with the design that comes nearest to it."""
    counts = Counter(violation.key for each in evaluations for violation in each.violations)
    sentences = ["No design is feasible."]
    for key, count in counts.most_common():
        misses = [
            (each, violation) for each in evaluations for violation in each.violations if violation.key == key
        ]
        nearest, violation = min(misses, key=lambda pair: pair[1].miss)
        which = "every design" if count == len(evaluations) else f"{count} of the {len(evaluations)} designs"
        sentences.append(
            f"The study's {key} rules out {which}. The nearest of them is {nearest.label}: "
            f"{violation.reason}."
        )
    if runnable := [each for each in evaluations if each.optimum]:
        firmest = max(runnable, key=lambda each: each.merits.dry_power_mw)
        most = max(runnable, key=lambda each: each.by_rule.energy_gwh)
        sentences.append(
            f"The most that these designs give is {power(firmest.merits.dry_power_mw)} of "
            f"dry-season power ({firmest.label}) and {energy(most.by_rule.energy_gwh)} a year ({most.label})."
        )
    return sentences

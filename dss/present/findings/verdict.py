"""The verdict in plain sentences. The first is the headline of every output."""

import math
from collections.abc import Iterator

from ....models.economics.project import Project
from ...appraisal.paying import PayingTerms
from ...design.choice import pays
from ...design.decision import Decision
from ...design.evaluation import Evaluation, Merits
from ...figures import figure, money, power, rounded
from ...inputs.basis import DesignBasis

CLOSE_CALL = 0.15
"""Of the threshold. Costs and flows at this stage are seldom known better."""


def verdict_sentences(basis: DesignBasis, decision: Decision, terms: PayingTerms | None) -> list[str]:
    if decision.verdict is None:
        return list(_no_verdict(decision))
    if decision.nearest_to_paying:
        sentences = list(_do_not_build(basis, decision.best, decision.nearest_to_paying, terms))
    else:
        sentences = list(_build(basis, decision))
    deciding = decision.nearest_to_paying if terms and decision.nearest_to_paying else decision.best
    return [*sentences, *close_call(basis, deciding.merits.bc_ratio)]


def close_call(basis: DesignBasis, bc_ratio: float | None) -> Iterator[str]:
    threshold = basis.economics.bc_threshold
    if abs((bc_ratio or 0.0) - threshold) < CLOSE_CALL * threshold:
        yield "It is a close call, which better figures for costs and flows could turn."


def dam_and_plant(evaluation: Evaluation) -> str:
    return works_text(evaluation.merits.project, evaluation.sized.installed_mw)


def works_text(project: Project, installed_mw: float) -> str:
    text = f"a dam of {project.footprint.height_m:g} m with {power(installed_mw)} of turbines"
    flows = project.hydraulics
    if flows and flows.is_laid_out and flows.waterway.length_m:
        text += f" and {figure(flows.waterway.length_m / 1000)} km of waterway"
    return text


def bc_text(basis: DesignBasis, evaluation: Evaluation) -> str:
    return bc_ratio_text(basis, evaluation.merits.bc_ratio)


def bc_ratio_text(basis: DesignBasis, bc_ratio: float | None) -> str:
    """With as many decimals as it takes to show which side of the threshold it is on."""
    ratio, threshold = bc_ratio or 0.0, basis.economics.bc_threshold
    decimals = next((n for n in range(2, 6) if (round(ratio, n) >= threshold) == (ratio >= threshold)), 6)
    return f"{ratio:.{decimals}f}"


def sum_text(basis: DesignBasis, value: float | None) -> str:
    return money(None if value is None else value * basis.economics.scale, basis.economics.currency)


def _build(basis: DesignBasis, decision: Decision) -> Iterator[str]:
    best, unpaid = decision.best, decision.by_objective
    yield f"Build {dam_and_plant(best)}."
    yield (
        f"Its B/C of {bc_text(basis, best)} on present values reaches the threshold of "
        f"{basis.economics.bc_threshold:g}."
    )
    if basis.objective.score(unpaid.merits) > basis.objective.score(best.merits) and not pays(basis, unpaid):
        ratio = "not known" if unpaid.merits.bc_ratio is None else f"only {bc_text(basis, unpaid)}"
        yield f"On {basis.ranked_by} alone the choice would be {unpaid.label}, but its B/C is {ratio}."


def _no_verdict(decision: Decision) -> Iterator[str]:
    best, missing = decision.best, []
    if best.merits.cost is None:
        missing.append("costs" if decision.by_npv is None else f"costs for {best.label}")
    if best.merits.revenue is None:
        missing.append("tariff")
    yield (
        "No verdict on building, since the study has no "
        f"{' and no '.join(missing or ['benefit-cost ratio'])}."
    )
    yield from what_is_missing(best.merits)


def what_is_missing(merits: Merits) -> Iterator[str]:
    """What the study must give for a design to have a B/C."""
    if merits.priced.why_no_cost:
        yield merits.priced.why_no_cost
    if merits.revenue is None:
        yield "Give economics.tariff_per_kwh."


def _do_not_build(
    basis: DesignBasis, best: Evaluation, nearest: Evaluation, terms: PayingTerms | None
) -> Iterator[str]:
    threshold = basis.economics.bc_threshold
    if pays(basis, nearest):
        yield f"Do not build {dam_and_plant(best)}: its B/C of {bc_text(basis, best)} is below {threshold:g}."
        yield (
            f"It leads on {basis.ranked_by}, and design.must_pay is off. The design {nearest.label} does "
            f"pay, with a B/C of {bc_text(basis, nearest)}."
        )
        return
    which = "no design with a known cost" if best.merits.bc_ratio is None else "no design"
    yield f"Do not build: {which} reaches a B/C of {threshold:g} on present values."
    yield f"The nearest to paying is {dam_and_plant(nearest)}, with a B/C of {bc_text(basis, nearest)}."
    yield from would_pay(basis, nearest.merits.cost, terms)


def would_pay(basis: DesignBasis, cost: float | None, terms: PayingTerms | None) -> Iterator[str]:
    ways = list(_ways_to_pay(basis, cost, terms)) if terms else []
    if ways:
        yield f"It would pay {', or '.join(ways)}."


def _ways_to_pay(basis: DesignBasis, cost: float | None, terms: PayingTerms) -> Iterator[str]:
    """Each figure is rounded to the side on which the design, as printed, does pay."""
    economics = basis.economics
    if terms.tariff_per_kwh is not None and economics.tariff:
        needed = money(rounded(terms.tariff_per_kwh, math.ceil), economics.currency)
        prices = f"{needed} a kWh, not {money(economics.tariff.mean_per_kwh)}"
        if economics.section.peak_hours or economics.section.price_file:
            yield f"with every price raised in proportion, to a mean round the clock of {prices}"
        else:
            yield f"at a tariff of {prices}"
    if terms.cost is not None and cost:
        saving = math.ceil(100 * (1 - terms.cost / cost))
        to_build = sum_text(basis, rounded(terms.cost, math.floor))
        yield f"with all its costs {'over 99' if saving > 99 else saving}% lower, at {to_build} to build"

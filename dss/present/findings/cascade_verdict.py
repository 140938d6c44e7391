"""The verdict on a cascade's proposed plants in plain words: a headline, and a paragraph for each."""

from collections.abc import Iterator, Sequence

from ...cascades.plan_evaluator import PlanEvaluator
from ...cascades.plans import CascadePlan
from ...cascades.proposals import Proposal
from ...design.evaluation import Merits
from ...figures import energy, power
from ...inputs.cascade.plant_notes import named
from .verdict import bc_ratio_text, close_call, sum_text, what_is_missing, works_text, would_pay


def cascade_verdict(evaluator: PlanEvaluator, plan: CascadePlan, proposals: Sequence[Proposal]) -> list[str]:
    sentences = [_headline(proposals)]
    for each in sorted(proposals, key=lambda each: not each.is_built):
        sentences.append(" ".join(_about(evaluator, each)))
    if len(plan.built) > 1 and (together := evaluator.merits(plan)).bc_ratio is not None:
        shared = evaluator.basis.shared
        side = "" if evaluator.passes(together.bc_ratio) else ", which is below the threshold"
        sentences.append(
            f"Each is judged with the others standing. Together they cost {sum_text(shared, together.cost)}, "
            f"with a B/C of {bc_ratio_text(shared, together.bc_ratio)}{side}."
        )
    return sentences


def _headline(proposals: Sequence[Proposal]) -> str:
    def having(verdict: str | None) -> list[str]:
        return [each.name for each in proposals if each.verdict == verdict]

    build, do_not, unpriced = having("build"), having("do_not_build"), having(None)
    parts = []
    if build:
        parts.append(f"Build {named(build)}{f', but not {named(do_not)}' if do_not else ''}.")
    elif do_not:
        parts.append(f"Do not build {' or '.join(do_not) if len(do_not) == 2 else named(do_not)}.")
    if unpriced:
        parts.append(f"No verdict on building {named(unpriced)}, for want of costs or a tariff.")
    return " ".join(parts)


def _adds(merits: Merits) -> str:
    def amount(value: float, text: str) -> str:
        return text if value >= 0 else f"minus {text}"

    gwh, mw = merits.energy_gwh, merits.dry_power_mw
    return f"{amount(gwh, energy(abs(gwh)))} a year and {amount(mw, power(abs(mw)))} of dry-season firm power"


def _about(evaluator: PlanEvaluator, proposal: Proposal) -> Iterator[str]:
    name, merits, basis = proposal.name, proposal.merits, evaluator.basis.plants[proposal.name]
    if merits is None or proposal.plan is None:
        yield f"No design of {name} fits with the other plants. Even with its first, {proposal.fault}."
        return
    works = works_text(merits.project, merits.project.installed_mw)
    which = "best design" if merits.bc_ratio is None else "design nearest to paying"
    if proposal.is_built:
        yield f"At {name}, {works} adds {_adds(merits)} to the cascade."
    else:
        yield f"At {name}, the {which} is {works}, which would add {_adds(merits)}."
    if merits.bc_ratio is None:
        yield from what_is_missing(merits)
        return
    ratio, threshold = bc_ratio_text(basis, merits.bc_ratio), basis.economics.bc_threshold
    alone = evaluator.plants.by_itself(name, proposal.plan.designs[name], proposal.plan.ratio).bc_ratio
    by_itself = f"; by itself on the natural river it would be {bc_ratio_text(basis, alone)}."
    if not evaluator.passes(merits.bc_ratio):
        yield f"Its B/C of {ratio} is below the threshold of {threshold:g}{by_itself}"
        yield from would_pay(basis, merits.cost, proposal.terms)
    elif proposal.is_built:
        yield f"Its B/C of {ratio} reaches the threshold of {threshold:g}{by_itself}"
    else:
        yield f"That would have a B/C of {ratio}, but {_why_passed_over(evaluator, proposal.plan, name)}."
        return
    yield from close_call(basis, merits.bc_ratio)


def _why_passed_over(evaluator: PlanEvaluator, plan: CascadePlan, name: str) -> str:
    if unmet := evaluator.unmet_requirements(plan):
        return f"the cascade would miss a requirement: {unmet[0]}"
    others = [
        each
        for each in plan.designs
        if not evaluator.passes(evaluator.additions.of_plant(plan, each).bc_ratio)
    ]
    if others:
        return f"{named(others)} would then not pay"
    if reason := evaluator.why_oversized(plan, name):
        return reason
    return f"the cascade does as well on {evaluator.basis.plants[name].ranked_by} without it"

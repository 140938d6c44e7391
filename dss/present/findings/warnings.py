"""What a reader must be warned of about a study and its recommendation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....models.operation.trials import FEWEST_YEARS_TO_SPLIT
from ...design.choice import pays
from ...design.decision import Decision
from ...design.evaluation import Evaluation
from ...design.evaluator import DesignEvaluator
from ...design.search import values_on
from ...figures import energy, without_figures
from ...inputs.basis import DesignBasis
from ...inputs.site.warnings import truncation_warning
from ...notes import Notes
from ...results.result import Verdict
from ...study.objectives import NET_ENERGY
from .design_warnings import warn_of_design
from .grid_edges import AXES, edge_text
from .peak_warnings import warn_of_peaking
from .rule_warnings import warn_of_reliability

FIXED_HEAD_SPAN = 0.05


def _edge_warnings(
    basis: DesignBasis, subject: str, chosen: Evaluation, evaluations: Sequence[Evaluation]
) -> Iterator[str]:
    low, high = basis.hydro.ratio_range or (1, 1)
    at_end = any(math.isclose(chosen.sized.ratio, end) for end in {low, high} - {1})
    has_firm_power = chosen.sized.target_mw.any()
    if low < high and at_end and has_firm_power:
        yield f"{subject} lies on the edge of design.ratio_range, so a better one may lie beyond."
    for axis in AXES:
        here = getattr(chosen.design, axis)
        is_moot = axis == "ratio" and (here == 1 or not has_firm_power)
        if not is_moot and (edge := edge_text(axis, here, values_on(axis, evaluations), "design")):
            yield f"{subject} lies on the edge of the grid: it has {edge}"


def _warn_of_edges(
    basis: DesignBasis, decision: Decision, evaluations: Sequence[Evaluation], notes: Notes
) -> None:
    nearest = decision.nearest_to_paying
    if nearest is None:
        notes.warn(*_edge_warnings(basis, "The best design", decision.best, evaluations), bias="either")
        return
    if not pays(basis, nearest):
        notes.warn(
            *_edge_warnings(basis, "The design nearest to paying", nearest, evaluations), bias="pessimistic"
        )
    if nearest is not decision.best:
        notes.warn(
            *_edge_warnings(basis, f"The design that leads on {basis.ranked_by}", decision.best, evaluations)
        )


def _warn_of_net_loss(evaluations: Sequence[Evaluation], notes: Notes) -> None:
    feasible = [each for each in evaluations if each.is_feasible]
    nets = [each.merits.net_energy_gwh for each in feasible if each.merits.net_energy_gwh is not None]
    if nets and max(nets) <= 0:
        notes.warn(
            f"No design is worth building: each drowns more energy than it makes, by {energy(-max(nets))} "
            "a year at least.",
            serious=True,
        )


def _warn_of_unpriced(evaluations: Sequence[Evaluation], notes: Notes) -> None:
    feasible = [each for each in evaluations if each.is_feasible]
    unpriced = [each for each in feasible if each.merits.bc_ratio is None]
    if 0 < len(unpriced) < len(feasible):
        notes.warn(
            f"{len(unpriced)} of the {len(feasible)} feasible designs have no B/C, so none of them can pass "
            f"the benefit-cost test. {unpriced[0].merits.priced.why_no_cost or ''}".strip(),
            bias="pessimistic",
        )


def _notes_on(basis: DesignBasis, evaluation: Evaluation) -> Notes:
    notes = Notes()
    warn_of_reliability(basis, evaluation, notes)
    warn_of_design(basis, evaluation, notes)
    return notes


def _warn_of_chosen_designs(basis: DesignBasis, decision: Decision, notes: Notes) -> None:
    """A verdict against building turns on the design nearest to paying, and not on the one described."""
    of_best, nearest = _notes_on(basis, decision.best), decision.nearest_to_paying
    if nearest is None or nearest is decision.best or pays(basis, nearest):
        notes.extend(of_best)
        return
    notes.extend(replace(of_best, biases={}))
    of_nearest = _notes_on(basis, nearest)
    already_serious = {without_figures(text) for text in of_best.serious_warnings}
    for text in of_nearest.warnings:
        if without_figures(text) in already_serious:
            continue
        is_serious, bias = text in of_nearest.serious_warnings, of_nearest.biases.get(text)
        if is_serious or bias == "pessimistic":
            notes.warn(f"Of the design nearest to paying: {text}", serious=is_serious, bias=bias)


def _warn_of_plant_size(decision: Decision, notes: Notes) -> None:
    best = decision.best
    if best.why_oversized and decision.verdict == "build":
        notes.warn(
            f"Only oversized plants pass the threshold. In this one, {best.why_oversized}.", serious=True
        )
    if (
        best.design.flow_multiple
        and best.merits.cost is not None
        and not best.merits.priced.cost_follows_plant_size
    ):
        notes.warn(
            "The study's costs are the same for any size of plant, so B/C and NPV flatter the larger ones, "
            "and the plant is sized by its running hours. Give costs.equipment_per_kw, or one "
            "design.installed_mw.",
            serious=True,
        )


def warn_of_decision(
    basis: DesignBasis,
    decision: Decision,
    evaluations: Sequence[Evaluation],
    same_plant: Evaluation | None,
    notes: Notes,
) -> None:
    """`same_plant` is the objective's choice if every dam had the same plant."""
    _warn_of_net_loss(evaluations, notes)
    _warn_of_unpriced(evaluations, notes)
    _warn_of_edges(basis, decision, evaluations, notes)
    _warn_of_plant_size(decision, notes)
    warn_of_peaking(basis, decision.best, notes)
    height_m = decision.by_objective.design.height_m
    if same_plant and same_plant.design.height_m != height_m:
        notes.warn(
            f"Sizing the turbines by plant.load_factor decides the height: with the same plant on every dam, "
            f"{same_plant.design.height_m:g} m would lead, not {height_m:g} m. Try design.installed_mw.",
            bias="either",
        )
    _warn_of_chosen_designs(basis, decision, notes)
    if any(each.dam.footprint.truncated for each in evaluations):
        notes.warn(truncation_warning(basis.site))


def decisive_warnings(notes: Notes, verdict: Verdict | None) -> list[str]:
    """The serious warnings, then those that lean against the verdict, then those that may lean either way.

    A cost that is left out cannot turn "do not build" into "build".
    """
    against = {"build": ["optimistic"], "do_not_build": ["pessimistic"], None: ["optimistic", "pessimistic"]}
    leaning = [
        text
        for bias in (*against[verdict], "either")
        for text in notes.warnings
        if notes.biases.get(text) == bias
    ]
    return list(dict.fromkeys([*notes.serious_warnings, *leaning]))


def warn_of_study(evaluator: DesignEvaluator, evaluations: Sequence[Evaluation], notes: Notes) -> None:
    """Warnings that hold whether or not any design is feasible."""
    basis = evaluator.basis
    _warn_of_sizing_and_prices(basis, evaluations, notes)
    if basis.site.land is None:
        decides = basis.objective is NET_ENERGY
        so = ", so designs are compared on gross energy" if decides else ""
        notes.warn(
            f"With no land use, the biomass lost and the net energy are not known{so}. Give site.land_use or "
            "site.landcover.",
            bias="optimistic" if decides else None,
        )
    else:
        notes.use("biomass", basis.study.biomass)
    head_m, heights_m = basis.study.plant.head_m, values_on("height_m", evaluations)
    if head_m and (span_m := heights_m[-1] - heights_m[0]) > FIXED_HEAD_SPAN * head_m:
        notes.warn(
            f"The head is fixed at {head_m:g} m, but the levels compared span {span_m:g} m, so "
            "higher dams get no credit for their head. Give plant.tailwater_m in place of plant.head_m.",
            bias="either",
        )
    if unproved := [each.label for each in evaluations if each.solver_stopped_short]:
        notes.warn(
            f"The solver did not finish for {'; '.join(unproved)}. Its optimum is the best schedule found."
        )
    if evaluator.cache.constraints and basis.study.design.energy_basis != "optimum":
        notes.warn(
            "Operating rules do not know your constraints, so designs are chosen and appraised on "
            "the optimum."
        )


def _warn_of_sizing_and_prices(basis: DesignBasis, evaluations: Sequence[Evaluation], notes: Notes) -> None:
    if basis.study.plant.load_factor and any(each.design.flow_multiple for each in evaluations):
        notes.warn(
            "plant.load_factor cannot size the turbines of some designs, since they hold no firm power at "
            "that load factor. Their plants are searched instead, by design.flow_multiples."
        )
    for evaluation in evaluations:
        # Every design's warnings are passed on, but only the assumptions of the one that is appraised.
        notes.extend(replace(evaluation.merits.priced.notes, assumptions={}))


def warn_of_comparison(basis: DesignBasis, chosen: Evaluation, notes: Notes) -> None:
    _warn_of_sizing_and_prices(basis, [chosen], notes)
    warn_of_design(basis, chosen, notes)
    if basis.hydro.record.years < FEWEST_YEARS_TO_SPLIT:
        notes.warn(
            f"Under {FEWEST_YEARS_TO_SPLIT} years of record are too few to score fitted rules on "
            "unseen years."
        )

"""What a reader must be warned of about a cascade."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....models.designs.rules import RuleResult
from ...cascades.plan_evaluator import PlanEvaluator
from ...cascades.planning import PlanChoice
from ...cascades.plans import CascadePlan
from ...cascades.proposals import Proposal
from ...cascades.study_of_plan import StudiedPlan
from ...design.evaluation import Evaluation
from ...figures import figure, percent
from ...inputs.cascade.plant_notes import named
from ...notes import Notes
from .design_warnings import warn_of_sediment, warn_of_storage_limits, warn_of_structures
from .filling_warnings import warn_of_filling
from .grid_edges import AXES, edge_text
from .plant_warnings import warn_of_huge_turbines, warn_of_unmet_releases, warn_of_unused_release
from .rule_warnings import DEEP_SHORTFALL, NOTABLE_CUT, firm_power_cut, pond_mcm

NOTABLE_DROWNING = 0.25
"""Of a plant's head. Real pools take up to about 15%."""
SMALL_ADDITION = 0.01
"""Of the cascade's energy. Two fitted rules may differ by a tenth of that."""


def warn_of_operation(
    evaluator: PlanEvaluator,
    studied: StudiedPlan,
    has_constraints: bool,
    notes: Notes,
    plant_notes: Mapping[str, Notes],
) -> None:
    for name, sized in evaluator.plants.sized(studied.plan).items():
        basis, own = evaluator.basis.plants[name], plant_notes[name]
        own.warn(*sized.scheme.plant.warnings)
        warn_of_storage_limits(sized, own)
        warn_of_huge_turbines(sized, own)
        warn_of_unused_release(sized, own)
        warn_of_unmet_releases(basis, RuleResult.by_month("joint", studied.by_rule.plants[name]), own)
    _warn_of_levels(evaluator, studied.plan, notes)
    _warn_of_unmet_losses(evaluator, studied, plant_notes)
    _warn_of_firm_power(evaluator, studied, notes)
    _warn_of_steps(evaluator, studied, notes)
    _warn_of_land(evaluator, studied.plan, notes)
    if not studied.optimum.is_settled:
        notes.warn("The solver did not finish. The optimum is the best schedule found.")
    if has_constraints:
        notes.warn("Only the optimum knows your constraints. The joint rule and the choice of plants do not.")


def _warn_of_levels(evaluator: PlanEvaluator, plan: CascadePlan, notes: Notes) -> None:
    for each in evaluator.plants.overlaps(plan):
        has_fixed_head = evaluator.basis.plants[each.upper].hydro.equipment.head_m is not None
        stands = (
            f"The pool of {each.lower} stands {figure(each.depth_m)} m above the tailwater of {each.upper}"
        )
        if each.is_implausible and not has_fixed_head:
            notes.warn(
                f"{stands}, so their levels cannot be on one datum, and no backwater is counted. Correct the "
                f"levels, or set plants.{each.upper}.backwater = false.",
                serious=True,
            )
        elif each.head_share > NOTABLE_DROWNING and not has_fixed_head:
            notes.warn(
                f"{stands}, and takes {percent(each.head_share)} of its head when full. If their levels are "
                f"not on one datum, set plants.{each.upper}.backwater = false.",
                serious=True,
            )


def _warn_of_unmet_losses(
    evaluator: PlanEvaluator, studied: StudiedPlan, plant_notes: Mapping[str, Notes]
) -> None:
    system, run = evaluator.plants.system(studied.plan), studied.by_rule
    for name, scheme in system.schemes.items():
        own = run.plants[name]
        unmet_mcm = own.yearly(
            own.steps.inflow_mcm - scheme.steps.inflow_mcm - run.from_above_mcm(system.links, name)
        )
        if unmet_mcm > 1e-6 * evaluator.basis.plants[name].hydro.record.mean_annual_mcm:
            plant_notes[name].warn(
                f"The losses of its reach pass all the water that is there by {figure(unmet_mcm)} Mm3 a "
                "year on average, in months when the dams above hold it back. That part is not lost."
            )


def _warn_of_firm_power(evaluator: PlanEvaluator, studied: StudiedPlan, notes: Notes) -> None:
    months, total = studied.critical_months, studied.output.total
    for reason in evaluator.unmet_requirements(studied.plan):
        notes.warn(
            f"No plan that will do meets the cascade's requirements. As it stands, {reason}.", serious=True
        )
    if len(months) and months[0] > months[-1]:
        notes.warn(
            "The critical period runs past the end of the record, whose first years are taken to follow its "
            "last. If the drought in truth went on, the firm power is too high.",
            bias="either",
        )
    if (worst := float(total.shortfall_share.max())) > DEEP_SHORTFALL:
        notes.warn(
            f"In its worst month the cascade falls {percent(worst)} short of its firm power, since the rule "
            "does not ration. To limit that, set operation.max_shortfall, or raise design.reliability."
        )
    joint_p2_mw = evaluator.plants.duty(studied.plan).p2_of(studied.output.monthly_rule)
    if studied.alone.p2_mw > (1 + NOTABLE_CUT) * joint_p2_mw:
        notes.warn(
            "The owners acting alone hold more firm power than the joint rule. That rule first serves the "
            "withdrawals and least flows of the plants below, which they need not; or else it fits this "
            "river badly."
        )


def _warn_of_steps(evaluator: PlanEvaluator, studied: StudiedPlan, notes: Notes) -> None:
    output, record = studied.output, evaluator.basis.shared.hydro.record
    if cut := firm_power_cut(record, "the cascade", output.rule.target_mw, output.monthly_rule.target_mw):
        notes.warn(f"{cut}. The rule's figures count that; the optimum's and the owners' do not.")
    if evaluator.plants.days(studied.plan) is not None:
        return
    system, unregulated = evaluator.plants.system(studied.plan), []
    for name in system.schemes:
        above = [upper for upper in system.schemes if upper == name or name in system.links.below(upper)]
        stored_mcm = sum(system.schemes[upper].reservoir.active_mcm for upper in above)
        if stored_mcm < pond_mcm(evaluator.basis.plants[name].hydro.record):
            unregulated.append(name)
    if unregulated:
        notes.warn(
            f"There is almost no storage at or above {named(unregulated)}, and monthly flows hide the "
            "floods that would spill there. Give every plant a daily record.",
            bias="optimistic",
        )


def _warn_of_land(evaluator: PlanEvaluator, plan: CascadePlan, notes: Notes) -> None:
    standing = list(evaluator.plants.designs(plan))
    unknown = [name for name in standing if evaluator.basis.plants[name].site.land is None]
    if 0 < len(unknown) < len(standing):
        notes.warn(
            f"The net energy leaves out the biomass under {named(unknown)}, whose land use is not given."
        )


def warn_of_proposals(
    evaluator: PlanEvaluator,
    choice: PlanChoice,
    proposals: Sequence[Proposal],
    notes: Notes,
    plant_notes: Mapping[str, Notes],
) -> None:
    if not choice.is_exhaustive:
        notes.warn(
            f"Of {choice.possible:,} plans, {choice.tried:,} were tried, as each plant in turn took its "
            "best design with the others fixed. A plan that needs several changes at once may have been "
            "missed."
        )
    for each in proposals:
        if each.plan is not None and each.merits is not None:
            _warn_of_proposal(evaluator, each.plan, each.name, plant_notes[each.name])


def _warn_of_proposal(evaluator: PlanEvaluator, plan: CascadePlan, name: str, notes: Notes) -> None:
    basis, design_evaluator = evaluator.basis.plants[name], evaluator.plants.evaluators[name]
    design, merits = plan.designs[name], evaluator.additions.of_plant(plan, name)
    sized = design_evaluator.size(replace(design, ratio=plan.ratio))
    evaluation = Evaluation(sized, design_evaluator.dam(design.height_m), by_rule=merits, merits=merits)
    notes.extend(merits.priced.notes)
    warn_of_structures(basis, evaluation, notes)
    warn_of_filling(basis, evaluation, notes)
    warn_of_sediment(basis, sized, notes)
    if basis.site.land is None:
        notes.warn(
            "With no land use, the biomass that it drowns is not known, so it is judged on gross energy. "
            "Give site.land_use or site.landcover.",
            bias="optimistic",
        )
    for axis in AXES:
        tried = sorted({getattr(each, axis) for each in evaluator.plants.options[name]} - {None})
        if edge := edge_text(axis, getattr(design, axis), tried, "its design"):
            notes.warn(f"It has {edge}", bias="either")
    output = evaluator.runner.output(plan)
    stores = sized.scheme.reservoir.active_mcm > pond_mcm(basis.hydro.record)
    if output and stores and abs(merits.energy_gwh) < SMALL_ADDITION * output.energy_gwh:
        notes.warn(
            f"It adds under {percent(SMALL_ADDITION)} to the cascade's energy, so the fitting of the joint "
            "rule may move that figure. Set it beside the plant's own energy and its B/C by itself.",
            bias="either",
        )

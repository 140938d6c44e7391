"""The job of a cascade: from its plants and their rivers to a joint rule, a plan and a verdict."""

from dataclasses import dataclass, replace
from typing import Any

from ..models.cascade.optimum import JointLinearisation
from ..models.cascade.simulator import Simulator
from ..models.optimisation.problem import Constraints
from ..models.optimisation.pyomo_solver import energy_model
from .appraisal.appraise import appraise_projects
from .cascades.additions import Additions
from .cascades.one_plant import describe_one_plant, refuse_choices_of
from .cascades.plan_evaluator import PlanEvaluator
from .cascades.planning import NoFeasiblePlan, PlanChoice, choose_plan
from .cascades.plans import Plants
from .cascades.proposals import Proposal, proposal_for, verdict_on
from .cascades.result import describe_plan, describe_proposals
from .cascades.running import PlanRunner
from .cascades.study_of_plan import study_plan
from .inputs.cascade.basis import cascade_basis, warn_of_overruled
from .inputs.cascade.plant_notes import add_plant_notes, errors_of
from .inputs.cascade.read import CascadeInputs, links_of, read_cascade
from .manager import design_dam
from .notes import PYTHON_CODE, Notes
from .present.findings import cascade_warnings
from .present.findings.cascade import cascade_findings
from .present.findings.cascade_verdict import cascade_verdict
from .present.findings.warnings import decisive_warnings
from .progress import FIRST_RUN, Say, silent
from .results.appraisal import Appraisal
from .results.cascade import CascadeResult
from .study.cascade import Cascade


@dataclass(frozen=True)
class Planned:
    evaluator: PlanEvaluator
    choice: PlanChoice
    notes: Notes
    plant_notes: dict[str, Notes]


def plan_cascade(cascade: Cascade, inputs: CascadeInputs, say: Say = silent) -> Planned:
    """Put the plants in the models' terms, and choose the ratio and the proposed plants."""
    notes, plant_notes = Notes(), {name: Notes() for name in links_of(cascade).from_the_top}
    plants = Plants(cascade_basis(cascade, inputs, notes, plant_notes), plant_notes)
    say(f"Fitting the joint rule {FIRST_RUN}")
    evaluator = PlanEvaluator(Additions(PlanRunner(plants)))
    return Planned(evaluator, choose_plan(evaluator, say), notes, plant_notes)


def run_cascade(
    cascade: Cascade,
    inputs: CascadeInputs | None = None,
    constraints: Constraints | None = None,
    say: Say = silent,
) -> CascadeResult:
    """`inputs` stand in for the plants' files."""
    inputs = inputs or read_cascade(cascade, say)
    if len(cascade.plants) == 1 and constraints is None:
        return _with_findings(_run_one_plant(cascade, inputs, say))
    return run_planned(plan_cascade(cascade, inputs, say), inputs, constraints, say)


def run_planned(
    planned: Planned, inputs: CascadeInputs, constraints: Constraints | None = None, say: Say = silent
) -> CascadeResult:
    """Operate the chosen plan, and appraise the proposed plants."""
    evaluator, plan = planned.evaluator, planned.choice.plan
    notes, plant_notes = planned.notes, planned.plant_notes
    if constraints:
        notes.assume(PYTHON_CODE, "constraints", "Constraints added to the Pyomo model from Python.", "user")

    # Its operation.
    say("Finding the optimum, and what each owner would make alone")
    studied = study_plan(evaluator.runner, plan, constraints)
    result = replace(describe_plan(evaluator, studied, notes), plant_inputs=inputs)
    cascade_warnings.warn_of_operation(evaluator, studied, constraints is not None, notes, plant_notes)

    # The verdict on each proposed plant, and its appraisal.
    if evaluator.basis.proposed:
        say("Appraising what each proposed plant adds")
        proposals = [proposal_for(evaluator, plan, name) for name in evaluator.basis.proposed]
        appraisals = _appraise_proposals(evaluator, proposals, plant_notes)
        cascade_warnings.warn_of_proposals(evaluator, planned.choice, proposals, notes, plant_notes)
        verdict = verdict_on(plan, proposals)
        result = replace(
            describe_proposals(result, evaluator, planned.choice, proposals, appraisals),
            verdict=verdict,
            verdict_reasons=cascade_verdict(evaluator, plan, proposals),
        )
    add_plant_notes(plant_notes, len(plant_notes), notes)
    return _with_findings(result)


def _appraise_proposals(
    evaluator: PlanEvaluator, proposals: list[Proposal], plant_notes: dict[str, Notes]
) -> dict[str, Appraisal]:
    """Of what each plant adds, where a design of it fits and can be priced."""
    appraisals = {}
    for proposal in proposals:
        if proposal.merits is None:
            continue
        name, project = proposal.name, proposal.merits.project
        with errors_of(name):
            appraisal, _ = appraise_projects(
                evaluator.basis.plants[name].economics, [project], plant_notes[name]
            )
        if appraisal:
            appraisals[name] = appraisal
    return appraisals


def _with_findings(result: CascadeResult) -> CascadeResult:
    decisive = decisive_warnings(result.notes, result.verdict) if result.proposals is not None else []
    findings = [*result.verdict_reasons, *cascade_findings(result)]
    return replace(result, findings=findings, decisive_warnings=decisive)


def _run_one_plant(cascade: Cascade, inputs: CascadeInputs, say: Say) -> CascadeResult:
    """A cascade of one is a run, and has every rule and figure of one."""
    (name,) = links_of(cascade).names
    with errors_of(name):
        refuse_choices_of(cascade.plants[name], inputs[name])
        dam = design_dam(cascade.plants[name], inputs[name], None, say)
    if dam.decision is None:
        raise NoFeasiblePlan(" ".join(dam.result.findings))
    warn_of_overruled(cascade, dam.result.notes)
    return replace(describe_one_plant(cascade, dam.result, dam.basis, dam.decision), plant_inputs=inputs)


def cascade_model(cascade: Cascade) -> tuple[Any, Notes]:
    """The linear programme of the chosen plants, made linear about their optimum."""
    planned = plan_cascade(cascade, read_cascade(cascade))
    runner, plan = planned.evaluator.runner, planned.choice.plan
    optimum = study_plan(runner, plan).optimum.operation
    linearisation = JointLinearisation.of(
        Simulator(runner.plants.system(plan)), runner.plants.duty(plan), optimum
    )
    add_plant_notes(planned.plant_notes, len(planned.plant_notes), planned.notes)
    return energy_model(linearisation.about(optimum)), planned.notes

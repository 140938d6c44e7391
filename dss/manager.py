"""The main job: from a site and a river to a ranked, appraised design."""

from dataclasses import dataclass, replace

from ..models.designs.cache import DesignCache
from ..models.designs.trials import firm_power_searches, try_on_synthetic_records
from ..models.optimisation.problem import Constraints
from .appraisal.appraise import appraise_projects
from .design.decision import Decision, decide, terms_to_pay
from .design.evaluator import DesignEvaluator
from .design.grid import design_grid
from .design.operation_tables import solve_water_values
from .design.references import evaluate_references, shortlist
from .design.run_result import describe_decision, describe_designs
from .design.search import search_designs
from .forks import side_by_side
from .inputs.basis import DesignBasis, design_basis
from .inputs.read import Inputs
from .notes import PYTHON_CODE, Notes
from .present.findings import decision as wording
from .present.findings import warnings
from .present.findings.rule_warnings import warn_of_trial
from .present.findings.verdict import verdict_sentences
from .progress import Say, silent
from .results.run import RunResult
from .study.study import Study


def run_study(
    study: Study, inputs: Inputs, constraints: Constraints | None = None, say: Say = silent
) -> RunResult:
    """Where no design is feasible, the result's `best` is None."""
    return design_dam(study, inputs, constraints, say).result


@dataclass(frozen=True)
class DesignedDam:
    result: RunResult
    basis: DesignBasis
    decision: Decision | None


def design_dam(study: Study, inputs: Inputs, constraints: Constraints | None, say: Say) -> DesignedDam:
    # The site, the river and the prices, in the models' terms.
    notes = Notes()
    basis = design_basis(study, inputs, notes)
    evaluator = DesignEvaluator(basis, DesignCache(basis.hydro, constraints))
    if constraints:
        notes.assume(PYTHON_CODE, "constraints", "Constraints added to the Pyomo model from Python.", "user")

    # The designs.
    search = search_designs(evaluator, design_grid(basis, notes), say)
    warnings.warn_of_study(evaluator, search.evaluations, notes)

    # The choice, and the verdict on it.
    decision = decide(basis, search.evaluations)
    result = describe_designs(evaluator, inputs, search, decision, notes)
    if decision is None:
        return DesignedDam(replace(result, findings=wording.why_infeasible(search.evaluations)), basis, None)
    best, terms = decision.best, terms_to_pay(basis, decision)
    references = evaluate_references(evaluator, search, decision)
    warnings.warn_of_decision(basis, decision, search.evaluations, references.same_plant, notes)

    # The appraisal.
    say("Trying the chosen design on synthetic records, and appraising it")
    notes.extend(best.merits.priced.notes)
    projects = [each.merits.project for each in shortlist(decision, references)]
    each_height = [each.merits.project for each in decision.at_each_height]
    with side_by_side(firm_power_searches(basis.hydro, best.sized, best.by_rule.run)) as p2_mw:
        appraisal, appraised = appraise_projects(basis.economics, projects, notes, each_height=each_height)
        water_values = solve_water_values(evaluator, best)
        trial = try_on_synthetic_records(basis.hydro, best.sized, best.by_rule.run, p2_mw)
    warn_of_trial(basis, trial, notes)

    # The result.
    verdict = verdict_sentences(basis, decision, terms)
    result = replace(
        describe_decision(result, evaluator, search, decision, references),
        verdict_reasons=verdict,
        decisive_warnings=warnings.decisive_warnings(notes, decision.verdict),
        paying_tariff=terms.tariff_per_kwh if terms else None,
        paying_cost=terms.cost if terms else None,
        findings=[*verdict, *wording.findings(basis, decision, references, appraised)],
        reasons=wording.reasons(basis, decision),
        water_values=water_values,
        synthetic=trial,
        appraisal=appraisal,
        appraised_designs=appraised,
    )
    return DesignedDam(result, basis, decision)

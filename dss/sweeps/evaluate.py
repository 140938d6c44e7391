"""Work out one scenario: what `run` would recommend, and every design on a like basis. It needs no disk."""

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import Any

from ...models.designs.cache import DesignCache
from ...models.designs.hydro import HydroInputs
from ...models.economics import risk
from ..appraisal.appraise import appraise_alone, npv_risk
from ..design.decision import decide
from ..design.design_table import design_table
from ..design.evaluator import DesignEvaluator
from ..design.grid import design_grid
from ..design.references import best_with_same_plant
from ..design.search import search_designs
from ..inputs.basis import design_basis
from ..inputs.economics.assumptions import EconomicAssumptions
from ..notes import Notes
from ..present.findings.decision import why_infeasible
from ..present.findings.warnings import warn_of_decision, warn_of_study
from ..results.result import plain
from ..store.forms import Fetch
from ..store.inputs import StoredInputs, restore_economics, restore_inputs
from ..store.scenarios import ScenarioOutcome
from ..study.objectives import FLAT_TOP, OBJECTIVES
from ..study.study import Study

OF_THE_TABLE = ("rank", "on_front", "best_at_height", "recommended", "feasible", "reason", "oversized")
"""Columns that place a design among the others, and say nothing of the best one alone."""


def evaluate(
    study: Study, stored: StoredInputs, fetch: Fetch, cache_for: Callable[[HydroInputs], DesignCache]
) -> ScenarioOutcome:
    """`cache_for` may hand back a cache that another scenario with the same water has filled."""
    if stored.site is None:
        return _economics_alone(study, stored, fetch)
    inputs, notes = restore_inputs(study, stored, fetch), Notes()
    # Synthetic records only test the recommended design; they have no part in choosing it.
    study = study.model_copy(update={"synthetic": study.synthetic.model_copy(update={"records": 0})})
    basis = design_basis(study, inputs, notes)
    evaluator = DesignEvaluator(basis, cache_for(basis.hydro))
    search = search_designs(evaluator, design_grid(basis, notes))
    evaluations, decision = search.evaluations, decide(basis, search.evaluations)
    warn_of_study(evaluator, evaluations, notes)

    rows = plain(design_table(basis, search, decision))
    for row, evaluation in zip(rows, evaluations, strict=True):
        point = search.grid_points.get(evaluation.design)
        row["asked"] = astuple(point) if point else None
        row["scores"] = {key: objective.value(evaluation.merits) for key, objective in OBJECTIVES.items()}
    details = {"designs": rows, "gross": basis.site.land is None, "flat_top": FLAT_TOP}
    if decision is None:
        reason = " ".join(why_infeasible(evaluations))
        return ScenarioOutcome("infeasible", reason, details=with_notes(details, basis.economics, notes))
    warn_of_decision(
        basis, decision, evaluations, best_with_same_plant(evaluator, decision.by_objective), notes
    )
    row = rows[search.evaluations.index(decision.best)]
    best = {name: value for name, value in row.items() if name not in (*OF_THE_TABLE, "asked", "scores")}
    best |= _risk_columns(*npv_risk(basis.economics, decision.best.merits.project, notes))
    best["verdict"] = decision.verdict
    details["scores"] = row["scores"]
    return ScenarioOutcome("ok", best=best, details=with_notes(details, basis.economics, notes))


def _risk_columns(npv: risk.Summary | None, probability_of_loss: float | None) -> dict[str, Any]:
    spread = {f"npv_{name}": getattr(npv, name, None) for name in ("mean", "p5", "p50", "p95")}
    return dict(plain(spread | {"probability_of_loss": probability_of_loss}))


def _economics_alone(study: Study, stored: StoredInputs, fetch: Fetch) -> ScenarioOutcome:
    notes = Notes()
    economics = restore_economics(study, stored, fetch, notes)
    appraisal = appraise_alone(economics, notes)
    best = {name: getattr(appraisal, name) for name in ("cost", "unit_cost", "bc_ratio", "irr")}
    best["npv"] = appraisal.npv.mean if appraisal.npv else None
    if all(value is None for value in best.values()):
        reason = "A sweep needs a dam to design, [economics.plant] or [economics.cash_flows]. Add one."
        return ScenarioOutcome("failed", reason)
    details = {"designs": [], "gross": False, "scores": {name: best.get(name) for name in OBJECTIVES}}
    best |= _risk_columns(appraisal.npv, appraisal.probability_of_loss)
    return ScenarioOutcome("ok", best=plain(best), details=with_notes(details, economics, notes))


def with_notes(details: dict[str, Any], economics: EconomicAssumptions, notes: Notes) -> dict[str, Any]:
    assumptions = {key: item for key, item in notes.assumptions.items() if not key.startswith("synthetic.")}
    units = {
        "currency": economics.currency,
        "money_scale": economics.scale,
        "bc_threshold": economics.bc_threshold,
    }
    return dict(plain(details | units | {"notes": replace(notes, assumptions=assumptions)}))

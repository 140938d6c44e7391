"""Work out one scenario: what `run` would recommend, and every design on a like basis. It needs no disk."""

from collections.abc import Callable
from dataclasses import astuple, replace
from typing import Any, get_args

import numpy as np

from ...models.economics import risk
from ...models.economics.montecarlo import simulate
from ..notes import Notes
from ..progress import silent
from ..result import plain
from ..stages import cautions, findings, search
from ..stages.candidates import Bench, Candidate
from ..stages.choice import FLAT_TOP
from ..stages.decision import decide
from ..stages.design_tables import design_table
from ..stages.economics import Money, appraise_alone
from ..stages.economics_case import build_venture
from ..stages.pricing import warn_of_slips
from ..stages.setting import Setting
from ..stages.workshop import Workshop
from ..store.forms import Fetch
from ..store.kept import KeptInputs, restore_inputs, restore_money
from ..store.scenarios import Outcome
from ..study.design import Objective
from ..study.study import Study

OBJECTIVES: tuple[str, ...] = get_args(Objective)
OF_THE_TABLE = ("rank", "on_front", "best_at_height", "recommended", "feasible", "reason")
"""Columns that place a design among the others, and say nothing of the best one alone."""


def evaluate(
    study: Study, kept: KeptInputs, fetch: Fetch, workshop: Callable[[Setting], Workshop]
) -> Outcome:
    if kept.site is None:
        return _economics_alone(study, kept, fetch)
    inputs = restore_inputs(study, kept, fetch)
    # Synthetic records only test the recommended design; they have no part in choosing it.
    study = study.model_copy(update={"synthetic": study.synthetic.model_copy(update={"records": 0})})
    bench = Bench(study, inputs, workshop)
    tried, notes = search.explore(bench, silent), bench.notes
    candidates = list(tried)
    decision = decide(bench, tried, silent, with_land_saved=False)
    # A run fits rules only to designs that could win. Regret needs the losers fitted too.
    for candidate in candidates:
        if candidate.could_be_feasible:
            candidate.settle()
    cautions.warn_of_study(bench, candidates)

    rows = plain(design_table(bench, tried, decision))
    for row, (candidate, asked) in zip(rows, tried.items(), strict=True):
        row["asked"] = astuple(asked) if asked else None
        row["scores"] = _scores(candidate)
    details = {"designs": rows, "gross": inputs.site.land is None, "flat_top": FLAT_TOP}
    if decision is None:
        reason = " ".join(findings.why_infeasible(candidates))
        return Outcome("infeasible", reason, details=_details(details, inputs.money, notes))
    cautions.warn_of_decision(bench, decision, candidates)
    row = rows[candidates.index(decision.best)]
    best = {name: value for name, value in row.items() if name not in (*OF_THE_TABLE, "asked", "scores")}
    best |= _risk(bench, decision.best, notes)
    return Outcome(
        "ok", best=best, details=_details(details | {"scores": row["scores"]}, inputs.money, notes)
    )


def _scores(candidate: Candidate) -> dict[str, float | None]:
    """Each objective in its own unit, on the basis that the design is chosen on."""
    scores = {objective: candidate.score(objective, candidate.basis) for objective in OBJECTIVES}
    return scores | {"unit_cost": candidate.pricing(candidate.basis).unit_cost}


def _risk_columns(npv: risk.Summary | None, probability_of_loss: float | None) -> dict[str, Any]:
    spread = {f"npv_{name}": getattr(npv, name, None) for name in ("mean", "p5", "p50", "p95")}
    return dict(plain(spread | {"probability_of_loss": probability_of_loss}))


def _risk(bench: Bench, best: Candidate, notes: Notes) -> dict[str, Any]:
    venture = build_venture(bench.inputs.money, best.project(best.basis), notes)
    warn_of_slips(bench.inputs.money, venture, best.pricing(best.basis), notes)
    if venture is None or not venture.has_benefits:
        return _risk_columns(None, None)
    npv = simulate(venture.case, bench.inputs.money.sampling).npv
    return _risk_columns(risk.describe(npv), float(np.mean(npv < 0)))


def _economics_alone(study: Study, kept: KeptInputs, fetch: Fetch) -> Outcome:
    notes = Notes()
    money = restore_money(study, kept, fetch, notes)
    appraisal = appraise_alone(money, notes)
    best = {name: getattr(appraisal, name) for name in ("cost", "unit_cost", "bc_ratio", "irr")}
    best["npv"] = appraisal.npv.mean if appraisal.npv else None
    if all(value is None for value in best.values()):
        reason = "A sweep needs a dam to design, [economics.plant] or [economics.cash_flows]. Add one."
        return Outcome("failed", reason)
    details = {"designs": [], "gross": False, "scores": {name: best.get(name) for name in OBJECTIVES}}
    best |= _risk_columns(appraisal.npv, appraisal.probability_of_loss)
    return Outcome("ok", best=plain(best), details=_details(details, money, notes))


def _details(details: dict[str, Any], money: Money, notes: Notes) -> dict[str, Any]:
    assumptions = {key: item for key, item in notes.assumptions.items() if not key.startswith("synthetic.")}
    units = {"currency": money.currency, "money_scale": money.scale, "bc_threshold": money.bc_threshold}
    return dict(plain(details | units | {"notes": replace(notes, assumptions=assumptions)}))

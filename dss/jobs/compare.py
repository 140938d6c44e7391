"""Operating rules side by side, on one dam, one plant and one record."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from ...models.designs.cache import DesignCache
from ...models.errors import InputError
from ...models.operation.names import BUILT_IN_RULES
from ...models.operation.rules import MonthState
from ..design.comparison import RuleFunctions, run_rules, score_rules
from ..design.evaluator import DesignEvaluator
from ..design.one_design import narrowed, one_design
from ..inputs.basis import design_basis
from ..inputs.read import Inputs, read_inputs
from ..notes import PYTHON_CODE, Notes
from ..present.findings.compare import comparison_findings
from ..present.findings.warnings import warn_of_comparison
from ..progress import FIRST_RUN, Say, steps_shown
from ..results.compare import CompareResult
from ..study.load import as_study, one_dam
from ..study.naming import errors_naming
from ..study.study import Study
from .saving import savable


def compare(
    study: Study | str | Path,
    height_m: float,
    ratio: float | None = None,
    installed_mw: float | None = None,
    *,
    rules: Mapping[str, Callable[[MonthState], float]] | None = None,
    progress: bool | Say = False,
) -> CompareResult:
    """Run every built-in rule, the study's own and your functions on one design.

    A ratio or capacity left out is that of the study's best design at this height. Each of `rules` takes a
    MonthState and returns the mean MW to make in that month.
    """
    study = narrowed(one_dam(as_study(study)), height_m, ratio, installed_mw)
    if taken := set(rules or ()) & {*BUILT_IN_RULES, *study.operation.rules, "optimum"}:
        raise InputError(f"There is already a rule named {taken.pop()!r}. Give your function another name.")
    with errors_naming(study.path), steps_shown(progress) as say:
        say(f"Reading the site and the river {FIRST_RUN}")
        return savable(compare_on(study, read_inputs(study), rules or {}, say))


def compare_on(study: Study, inputs: Inputs, functions: RuleFunctions, say: Say) -> CompareResult:
    """Compare rules for a study of one height, on inputs already read."""
    notes = Notes()
    basis = design_basis(study, inputs, notes)
    evaluator = DesignEvaluator(basis, DesignCache(basis.hydro))
    chosen = one_design(evaluator, notes, say)
    runs = run_rules(evaluator.cache, chosen.design, functions, say)
    if functions:
        notes.assume(PYTHON_CODE, list(functions), "Rules given as Python functions.", "user")
    warn_of_comparison(basis, chosen, notes)
    result = score_rules(evaluator, inputs, chosen, runs, notes)
    return replace(result, findings=list(comparison_findings(result)))

"""Hand over the Pyomo model of one design."""

import warnings
from pathlib import Path
from typing import Any

from ...models.designs.cache import DesignCache
from ...models.errors import InputError
from ...models.optimisation.user_models import energy_lp, firm_power_milp
from ..cascade_manager import cascade_model
from ..design.evaluator import DesignEvaluator
from ..design.one_design import narrowed, one_design
from ..inputs.basis import design_basis
from ..inputs.read import read_inputs
from ..notes import Notes
from ..study.cascade import Cascade
from ..study.load import as_study
from ..study.study import Study


def build_model(
    study: Study | str | Path,
    height_m: float | None = None,
    ratio: float | None = None,
    installed_mw: float | None = None,
    *,
    integer: bool = False,
) -> Any:
    """One design's Pyomo model, to extend and solve yourself.

    By default it is the LP that makes the most energy while holding firm power, linearised about Headpond's
    own optimum. With `integer`, it is the full MILP that finds the firm power of the design's plant, which
    needs a fixed head and is slow for long records.

    A cascade file takes no other argument. Its model is the LP of the plants that `cascade` would choose,
    with `storage`, `turbine`, `spill` and `energy` indexed by plant and month, and the firm power `p2`.
    """
    study = as_study(study)
    if isinstance(study, Cascade):
        if (height_m, ratio, installed_mw, integer) != (None, None, None, False):
            raise InputError(
                "A cascade's model takes its heights, ratio and capacities from its file, and has no integer "
                "form. Pass the file alone, or change it with load_study(path, overrides)."
            )
        return _with_warnings(*cascade_model(study))
    if height_m is None:
        raise InputError("The model of one dam needs its height. Pass height_m.")
    study, notes = narrowed(study, height_m, ratio, installed_mw), Notes()
    basis = design_basis(study, read_inputs(study), notes)
    hydro, cache = basis.hydro, DesignCache(basis.hydro)
    sized = one_design(DesignEvaluator(basis, cache), notes).sized
    if integer and hydro.policy.own_weights:
        notes.warn(
            "The full MILP knows only P1 and P2, and not the monthly weights of the study's rule.",
            serious=True,
        )
    if integer:
        ratios = hydro.ratio_range or (sized.ratio, sized.ratio)
        model = firm_power_milp(sized.scheme, sized.standard, ratios, hydro.reliability, hydro.load_factor)
    else:
        model = energy_lp(sized.scheme, sized.standard, cache.optimise(sized.design), hydro.goal)
    return _with_warnings(model, notes)


def _with_warnings(model: Any, notes: Notes) -> Any:
    """A model has no place for warnings, as a result has."""
    for text in notes.serious_warnings:
        warnings.warn(text, stacklevel=3)
    return model

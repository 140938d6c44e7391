"""Operate and size the plants of one river together."""

from pathlib import Path

from ...models.errors import InputError
from ...models.optimisation.problem import Constraints
from ..cascade_manager import run_cascade
from ..progress import Say, steps_shown
from ..results.cascade import CascadeResult
from ..study.cascade import Cascade
from ..study.load import as_study
from ..study.naming import errors_naming
from ..study.study import Study
from .saving import savable


def cascade(
    study: Study | str | Path, *, constraints: Constraints | None = None, progress: bool | Say = False
) -> CascadeResult:
    """Run a cascade's plants jointly, and choose which of its proposed ones to build, and how large.

    `study` is a cascade file, or one that `load_study` has read. `constraints` is called with the Pyomo model
    of the chosen plants, and may add linear constraints to their optimum. Raises InputError for bad input.
    """
    study = as_study(study)
    if not isinstance(study, Cascade):
        raise InputError(
            f"{study.path} has no [plants.NAME] tables, so it is no cascade. Use `headpond run` for one dam; "
            "`headpond example cascade DIR` writes a cascade to start from."
        )
    with errors_naming(study.path), steps_shown(progress) as say:
        return savable(run_cascade(study, constraints=constraints, say=say))

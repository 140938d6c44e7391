"""Find and appraise the best design."""

from pathlib import Path

from ...models.optimisation.problem import Constraints
from ..progress import FIRST_RUN, Say, steps_shown
from ..results.run import RunResult
from ..study.load import as_study
from ..study.naming import errors_naming
from ..study.study import Study
from .reading import read_while_loading
from .saving import savable


class NoFeasibleDesign(Exception):
    """No design meets the study's requirements. `result` holds the table, and why each design fails."""

    def __init__(self, result: RunResult) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return " ".join(self.result.findings)


def run(
    study: Study | str | Path, *, constraints: Constraints | None = None, progress: bool | Say = False
) -> RunResult:
    """Find the best dam height, seasonal ratio and capacity, and appraise them.

    `constraints` is called with each design's Pyomo model, and may add linear constraints to it. Raises
    InputError for bad input and NoFeasibleDesign where no design meets the requirements.
    """
    study = as_study(study)
    with errors_naming(study.path), steps_shown(progress) as say:
        say(f"Reading the site and the river {FIRST_RUN}")
        inputs = read_while_loading(study)
        # Imported late, so that it loads while the inputs are read.
        from ..manager import run_study

        result = savable(run_study(study, inputs, constraints, say))
    if result.best is None:
        raise NoFeasibleDesign(result)
    return result

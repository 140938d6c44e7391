"""The public face of the run store."""

from pathlib import Path

import pandas as pd

from ..paths import in_home
from ..results.result import Result
from ..store.differences import differences
from ..store.runs import RunStore


class Store(RunStore):
    """A SQLite file of runs. `path` is the file, or the folder that holds runs.sqlite."""

    def compare(self, first: int, second: int) -> pd.DataFrame:
        """What differs between two runs: a row of group, key, first and second for each difference."""
        return differences(self.load(first), self.load(second))

    def export(self, folder: str | Path, run_id: int | None = None) -> list[Path]:
        """Write a run's result files again, and in kept/ its inputs as they were read."""
        from .export import export  # it loads the report's libraries

        return export(self, self.load(run_id), in_home(folder))

    def repeat(
        self,
        run_id: int | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        progress: bool = False,
    ) -> Result:
        """Compute a run again from the inputs that the store keeps. It saves nothing."""
        from .repeat import repeat  # it loads the models

        return repeat(self, self.load(run_id), jobs, scheduler, progress)

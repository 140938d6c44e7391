"""Read a run's inputs on one core, while another loads what the run will need next."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from ...models.operation.warm_up import load_water_balance
from ..forks import side_by_side
from ..inputs.read import Inputs, read_inputs
from ..store.versions import versions
from ..study.study import Study

TO_RUN_AND_SAVE = ("..manager", "..present.files", "..store.runs", "..present.terminal")
TO_MAP = "...gis.geopackage"


def read_while_loading(study: Study) -> Inputs:
    """The water balance is last: on a first run it takes seconds, and bad input should not wait for it."""
    modules = [*TO_RUN_AND_SAVE, TO_MAP] if study.site and study.site.dem else TO_RUN_AND_SAVE
    imports = [partial(import_module, name, __package__) for name in modules]
    chores: list[Callable[[], object]] = [*imports, versions, load_water_balance]
    with side_by_side([partial(read_inputs, study)], meanwhile=chores) as read:
        return next(read)

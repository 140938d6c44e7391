"""What a run will need later, to load on one core while another reads its inputs."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from ..models.operation.warm_up import load_water_balance
from .study.study import Study

TO_SAVE = (".present.files", ".store.runs", ".present.terminal")
TO_MAP = "..gis.geopackage"


def loaders(study: Study) -> list[Callable[[], object]]:
    """The water balance is last: on a first run it takes seconds, and bad input should not wait for it."""
    modules = [*TO_SAVE, TO_MAP] if study.site and study.site.dem else TO_SAVE
    return [*(partial(import_module, name, __package__) for name in modules), load_water_balance]

"""Headpond's public names. Each is imported on first use, so that the command line starts quickly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..models.errors import InputError
    from ..models.operation.rules import MonthState
    from . import charts
    from .jobs.appraise import appraise
    from .jobs.build_model import build_model
    from .jobs.cascade import cascade
    from .jobs.compare import compare
    from .jobs.flows import flows
    from .jobs.run import NoFeasibleDesign, run
    from .jobs.sites import sites
    from .jobs.store import Store
    from .jobs.survey import survey
    from .jobs.sweep import sweep
    from .study.load import load_study

__all__ = [
    "InputError",
    "MonthState",
    "NoFeasibleDesign",
    "Store",
    "appraise",
    "build_model",
    "cascade",
    "charts",
    "compare",
    "flows",
    "load_study",
    "run",
    "sites",
    "survey",
    "sweep",
]

_HOMES = {
    "InputError": "..models.errors",
    "MonthState": "..models.operation.rules",
    "NoFeasibleDesign": ".jobs.run",
    "Store": ".jobs.store",
    "load_study": ".study.load",
}
"""Where a name lives, unless it is a job with a module of its own name."""


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "charts":
        return import_module(".charts", __name__)
    return getattr(import_module(_HOMES.get(name, f".jobs.{name}"), __name__), name)


def __dir__() -> list[str]:
    return list(__all__)

"""Headpond's public functions. Each is imported on first use, so that the command line starts quickly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..models.errors import InputError

_HOMES = {
    "InputError": "..models.errors",
    "MonthState": "..models.reservoir.rules",
    "NoFeasibleDesign": ".jobs.run",
    "build_model": ".jobs.one_design",
    "appraise": ".jobs.appraise",
    "compare": ".jobs.compare",
    "flows": ".jobs.flows",
    "load_study": ".study.load",
    "run": ".jobs.run",
    "survey": ".jobs.survey",
}

__all__ = ["InputError"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return list(_HOMES)

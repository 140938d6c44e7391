"""The one reader of users' tables.

Names load on first use, so that reading a study file does not import pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .curves import read_curve, read_land_use
    from .records import read_flows, read_rainfall
    from .tables import read_table, read_text_table
    from .text import read_text

__all__ = [
    "read_curve",
    "read_flows",
    "read_land_use",
    "read_rainfall",
    "read_table",
    "read_text",
    "read_text_table",
]


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in ("text", "tables", "curves", "records"):
            if found := getattr(import_module(f".{module}", __name__), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

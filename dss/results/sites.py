"""The result of the search of a basin."""

from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from ...gis.basin_map import BasinMap
from .result import NOT_IN_DOCUMENT, Result


@dataclass(frozen=True)
class SetOfSchemes:
    schemes: int
    installed_mw: float
    energy_gwh: float
    net_energy_gwh: float
    area_km2: float
    people: float | None
    cost: float
    npv: float
    river_used_km: float
    """Drowned or bypassed."""
    connectivity: float
    """The dendritic connectivity index, from 0 to 100, with any existing plants."""


@dataclass(frozen=True)
class SearchedBasin:
    area_km2: float
    river_km: float
    schemes_screened: int
    connectivity: float
    """Before any new scheme."""


@dataclass(frozen=True, kw_only=True)
class SitesResult(Result):
    kind: ClassVar[str] = "sites"
    csv_files: ClassVar[dict[str, str]] = {
        "sites.csv": "sites",
        "supply_curve.csv": "supply_curve",
        "trade_off.csv": "trade_off",
    }

    objective: str
    currency: str | None
    money_scale: float
    tariff_per_kwh: float
    """The mean of the year."""
    bc_threshold: float
    basin: SearchedBasin
    chosen: SetOfSchemes
    sites: pd.DataFrame = field(repr=False)
    """The chosen schemes, best first, and then a few that were not chosen."""
    supply_curve: pd.DataFrame = field(repr=False)
    trade_off: pd.DataFrame | None = field(repr=False)
    findings: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict, repr=False)
    """The text of each site's study, of any file that it reads from beside it, and of each cascade file."""
    layers: BasinMap | None = field(default=None, repr=False, metadata=NOT_IN_DOCUMENT)

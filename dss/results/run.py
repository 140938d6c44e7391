"""The result of a run."""

from dataclasses import dataclass, field
from typing import ClassVar

import pandas as pd

from ...gis.layers import MapLayers
from ...models.hydrology.runoff import RunoffFit
from ...models.hydrology.statistics import RiverStatistics
from ...models.operation.performance import Performance
from ...models.operation.trials import SyntheticTrial
from .appraisal import Appraisal
from .peaking import PeakPower
from .result import NOT_IN_DOCUMENT, Result, Verdict
from .survey import SurveyedSite


@dataclass(frozen=True)
class Flood:
    """The design flood at the recommended dam."""

    source: str
    return_period_years: float | None
    peak_inflow_m3s: float
    peak_outflow_m3s: float | None
    spillway_length_m: float
    gate_height_m: float | None
    surcharge_m: float | None
    freeboard_m: float


@dataclass(frozen=True)
class WaterwayLayout:
    """The waterway of the recommended design, at its design flow."""

    tailwater_m: float
    underground: bool
    bypassed_km: float | None
    surge_tank_m2: float | None
    upsurge_m: float | None
    dam_unit_mw: float | None
    conduits: pd.DataFrame


@dataclass(frozen=True)
class SedimentOutlook:
    yield_mcm: float
    trap_efficiency: float
    life_years: float | None
    dead_storage_mcm: float
    by_year: pd.DataFrame
    """At each year's end."""


@dataclass(frozen=True)
class RegionView:
    """Energy a year at the planning horizon. Thermal figures are heat; the others are electricity."""

    hydro_gwh: float
    spared_biomass_gwh: float | None
    """What the spared land's growth would give in a power station."""
    hydro_plus_biomass_gwh: float | None
    electricity_demand_gwh: float | None
    """The sectors, and the fuelwood that electricity replaces."""
    demand_met_share: float | None
    """Hydro energy, less network losses, over that demand."""
    fuelwood_demand_gwh_thermal: float | None
    """What is still burnt once electricity has replaced its share."""
    flooded_biomass_gwh_thermal: float | None
    spared_biomass_gwh_thermal: float | None
    flooded_fuelwood_share: float | None
    spared_fuelwood_share: float | None
    """The spared land's growth over the fuelwood demand. It can be burnt at home or for power, not both."""


@dataclass(frozen=True, kw_only=True)
class RunResult(Result):
    """Everything after `findings` describes the design `best`, and is None where there is none."""

    kind: ClassVar[str] = "run"
    csv_files: ClassVar[dict[str, str]] = {
        "designs.csv": "designs",
        "operation.csv": "operation",
        "operator_table.csv": "operator_table",
        "bill.csv": "bill",
    }

    verdict: Verdict | None = None
    """Whether `best` passes the benefit-cost test. None without costs, a tariff or a feasible design."""
    verdict_reasons: list[str] = field(default_factory=list)
    """The verdict in sentences. `findings` opens with them."""
    decisive_warnings: list[str] = field(default_factory=list, repr=False)
    """Those of `warnings` that could change the verdict, the weightiest first."""
    designs: pd.DataFrame
    ranked_by: str
    energy_basis: str
    currency: str | None
    money_scale: float
    """Plain currency units in each unit of `cost` and `npv`."""
    bc_threshold: float
    site: SurveyedSite
    river: RiverStatistics = field(repr=False)
    regression: RunoffFit | None
    curve: pd.DataFrame = field(repr=False)
    levels: pd.DataFrame = field(repr=False)
    profile: pd.DataFrame | None = field(repr=False)
    layers: MapLayers | None = field(repr=False, metadata=NOT_IN_DOCUMENT)
    findings: list[str]
    """The decision in plain sentences."""

    reasons: list[str] = field(default_factory=list)
    """Why the best design beat its neighbours."""
    best: pd.Series | None = None
    best_by_objective: pd.Series | None = field(default=None, repr=False)
    nearest_to_paying: pd.Series | None = field(default=None, repr=False)
    paying_tariff: float | None = None
    """The mean tariff at which `nearest_to_paying` would pass."""
    paying_cost: float | None = None
    """Or its capital cost, with its other costs cut in proportion."""
    best_by_npv: pd.Series | None = field(default=None, repr=False)
    best_at_ratio_1: pd.Series | None = field(default=None, repr=False)
    land_saved_km2: float | None = None
    land_saved_same_plant_km2: float | None = None
    """Where the load factor sized the plants: the land saved with the same plant on every dam."""
    break_even_height_m: float | None = None
    bill: pd.DataFrame | None = field(default=None, repr=False)
    layout: WaterwayLayout | None = field(default=None, repr=False)
    long_section: pd.DataFrame | None = field(default=None, repr=False)
    performance: Performance | None = None
    peaking: PeakPower | None = field(default=None, repr=False)
    operator_table: pd.DataFrame | None = field(default=None, repr=False)
    policy: pd.DataFrame | None = field(default=None, repr=False)
    storage_bands: pd.DataFrame | None = field(default=None, repr=False)
    water_values: pd.DataFrame | None = field(default=None, repr=False)
    operation: pd.DataFrame | None = field(default=None, repr=False)
    synthetic: SyntheticTrial | None = None
    saddles: pd.DataFrame | None = field(default=None, repr=False)
    terrain_energy_shares: tuple[float, float] | None = None
    """Energy at the least and the most storage that the DEM's error allows."""
    flood: Flood | None = None
    sediment: SedimentOutlook | None = field(default=None, repr=False)
    region: RegionView | None = None
    appraisal: Appraisal | None = field(default=None, repr=False)
    appraised_designs: pd.DataFrame | None = field(default=None, repr=False)
    """The leading designs on the same draws."""

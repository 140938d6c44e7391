"""What the economics needs to know about one design, and about any plant's output."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..operation.peaking import Peaking
from ..uncertainty.amounts import Amount, central, uncertain
from ..uncertainty.distributions import Pert
from ..works.footprint import Dimensions, Footprint, Hydraulics
from .first_filling import FillingShares
from .revenue import EnergyPrices, yearly_revenue
from .yearly_energy import ALL, YearlyEnergy

TERRAIN = "terrain"
"""The DEM's error, as the sensitivity table names it."""


@dataclass(frozen=True)
class FlowDoubt:
    """The doubt about the record's mean flow, and what it does to one design."""

    flow_error: float
    """The standard error of the mean flow, as a share of it."""
    sales_log_sd: float
    """The standard deviation that it gives the logarithm of sales, or else of energy."""


@dataclass(frozen=True)
class Project:
    label: str
    footprint: Footprint
    installed_mw: float
    head_m: float
    """Rated head."""
    efficiency: float
    firm_gwh: Floats
    """Simulated energy. Rows are water years in order, and columns are months, January first."""
    surplus_gwh: Floats
    silting_factor: Floats | None = None
    """Share of the energy that sediment leaves in operating years 1, 2, ..."""
    silted_sales_factor: Floats | None = None
    """The same for sales, where firm energy, which is lost first, has a price of its own."""
    terrain_factors: tuple[float, float] | None = None
    """Sales, or else energy, at the least and most storage under DEM error, over the central figure."""
    spared_biomass_gwh: float | None = None
    """Yearly electrical equivalent of the biomass that a higher dam would have flooded."""
    filling: FillingShares | None = None
    """None takes the reservoir as already filled."""
    flow_doubt: FlowDoubt | None = None
    """None where the record's mean flow is taken as certain."""
    smallest_listed_mw: float | None = None
    """Where the study lists several sizes of plant."""
    hydraulics: Hydraulics | None = None
    peaking: Peaking = field(default_factory=Peaking)
    silted_capacity_factor: Floats | None = None
    """Share of the firm capacity that sediment leaves in operating years 1, 2, ..."""

    @property
    def dimensions(self) -> Dimensions:
        return Dimensions(self.footprint, self.installed_mw, self.head_m, self.efficiency, self.hydraulics)

    @property
    def energy_gwh(self) -> float:
        """In the mean year, before sedimentation."""
        return float(self.firm_gwh.sum() + self.surplus_gwh.sum()) / len(self.firm_gwh)

    @property
    def terrain_scale(self) -> Amount:
        """What the DEM's error multiplies the energy by: a PERT between the terrain factors, with mode 1."""
        factors = (1.0, *(self.terrain_factors or ()))
        if min(factors) == max(factors):
            return 1.0
        return uncertain(TERRAIN, Pert(min(factors), 1.0, max(factors)))


@dataclass(frozen=True)
class PlantOutput:
    """The capacity and energy of a design, or of a plant that is given. What is not known is None."""

    installed_mw: Amount | None
    yearly_energy: YearlyEnergy
    scale: Amount = 1.0
    """Turns `yearly_energy` into GWh leaving the plant."""
    area_km2: float | None = None
    """Of the reservoir."""
    firm_and_surplus_gwh: tuple[Floats, Floats] | None = None
    """By year and month, before `scale`. None where only a year's energy is known, which has one price."""
    peaking: Peaking = field(default_factory=Peaking)

    @property
    def energy_gwh(self) -> float:
        """In the mean year, before sedimentation."""
        return central(self.scale) * float(self.yearly_energy.mean_gwh[ALL])

    def revenue(self, prices: EnergyPrices) -> float:
        """In the mean year, with `scale` at its mean."""
        if self.firm_and_surplus_gwh is None:
            return yearly_revenue(prices, np.full(12, self.energy_gwh / 12), np.zeros(12))
        firm_gwh, surplus_gwh = self.firm_and_surplus_gwh
        scale, shifted_gwh = central(self.scale), self.peaking.shifted_gwh
        if shifted_gwh is not None:
            shifted_gwh = scale * shifted_gwh
        return yearly_revenue(prices, scale * firm_gwh, scale * surplus_gwh, shifted_gwh)

"""Everything that decides a project's yearly cash flows.

All money is in one unit and at constant prices. Year 0 is the day of the decision.
"""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from ..arrays import Floats
from ..uncertainty.amounts import Amount, Input, central, inputs_of
from .discounting import Rates
from .first_filling import FillingShares
from .yearly_energy import ALL, YearlyEnergy

SIDE_BENEFITS = ("growth", "clean_power", "carbon_avoided", "other_benefits")
BENEFITS = ("power", *SIDE_BENEFITS)
COSTS = (
    "construction",
    "land",
    "resettlement",
    "om",
    "replacement",
    "decommissioning",
    "other_costs",
    "inundation",
    "tourism",
    "accidents",
    "pool_emissions",
)
STREAMS = BENEFITS + COSTS
CAPITAL = ("construction", "land", "resettlement")
OWNERS_COSTS = (*CAPITAL, "om", "replacement", "decommissioning", "other_costs")
"""What the owner pays, as against what others bear."""


@dataclass(frozen=True)
class Drivers:
    """The amounts that can differ from draw to draw."""

    build_years: Amount = 0.0
    delay: Amount = 0.0
    """Added to the build time, as a share of it."""
    first_power: Amount = 1.0
    """Share of the build time after which output starts to rise."""
    life_years: Amount = 0.0

    construction: Amount = 0.0
    land: Amount = 0.0
    resettlement: Amount = 0.0
    overrun: Amount = 0.0
    """Added to the three sums above, as a share of them."""
    construction_peak: Amount = 0.5
    resettlement_peak: Amount = 0.5
    accident_peak: Amount = 0.5

    energy_scale: Amount = 1.0
    """Turns the case's `yearly_energy` into GWh delivered."""
    silting_per_year: Amount = 0.0
    tariff_per_gwh: Amount = 0.0
    surplus_tariff_per_gwh: Amount = 0.0
    capacity_per_year: Amount = 0.0
    shortage_share: Amount = 0.0
    """Share of the time, at year 0, when no other plant could supply the energy."""
    shortage_decay: Amount = 0.0
    unserved_per_gwh: Amount = 0.0
    damage_per_gwh: Amount = 0.0
    carbon_per_gwh: Amount = 0.0

    om_per_year: Amount = 0.0
    replacement: Amount = 0.0
    replacement_years: Amount = 25.0
    decommissioning: Amount = 0.0
    inundation_per_year: Amount = 0.0
    tourism_per_year: Amount = 0.0
    building_accidents_per_year: Amount = 0.0
    operating_accidents_per_year: Amount = 0.0
    pool_emissions_per_year: Amount = 0.0
    young_pool_emissions_per_year: Amount = 0.0
    """Added to the last while the reservoir is young."""
    installed_mw: Amount = 0.0
    """For the row `mw_in_service` alone."""

    benefit_factor: Amount = 1.0
    """Multiplies the listed benefits."""
    cost_factor: Amount = 1.0


DRIVERS = tuple(driver.name for driver in fields(Drivers))


@dataclass(frozen=True)
class Conventions:
    profile: str = "even"
    """A key of spending.PROFILES."""
    skew: float = 0.2
    flatness: float = 1.0
    snapshot: bool = False
    """Take each year's flow from the state at its end, as Morimoto and Hope do, not from the whole year."""
    accidents_as_printed: bool = False
    """Divide both accident rates by the build time, as Morimoto and Hope's equations do in effect."""
    horizon_years: int | None = None


@dataclass(frozen=True)
class Case:
    drivers: Drivers
    discount: Rates
    valued: tuple[str, ...]
    """The streams that there are figures for, in the order of STREAMS. The owner's accounts add two rows."""
    conventions: Conventions = Conventions()
    tariff_growth: Rates = field(default_factory=Rates)
    yearly_energy: YearlyEnergy = field(default_factory=YearlyEnergy.steady)
    silting: Floats = field(default_factory=lambda: np.ones(1))
    """Share of the energy left in each operating year. The last holds for any later ones."""
    silted_sales: Floats | None = None
    """The same for the energy that is sold at each tariff, where that differs."""
    silted_capacity: Floats | None = None
    """The same for the capacity that is paid for."""
    filling: FillingShares | None = None
    listed: Floats = field(default_factory=lambda: np.zeros((3, 0)))
    """Flows given year by year. The rows are benefits, construction costs and other costs."""

    @property
    def inputs(self) -> tuple[Input, ...]:
        amounts = [getattr(self.drivers, name) for name in DRIVERS]
        return inputs_of([*amounts, *self.discount.rates, *self.tariff_growth.rates])

    @property
    def delivered_gwh(self) -> float:
        """In the mean year, before sedimentation."""
        return central(self.drivers.energy_scale) * float(self.yearly_energy.mean_gwh[ALL])

    def with_drivers(self, **drivers: Amount) -> "Case":
        return replace(self, drivers=replace(self.drivers, **drivers))

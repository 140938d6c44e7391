"""The [economics] table."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, model_validator

from .analyses import (
    ClosureSection,
    LandCaseSection,
    LoanSection,
    OutturnSection,
    OverrunSection,
    RamseySection,
    WaitingSection,
)
from .base import Number, Positive, Section, Share, StudyPath
from .streams import (
    AccidentsSection,
    CarbonSection,
    CashFlowsSection,
    CleanPowerSection,
    ConstructionSection,
    FromYear,
    GivenPlantSection,
    GrowthSection,
    HydrologySection,
    InundationSection,
    TariffSectorSection,
    ThermalSection,
    TourismSection,
)
from .uncertain import DiscountRate, Fraction, LifeYears, Quantity, Rate, Spread, checked

MOST_DRAWS = 2_000_000
MONEY_UNITS = {"thousand": 1e3, "lakh": 1e5, "million": 1e6, "crore": 1e7, "billion": 1e9}


def _price_or_twelve(value: object) -> object:
    if not isinstance(value, list | tuple):
        return checked(value, 0, math.inf)
    prices = tuple(checked(price, 0, math.inf) for price in value)
    if len(prices) != 12 or any(isinstance(price, Spread) for price in prices):
        raise ValueError("a list must hold twelve prices, January first; otherwise give one price")
    return prices


def _two_inputs(pair: tuple[str, str, float]) -> tuple[str, str, float]:
    if pair[0] == pair[1]:
        raise ValueError(f"{pair[0]} cannot be correlated with itself: name two inputs")
    return pair


Tariff = Annotated[float | Spread | tuple[float, ...], BeforeValidator(_price_or_twelve)]
Correlation = Annotated[tuple[str, str, Annotated[Number, Field(ge=-1, le=1)]], AfterValidator(_two_inputs)]


class EconomicsSection(Section):
    """What the energy is worth and how the project is judged. Any rate or sum may be a distribution."""

    currency: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)] | None = Field(
        None, description="The currency of every price in the study, such as INR. Default costs are in USD."
    )
    price_year: int | None = Field(
        None,
        ge=1800,
        le=2200,
        description="The year of the study's prices, to which default costs are brought. Default: 2025.",
    )
    money_unit: Literal["thousand", "lakh", "million", "crore", "billion"] | None = Field(
        None,
        description="In a study with no [site], the unit of every whole sum, given or reported. Prices of "
        "a kWh, kW, hectare, person or tonne stay in the plain currency.",
    )
    tariff_per_kwh: Tariff | None = Field(
        None,
        description="Price of firm energy: one price, or twelve with January first. Beside a peak tariff, "
        "it is the off-peak price.",
    )
    peak_tariff_per_kwh: Tariff | None = Field(
        None, description="The whole price of energy in the peak hours: one price, or twelve."
    )
    peak_hours: Annotated[Number, Field(gt=0, lt=24)] | None = Field(
        None,
        description="Hours of peak in every day, in one stretch. The peak tariff is paid in them, and firm "
        "capacity is held through them.",
    )
    price_file: StudyPath | None = Field(
        None,
        description="A year or more of hourly prices, with the unit in its header, as in price (EUR/MWh). "
        "With tariff_per_kwh too, they are scaled to that mean.",
    )
    capacity_payment_per_kw_year: Quantity | None = Field(
        None,
        description="Paid on firm capacity: the power that can be held through the peak hours, with the "
        "design's reliability.",
    )
    surplus_tariff_per_kwh: Quantity | None = Field(
        None,
        description="Price of surplus (secondary, or non-firm) energy. Default: the same as firm energy.",
    )
    tariff_growth: Rate = Field(
        0.0, description="Yearly real escalation of the price of energy, from year 1."
    )
    tariff_growth_from_year: FromYear = Field(
        default_factory=dict, description="Later growth, as { 21 = 0 }."
    )
    line_loss: Fraction = Field(
        0.0, description="Transmission loss: the share of the energy that is lost before it is sold."
    )
    own_use: Fraction = Field(
        0.0,
        description="Station service, as a share of the energy. A design already deducts "
        "plant.own_use_share, unless plant.efficiency is given.",
    )
    discount_rate: DiscountRate = Field(
        0.1,
        title="Discount rate, as a fraction",
        description="Real yearly discount rate, for the NPV, B/C and LCOE. The default is that of Awojobi "
        "and Jenkins (2015).",
    )
    discount_rate_from_year: FromYear = Field(
        default_factory=dict, description="Later rates, for declining discounting, as { 31 = 0.03 }."
    )
    life_years: LifeYears = Field(
        50.0,
        description="Economic life: the years of full operation. The default is that of Ramachandra et al. "
        "(2001).",
    )
    horizon_years: int | None = Field(
        None,
        ge=1,
        le=300,
        description="The last year that counts, from the decision. Unless life_years is given, the plant "
        "runs until then.",
    )
    timing: Literal["whole-year", "year-end"] = Field(
        "whole-year",
        description="A year's flow is what accrues through the year, or, as in Morimoto and Hope (2001), "
        "the rate at its end. The second starts the benefits half a year sooner on average.",
    )
    depreciation_share: Share = Field(
        0.0,
        description="Added to the annual charge, as a share of the capital cost, as in Ramachandra et al. "
        "The annuity already repays the capital, so this counts it twice. It changes no present value.",
    )
    bc_threshold: Positive = Field(
        1.0, description="The benefit-cost ratio (B/C), of present values, that a project should reach."
    )
    draws: int = Field(
        10_000, ge=1, le=MOST_DRAWS, title="Monte Carlo draws", description="Monte Carlo draws."
    )
    seed: int = Field(1, ge=0, description="Seed of the random draws.")
    means_of_draws: bool = Field(
        False,
        description="Report the means of a design's Monte Carlo draws, with their sampling error, in place "
        "of the expected values that it was ranked by.",
    )
    correlations: tuple[Correlation, ...] = Field(
        (), description='Rank correlations, as [["costs.factor", "economics.construction.years", 0.5]].'
    )
    portfolio: StudyPath | None = Field(
        None,
        description="A table of dams that have been built: name, installed_mw, estimated_cost and "
        "actual_cost, and if known region, planned_years, actual_years, and energy_gwh or pv_benefit.",
    )

    construction: ConstructionSection = Field(default_factory=ConstructionSection)
    hydrology: HydrologySection = Field(default_factory=HydrologySection)
    plant: GivenPlantSection | None = None
    cash_flows: CashFlowsSection | None = None
    sectors: dict[str, TariffSectorSection] = Field(
        default_factory=dict, description="Customers, whose weighted mean price serves as the tariff."
    )
    thermal: ThermalSection | None = None
    growth: GrowthSection | None = None
    clean_power: CleanPowerSection | None = None
    inundation: InundationSection | None = None
    tourism: TourismSection | None = None
    accidents: AccidentsSection | None = None
    carbon: CarbonSection | None = None
    ramsey: RamseySection | None = None
    overrun: OverrunSection | None = None
    outturn: OutturnSection | None = None
    closure: ClosureSection | None = None
    waiting: WaitingSection | None = None
    loan: LoanSection | None = None
    land_cases: dict[str, LandCaseSection] = Field(
        default_factory=dict, description="Other land values, each tested against bc_threshold."
    )

    @property
    def money_scale(self) -> float:
        """Plain currency units in the unit of the study's sums."""
        return MONEY_UNITS.get(self.money_unit or "", 1.0)

    @property
    def has_tariff(self) -> bool:
        return self.tariff_per_kwh is not None or bool(self.sectors) or self.price_file is not None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.ramsey and {"discount_rate", "discount_rate_from_year"} & self.model_fields_set:
            raise ValueError("[economics.ramsey] sets the discount rate: remove it, or remove discount_rate")
        if self.sectors and not any(sector.consumption for sector in self.sectors.values()):
            raise ValueError("no sector has any consumption: give each its share of the energy")
        if self.loan and not (self.has_tariff or self.cash_flows):
            raise ValueError("a loan is repaid from revenue: give tariff_per_kwh")
        if self.surplus_tariff_per_kwh is not None and not self.has_tariff:
            raise ValueError("surplus_tariff_per_kwh needs a price for firm energy: give tariff_per_kwh")
        if self.portfolio and (self.plant or self.cash_flows):
            raise ValueError("a portfolio is appraised alone: remove it, or remove plant and cash_flows")
        return self

    @model_validator(mode="after")
    def _peak_keys_agree(self) -> Self:
        has_peak = self.peak_tariff_per_kwh is not None
        has_capacity = self.capacity_payment_per_kw_year is not None
        if has_peak and self.price_file:
            raise ValueError("peak_tariff_per_kwh and price_file each price the hours of the day: keep one")
        if has_peak and self.tariff_per_kwh is None:
            raise ValueError("peak_tariff_per_kwh needs a price for the other hours: give tariff_per_kwh")
        if has_capacity and not self.has_tariff:
            raise ValueError(
                "capacity_payment_per_kw_year needs a price for energy: give tariff_per_kwh, if only 0"
            )
        if (has_peak or has_capacity) and self.peak_hours is None:
            key = "peak_tariff_per_kwh" if has_peak else "capacity_payment_per_kw_year"
            raise ValueError(f"{key} needs the length of the day's peak: give peak_hours, such as 4")
        if self.peak_hours is not None and not (has_peak or has_capacity):
            raise ValueError(
                "nothing is paid for the peak_hours: give peak_tariff_per_kwh or capacity_payment_per_kw_year"
            )
        if (has_peak or self.price_file) and self.surplus_tariff_per_kwh is not None:
            raise ValueError(
                "prices by the hour hold for firm and surplus energy alike: remove surplus_tariff_per_kwh, "
                "and reward firmness with capacity_payment_per_kw_year"
            )
        if self.price_file and (isinstance(self.tariff_per_kwh, tuple) or self.sectors):
            raise ValueError(
                "price_file gives each month's prices: remove the other tariffs, or give one tariff_per_kwh "
                "as the mean to scale them to"
            )
        return self

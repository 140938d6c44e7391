"""The tables under [economics] that value one stream of benefits or costs."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..readers.options import DecimalMark
from .base import NonNegative, Positive, Section, Share, StudyPath
from .uncertain import BuildYears, Fraction, Quantity, Rate

FromYear = dict[Annotated[int, Field(ge=2, le=500)], Rate]
"""Later values of a yearly rate, by the first year in which each holds."""
ClimateZone = Literal[
    "boreal",
    "cool-temperate",
    "warm-temperate-dry",
    "warm-temperate-moist",
    "tropical-dry-montane",
    "tropical-moist-wet",
]


class ConstructionSection(Section):
    """How long building takes, and when the money is spent."""

    years: BuildYears = Field(
        5.0,
        description="Years from the decision to the end of building. 0 is overnight. Unless it is given, a "
        "design's grows with its capacity and height, and the default holds only for [economics.plant].",
    )
    profile: Literal["s-curve", "even", "triangle", "sampled-triangle"] = Field(
        "s-curve",
        description="How spending is spread: Awojobi and Jenkins's S-curve, evenly, or as a triangle. "
        "The sampled triangle is Morimoto and Hope's, and spends the total only to within about 5%.",
    )
    skew: NonNegative = Field(0.2, description="How late the S-curve spends (Awojobi and Jenkins 2015).")
    flatness: NonNegative = Field(1.0, description="How flat the S-curve is. 0 is a pure cosine.")
    peak: Fraction = Field(0.5, description="When triangular spending peaks, as a share of the build time.")
    resettlement_peak: Fraction = Field(0.5, description="The same for land and resettlement.")
    first_power: Fraction = Field(
        1.0, description="Share of the build time after which output starts to rise towards full."
    )
    first_filling: bool = Field(
        True, description="Count the energy that a design loses while its reservoir first fills, from empty."
    )
    early_filling_years: NonNegative = Field(
        0.0, le=30, description="How long before the plant is ready the reservoir starts to fill."
    )

    @model_validator(mode="after")
    def _filling_is_counted(self) -> Self:
        if self.early_filling_years and not self.first_filling:
            raise ValueError("early_filling_years has no effect without first_filling: remove one of them")
        return self


class GivenPlantSection(Section):
    """The plant of a study that has no [site], and so designs none."""

    installed_mw: Quantity | None = Field(None, description="Installed capacity, MW.")
    load_factor: Fraction | None = Field(
        None, description="Capacity factor: mean output over installed capacity."
    )
    energy_gwh: Quantity | None = Field(
        None, description="Mean yearly energy, GWh. A distribution here is the uncertainty of that mean."
    )
    yearly_energy_gwh: Quantity | None = Field(
        None, description="The distribution of one year's energy, GWh, from wet years to dry."
    )
    silting_per_year: Fraction = Field(
        0.0, description="Share of the first year's energy that is lost to sedimentation each year."
    )
    pool_km2: NonNegative | None = Field(None, description="The reservoir's area, km2.")

    @model_validator(mode="after")
    def _one_energy(self) -> Self:
        if sum(key is not None for key in (self.load_factor, self.energy_gwh, self.yearly_energy_gwh)) != 1:
            raise ValueError("give exactly one of load_factor, energy_gwh and yearly_energy_gwh")
        if self.load_factor is not None and self.installed_mw is None:
            raise ValueError("a load_factor gives energy only with a capacity: add installed_mw")
        return self


class HydrologySection(Section):
    """How wet and dry years follow one another."""

    years: Literal["independent", "persistent", "held"] | None = Field(
        None,
        description="Each year drawn afresh, years that tend to run together, or one year held for the "
        "whole life. Default: persistent for a simulated record, and independent for a distribution.",
    )
    persistence: Share | None = Field(
        None,
        description="For a record, the chance that a year is followed by the record's next (default 0.8: "
        "runs of five years). For a distribution, the correlation of one year with the next (default 0.3).",
    )
    mean_flow_error: Share | None = Field(
        None,
        description="The standard error of the record's mean flow, as a share of it. 0 takes the mean as "
        "certain. Default: from the record's length, spread and persistence.",
    )

    @model_validator(mode="after")
    def _persistence_needs_runs(self) -> Self:
        if self.persistence is not None and self.years not in (None, "persistent"):
            raise ValueError(f'persistence has no effect on {self.years} years: set years = "persistent"')
        return self


class TariffSectorSection(Section):
    """One class of customer."""

    consumption: NonNegative = Field(description="What it uses, in any unit common to the sectors.")
    tariff_per_kwh: Quantity = Field(description="What it pays for a kWh.")


class ThermalSection(Section):
    """Value the energy at the avoided cost of a thermal plant, in place of tariff revenue."""

    capital_per_kw: Quantity = Field(description="Capital cost of a kW of the thermal plant.")
    fuel_per_litre: Quantity = Field(description="Price of a litre of fuel. A barrel holds 159 litres.")
    fuel_markup: Fraction = Field(
        0.0, description="Added to that price for delivery. Awojobi and Jenkins (2015) use 0.2."
    )
    fuel_l_per_kwh: Quantity | None = Field(
        None,
        description="Fuel burnt, litres a kWh. Default (Awojobi and Jenkins): 0.152 above 200 MW and a "
        "load factor of 50%, and otherwise 0.240.",
    )
    variable_om_per_mwh: Quantity | None = Field(
        None, description="Other running costs. Default, in US dollars only: 3.40 or 16, by the same rule."
    )
    life_years: Positive = Field(25.0, description="The thermal plant's life (Awojobi and Jenkins).")
    capacity_credit: Fraction = Field(
        1.0,
        description="Capacity credit: the share of the dam's capacity that displaces thermal capacity. "
        "Awojobi and Jenkins credit all.",
    )


class GrowthSection(Section):
    """Economic output gained by supplying energy that would otherwise go unserved."""

    value_per_kwh: Quantity = Field(
        description="Value of lost load: what the economy loses for each kWh that is not served."
    )
    shortage_share: Fraction = Field(description="Share of the time with no other supply, at year 0.")
    shortage_decay: Fraction = Field(0.0, description="Yearly rate at which that share decays.")


class CleanPowerSection(Section):
    """Damage avoided by burning less coal and gas."""

    coal_share: Fraction = Field(description="Share of the displaced energy from coal. The rest is gas.")
    coal_damage_per_kwh: Quantity = Field(description="Damage done by a kWh from coal.")
    gas_damage_per_kwh: Quantity = Field(description="Damage done by a kWh from gas.")


class InundationSection(Section):
    """What flooded land would have yielded each year, beyond what its price already counts."""

    loss_per_year: Quantity | None = Field(None, description="One yearly sum.")
    loss_per_ha_year: dict[str, Quantity] = Field(
        default_factory=dict, description="Yearly loss on a hectare, by land-use class."
    )


class TourismSection(Section):
    """Visitors who stay away once the dam is built."""

    visitors_per_year: Quantity = Field(description="Visitors a year without the dam.")
    spending_per_visitor: Quantity = Field(description="What each one spends.")
    lost_share: Fraction = Field(description="Share of them that the dam drives away.")


class AccidentsSection(Section):
    """Deaths and injuries in building and in running the plant."""

    cost_per_death: Quantity = Field(description="The value of a statistical life.")
    cost_per_injury: Quantity = Field(description="The cost of an injury.")
    building_deaths_per_gw_year: Quantity = Field(description="Deaths in each year of building, for a GW.")
    building_injuries_per_gw_year: Quantity = Field(description="Injuries in each year of building.")
    operating_deaths_per_gw_year: Quantity = Field(description="Deaths in each year of operation.")
    operating_injuries_per_gw_year: Quantity = Field(description="Injuries in each year of operation.")
    peak: Fraction = Field(0.5, description="When the accident rate peaks, as a share of the build time.")
    as_printed: bool = Field(
        False, description="Divide every rate by the build time, as Morimoto and Hope's equations do."
    )


class CarbonSection(Section):
    """Greenhouse gases, in tonnes of CO2 equivalent."""

    climate_zone: ClimateZone | None = Field(
        None,
        description="The reservoir's IPCC climate zone, for its Tier 1 emissions. Without it, designs give "
        "the range over all zones, and the carbon account counts none of it.",
    )
    trophic_state: Literal["oligotrophic", "mesotrophic", "eutrophic", "hypereutrophic"] | None = Field(
        None, description="Multiplies Tier 1's methane by 0.7, 3, 10 or 25. Default: by 1."
    )
    grid_t_per_mwh: Quantity | None = Field(
        None, description="Emitted by the plants that the dam displaces, t/MWh."
    )
    pool_t_per_km2_year: Quantity | None = Field(
        None, description="Emitted by a km2 of the reservoir, t a year at every age, in place of Tier 1."
    )
    price_per_t: Quantity | None = Field(None, description="Value of a tonne. Without it, tonnes only.")

    @model_validator(mode="after")
    def _counts_some_tonnes(self) -> Self:
        if self.climate_zone is None and self.trophic_state:
            raise ValueError("trophic_state adjusts the methane of a climate zone: give climate_zone")
        if all(key is None for key in (self.climate_zone, self.grid_t_per_mwh, self.pool_t_per_km2_year)):
            raise ValueError("there are no tonnes to count: give climate_zone, grid_t_per_mwh or both")
        return self


class CashFlowsSection(Section):
    """Benefits and costs listed year by year. They are added to whatever else the study values."""

    file: StudyPath = Field(description="A table of year, benefit and cost.")
    sheet: str | None = Field(None, description="The sheet, if the file is a workbook with several.")
    decimal: DecimalMark | None = Field(None, description="The decimal mark, if it is in doubt.")
    benefit_factor: Quantity = Field(1.0, description="Multiplies the listed benefits.")
    cost_factor: Quantity = Field(1.0, description="Multiplies the listed costs.")

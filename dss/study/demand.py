"""[demand]: the region's need for electricity and fuelwood."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .base import NonNegative, Number, Positive, Section, Share

Growth = Annotated[Number, Field(gt=-0.5, lt=0.5)]


class SectorSection(Section):
    """One sector's demand for electricity."""

    energy_gwh: NonNegative = Field(description="Electricity that the sector uses today, GWh a year.")
    growth_rate: Growth = Field(0.0, description="Its growth each year: 0.05 is 5%.")
    dry_season_factor: NonNegative = Field(
        1.0, description="Its mean load in the dry months over its mean load in the year."
    )


class DemandSection(Section):
    """The demand sets a floor under the dry-season firm power."""

    sectors: dict[str, SectorSection] = Field(
        default_factory=dict, description="Electricity demand by sector, each under a name of your own."
    )
    fuelwood_gwh: NonNegative | None = Field(
        None, description="Fuelwood that the region burns today, GWh of heat a year."
    )
    fuelwood_growth_rate: Growth = Field(0.0, description="Growth of the fuelwood demand each year.")
    fuelwood_electric_share: Share = Field(
        0.0, description="Share of the fuelwood demand that electricity is to replace."
    )
    electricity_per_fuelwood: Positive = Field(
        1.0,
        description="kWh of electricity that replace one kWh of wood. Ramachandra et al. count 1.",
    )
    years_ahead: Annotated[NonNegative, Field(le=100)] = Field(
        0.0, description="The demand is grown this many years from today."
    )
    supply_share: Share = Field(1.0, description="Share of the region's demand that this plant must carry.")
    network_loss_share: float = Field(
        0.0, ge=0, lt=1, description="Share of the plant's output lost on the way to the users."
    )

    @model_validator(mode="after")
    def _has_a_demand(self) -> Self:
        if self.fuelwood_electric_share and self.fuelwood_gwh is None:
            raise ValueError("fuelwood_electric_share needs fuelwood_gwh")
        if self.model_fields_set and not self.sectors and self.fuelwood_gwh is None:
            raise ValueError("give sectors, fuelwood_gwh or both")
        grows = self.fuelwood_growth_rate or any(sector.growth_rate for sector in self.sectors.values())
        if grows and "years_ahead" not in self.model_fields_set:
            raise ValueError("a growth rate needs years_ahead, the number of years to grow the demand")
        return self

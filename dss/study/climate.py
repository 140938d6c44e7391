"""[climate]: a changed river to try the designs on."""

from typing import Annotated

from pydantic import Field

from .base import Monthly, NonNegative, Positive, Section


class ClimateSection(Section):
    """Factors on the inflow record. They multiply together, and 1 changes nothing."""

    mean_factor: Positive = Field(1.0, description="Factor on every inflow: 0.9 is a river 10% smaller.")
    wet_factor: NonNegative = Field(1.0, description="Factor on the inflow of the wet months.")
    dry_factor: NonNegative = Field(1.0, description="Factor on the inflow of the other months.")
    monthly_factors: Monthly | None = Field(None, description="Twelve factors on the inflow, January first.")
    variability_factor: Annotated[NonNegative, Field(le=5)] = Field(
        1.0, description="Factor on each calendar month's standard deviation, its mean being held."
    )

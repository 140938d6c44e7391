"""The [reservoir] table."""

from typing import Literal, Self

from pydantic import Field, model_validator

from .base import Monthly, NonNegative, Number, Section, Share, refuse_several


class ReservoirSection(Section):
    """The reservoir's operating limits, its losses, and the releases that come before power."""

    dead_storage_mcm: NonNegative | None = Field(
        None,
        description="Dead storage, below the lowest outlet, Mm3. Default: sized from [sediment], or else "
        "none.",
    )
    lowest_level_m: Number | None = Field(
        None,
        title="Minimum operating level",
        description="Minimum operating level (MOL, or minimum drawdown level), at which the turbines stop, "
        "m. Default: the top of dead storage, or the level that leaves plant.lowest_head_share "
        "of the full head, whichever is higher.",
    )
    min_storage_mcm: Monthly | None = Field(
        None, description="Storage below which the turbines stop, at each month's end, January first."
    )
    flood_storage_mcm: Monthly | None = Field(
        None,
        description="Flood control storage, kept empty below full supply level, at each month's end, "
        "January first.",
    )
    evaporation_mm: NonNegative | Monthly = Field(
        0,
        description="Depth evaporated from the reservoir: a year's, spread by days, or twelve monthly "
        "values.",
    )
    rain_mm: NonNegative | Monthly = Field(
        0,
        title="Net rain on the reservoir",
        description="Rain on the reservoir, less the runoff that the same land gave before: a year's, "
        "spread by days, or twelve monthly values.",
    )
    seepage_mm: NonNegative | Monthly = Field(
        0,
        description="Depth that seeps from the reservoir: a year's, spread by days, or twelve monthly "
        "values.",
    )
    seepage_share: Share = Field(0, description="Further seepage in a year, as a share of the water stored.")
    environmental_flow_m3s: NonNegative | Monthly = Field(
        0,
        description="Environmental (compensation) flow left in the river, which makes no power: one value, "
        "or twelve.",
    )
    environmental_flow_share: Share | None = Field(
        None, description="Environmental flow as a share of the inflow at the time."
    )
    environmental_flow_method: (
        Literal[
            "tennant_fair", "tennant_good", "tennant_excellent", "tennant_outstanding", "variable_monthly"
        ]
        | None
    ) = Field(
        None,
        description="Environmental flow by Tennant's (1976) method, or the variable monthly flow of Pastor "
        "et al. (2014).",
    )
    minimum_release_m3s: NonNegative | Monthly = Field(
        0,
        description="Least flow below the powerhouse, which the turbines may pass: one value, or twelve. "
        "Turbine flow, spill and the environmental flow all count toward it.",
    )
    withdrawal_m3s: NonNegative | Monthly = Field(
        0,
        description="Water taken from the reservoir for other users, after the environmental flow and before "
        "power: one value, or twelve.",
    )

    @model_validator(mode="after")
    def _one_environmental_flow(self) -> Self:
        keys = ("environmental_flow_m3s", "environmental_flow_share", "environmental_flow_method")
        given = [key for key in keys if getattr(self, key)]
        refuse_several(given, "the environmental flow")
        return self

"""The [plant] table."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import NonNegative, Number, Positive, PositiveShare, Section, Share, ShareBelowOne, refuse_several

EFFICIENCY_PARTS = (
    "turbine",
    "units",
    "efficiency_curve",
    "generator_efficiency",
    "transformer_loss_share",
    "own_use_share",
    "outage_share",
)
"""The keys that `efficiency` stands in place of."""


class PlantSection(Section):
    """Head, turbines and the losses between the reservoir and the grid."""

    head_m: Positive | None = Field(
        None, title="Fixed head", description="A fixed head, whatever the reservoir's level, m."
    )
    tailwater_m: Number | None = Field(
        None,
        title="Tailwater level",
        description="Tailwater level; the head then follows the reservoir. Default: the river at the "
        "powerhouse.",
    )
    tailwater_rating: Annotated[tuple[tuple[NonNegative, Number], ...], Field(min_length=2)] | None = Field(
        None,
        description="Tailwater rating curve: its level by total outflow, as [m3/s, level in m] pairs. It "
        "stays level beyond the first and last pair.",
    )
    lowest_head_share: Share = Field(
        0.65,
        description="With varying head, the turbines stop at this share of the full head. The default is a "
        "usual limit for Francis turbines.",
    )
    penstock_length_m: Positive | None = Field(None, description="Length of the penstock, for its friction.")
    penstock_diameter_m: Positive | None = Field(None, description="Inner diameter of the penstock.")
    penstock_roughness_mm: NonNegative = Field(0.045, description="Wall roughness. The default is steel's.")
    head_loss_share: Annotated[Number, Field(ge=0, le=0.25)] = Field(
        0,
        description="Share of the full head lost in the waterway at design flow, falling with the square of "
        "the flow. It adds to any penstock friction.",
    )
    efficiency: PositiveShare | None = Field(
        None,
        title="Overall efficiency",
        description="Overall efficiency, from water to grid. When given, no turbine, generator, transformer "
        "or outage loss is deducted besides.",
    )
    turbine: Literal["francis", "kaplan", "pelton", "crossflow"] | None = Field(
        None, description="Turbine type. Default: suggested from each design's head and flow."
    )
    units: Annotated[int, Field(ge=1, le=50)] = Field(
        2, title="Number of turbines", description="Number of equal turbines."
    )
    efficiency_curve: Annotated[tuple[tuple[Share, Share], ...], Field(min_length=2)] | None = Field(
        None,
        description="The manufacturer's part-load curve for one unit, as [share of design flow, efficiency] "
        "pairs.",
    )
    lowest_flow_share: Share | None = Field(
        None,
        description="Minimum turbine flow of a run-of-river plant, as a share of the plant's design flow. "
        "Default: the turbine's own limit.",
    )
    least_pondage_hours: NonNegative = Field(
        0,
        description="A reservoir that holds fewer hours of design flow than this is operated as "
        "run-of-river, with no pondage.",
    )
    small_hydro_curves: bool = Field(
        False,
        description="Use the small-hydro turbine formulas as published. Otherwise a large Pelton is "
        "assumed to peak at 0.91, and suggested types are blended just above the head at which they change.",
    )
    generator_efficiency: PositiveShare = Field(
        0.97, description="Generator efficiency. The default is RETScreen's for a large machine."
    )
    transformer_loss_share: ShareBelowOne = Field(
        0.01, description="Share of the output lost in the transformer."
    )
    own_use_share: ShareBelowOne = Field(
        0.01, description="Station service (auxiliary consumption), as a share of the output."
    )
    outage_share: ShareBelowOne = Field(
        0.02, description="Share of the energy lost to outages: 1 less the availability."
    )
    load_factor: PositiveShare | None = Field(
        None,
        description="Firm power over installed capacity. Alone it sets the capacity; with "
        "design.installed_mw it limits firm power.",
    )

    @property
    def sets_head(self) -> bool:
        return (self.head_m, self.tailwater_m, self.tailwater_rating) != (None, None, None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        heads = [k for k in ("head_m", "tailwater_m", "tailwater_rating") if getattr(self, k) is not None]
        refuse_several(heads, "the head")
        if (self.penstock_length_m is None) != (self.penstock_diameter_m is None):
            raise ValueError("give both penstock_length_m and penstock_diameter_m, or neither")
        parts = [key for key in EFFICIENCY_PARTS if key in self.model_fields_set]
        if self.efficiency is not None and parts:
            raise ValueError(
                f"efficiency is the whole efficiency, so {', '.join(parts)} would have no effect; remove "
                "one or the other"
            )
        if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(self.tailwater_rating or ())):
            raise ValueError("the flows of tailwater_rating must rise, and its levels must not fall")
        return self

"""The [waterway] table."""

from typing import Literal

from pydantic import Field

from .base import NonNegative, Positive, Section

LENGTH_KEYS = (
    "canal_length_m",
    "tunnel_length_m",
    "shaft_length_m",
    "penstock_length_m",
    "tailrace_length_m",
)


class WaterwaySection(Section):
    """From the intake to the tailwater. Give lengths here, or let `site.powerhouse` find them on the DEM."""

    canal_length_m: NonNegative | None = Field(None, description="Length of the headrace canal.")
    tunnel_length_m: NonNegative | None = Field(None, description="Length of the headrace tunnel.")
    shaft_length_m: NonNegative | None = Field(None, description="Length of the steel-lined pressure shaft.")
    penstock_length_m: NonNegative | None = Field(
        None, description="Length of the surface penstock, along its slope."
    )
    tailrace_length_m: NonNegative | None = Field(None, description="Length of the tailrace tunnel.")
    headrace: Literal["canal", "tunnel"] | None = Field(
        None, description="The kind of headrace to find on the DEM. Default: the cheaper for each design."
    )
    underground: bool | None = Field(
        None,
        description="Whether the powerhouse is in a cavern. Default: the cheaper on the DEM; with lengths, "
        "only if there is a shaft or a tailrace.",
    )
    headrace_diameter_m: Positive | None = Field(
        None,
        description="Inner diameter of the tunnels, or of a circle with the canal's wetted area. Default: "
        "the economic diameter of each design.",
    )
    penstock_diameter_m: Positive | None = Field(
        None, description="Inner diameter of the penstock and the shaft. Default: the economic diameter."
    )
    headrace_roughness_mm: NonNegative = Field(
        5.0,
        description="Wall roughness of tunnels and canals. The default gives a friction factor of 0.02 at 5 "
        "m, as rough concrete does. Unlined rock has 100 or more.",
    )
    dam_unit: bool = Field(False, description="Add a small turbine at the dam for the environmental flow.")

    @property
    def has_lengths(self) -> bool:
        return any(getattr(self, key) for key in LENGTH_KEYS)

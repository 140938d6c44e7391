"""The [biomass] table."""

from pydantic import Field

from .base import Positive, Section, Share


class BiomassSection(Section):
    """How the yield of submerged land is counted as energy. Each class's yield is set in [site]."""

    energy_kwh_per_t: Positive = Field(
        5112.8,
        description="Heat in a tonne of dry biomass. The default is that of Ramachandra et al. (2001).",
    )
    conversion_efficiency: Share = Field(
        0.35, description="Share of that heat that a wood-fired station would turn into electricity."
    )

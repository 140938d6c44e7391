"""[sediment]: what the river carries into the reservoir."""

from typing import Self

from pydantic import Field, model_validator

from .base import NonNegative, Positive, PositiveShare, Section, Share

YIELD_KEYS = ("yield_mcm", "yield_m3_km2", "yield_t_km2", "concentration_mg_l")


class SedimentSection(Section):
    """Give the yield in one of four ways. With none, the reservoir never silts up."""

    yield_mcm: NonNegative | None = Field(
        None, description="Sediment reaching the reservoir, Mm3 a year as settled."
    )
    yield_m3_km2: NonNegative | None = Field(
        None, description="Sediment from each km2 of catchment, m3 a year as settled."
    )
    yield_t_km2: NonNegative | None = Field(
        None, description="Sediment from each km2 of catchment, tonnes a year."
    )
    concentration_mg_l: NonNegative | None = Field(
        None, description="Sediment in the inflow, mg/l, as a mean weighted by flow and with the bed load."
    )
    density_t_m3: Positive = Field(
        1.2, description="Dry density of the deposit, t/m3. The default lies between settled clay and sand."
    )
    trap_efficiency: PositiveShare | None = Field(
        None,
        description="A fixed trap efficiency: the share of the sediment that stays in the reservoir. By "
        "default it follows Brune's median curve, and falls as the reservoir silts up.",
    )
    live_share: Share = Field(
        0.3,
        description="Share of the deposit that settles in live storage, as a delta, while dead storage "
        "still has room. The default is a round figure, not a measurement.",
    )
    filled_share: float = Field(
        0.8, gt=0, lt=1, description="The reservoir's life ends when sediment fills this share of it."
    )

    @model_validator(mode="after")
    def _one_yield(self) -> Self:
        given = [key for key in YIELD_KEYS if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"give the yield once, not as both {given[0]} and {given[1]}")
        if self.model_fields_set and not given:
            raise ValueError(f"give the yield as one of {', '.join(YIELD_KEYS)}")
        return self

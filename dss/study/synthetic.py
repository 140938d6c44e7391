"""[synthetic]: stochastic inflow records like the river's own."""

from pydantic import Field

from .base import Section


class SyntheticSection(Section):
    """Seeded synthetic records, which give firm power a range and test the design out of sample."""

    records: int = Field(
        200,
        ge=0,
        le=10_000,
        description="How many records to draw, each as long as the real one. 0 draws none.",
    )
    seed: int = Field(1, ge=0, description="The same seed gives the same records.")

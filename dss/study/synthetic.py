"""[synthetic]: made-up records like the river's own."""

from pydantic import Field

from .base import Section


class SyntheticSection(Section):
    """Seeded records that put a range on firm power and try the design on years it was not sized on."""

    records: int = Field(
        200,
        ge=0,
        le=10_000,
        description="How many records to draw, each as long as the real one. 0 draws none.",
    )
    seed: int = Field(1, ge=0, description="The same seed gives the same records.")

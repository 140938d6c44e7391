"""The [design] table."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from .base import Month, NonNegative, Positive, PositiveShare, Section, Share, as_list

Choices = Annotated[tuple[Positive, ...], Field(min_length=1), BeforeValidator(as_list)]

ObjectiveKey = Literal["net_energy", "npv", "bc_ratio", "unit_cost", "dry_power", "revenue"]


class DesignSection(Section):
    """The designs to try, what each must meet, and how they are ranked."""

    heights_m: Choices | None = Field(
        None,
        title="Dam heights to try",
        description="Dam heights, from the river bed to full supply level (FSL), m. Default: about eight "
        "that the site allows.",
    )
    ratios: Choices = Field(
        (1, 3, 6),
        title="Seasonal ratios to try",
        description="Seasonal ratios: wet-season firm power P1 over dry-season firm power P2. 1 is constant "
        "firm power.",
    )
    ratio_range: tuple[Positive, Positive] | None = Field(
        None,
        description="In place of ratios: the lowest and highest P1/P2. Each design takes the ratio between "
        "them that gives the most firm energy.",
    )
    installed_mw: Choices | None = Field(
        None,
        title="Capacities to try",
        description="Installed capacities, MW. Default: from plant.load_factor, or else searched.",
    )
    flow_multiples: Choices = Field(
        (0.25, 0.5, 1, 1.5, 2, 3),
        title="Design flows to try, over the mean flow",
        description="The design flows (rated discharges) that the search for a capacity tries, as multiples "
        "of the river's mean flow.",
    )
    plant_must_pay: bool = Field(
        True,
        description="A searched capacity is chosen only if its last increment earns its cost or, with no "
        "prices, runs for least_step_hours.",
    )
    least_step_hours: Annotated[NonNegative, Field(le=8766)] = Field(
        2000.0,
        description="Full-load hours a year that the last increment of a searched capacity must run, where "
        "it cannot be priced. The default is an assumption: about a quarter of the year.",
    )
    wet_months: Annotated[tuple[Month, ...], Field(min_length=1, max_length=11)] | None = Field(
        None, description="The wet season, January being 1. Default: the run of months above the mean."
    )
    reliability: PositiveShare = Field(
        0.9,
        description="Time-based reliability, or dependability: the share of years, or months, in which firm "
        "power is met. 0.9 is the Indian norm.",
    )
    reliability_basis: Literal["annual", "monthly"] = Field(
        "annual",
        description="Whether reliability counts years or months. A year fails if any of its months does.",
    )
    min_dry_power_mw: NonNegative | None = Field(
        None,
        title="Least dry-season firm power",
        description="Firm power that a design must hold in every dry month, MW. Default: from [demand].",
    )
    min_dry_energy_share: Annotated[Share, Field(lt=1)] | None = Field(
        None, description="Least share of the mean year's energy that must come in the dry months."
    )
    max_area_km2: Positive | None = Field(
        None, title="Most land flooded", description="The largest area that a design may submerge, km2."
    )
    max_people: NonNegative | None = Field(
        None, title="Most people displaced", description="The most people that a design may displace."
    )
    max_cost: Positive | None = Field(
        None, title="Budget", description="The highest capital cost, in the study's currency."
    )
    objective: ObjectiveKey = Field(
        "net_energy",
        description="What ranks the designs: energy net of the biomass lost, net present value (NPV), "
        "benefit-cost ratio (B/C), levelised cost (LCOE), dry-season firm power or yearly "
        "revenue.",
    )
    must_pay: bool = Field(
        True,
        description="Choose among the designs whose B/C reaches economics.bc_threshold, where there are any.",
    )
    energy_basis: Literal["rule", "optimum"] = Field(
        "rule",
        description="Choose and appraise on the energy of the operating rule, which has no foresight, or on "
        "that of the optimum, which has perfect foresight.",
    )
    refine: bool = Field(
        False,
        title="Search between the listed designs",
        description="Search between the grid's heights, ratios and capacities around the best design.",
    )

    @field_validator("heights_m", "ratios", "installed_mw", "flow_multiples")
    @classmethod
    def _in_order(cls, values: tuple[float, ...] | None) -> tuple[float, ...] | None:
        return None if values is None else tuple(sorted(set(values)))

    @model_validator(mode="after")
    def _one_way_to_each(self) -> Self:
        if self.installed_mw and "flow_multiples" in self.model_fields_set:
            raise ValueError("installed_mw and flow_multiples each size the plant; keep one")
        if self.ratio_range is not None:
            if "ratios" in self.model_fields_set:
                raise ValueError("ratios and ratio_range each set P1/P2; keep one")
            if self.ratio_range[0] > self.ratio_range[1]:
                raise ValueError("give ratio_range as [lowest, highest]")
        return self

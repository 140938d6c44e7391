"""The [costs] table."""

from typing import Literal, Self

from pydantic import Field, model_validator

from .base import Number, Positive, PositiveShare, Section, Share, StudyPath
from .uncertain import Fraction, LifeYears, Quantity

WORKS_RATES = ("table", "dam_per_m3", "equipment", "equipment_per_kw", "powerhouse_share")
"""The keys that price the works of a design. They need a site, and `construction` stands in for them all."""

Item = Literal[
    "dam", "saddle_dams", "foundations", "spillway", "diversion", "intake", "canal", "tunnel", "siphon",
    "shaft", "penstock", "tailrace", "surge_tank", "cavern", "equipment", "powerhouse", "dam_unit", "roads",
    "line",
]  # fmt: skip


class ItemSection(Section):
    """[costs.items.NAME]: your own figures for one row of the bill of quantities."""

    cost: Quantity | None = Field(
        None, description="The row's whole cost, for every design. 0 leaves it out."
    )
    rate: Quantity | None = Field(None, description="The cost of one of the row's units.")
    quantity: Quantity | None = Field(None, description="How many of its units, such as the km of line.")

    @model_validator(mode="after")
    def _a_sum_or_its_parts(self) -> Self:
        if (self.cost is None) == (self.rate is None and self.quantity is None):
            raise ValueError("give either cost, or a rate, a quantity or both")
        return self


class EquipmentSection(Section):
    """The cost of turbines and electrical works, scaled from one plant whose cost is known."""

    cost: Quantity = Field(description="What the known plant's equipment cost.")
    at_mw: Positive = Field(
        title="Capacity of the known plant", description="The known plant's capacity, MW."
    )
    exponent: Number = Field(
        0.75,
        gt=0,
        le=1.5,
        description="Cost grows as capacity to this power. The default is near Gernaat et al.'s (2017).",
    )
    at_head_m: Positive | None = Field(
        None,
        title="Head of the known plant",
        description="The known plant's head, m. If given, cost varies as head to the power -0.126.",
    )
    at_efficiency: PositiveShare | None = Field(
        None, description="The efficiency at which at_mw was rated. If given, capacities are rated alike."
    )


class CostsSection(Section):
    """What the project costs, in the study's currency. Any rate or sum may be a distribution."""

    table: StudyPath | None = Field(
        None,
        title="Table of costs by height",
        description="Costs by height: height_m and civil, and if wanted equipment, land, resettlement "
        "and other. Heights between rows are interpolated. A column installed_mw says what plant each "
        "equipment sum buys, so that it can be scaled to others.",
    )
    construction: Quantity | None = Field(
        None,
        title="Lump sum for the dam and plant",
        description="One sum for the dam and the plant together, in place of costs that follow the design.",
    )
    dam_type: Literal["concrete", "embankment"] = Field(
        "concrete",
        description="The type of dam, whose cross-section gives its volume and that of its saddle dams.",
    )
    dam_per_m3: Quantity | None = Field(
        None,
        description="Cost of a cubic metre of dam. Default: the roller-compacted concrete curves of "
        "Gernaat et al. (2017), or an assumed rate for an embankment.",
    )
    equipment_per_kw: Quantity | None = Field(
        None,
        description="Cost of the electromechanical equipment for each kW. Default: Gernaat et al. (2017), "
        "scaled for head.",
    )
    equipment: EquipmentSection | None = None
    powerhouse_share: Quantity | None = Field(
        None,
        description="Powerhouse and intake, as a share of the equipment's cost. Default: each has a "
        "cost curve, unless a table gives the civil works.",
    )
    items: dict[Item, ItemSection] = Field(
        {},
        title="Own prices for the bill of quantities",
        description="Your own figures for rows of the bill of quantities, by name.",
    )
    contingency_share: Fraction | None = Field(
        None,
        description="Contingency, as a share of all the works. Default: 0.25 (EPRI 1990) of the rows that "
        "are priced by default.",
    )
    owner_share: Fraction | None = Field(
        None,
        description="Engineering and owner's costs, as a share of the works. Default: 0.25 (Gernaat et "
        "al. 2017) for a dam costed from the terrain, and otherwise 0.",
    )
    other: Quantity | None = Field(
        None,
        title="Lump sum for other works",
        description="One sum for tunnels, penstocks, roads and transmission, in place of their default rows.",
    )
    factor: Quantity = Field(
        1.0,
        title="Factor on the cost of the works",
        description="Multiplies the cost of the works. A distribution gives the uncertainty of the estimate.",
    )
    default_error_factor: Number = Field(
        2.0,
        ge=1,
        le=10,
        description="Costs from the default formulas are drawn with a 90% range from 1 / this factor to "
        "this factor. 1 takes them as certain. A distribution for factor replaces it.",
    )
    land: Quantity | None = Field(
        None, title="Lump sum for land", description="One sum for land, in place of its value by class."
    )
    land_per_ha: Quantity | None = Field(
        None,
        title="Price of land",
        description="Value of a flooded hectare, for land whose class has no value_per_ha.",
    )
    resettlement: Quantity | None = Field(
        None, title="Lump sum for resettlement", description="One sum for resettlement."
    )
    resettlement_per_person: Quantity | None = Field(
        None, description="Cost of resettling one person. Gernaat et al. (2017) use twice GDP per head."
    )
    om_share: Fraction | None = Field(
        None,
        description="Yearly operation and maintenance (O&M), as a share of the capital cost. Default: Oak "
        "Ridge National Laboratory's formula where default costs are used, and otherwise not "
        "valued.",
    )
    least_om_share: Share = Field(
        0.01,
        description="The least that the default operation and maintenance can be, as a share of capital.",
    )
    om_per_kw_year: Quantity | None = Field(
        None, description="Yearly operation and maintenance for each kW, added to om_share."
    )
    replacement: Quantity | None = Field(None, description="A sum spent each time equipment is renewed.")
    replacement_share: Quantity | None = Field(
        None, description="Spent each time equipment is renewed, as a share of the equipment's cost."
    )
    replacement_years: LifeYears = Field(25.0, description="Years of operation between renewals.")
    decommissioning: Quantity | None = Field(None, description="A sum spent when the plant closes.")
    decommissioning_share: Quantity | None = Field(
        None, description="Spent when the plant closes, as a share of the cost of the works."
    )
    exchange_rate: Positive | None = Field(
        None,
        description="Units of the study's currency to one US dollar in its price year. Default costs need it "
        "in any other currency.",
    )
    country_factor: Positive = Field(
        1.0, description="Multiplies the default costs, for a country where building is cheaper or dearer."
    )
    usd_2010_rate: Positive | None = Field(
        None,
        description="What one US dollar of 2010 is in the study's money. It replaces the price index, "
        "exchange_rate and country_factor.",
    )
    estimate: Literal["whole_scheme", "dam_and_plant"] = Field(
        "whole_scheme",
        description='The scope of the default costs. "dam_and_plant" prices only the dam, the equipment and '
        "a powerhouse at 0.9 of the equipment, in US dollars of 2010 with no contingency.",
    )

    @model_validator(mode="after")
    def _one_way_to_each_cost(self) -> Self:
        rivals = [
            *(("construction", key) for key in WORKS_RATES),
            ("construction", "replacement_share"),
            ("table", "dam_per_m3"),
            ("equipment", "equipment_per_kw"),
            ("land", "land_per_ha"),
            ("resettlement", "resettlement_per_person"),
            ("replacement", "replacement_share"),
            ("decommissioning", "decommissioning_share"),
        ]
        for first, second in rivals:
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise ValueError(f"{first} and {second} cannot be used together: remove one of them")
        for name in ("dam", "saddle_dams"):
            if name in self.items and self.items[name].cost is None:
                raise ValueError(
                    f"items.{name} takes only a cost: give the rate of a cubic metre as dam_per_m3"
                )
        if self.items and self.construction is not None:
            raise ValueError("construction and items cannot be used together: remove one of them")
        return self

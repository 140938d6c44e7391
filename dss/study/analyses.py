"""The tables under [economics] that ask for a further analysis."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from .base import NonNegative, Number, Positive, Section, Share, StudyPath
from .streams import FromYear
from .uncertain import Delay, Overrun, Quantity, Rate, Uncertain


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class RamseySection(Section):
    """Discount at time preference + elasticity x growth, in place of discount_rate."""

    time_preference: Rate = Field(description="Pure rate of time preference, a year.")
    elasticity: Quantity = Field(1.0, description="Of marginal utility. 1 is logarithmic utility.")
    growth: Rate = Field(description="Yearly growth of consumption per head.")
    growth_from_year: FromYear = Field(default_factory=dict, description="Later growth, as { 31 = 0.02 }.")


class OverrunSection(Section):
    """Draw overruns of cost and time from the record of dams that have been built."""

    reference: Literal["world", "africa", "latin-america", "asia", "europe", "oceania", "size", "ansar"] = (
        Field(
            "world",
            description="The 58 dams of Awojobi and Jenkins (2015), those of one region or of this "
            "plant's size, or the 245 of Ansar et al. (2014).",
        )
    )
    cost: Overrun | None = Field(None, description="Real cost overrun as a share, in place of the class's.")
    delay: Delay | None = Field(None, description="Time overrun as a share, in place of the class's.")
    confidence: Number = Field(
        0.8, gt=0, lt=1, description="The chance of staying within the budget that the uplift should give."
    )


class OutturnSection(Section):
    """Turn what a dam cost in the money of each day into a real cost and a real overrun."""

    file: StudyPath = Field(
        description="A table of year, spent (in the foreign currency), foreign_index, local_index and "
        "exchange_rate (local units to one foreign). The first row sets the prices."
    )
    import_share: Share = Field(description="Share of the spending that went on imports.")
    estimate: Positive | None = Field(None, description="The estimate, without its price contingency.")


class ClosureSection(Section):
    """Value the freedom to close the plant once its costs outrun its benefits."""

    recovered_share: Share = Field(
        description="Share of the yearly losses of land and tourism that end when the plant closes."
    )


class WaitingSection(Section):
    """Build now or wait, in the two-state model of Chaudhary et al."""

    chance: Annotated[tuple[Share, ...], BeforeValidator(_listed), Field(min_length=1)] = Field(
        description="Yearly chance of the state that favours building. A list gives a row for each."
    )
    amenity_per_year: Quantity = Field(
        description="Yearly value of the valley left alone, in the other state."
    )
    amenity_now: Quantity | None = Field(None, description="That value this year. Default: amenity_per_year.")
    amenity_if_favourable: Quantity | None = Field(
        None, description="That value in the state that favours building. Default: amenity_per_year."
    )
    net_benefit_per_year: Uncertain | None = Field(
        None, description="The dam's yearly net benefit for ever. Default: expected NPV x the discount rate."
    )
    revenue_now: Uncertain = Field(0.0, description="One-off revenue, such as timber, from building now.")
    revenue_if_favourable: Uncertain = Field(0.0, description="The same, from building in the good state.")
    revenue_otherwise: Uncertain = Field(0.0, description="The same, from building in the other state.")


class LoanSection(Section):
    """A loan drawn as the money is spent, and repaid in level sums once the plant runs."""

    share: Number = Field(gt=0, lt=1, description="Share of the capital cost that is borrowed.")
    interest_rate: Number = Field(ge=0, lt=1, description="Real yearly interest, capitalised while building.")
    years: int = Field(ge=1, le=100, description="Years of repayment.")


class LandCaseSection(Section):
    """Another view of what the flooded land is worth."""

    value_per_ha: dict[str, NonNegative] = Field(
        default_factory=dict, description="By land-use class, in place of the site's values."
    )
    loss_per_ha_year: dict[str, NonNegative] = Field(
        default_factory=dict, description="Yearly loss on a hectare, by land-use class."
    )

"""The tables under [economics] that ask for a further analysis."""

import math
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from .base import NonNegative, Number, Positive, Section, Share, StudyPath, as_list
from .streams import FromYear
from .uncertain import AS_SHARE, Delay, Overrun, Quantity, Rate, Uncertain, checked

LAST_OPERATING_YEAR = 300


def _number_or_steps(value: object, low: float, high: float) -> object:
    """One number, or numbers by the year of operation from which each holds."""
    form = "give one number, or numbers by year of operation, as { 1 = 0.02, 16 = 0.1 }"

    def number(given: object) -> object:
        if isinstance(given, bool) or not isinstance(given, int | float):
            raise ValueError(form)
        return checked(given, low, high, AS_SHARE)

    if not isinstance(value, dict):
        return number(value)
    if not value or not all(str(year).isdecimal() for year in value):
        raise ValueError(form)
    if not all(1 <= int(year) <= LAST_OPERATING_YEAR for year in value):
        raise ValueError(f"count the years of operation from 1 to {LAST_OPERATING_YEAR}, not by their dates")
    return {int(year): number(given) for year, given in value.items()}


def _stepped(low: float, high: float = math.inf) -> BeforeValidator:
    return BeforeValidator(lambda value: _number_or_steps(value, low, high))


SteppedShare = Annotated[float | dict[int, float], _stepped(0, 0.99)]
SteppedRate = Annotated[float | dict[int, float], _stepped(-0.5, 0.99)]
SteppedPrice = Annotated[float | dict[int, float], _stepped(0)]


class RamseySection(Section):
    """Discount at time preference + elasticity x growth, in place of discount_rate."""

    time_preference: Rate = Field(description="Pure rate of time preference, a year.")
    elasticity: Quantity = Field(1.0, description="Elasticity of marginal utility. 1 is logarithmic utility.")
    growth: Rate = Field(description="Yearly growth of consumption per head.")
    growth_from_year: FromYear = Field(default_factory=dict, description="Later growth, as { 31 = 0.02 }.")


class OverrunSection(Section):
    """Reference class forecasting: draw cost and time overruns from the record of built dams."""

    reference: Literal["world", "africa", "latin-america", "asia", "europe", "oceania", "size", "ansar"] = (
        Field(
            "world",
            description="The 58 dams of Awojobi and Jenkins (2015), those of one region or of this "
            "plant's size, or the 245 of Ansar et al. (2014).",
        )
    )
    cost: Overrun | None = Field(
        None, description="Real cost overrun as a share, in place of the reference class's."
    )
    delay: Delay | None = Field(
        None, description="Time overrun as a share, in place of the reference class's."
    )
    confidence: Number = Field(
        0.8,
        gt=0,
        lt=1,
        description="The chance of staying within budget that the cost uplift should give. 0.8 is P80.",
    )


class OutturnSection(Section):
    """Turn a dam's outturn cost, in nominal money, into a real cost and a real overrun."""

    file: StudyPath = Field(
        description="A table of year, spent (in the foreign currency), foreign_index, local_index and "
        "exchange_rate (local units to one foreign). The first row sets the prices."
    )
    import_share: Share = Field(description="Share of the spending that went on imports.")
    estimate: Positive | None = Field(None, description="The estimate, without its price contingency.")


class ClosureSection(Section):
    """The real option to close the plant once its costs exceed its benefits."""

    recovered_share: Share = Field(
        description="Share of the yearly losses of land and tourism that end when the plant closes."
    )


class WaitingSection(Section):
    """The real option to defer: build now or wait, in the two-state model of Chaudhary et al."""

    chance: Annotated[tuple[Share, ...], BeforeValidator(as_list), Field(min_length=1)] = Field(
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
    """The lender's view: an annuity loan, with inflation, royalty and tax. It does not change the NPV."""

    share: Number = Field(
        gt=0, lt=1, description="Debt share (gearing): the share of the capital cost that is borrowed."
    )
    interest_rate: Number | None = Field(
        None, ge=0, lt=1, description="Real yearly interest, capitalised while building."
    )
    nominal_interest_rate: Number | None = Field(
        None, ge=0, lt=1, description="Yearly interest as the lender quotes it, in place of interest_rate."
    )
    years: int = Field(ge=1, le=100, description="Years of repayment.")
    inflation: Number = Field(
        0.0, ge=-0.1, lt=1, description="Yearly inflation of every cost, from the decision to build."
    )
    tariff_escalation: SteppedRate | None = Field(
        None,
        description="Yearly rise of the tariff in money of the day: one rate from the decision, or rates by "
        "year of operation, as { 2 = 0.03, 10 = 0 }. Default: inflation and economics.tariff_growth.",
    )
    royalty_share: SteppedShare = Field(
        0.0,
        description="Royalty as a share of revenue: one, or by year of operation, as { 1 = 0.02, 16 = 0.1 }.",
    )
    royalty_per_kw_year: SteppedPrice = Field(
        0.0,
        description="Yearly royalty on a kW installed: one, or by year of operation. Inflation does not "
        "raise it.",
    )
    tax_rate: SteppedShare = Field(
        0.0,
        description="Tax on profit: one rate, or by year of operation. { 11 = 0.25 } is a ten-year holiday.",
    )
    depreciation_years: int | None = Field(
        None,
        ge=1,
        le=100,
        description="Years of straight-line depreciation, for tax. Assumed: 25, or the life if shorter.",
    )
    loss_carry_years: int | None = Field(
        None, ge=0, le=100, description="Years for which a loss can be set against profit. Assumed: no limit."
    )

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if (self.interest_rate is None) == (self.nominal_interest_rate is None):
            raise ValueError(
                "give exactly one of interest_rate, which is real, and nominal_interest_rate, as quoted"
            )
        for key in ("nominal_interest_rate", "tariff_escalation"):
            if getattr(self, key) is not None and "inflation" not in self.model_fields_set:
                raise ValueError(f"{key} is in money of the day, so costs must be too: give inflation")
        for key in ("depreciation_years", "loss_carry_years"):
            if getattr(self, key) is not None and "tax_rate" not in self.model_fields_set:
                raise ValueError(f"{key} only changes the tax: give tax_rate, or remove it")
        return self


class LandCaseSection(Section):
    """Another view of what the flooded land is worth."""

    value_per_ha: dict[str, NonNegative] = Field(
        default_factory=dict, description="By land-use class, in place of the site's values."
    )
    loss_per_ha_year: dict[str, NonNegative] = Field(
        default_factory=dict, description="Yearly loss on a hectare, by land-use class."
    )

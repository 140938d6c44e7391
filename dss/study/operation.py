"""The [operation] table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...models.operation.names import BUILT_IN_RULES, CHOOSABLE_RULES
from .base import Month, Monthly, NonNegative, Number, Section, Share, ShareBelowOne, refuse_several

Levels = Annotated[tuple[Number, ...], Field(min_length=12, max_length=12)]

HEDGING_SHORTFALL = 0.2
"""As deep as a planner's own rule rations by default."""


class Season(Section):
    """A season of a planner's rule."""

    months: Annotated[tuple[Month, ...], Field(min_length=1)] = Field(description="January is 1.")
    weight: NonNegative = Field(description="Its firm power, relative to that of the other seasons.")


class RuleSection(Section):
    """A planner's own rule. Lists have twelve values, January first.

    By default its targets are in the ratio P1/P2.
    """

    seasons: tuple[Season, ...] | None = Field(
        None,
        description="Seasons that cover the year. Their firm power is raised as far as reliability allows.",
    )
    weights: Monthly | None = Field(None, description="As seasons, with a weight for each month.")
    targets_mw: Monthly | None = Field(None, description="The mean power to make in each month, as given.")
    curve_unit: Literal["level_m", "share"] | None = Field(
        None,
        description="What the four curves below hold: levels, or shares of the active storage, which suit "
        "any height.",
    )
    rule_curve: Levels | None = Field(
        None,
        description="The rule curve: water that would end the month above it is turbined as surplus "
        "(secondary) energy.",
    )
    flood_limit: Levels | None = Field(
        None, description="The flood control curve: water that would end the month above it spills."
    )
    minimum: Levels | None = Field(
        None, description="The minimum operating level, at which the turbines stop."
    )
    hedge_below: Levels | None = Field(
        None, description="The hedging trigger: a month that starts below it is rationed."
    )
    hedge_share: Share = Field(0.8, description="Share of the target that a rationed month makes.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        targets = [key for key in ("seasons", "weights", "targets_mw") if getattr(self, key) is not None]
        refuse_several(targets, "the targets")
        if self.seasons and sorted(m for s in self.seasons for m in s.months) != list(range(1, 13)):
            raise ValueError("seasons must name each month from 1 to 12 once")
        if self.monthly_weights is not None and self.targets_mw is None and not any(self.monthly_weights):
            raise ValueError("give at least one weight above zero")
        curves = (self.rule_curve, self.flood_limit, self.minimum, self.hedge_below)
        values = [value for curve in curves for value in curve or ()]
        if values and self.curve_unit is None:
            raise ValueError('say what the curves hold: curve_unit = "level_m" or "share"')
        if self.curve_unit == "share" and not all(0 <= value <= 1 for value in values):
            raise ValueError('shares run from 0 to 1; for levels, set curve_unit = "level_m"')
        return self

    @property
    def monthly_weights(self) -> tuple[float, ...] | None:
        if self.seasons:
            weights = {month: season.weight for season in self.seasons for month in season.months}
            return tuple(weights[month] for month in range(1, 13))
        return self.weights or self.targets_mw


class OperationSection(Section):
    """The operating rules of the reservoir."""

    rule: str = Field(
        "fitted",
        description='The operating rule that designs are chosen and appraised on: "fitted" (a rule curve), '
        '"standard" (the standard operating policy), "forecast", "sdp" (stochastic dynamic '
        'programming), "hedging", or the name of one of your own.',
    )
    max_shortfall: ShareBelowOne | None = Field(
        None,
        description="The share of its firm energy by which any month may fall short, such as 0.25. The "
        f'rule "hedging" rations by this share, by default {HEDGING_SHORTFALL:g}. Other rules have no limit '
        "by default.",
    )
    fit_on: Literal["record_and_synthetic", "record"] = Field(
        "record_and_synthetic",
        description="The years on which a fitted rule must be reliable. On the record alone it makes "
        "more energy, and fails more often in other droughts. `[synthetic]` does not affect the fit.",
    )
    time_step: Literal["record", "monthly"] = Field(
        "record",
        description="The time step of the simulation: the record's own, whether daily, ten-daily or "
        "monthly; or monthly whatever the record.",
    )
    rules: dict[str, RuleSection] = Field(
        default_factory=dict, description="Your own rules by name. `headpond compare` runs them all."
    )

    @model_validator(mode="after")
    def _known_rule(self) -> Self:
        for name in self.rules:
            if name in (*BUILT_IN_RULES, "optimum"):
                raise ValueError(f"{name!r} is the name of a built-in rule; give yours another")
        if self.rule not in (*CHOOSABLE_RULES, *self.rules):
            raise ValueError(
                f"rule = {self.rule!r} is unknown; use one of {', '.join((*CHOOSABLE_RULES, *self.rules))}"
            )
        return self

    @model_validator(mode="after")
    def _rations_within_limit(self) -> Self:
        own, limit = self.rules.get(self.rule), self.max_shortfall
        if own and own.hedge_below and limit is not None and 1 - own.hedge_share > limit + 1e-9:
            raise ValueError(
                f"rules.{self.rule}.hedge_share = {own.hedge_share:g} rations deeper than max_shortfall = "
                f"{limit:g} allows; raise either"
            )
        return self

    @property
    def shortfall_limit(self) -> float:
        """1 is no limit."""
        if self.max_shortfall is not None:
            return self.max_shortfall
        return HEDGING_SHORTFALL if self.rule == "hedging" else 1.0

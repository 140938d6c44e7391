"""What a cascade gives, in plain sentences."""

import calendar
from collections.abc import Callable, Iterator

import pandas as pd

from ...figures import energy, figure, percent, plural, power
from ...inputs.cascade.plant_notes import named
from ...results.cascade import CascadeResult

NO_CHANGE = 0.002
"""A smaller share is within what the fitting of a rule leaves open."""


def cascade_findings(result: CascadeResult) -> list[str]:
    return [
        *_effects(result),
        *_output(result),
        *_critical_period(result),
        *_joint_gain(result),
        *_ratio(result),
    ]


def _firm_power(p1_mw: float, p2_mw: float) -> str:
    if p1_mw == p2_mw:
        return f"{power(p2_mw)} all year"
    return f"{power(p1_mw)} in the wet season and {power(p2_mw)} in the dry"


def _output(result: CascadeResult) -> Iterator[str]:
    count, period = (
        int(result.plants.built.sum()),
        "year" if result.reliability_basis == "annual" else "month",
    )
    subject = f"Run jointly, the {count} plants make" if count > 1 else "The plant makes"
    when = (
        f"in every {period}" if result.reliability == 1 else f"in {100 * result.reliability:g}% of {period}s"
    )
    yield (
        f"{subject} {energy(result.rule_energy_gwh)} a year from {power(result.installed_mw)}, with a firm "
        f"{_firm_power(result.rule_p1_mw, result.rule_p2_mw)}, {when} of the record."
    )
    yield (
        f"With perfect foresight, which no operator has, that would be {energy(result.energy_gwh)} and "
        f"{_firm_power(result.p1_mw, result.p2_mw)}."
    )


def _month(text: str) -> str:
    year, month = text.split("-")
    return f"{calendar.month_name[int(month)]} {year}"


def _critical_period(result: CascadeResult) -> Iterator[str]:
    period = result.critical_period
    if period is None:
        if result.rule_p2_mw:
            yield "There is no critical period: the turbines, or their load factor, limit the firm power."
        return
    span = f"{_month(period.first)} to {_month(period.last)}" if period.months > 1 else _month(period.last)
    text = f"The critical period, which sets the firm power, is {span} ({plural(period.months, 'month')})."
    shares = result.plants.dropna(subset="firm_share").set_index("name").firm_share
    if len(shares) > 1:
        text += f" The largest share of its output is that of {shares.idxmax()}, at {percent(shares.max())}."
    yield text


def _change(after: float, before: float, unit: Callable[[float], str]) -> str:
    """As "12 MW (4%) more", with no share where that would mislead."""
    difference = after - before
    if abs(difference) <= NO_CHANGE * abs(before):
        return "about the same"
    share = (
        f" ({percent(abs(difference) / before, int(abs(difference) < 0.1 * before))})" if before > 0 else ""
    )
    return f"{unit(abs(difference))}{share} {'more' if difference > 0 else 'less'}"


def _joint_gain(result: CascadeResult) -> Iterator[str]:
    gain = result.joint_gain
    if gain is None:
        return
    yield (
        "Against owners who each run their plant for their own firm power, joint operation gives "
        f"{_change(gain.joint_p2_mw, gain.alone_p2_mw, power)} firm power in the dry season, and "
        f"{_change(gain.joint_energy_gwh, gain.alone_energy_gwh, energy)} energy."
    )
    if gain.natural_p2_mw:
        yield (
            f"Its firm power is {figure(gain.joint_p2_mw / gain.natural_p2_mw, digits=2)} times the "
            f"{power(gain.natural_p2_mw)} that the plants would hold in all, each by itself on the natural "
            "river."
        )


def _ratio(result: CascadeResult) -> Iterator[str]:
    ratios = result.ratios
    if len(ratios) > 1:
        most = ratios.loc[ratios.rule_p2_mw.idxmax()]
        text = f"Of the ratios tried, P1/P2 = {result.ratio:.3g} leads on {result.ranked_by}."
        if most.rule_p2_mw > (1 + NO_CHANGE) * result.rule_p2_mw:
            text += (
                f" A ratio of {most.ratio:.3g} would hold {power(most.rule_p2_mw)} in the dry season, with "
                f"{_change(most.rule_energy_gwh, result.rule_energy_gwh, energy)} energy."
            )
        yield text


def _effects(result: CascadeResult) -> Iterator[str]:
    """What each proposed dam does to the plants below it."""
    if result.effects is None or result.proposals is None:
        return
    is_built = result.proposals.set_index("name").built
    for name, rows in result.effects[result.effects.is_below].groupby("proposal", sort=False):
        total, plants = rows.sum(numeric_only=True), named(rows.plant.tolist())
        lead = f"With {name}" if is_built[name] else f"If {name} were built"
        verb = ("makes" if len(rows) == 1 else "make") if is_built[name] else "would make"
        yield (
            f"{lead}, {plants} below it {verb} {_compared(total, 'energy_gwh', energy)} energy a year, and "
            f"{_compared(total, 'dry_season_mw', power)} power in the mean dry season. With each owner "
            f"acting alone, that would be {_compared(total, 'alone_energy_gwh', energy)} energy, and "
            f"{_compared(total, 'own_p2_mw', power)} firm power."
        )
    above = result.effects[~result.effects.is_below]
    for row in above[above.energy_gwh_with < (1 - 5 * NO_CHANGE) * above.energy_gwh_without].itertuples():
        if is_built[row.proposal]:
            yield (
                f"With {row.proposal}, {row.plant}, which is not below it, makes "
                f"{_change(row.energy_gwh_with, row.energy_gwh_without, energy)} energy, as the joint rule "
                "changes."
            )


def _compared(total: pd.Series, figure_name: str, unit: Callable[[float], str]) -> str:
    return _change(total[f"{figure_name}_with"], total[f"{figure_name}_without"], unit)

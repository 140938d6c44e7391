"""What a cascade gives, in plain sentences."""

from collections.abc import Callable, Iterator

import pandas as pd

from ...figures import energy, figure, money, month_and_year, percent, plural, power
from ...inputs.cascade.plant_notes import named
from ...results.cascade import CascadeResult
from ..phrases import firm_power_text

NO_CHANGE = 0.002
"""A smaller share is within what the fitting of a rule leaves open."""
NOTABLE_LOSS = 0.01
NOTABLE_NPV = 0.01
"""Of the capital cost."""


def cascade_findings(result: CascadeResult) -> list[str]:
    """The first says what the cascade makes, and is the headline of its account."""
    return [
        _output(result),
        *_effects(result),
        *_better_by_npv(result),
        _foresight(result),
        *_critical_period(result),
        *_joint_gain(result),
        *_ratio(result),
    ]


def _output(result: CascadeResult) -> str:
    count = int(result.plants.built.sum())
    period = "year" if result.reliability_basis == "annual" else "month"
    subject = f"Run jointly, the {count} plants" if count > 1 else "The plant"
    verb = "make" if count > 1 else "makes"
    if result.proposals is not None and result.proposals.built.any():
        new = named(result.proposals.name[result.proposals.built].tolist())
        subject = f"With {new}, and run jointly, the {count} plants" if count > 1 else "The plant"
        if result.verdict == "do_not_build" and result.plan:
            subject = (
                f"The figures that follow are for the plan that leads on {result.ranked_by} "
                f"({result.plan.label}). It"
            )
        verb = "would make"
    when = (
        f"in every {period}" if result.reliability == 1 else f"in {100 * result.reliability:g}% of {period}s"
    )
    firm = f"a firm {firm_power_text(result.rule_p1_mw, result.rule_p2_mw)}, {when} of the record"
    if not (result.rule_p1_mw or result.rule_p2_mw):
        firm = "no firm power"
    return f"{subject} {verb} {energy(result.rule_energy_gwh)} a year, with {firm}."


def _foresight(result: CascadeResult) -> str:
    return (
        "Perfect foresight, which no operator has, would give "
        f"{_change(result.energy_gwh, result.rule_energy_gwh, _gwh)} energy, and "
        f"{_change(result.p2_mw, result.rule_p2_mw, power)} firm power."
    )


def _critical_period(result: CascadeResult) -> Iterator[str]:
    period = result.critical_period
    if period is None:
        if result.rule_p2_mw:
            yield "There is no critical period: the turbines, or their load factor, limit the firm power."
        return
    span = month_and_year(period.last)
    if period.months > 1:
        span = f"{month_and_year(period.first)} to {span}"
    text = f"The critical period, which sets the firm power, is {span} ({plural(period.months, 'month')})."
    if result.performance.monthly_reliability < 1:
        text += " Worse droughts are among the failures that the reliability allows."
    shares = result.plants.dropna(subset="firm_share").set_index("name").firm_share
    if len(shares) > 1:
        largest = percent(shares.max())
        text += f" The plant {shares.idxmax()} has the largest share of the firm power, {largest}."
    yield text


def _gwh(gwh: float) -> str:
    """A difference is known to fewer digits than a total."""
    return f"{figure(gwh)} GWh" if gwh >= 1 else energy(gwh)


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
        f"{_change(gain.joint_energy_gwh, gain.alone_energy_gwh, _gwh)} energy."
    )
    if gain.natural_p2_mw:
        yield (
            f"The joint firm power is {gain.joint_p2_mw / gain.natural_p2_mw:.1f} times the "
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
                f"{_change(most.rule_energy_gwh, result.rule_energy_gwh, _gwh)} energy."
            )
        yield text


def _better_by_npv(result: CascadeResult) -> Iterator[str]:
    """An objective in energy takes the largest design that pays, which seldom pays best."""
    if result.designs is None or result.verdict != "build":
        return

    def sum_text(value: float) -> str:
        return money(value * result.money_scale, result.currency)

    priced = result.designs[result.designs.feasible].dropna(subset="npv")
    for chosen in priced[priced.recommended].itertuples():
        rival = priced[priced.plant == chosen.plant].nlargest(1, "npv").iloc[0]
        if rival.npv - chosen.npv > NOTABLE_NPV * chosen.cost:
            yield (
                f"The choice is by {result.ranked_by}. At {chosen.plant}, the design {rival.label} has the "
                f"highest NPV: {sum_text(rival.npv)}, against {sum_text(chosen.npv)}. It adds "
                f"{_change(rival.added_energy_gwh, chosen.added_energy_gwh, _gwh)} energy."
            )


def _effects(result: CascadeResult) -> Iterator[str]:
    """What each proposed dam does to the plants below it, and to any other that loses by it."""
    if result.effects is None or result.proposals is None:
        return
    is_built = result.proposals.set_index("name").built
    for name, rows in result.effects.groupby("proposal", sort=False):
        below, others = rows[rows.is_below], rows[~rows.is_below]
        losers = others[others.energy_gwh_with < (1 - NOTABLE_LOSS) * others.energy_gwh_without]
        sentences = [_below(str(name), is_built[name], below)]
        if len(losers):
            total = losers.sum(numeric_only=True)
            sentences.append(
                f"Elsewhere on the river, {named(losers.plant.tolist())} would make "
                f"{_compared(total, 'energy_gwh', _gwh)} energy under the new joint rule."
            )
        yield " ".join(sentences)


def _below(name: str, is_built: bool, rows: pd.DataFrame) -> str:
    if rows.empty:
        return f"No plant stands below {name}."
    total = rows.sum(numeric_only=True)
    lead = f"With {name}" if is_built else f"If {name} were built"
    verb = ("makes" if len(rows) == 1 else "make") if is_built else "would make"
    return (
        f"{lead}, {named(rows.plant.tolist())} below it {verb} {_compared(total, 'energy_gwh', _gwh)} energy "
        f"a year, and {_compared(total, 'dry_season_mw', power)} power in the mean dry season. With each "
        f"owner acting alone, that would be {_compared(total, 'alone_energy_gwh', _gwh)} energy, and "
        f"{_compared(total, 'own_p2_mw', power)} firm power."
    )


def _compared(total: pd.Series, figure_name: str, unit: Callable[[float], str]) -> str:
    return _change(total[f"{figure_name}_with"], total[f"{figure_name}_without"], unit)

"""Phrases that several findings and accounts share."""

import math

from ..figures import energy, figure, money, power


def objective_text(
    key: str, value: float, currency: str | None, money_scale: float, bc_like: float | None = None
) -> str:
    """A value of an objective, with its unit. A B/C has as many decimals as `bc_like` would, if given."""
    match key:
        case "net_energy":
            return energy(value)
        case "dry_power":
            return power(value)
        case "bc_ratio":
            return figure(value, like=bc_like)
        case "npv":
            return money(value * money_scale, currency)
        case _:
            return money(value, currency)


def firm_power_text(p1_mw: float, p2_mw: float) -> str:
    if math.isclose(p1_mw, p2_mw):
        return f"{power(p2_mw)} all year"
    return f"{power(p1_mw)} in the wet season and {power(p2_mw)} in the dry"


def people_displaced_text(people: float | None) -> str:
    return "people displaced: not known" if people is None else f"{people:,.0f} people displaced"


def filling_times(years_to_first_power: float | None, years_to_normal_output: int | None) -> str:
    if years_to_first_power is None:
        return "From empty, the reservoir may never rise far enough to give power."
    months = round(12 * years_to_first_power)
    if months < 1:
        first_power = "in its first month"
    elif months < 12:
        first_power = f"in month {months + 1}"
    else:
        first_power = f"after {years_to_first_power:.1f} years"
    normal = "never reaches its normal output"
    if years_to_normal_output is not None:
        normal = f"its normal output from year {years_to_normal_output + 1}"
    return f"Once ready, the plant gives power {first_power} on average, and {normal}."

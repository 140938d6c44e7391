"""Whether the last step in a searched plant's size, or in its waterway, is worth taking.

Energy always grows with the turbines, so a search on energy alone ends at the largest plant tried.
"""

from ...models.economics.verdict import step_hours_per_year
from ..figures import money, power
from ..inputs.basis import DesignBasis
from .evaluation import Merits


def why_oversized(basis: DesignBasis, larger: Merits, smaller: Merits) -> str | None:
    """Why the step from `smaller` up to `larger` should not be taken. None where it should."""
    step = f"the step up from {power(smaller.project.installed_mw)}"
    if larger.npv is not None and smaller.npv is not None and larger.priced.cost_follows_plant_size:
        if larger.npv >= smaller.npv:
            return None
        lost = money((smaller.npv - larger.npv) * basis.economics.scale, basis.economics.currency)
        return f"{step} costs {lost} more than it earns"
    extra_mw = larger.project.installed_mw - smaller.project.installed_mw
    if extra_mw <= 0:
        return f"{step} adds flow but no power"
    hours, least = (
        step_hours_per_year(larger.energy_gwh - smaller.energy_gwh, extra_mw),
        basis.study.design.least_step_hours,
    )
    if hours >= least:
        return None
    return f"{step} runs only {max(hours, 0):,.0f} hours a year, not {least:,.0f}"


def why_too_far(basis: DesignBasis, further: Merits, nearer: Merits) -> str | None:
    """Why the powerhouse should not be taken on from `nearer`. With no prices, nothing can say.

    Where neither pays, the smaller scheme loses less, and yet the one of higher B/C is the nearer to paying.
    """
    if further.npv is None or nearer.npv is None or further.npv >= nearer.npv:
        return None
    if (further.bc_ratio or 0.0) > (nearer.bc_ratio or 0.0):
        return None
    lost = money((nearer.npv - further.npv) * basis.economics.scale, basis.economics.currency)
    return f"the last stretch of waterway costs {lost} more than it earns"

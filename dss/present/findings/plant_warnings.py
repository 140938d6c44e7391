"""Warnings about a design's plant, its pondage and its releases."""

from ....models.designs.rules import RuleResult
from ....models.designs.sizing import SizedDesign
from ....models.operation.firm_power import turbines_limit
from ....models.plant.pondage import PONDAGE_HOURS
from ...design.evaluation import Evaluation
from ...figures import figure
from ...inputs.basis import DesignBasis
from ...notes import Notes

OVERSIZED = 25
"""Times the river's mean flow."""
LARGE_ENVIRONMENTAL_SHARE = 0.2
"""Of the inflow."""


def warn_of_plant(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    _warn_of_sizes(evaluation.sized, notes)
    warn_of_unmet_releases(basis, evaluation.merits.run, notes)
    warn_of_unused_release(evaluation.sized, notes)


def _warn_of_sizes(sized: SizedDesign, notes: Notes) -> None:
    """A reservoir or a plant that is out of proportion to the river, or to each other."""
    scheme, dam = sized.scheme, f"The {sized.design.height_m:g} m dam"
    if scheme.reservoir.active_mcm <= 0:
        notes.warn(f"{dam} has no storage above its lowest operating level: it runs on the river's flow.")
    elif scheme.stores and not scheme.plant.has_full_pondage(scheme.reservoir.active_mcm):
        notes.warn(
            f"{dam} stores under six hours of one unit's flow, so at some flows the turbines run off their "
            "best load."
        )
    elif not scheme.stores:
        hours = scheme.plant.equipment.least_pondage_hours
        least = "six" if hours == PONDAGE_HOURS else f"{hours:g}"
        notes.warn(f"{dam} stores under {least} hours of design flow, so it is run as if it stored none.")
    warn_of_huge_turbines(sized, notes)
    if sized.target_mw.any() and turbines_limit(scheme, sized.target_mw):
        cure = "a lower plant.load_factor" if sized.design.by_load_factor else "a larger design.installed_mw"
        notes.warn(
            f"Firm power is limited by the turbines, not by the water. It would be higher with {cure}."
        )


def warn_of_huge_turbines(sized: SizedDesign, notes: Notes) -> None:
    design_m3s, mean_m3s = sized.scheme.plant.design_flow_m3s, sized.scheme.steps.mean_flow_m3s
    if design_m3s > OVERSIZED * mean_m3s > 0:
        notes.warn(
            f"The turbines take {figure(design_m3s / mean_m3s)} times the river's mean flow. Check that "
            "design.installed_mw is in MW, and the unit of the inflows.",
            serious=True,
        )


def warn_of_unused_release(sized: SizedDesign, notes: Notes) -> None:
    """A plant at the dam's foot leaves no reach dry, so its turbines could pass what the river must have."""
    scheme, steps = sized.scheme, sized.scheme.steps
    head_m = scheme.plant.equipment.gross_head_m(scheme.reservoir.level_m)
    is_at_foot = head_m <= 1.1 * sized.design.height_m
    is_large = steps.environmental_mcm.sum() > LARGE_ENVIRONMENTAL_SHARE * steps.inflow_mcm.sum()
    if is_at_foot and is_large and not steps.has_minimum_release:
        notes.warn(
            f"The environmental flow is over {LARGE_ENVIRONMENTAL_SHARE:.0%} of the inflow, and makes no "
            "power. If the powerhouse is at the dam's foot and may pass it, give it as "
            "reservoir.minimum_release_m3s.",
            bias="pessimistic",
        )


def warn_of_unmet_releases(basis: DesignBasis, run: RuleResult, notes: Notes) -> None:
    operation = run.operation
    shortfalls_mcm = {
        "minimum release": operation.yearly(
            operation.steps.minimum_release_mcm - operation.minimum_release_mcm
        ),
        "environmental flow": run.performance.environmental_shortfall_mcm,
        "withdrawal": run.performance.withdrawal_shortfall_mcm,
    }
    for release, shortfall_mcm in shortfalls_mcm.items():
        if shortfall_mcm > 1e-6 * basis.hydro.record.mean_annual_mcm:
            notes.warn(
                f"The {release} falls short by {figure(shortfall_mcm)} Mm3 a year on average, when the pool "
                "is at dead storage."
            )

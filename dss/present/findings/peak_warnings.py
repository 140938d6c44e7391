"""Warnings about a design that is paid by the time of day, or for its firm capacity."""

from ....models.plant.pondage import PONDAGE_HOURS
from ...design.evaluation import Evaluation
from ...design.peak_power import pondage_hours
from ...figures import figure
from ...inputs.basis import DesignBasis
from ...inputs.economics.prices import peak_terms
from ...notes import Notes

WORTH_A_WARNING = 0.01
"""The share of the energy that peaking must move before its effect on the river is mentioned."""


def warn_of_peaking(basis: DesignBasis, best: Evaluation, notes: Notes) -> None:
    if peak_terms(basis.economics, basis.hydro.reliability) is None:
        return
    if not basis.objective.needs_tariff:
        notes.warn(
            f"Designs are ranked and run for {basis.ranked_by}, which takes no account of what the peak "
            'pays. To size the plant for the peak, set design.objective = "npv".',
            bias="pessimistic",
        )
    project, scheme, hours = best.merits.project, best.sized.scheme, pondage_hours(best)
    if hours == 0:
        notes.warn("The design has no pondage, so it cannot hold water back for the peak.")
    elif hours < PONDAGE_HOURS and basis.hydro.days is None:
        notes.warn(
            f"The pond holds only {figure(hours, digits=2)} hours of design flow, and monthly flows hide the "
            "days that leave no water, or no turbine, for the peak. Use a daily record if you can.",
            bias="optimistic",
        )
    if basis.economics.section.capacity_payment_per_kw_year and not project.peaking.firm_capacity_mw:
        notes.warn(
            "The design earns no capacity payment: it makes no power at all in too many of the driest "
            "periods to meet design.reliability."
        )
    shifted_gwh = project.peaking.shifted_gwh
    if shifted_gwh is None or scheme.steps.has_minimum_release:
        return
    if shifted_gwh.clip(min=0).sum() / len(shifted_gwh) > WORTH_A_WARNING * project.energy_gwh:
        notes.warn(
            f"Peaking switches up to {figure(scheme.plant.design_flow_m3s)} m3/s on and off each day, with "
            "no limit on the river below. If it must keep a flow, give reservoir.minimum_release_m3s.",
            bias="optimistic",
        )

"""Warnings about the first filling of a reservoir."""

from ...design.evaluation import Evaluation
from ...inputs.basis import DesignBasis
from ...notes import Notes
from ..phrases import filling_times

SLOW_FILLING_YEARS = 2
COSTLY_SHARE = 0.05
"""Of the present value of sales."""


def warn_of_filling(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    filling, economics = evaluation.merits.project.filling, basis.economics
    if filling is None:
        _warn_of_filling_left_out(basis, evaluation, notes)
    elif filling.sales_lost_share(economics.discount_rate, economics.life_years) > COSTLY_SHARE:
        times = filling_times(filling.years_to_first_power, filling.years_to_normal_output)
        notes.warn(
            f"The reservoir is slow to fill. {times} The cash flows count that, but the yearly energies are "
            "those of the filled reservoir. If filling can start sooner, give "
            "economics.construction.early_filling_years.",
            bias="pessimistic",
        )


def _warn_of_filling_left_out(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    filling_years = evaluation.sized.scheme.reservoir.full_mcm / basis.hydro.record.mean_annual_mcm
    if filling_years > SLOW_FILLING_YEARS:
        notes.warn(
            f"The pool holds {filling_years:.1f} years of the river's mean flow, and the appraisal leaves "
            "out the years that filling would cost. Remove economics.construction.first_filling.",
            serious=filling_years > 2 * SLOW_FILLING_YEARS,
            bias="optimistic",
        )

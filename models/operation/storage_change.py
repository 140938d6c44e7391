"""What a scheme gives when its reservoir is not as surveyed, through sediment or a DEM's error."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..bisection import largest
from ..reservoir.storage import Reservoir
from .firm_power import Reliability, is_firm
from .operation import Operation
from .rules import Rule
from .scheme import Scheme

SILTING_POINTS = 6

Meter = Callable[[Scheme, Operation], Floats]
"""Gives more rows than `firm_and_surplus_gwh` does, for a study that sells more than those two."""


def output_gwh(
    scheme: Scheme,
    reservoir: Reservoir,
    target_mw: Floats,
    reliability: Reliability,
    meter: Meter | None = None,
) -> Floats:
    """The standard rule's mean energy from `reservoir`, with the targets cut to what it can hold.

    The rows are firm and surplus energy, or else the meter's. The columns are months from January.
    """
    scheme = replace(scheme, reservoir=reservoir)

    def holds(share: float) -> bool:
        return is_firm(scheme, scheme.rule_table(share * target_mw), reliability)

    run = Rule(largest(holds, 1, 1, tolerance=1e-4) * target_mw).run(scheme)
    return meter(scheme, run) if meter else firm_and_surplus_gwh(run)


def firm_and_surplus_gwh(run: Operation) -> Floats:
    """A row of each for the mean year, by month from January."""
    return np.array([run.steps.monthly_mean(run.firm_gwh), run.steps.monthly_mean(run.surplus_gwh)])


def silted_outputs_gwh(
    scheme: Scheme,
    live_deposit_mcm: Floats,
    target_mw: Floats,
    reliability: Reliability,
    meter: Meter | None = None,
) -> Floats:
    """`output_gwh` in the middle of each year, given the deposit in live storage after 0, 1, ... years.

    A few deposits are simulated, and the years are interpolated between them.
    """
    simulated_mcm = np.linspace(0, live_deposit_mcm[-1], SILTING_POINTS)
    outputs_gwh = [
        output_gwh(scheme, scheme.reservoir.silted(deposit_mcm), target_mw, reliability, meter)
        for deposit_mcm in simulated_mcm
    ]
    mid_year_mcm = (live_deposit_mcm[:-1] + live_deposit_mcm[1:]) / 2
    return np.apply_along_axis(lambda gwh: np.interp(mid_year_mcm, simulated_mcm, gwh), 0, outputs_gwh)


def output_shares(
    outputs_gwh: Floats | Sequence[Floats], surveyed_gwh: Floats, weights: Floats | float = 1.0
) -> Floats:
    """Each output over that of the reservoir as surveyed. With prices as `weights`, the share of sales."""
    whole = float((weights * surveyed_gwh).sum())
    if not whole:
        return np.ones(len(outputs_gwh))
    return np.asarray((weights * np.asarray(outputs_gwh)).sum(axis=(1, 2)) / whole)

"""The data of one linear programme, and its solution. Each parameter is the Pyomo component of its name."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..arrays import Bools, Floats, Ints
from ..operation.system import ONLY_DAM, System

Constraints = Callable[[Any], None]
"""A user's function that adds constraints to a Pyomo model."""


def _about(doc: str, mutable: bool = True) -> dict[str, object]:
    """A mutable parameter changes from one round of successive linear programming to the next."""
    return {"doc": doc, "mutable": mutable}


@dataclass(frozen=True)
class Parameters:
    """One scheme, made linear about a simulated path.

    An array has a row for each month of the record, and perhaps a column for each load block.
    """

    calendar_month: Ints = field(metadata=_about("1 for January", mutable=False))
    hours: Floats = field(metadata=_about("Length of the month", mutable=False))
    is_wet: Bools = field(metadata=_about("Whether the month is in the wet season", mutable=False))

    full_mcm: float = field(metadata=_about("Storage at full supply level", mutable=False))
    start_mcm: float | None = field(metadata=_about("The first opening storage, or None for a cycle"))
    lowest_mcm: Floats = field(metadata=_about("Least storage at the month's end"))
    highest_mcm: Floats = field(metadata=_about("Most storage at the month's end"))

    inflow_mcm: Floats = field(metadata=_about("Local: without the outflow of schemes upstream"))
    environmental_flow_mcm: Floats = field(metadata=_about("Released to the river, past the turbines"))
    withdrawal_mcm: Floats = field(metadata=_about("Taken from the reservoir by other users"))
    closure_mcm: Floats = field(metadata=_about("Rounding, or a path that ends above its start"))

    evaporation_intercept_mcm: Floats = field(metadata=_about("Its tangent at no storage"))
    evaporation_slope: Floats = field(metadata=_about("Mm3 for each further Mm3 of mean storage"))
    seepage_intercept_mcm: Floats = field(metadata=_about("Its tangent at no storage"))
    seepage_slope: Floats = field(metadata=_about("Mm3 for each further Mm3 of mean storage"))
    rain_intercept_mcm: Floats = field(metadata=_about("Its tangent at no storage"))
    rain_slope: Floats = field(metadata=_about("Mm3 for each further Mm3 of mean storage"))

    efficient_mcm: Floats = field(metadata=_about("Most turbine flow up to the turbines' best point"))
    extra_mcm: Floats = field(metadata=_about("Most turbine flow beyond the best point"))
    rate: Floats = field(metadata=_about("GWh for each Mm3 up to the best point"))
    extra_rate: Floats = field(metadata=_about("GWh for each Mm3 beyond the best point"))
    head_gain: Floats = field(metadata=_about("GWh gained by the head of each Mm3 of mean storage"))
    energy_offset: Floats = field(metadata=_about("GWh that make the energy exact on the path"))

    firm_gwh: Floats = field(metadata=_about("The target, or what the path delivers where it falls short"))
    price: Floats = field(metadata=_about("Worth of the month's energy against the mean"))
    hold_bonus: Floats = field(metadata=_about("A tiny reward for storage, which delays spill"))

    minimum_release_mcm: Floats | None = field(
        default=None, metadata=_about("Least outflow, as far as there is water for it")
    )

    least_turbine_mcm: Floats | None = field(
        default=None, metadata=_about("Of a weir below other plants, in the months in which it runs")
    )
    backwater_loss: Floats | None = field(
        default=None, metadata=_about("GWh lost for each Mm3 that the pool below opens with")
    )

    block_share: Floats | None = field(default=None, metadata=_about("Of the time", mutable=False))
    block_premium: Floats | None = field(
        default=None, metadata=_about("The block's price less the month's, against the mean", mutable=False)
    )
    pondage_mcm: Floats | None = field(
        default=None, metadata=_about("The pond times the month's days. None where it is never too small")
    )
    peaking_head_gain: Floats | None = field(
        default=None, metadata=_about("What the head of each Mm3 of mean storage adds to peaking_gain")
    )
    peaking_offset: Floats | None = field(
        default=None, metadata=_about("Makes peaking_gain exact on the path")
    )


@dataclass(frozen=True)
class JointFirm:
    """The firm power of a cascade, which its plants hold together."""

    gwh_per_firm_mw: Floats = field(metadata=_about("The month's target for each MW of P2", mutable=False))
    share_met: Floats = field(metadata=_about("Of the target: below 1 where the rule fails", mutable=False))
    most_p2_mw: float = field(metadata=_about("What the turbines and load factors allow", mutable=False))
    firm_weight: float = field(metadata=_about("Worth of firm energy against other energy", mutable=False))


@dataclass(frozen=True)
class Problem:
    system: System
    parameters: Mapping[str, Parameters]
    """By the names of the system's schemes."""
    dry_share: float | None = None
    """The least share of the system's energy that must come in the dry season."""
    joint_firm: JointFirm | None = None
    """None where each scheme holds its own firm deliveries."""

    @property
    def has_blocks(self) -> bool:
        """Whether each scheme's components are on a block of their own, and not on the model itself."""
        return len(self.parameters) > 1 or self.joint_firm is not None

    @property
    def month_count(self) -> int:
        return len(next(iter(self.parameters.values())).hours)

    @property
    def only_dam(self) -> Parameters:
        """The parameters of a system of one."""
        return self.parameters[ONLY_DAM]


@dataclass(frozen=True)
class Schedule:
    """What one scheme does in each month."""

    storage_mcm: Floats
    turbine_mcm: Floats
    spill_mcm: Floats
    energy_gwh: Floats
    peaking_gain: float = 0.0
    """Over the record, in GWh at the mean price."""


@dataclass(frozen=True)
class Solution:
    objective: float
    schedules: Mapping[str, Schedule]
    """By the scheme's name. Empty, and the objective NaN, where the constraints cannot all hold."""
    has_added_constraints: bool
    """Whether the model may ask more of a path than a simulation meets of itself."""
    p2_mw: float = math.nan
    """A cascade's firm power."""

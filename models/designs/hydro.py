"""All that the water and the energy of a study's designs depend on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..hydrology.record import Record
from ..hydrology.sediment import SedimentLoad
from ..operation.daily import steps_within_months
from ..operation.firm_power import Reliability
from ..operation.goal import Goal
from ..plant.layout import Layouts
from ..plant.plant import Equipment
from ..reservoir.curve import Curve
from ..reservoir.levels import minimum_operating_level_m
from ..reservoir.steps import TimeSteps
from ..reservoir.storage import Reservoir
from .policy import OperatingPolicy


@dataclass(frozen=True)
class StorageLimits:
    """What bounds the storage of a reservoir, whatever the dam's height. Tuples are by month from January."""

    dead_mcm: float | None = None
    """None leaves room for the sediment of the design life."""
    lowest_level_m: float | None = None
    lowest_head_share: float = 0.0
    """Sets the minimum operating level where none is given, and the head varies."""
    min_storage_mcm: tuple[float, ...] | None = None
    flood_storage_mcm: tuple[float, ...] | None = None


@dataclass(frozen=True)
class HydroInputs:
    """Studies that agree in these share their simulations and optima."""

    record: Record
    steps: TimeSteps
    synthetic_mcm: Floats | None
    curve: Curve
    error_curves: tuple[Curve, Curve] | None
    limits: StorageLimits
    sediment: SedimentLoad | None
    equipment: Equipment
    load_factor: float | None
    ratio_range: tuple[float, float] | None
    reliability: Reliability
    goal: Goal
    policy: OperatingPolicy
    layouts: tuple[Layouts, ...] = ()
    """For each place of the powerhouse. With none, the waterway is that of `equipment`."""
    steps_at_foot: TimeSteps | None = None
    """Where `steps` hold an assumed flow for a bypassed reach: those of a powerhouse at the dam."""

    def at(self, powerhouse: int) -> "HydroInputs":
        """The inputs of the designs that have this powerhouse."""
        is_at_foot = self.steps_at_foot is not None and not self.layouts[powerhouse].waterways[0].conduits
        return self._at_foot if is_at_foot else self

    @cached_property
    def _at_foot(self) -> "HydroInputs":
        return replace(self, steps=self.steps_at_foot or self.steps, steps_at_foot=None)

    @cached_property
    def days(self) -> TimeSteps | None:
        """The same months as days, where the record has them."""
        return steps_within_months(self.steps, self.record)

    def gross_head_m(self, height_m: float, powerhouse: int = 0) -> float:
        """At full supply level."""
        equipment = self.equipment
        if self.layouts:
            equipment = replace(equipment, waterway=self.layouts[powerhouse].waterways[0])
        return equipment.gross_head_m(self.curve.bed_level_m + height_m)

    def reservoir_at(self, height_m: float, powerhouse: int = 0) -> Reservoir:
        level_m, limits = self.curve.bed_level_m + height_m, self.limits
        head_m = self.gross_head_m(height_m, powerhouse)
        if head_m <= 0:
            raise InputError(
                f"The tailwater, at {level_m - head_m:g} m, is not below the pool of a {height_m:g} m dam, "
                f"at {level_m:g} m. Give plant.tailwater_m as a level on the curve's datum, or raise "
                "design.heights_m."
            )
        dead_mcm = limits.dead_mcm
        if dead_mcm is None and self.sediment:
            dead_mcm = self.sediment.silting(self.curve.volume_at_level(level_m)).dead_storage_mcm
        if limits.lowest_level_m is not None:
            lowest_m = limits.lowest_level_m
        elif self.equipment.head_m is None:
            lowest_m = minimum_operating_level_m(level_m, head_m, limits.lowest_head_share)
        else:
            lowest_m = -np.inf
        return Reservoir(
            curve=self.curve,
            level_m=level_m,
            dead_mcm=dead_mcm or 0.0,
            lowest_level_m=lowest_m,
            min_storage_mcm=np.array(limits.min_storage_mcm or np.zeros(12)),
            flood_storage_mcm=np.array(limits.flood_storage_mcm or np.zeros(12)),
        )

"""A design, and its reservoir, plant and firm power."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from ..operation import sizing
from ..operation.firm_power import seasonal_pattern
from ..operation.operation import Operation
from ..operation.rules import Rule
from ..operation.scheme import Scheme
from ..plant.plant import Equipment, plant_for_flow, plant_for_power
from ..plant.turbines import power_mw
from ..reservoir.storage import Reservoir
from .hydro import HydroInputs


@dataclass(frozen=True)
class Design:
    """With neither a capacity nor a flow multiple, the load factor sizes the plant."""

    height_m: float
    ratio: float | None
    """None where it is free within a range, or the study's own rule sets the targets."""
    installed_mw: float | None = None
    flow_multiple: float | None = None
    """Design flow over the river's mean flow."""
    powerhouse: int = 0
    """Which of the study's places for it, the nearest first."""

    @property
    def by_load_factor(self) -> bool:
        return self.installed_mw is None and self.flow_multiple is None


@dataclass(frozen=True, eq=False)
class SizedDesign:
    """Arrays of twelve are by calendar month, January first."""

    design: Design
    scheme: Scheme
    is_wet: Bools
    pattern: Floats
    """The shape of the targets."""
    target_mw: Floats
    """The firm power that the standard rule holds on monthly steps."""
    standard: Operation
    """That rule's months, which fix what the optimum must deliver."""

    def seasonal_mw(self, target_mw: Floats) -> tuple[float, float]:
        """P1 and P2: the mean target of the wet months and of the dry."""
        return float(target_mw[self.is_wet].mean()), float(target_mw[~self.is_wet].mean())

    def least_dry_mw(self, target_mw: Floats) -> float:
        return float(target_mw[~self.is_wet].min())

    @property
    def ratio(self) -> float:
        if self.design.ratio:
            return self.design.ratio
        wet, dry = self.seasonal_mw(self.pattern)
        return wet / dry if dry else np.nan

    @property
    def installed_mw(self) -> float:
        """As the study gave it, where it did."""
        return self.design.installed_mw or self.scheme.plant.installed_mw


def size_design(hydro: HydroInputs, design: Design) -> SizedDesign:
    hydro = hydro.at(design.powerhouse)
    reservoir, wet_months = hydro.reservoir_at(design.height_m, design.powerhouse), hydro.record.wet_months
    hydro = replace(hydro, equipment=_with_layout(hydro, design))

    def size_for_ratio(ratio: float) -> sizing.SizedScheme:
        return _size(hydro, design, reservoir, seasonal_pattern(wet_months, ratio))

    if hydro.policy.own_weights:
        pattern = np.array(hydro.policy.own_weights, dtype=np.float64)
    else:
        ratio = design.ratio or sizing.best_ratio(size_for_ratio, *(hydro.ratio_range or (1, 1)))
        pattern = seasonal_pattern(wet_months, ratio)
    sized = _size(hydro, design, reservoir, pattern)
    return SizedDesign(
        design=design,
        scheme=sized.scheme,
        is_wet=np.isin(np.arange(1, 13), wet_months),
        pattern=pattern,
        target_mw=sized.target_mw,
        standard=Rule(sized.target_mw).run(sized.scheme),
    )


def _with_layout(hydro: HydroInputs, design: Design) -> Equipment:
    """The layout is chosen for a first guess at the design flow, so that sizing the plant cannot flip it."""
    equipment, worth = hydro.equipment, hydro.equipment.loss_worth
    if not hydro.layouts or worth is None:
        return equipment
    head_m = hydro.gross_head_m(design.height_m, design.powerhouse)
    flow_m3s = (design.flow_multiple or 1.0) * hydro.steps.mean_flow_m3s
    if design.installed_mw is not None:
        flow_m3s = design.installed_mw / power_mw(1.0, head_m, worth.efficiency)
    layouts = hydro.layouts[design.powerhouse]
    return replace(
        equipment, waterway=layouts.cheapest(design.height_m, head_m, flow_m3s, equipment.units, worth)
    )


def _size(hydro: HydroInputs, design: Design, reservoir: Reservoir, pattern: Floats) -> sizing.SizedScheme:
    steps, equipment, reliability = hydro.steps, hydro.equipment, hydro.reliability
    if design.installed_mw is not None:
        plant = plant_for_power(equipment, reservoir.level_m, design.installed_mw)
    elif design.flow_multiple is not None:
        plant = plant_for_flow(equipment, reservoir.level_m, design.flow_multiple * steps.mean_flow_m3s)
    else:
        load_factor = hydro.load_factor or 1.0
        return sizing.by_load_factor(steps, reservoir, equipment, pattern, reliability, load_factor)
    return sizing.with_given_plant(Scheme(steps, reservoir, plant), pattern, reliability, hydro.load_factor)

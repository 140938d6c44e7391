"""A power plant sized for one dam: its design flow, net head and efficiency at every load."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Ints
from ..units import GWH_PER_MCM_M, MCM_PER_M3S_HOUR
from .diameters import LossWorth, sized_waterway
from .pondage import PONDAGE_HOURS, share_turbined
from .turbines import blended_curve, efficiency_curve, power_mw, suggest_turbine
from .waterway import Waterway

SHARES = np.linspace(0, 1, 101)
"""Of the design flow: the points at which a plant is tabulated."""

MOST_HEAD_LOST = 0.25
"""Beyond about this share of the head, more flow gives little or no more power."""


@dataclass(frozen=True)
class Equipment:
    """What the study says of the plant and of the waterway that it is sized for, whatever its size."""

    head_m: float | None = None
    """Fixed head. Without it, head follows the level above the tailwater."""
    waterway: Waterway = field(default_factory=Waterway)
    efficiency: float | None = None
    """The whole efficiency, in place of the five fields below."""
    turbine: str | None = None
    units: int = 1
    efficiency_points: tuple[tuple[float, float], ...] | None = None
    electrical_efficiency: float = 1.0
    availability: float = 1.0
    lowest_flow_share: float | None = None
    least_pondage_hours: float = 0.0
    """Of the design flow. A smaller pool is run as a weir."""
    small_hydro_curves: bool = False
    """The formulas as published, whatever the unit's size, and no blend between types."""
    loss_worth: LossWorth | None = None
    """Sizes the conduits that have no diameter."""
    most_head_lost: float = MOST_HEAD_LOST

    def sized_for(self, level_m: float, design_flow_m3s: float) -> "Equipment":
        if self.loss_worth is None:
            return self
        head_m = self.gross_head_m(level_m)
        return replace(self, waterway=sized_waterway(self.waterway, design_flow_m3s, self.loss_worth, head_m))

    def gross_head_m(self, level_m: float, flow_m3s: float = 0.0) -> float:
        """The fixed head, or the reservoir's level less the tailwater's at this outflow."""
        if self.head_m is not None:
            return self.head_m
        return level_m - self.waterway.tailwater_level_m(flow_m3s)

    def rated_head_m(self, level_m: float, design_flow_m3s: float) -> float:
        """The net head at full supply level and design flow: gross head less the waterway's losses."""
        loss_m = self.waterway.head_loss_m(self.gross_head_m(level_m), design_flow_m3s)
        return self.gross_head_m(level_m, design_flow_m3s) - loss_m


@dataclass(frozen=True)
class Plant:
    equipment: Equipment
    level_m: float
    design_flow_m3s: float
    rated_head_m: float
    turbine: str
    efficiency: Floats
    """Water to grid at each of SHARES, before outages."""
    lowest_flow_share: float
    warnings: tuple[str, ...] = ()

    @property
    def installed_mw(self) -> float:
        return power_mw(self.design_flow_m3s, self.rated_head_m, float(self.efficiency[-1]))

    @property
    def gross_head_m(self) -> float:
        """At full supply level, with no outflow."""
        return self.equipment.gross_head_m(self.level_m)

    def most_firm_mw(self, load_factor: float | None) -> float:
        """The highest target that a load factor allows: firm power <= load factor x capacity."""
        return self.installed_mw * (load_factor or 1.0)

    @property
    def is_choked(self) -> bool:
        """Friction and the rise of the tailwater take too much of the head at design flow."""
        least_share = 1 - self.equipment.most_head_lost - 1e-9
        return self.rated_head_m < least_share * self.gross_head_m

    @property
    def _units(self) -> int:
        """One flat efficiency says nothing of units."""
        return self.equipment.units if self.equipment.efficiency is None else 1

    def pondage_mcm(self, active_mcm: float) -> float:
        """The active storage, or none if the study counts so small a pool as a weir."""
        least_mcm = self.equipment.least_pondage_hours * self.design_flow_m3s * MCM_PER_M3S_HOUR
        return active_mcm if active_mcm >= least_mcm else 0.0

    def pondage_hours(self, active_mcm: float) -> float:
        """The pondage, in hours of the design flow."""
        return self.pondage_mcm(active_mcm) / (self.design_flow_m3s * MCM_PER_M3S_HOUR)

    def stores(self, active_mcm: float) -> bool:
        """Whether the plant may draw on its pool, and so pass any mean flow. If not, it is a weir."""
        return self.pondage_mcm(active_mcm) > 0 or self.has_full_pondage(active_mcm)

    def has_full_pondage(self, active_mcm: float) -> bool:
        """Whether the pool spares the turbines all part load. One flat efficiency needs no sparing."""
        if self.equipment.efficiency is not None and not self.lowest_flow_share:
            return True
        unit_m3s = self.design_flow_m3s * max(1 / self._units, self.lowest_flow_share)
        return self.pondage_mcm(active_mcm) >= PONDAGE_HOURS * unit_m3s * MCM_PER_M3S_HOUR

    def table(self, active_mcm: float) -> Floats:
        """GWh per Mm3 and m, head lost in m, and running flow in m3/s, at each mean share of the design flow.

        The plant runs for fewer hours at the best flow at or above the mean one, as far as pondage allows.
        """
        flow_m3s, loss_m = SHARES * self.design_flow_m3s, self._head_losses_m()
        usable = np.flatnonzero((self.efficiency > 0) & (self.lowest_flow_share - 1e-9 <= SHARES))
        rate = GWH_PER_MCM_M * self.equipment.availability * self.efficiency
        if self.stores(active_mcm):
            outflows_m3s, tailwater_m = self.equipment.waterway.tailwater_table
            rise_m = np.interp(flow_m3s, outflows_m3s, tailwater_m) - tailwater_m[0]
            net_head_m = self.gross_head_m - rise_m - loss_m
            useful_head_m = (self.efficiency * net_head_m)[usable]
            if not self.has_full_pondage(active_mcm):
                running, turbined = self._best_with_pondage(usable, useful_head_m, active_mcm)
                return np.array([rate[running] * turbined, loss_m[running], flow_m3s[running]])
            best_at_more_flow_m = np.maximum.accumulate(useful_head_m[::-1])[::-1]
            usable = usable[useful_head_m >= best_at_more_flow_m]
        running = usable[np.searchsorted(usable, np.arange(len(SHARES)))]
        return np.array([rate[running], loss_m[running], flow_m3s[running]])

    def _best_with_pondage(
        self, usable: Ints, useful_head_m: Floats, pondage_mcm: float
    ) -> tuple[Ints, Floats]:
        """For each mean flow, the best of the `usable` points to run at, and the share of water turbined."""
        points = np.arange(len(SHARES))
        mean_share = SHARES[np.maximum(points, 1), None]
        units_running = np.maximum(np.ceil(SHARES[usable] * self._units - 1e-9), 1)
        unit_share = np.maximum(SHARES[usable] / units_running, max(self.lowest_flow_share, SHARES[1]))
        design_m3s = self.design_flow_m3s
        turbined = share_turbined(mean_share * design_m3s, unit_share * design_m3s, pondage_mcm)
        turbined[usable == points[:, None]] = 1
        best = np.where(usable >= points[:, None], turbined * useful_head_m, -np.inf).argmax(axis=1)
        return usable[best], turbined[points, best]

    def _head_losses_m(self) -> Floats:
        waterway = self.equipment.waterway
        if not waterway.loses_head:
            return np.zeros(len(SHARES))
        gross_head_m = self.gross_head_m
        return np.array([waterway.head_loss_m(gross_head_m, self.design_flow_m3s, share) for share in SHARES])


def plant_for_flow(
    equipment: Equipment, level_m: float, design_flow_m3s: float, turbine: str | None = None
) -> Plant:
    """The plant that passes `design_flow_m3s` with the reservoir at the full supply level `level_m`."""
    equipment = equipment.sized_for(level_m, design_flow_m3s)
    head_m = max(equipment.rated_head_m(level_m, design_flow_m3s), 1e-3)
    is_blended = not (equipment.turbine or equipment.efficiency_points or equipment.small_hydro_curves)
    if is_blended and equipment.efficiency is None:
        turbine = None
    turbine = turbine or equipment.turbine or suggest_turbine(head_m, design_flow_m3s / equipment.units)
    lowest_share = equipment.lowest_flow_share or 0.0
    if equipment.efficiency is not None:
        flat = np.full(len(SHARES), equipment.efficiency)
        return Plant(equipment, level_m, design_flow_m3s, head_m, turbine, flat, lowest_share)
    if is_blended:
        curve = blended_curve(head_m, design_flow_m3s, equipment.units)
    else:
        points, small_hydro = equipment.efficiency_points, equipment.small_hydro_curves
        curve = efficiency_curve(turbine, head_m, design_flow_m3s, equipment.units, points, small_hydro)
    lowest_share = max(curve.lowest_flow_share, lowest_share)
    efficiency = curve.efficiency * equipment.electrical_efficiency
    return Plant(
        equipment, level_m, design_flow_m3s, head_m, turbine, efficiency, lowest_share, curve.warnings
    )


def plant_for_power(equipment: Equipment, level_m: float, installed_mw: float) -> Plant:
    """The plant that gives `installed_mw` at full supply level, or a choked one if the waterway cannot.

    Head and efficiency depend on the design flow, which is therefore found by fixed-point iteration.
    """
    flow_m3s = installed_mw / power_mw(1.0, equipment.gross_head_m(level_m), equipment.efficiency or 0.9)
    plant = plant_for_flow(equipment, level_m, flow_m3s)
    for _ in range(100):
        if plant.is_choked or abs(plant.installed_mw - installed_mw) <= 1e-12 * installed_mw:
            break
        # Unless types are blended the type is held, or a flow on a border would never settle.
        flow_m3s *= installed_mw / plant.installed_mw
        plant = plant_for_flow(equipment, level_m, flow_m3s, plant.turbine)
    return plant

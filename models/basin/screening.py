"""Energy, cost and worth of every scheme on a network: each dam, height, powerhouse and size of plant.

Physics and prices are read from lookups, which the water balance, the bill of quantities and
the cash-flow engine of a full run have filled in.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints
from ..plant.layout import HIGHEST_CANAL_WEIR_M
from ..plant.plant import MOST_HEAD_LOST
from ..units import HOURS_PER_YEAR, MCM_PER_M3S_HOUR, MWH_PER_GWH
from ..works.scheme_items import PENSTOCK_OVER_HEIGHT
from .lookup import Lookup
from .rivers import Rivers

ROUTE_OVER_CHORD = 1.1
HILLSIDE_SLOPE = 0.5
"""A waterway is taken to be a tenth longer than the straight line, and its penstock to fall 1 in 2."""
LEAST_FALL_M = 10.0
MOST_YEARS_STORED = 3.0
MOST_HEAD_IN_DOUBT = 0.1
"""The share of a waterway's head that may hang on whether a step in the DEM's river is real."""
LEAST_BC_KEPT = 1 / 3
"""Of the schemes that fall further short of paying, only each dam's best is kept."""


@dataclass(frozen=True)
class Places:
    """What a scheme would find at each node. The arrays of pools have a column for each height."""

    rivers: Rivers
    xyz_m: Floats
    flow_m3s: Floats
    bed_m: Floats
    """The lowest that the river is here or upstream, so that no false step in a gorge counts as head."""
    takes_powerhouse: Bools
    is_reach_closed: Bools
    road_km: Floats
    line_km: Floats
    heights_m: Floats
    takes_dam: Bools
    """By height."""
    area_km2: Floats
    storage_mcm: Floats
    dam_width_m: Floats
    """The crest of a dam of the same volume in a parabolic valley."""
    biomass_loss_gwh: Floats
    land_cost: Floats
    """With resettlement."""
    people: Floats
    canals_m: Callable[[Ints, Ints], tuple[Floats, Floats]]
    """Dams, powerhouses -> the length of a canal between them, and of its penstock in plan; or NaN."""

    def level_m(self, dams: Ints, heights: Ints) -> Floats:
        return np.asarray(np.floor(self.rivers.level_m[dams]) + self.heights_m[heights])


@dataclass(frozen=True)
class Lookups:
    """Those in tuples have one for each of `flow_multiples`. Costs include contingency and owner's costs."""

    flow_multiples: tuple[float, ...]
    at_foot: tuple[Lookup, ...]
    """Years of flow stored -> energy over that of the mean flow at rated head and efficiency."""
    diverted: tuple[Lookup, ...]
    """Years stored, and the dam's share of the head -> the same; the mean of (Q / Qd)^2 in the turbines."""
    tunnel: tuple[Lookup, ...]
    """Design flow, length -> cost a metre, with any surge tank; head lost a metre."""
    penstock: tuple[Lookup, ...]
    canal: tuple[Lookup, ...]
    """Design flow -> the same."""
    plant: Lookup
    """Design flow, net head -> MW; cost of the intake, the equipment and the powerhouse."""
    dam: Lookup
    """Height, crest length -> cost, with foundations."""
    flood_works: Lookup
    """Height, mean flow -> cost of the spillway and the diversion."""
    road: Lookup
    line: Lookup
    """MW, km -> cost."""
    upkeep: Lookup
    """MW, capital -> operation and maintenance a year."""
    worth: Lookup
    """MW, height -> present values of a yearly GWh's sales, of the GWh, of capital and of a yearly cost."""
    evaporation_m: float
    """A year, less rain."""


@dataclass(frozen=True)
class Bounds:
    longest_waterway_m: float
    least_mw: float = 0.0
    most_mw: float = np.inf
    most_cost: float = np.inf


def dam_and_powerhouse_pairs(places: Places, longest_m: float) -> tuple[Ints, Ints]:
    """Each dam with its own foot, and with each node downstream that a waterway could reach to gain head."""
    rivers = places.rivers
    dams = ends = np.flatnonzero(places.takes_dam.any(axis=1))
    found, along_m = [(dams, ends)], np.zeros(len(dams))
    while len(dams):
        along_m = along_m + rivers.length_m[ends]
        goes_on = (rivers.down[ends] >= 0) & ~places.is_reach_closed[ends] & (along_m <= 3 * longest_m)
        dams, ends, along_m = dams[goes_on], rivers.down[ends[goes_on]], along_m[goes_on]
        is_near = ROUTE_OVER_CHORD * _chord_m(places, dams, ends) <= longest_m
        gains = (
            is_near
            & places.takes_powerhouse[ends]
            & (places.bed_m[dams] - rivers.level_m[ends] >= LEAST_FALL_M)
        )
        found.append((dams[gains], ends[gains]))
    dams, ends = map(np.concatenate, zip(*found, strict=True))
    return dams, ends


def _chord_m(places: Places, dams: Ints, ends: Ints) -> Floats:
    return np.asarray(np.linalg.norm(places.xyz_m[dams] - places.xyz_m[ends], axis=1))


def screen(places: Places, lookups: Lookups, bounds: Bounds) -> tuple[pd.DataFrame, int]:
    """Each dam, height and powerhouse worth keeping, with its plant of highest NPV; and the count tried."""
    dams, ends = dam_and_powerhouse_pairs(places, bounds.longest_waterway_m)
    tunnels = _by_tunnel(places, lookups, dams, ends)
    canals = _by_canal(places, lookups, dams, ends, bounds.longest_waterway_m)
    kept, tried = [], 0
    for height, height_m in enumerate(places.heights_m):
        layouts = (tunnels, canals) if height_m <= HIGHEST_CANAL_WEIR_M else (tunnels,)
        options = [_with_best_plant(places, lookups, bounds, ways, height) for ways in layouts]
        table = pd.concat(options, ignore_index=True)
        tried += len(table) * len(lookups.flow_multiples)
        table = table[np.isfinite(table.npv)]
        if len(layouts) > 1:
            best_last = table.sort_values("npv", kind="stable")
            table = best_last.drop_duplicates(["dam", "powerhouse"], keep="last")
        is_dams_best = table.bc_ratio == table.groupby("dam").bc_ratio.transform("max")
        kept.append(table[is_dams_best | (table.bc_ratio >= LEAST_BC_KEPT)])
    schemes = pd.concat(kept, ignore_index=True)
    at = schemes.dam.to_numpy(), schemes.height.to_numpy()
    return schemes.assign(
        level_m=places.level_m(*at),
        area_km2=places.area_km2[at],
        people=places.people[at],
        net_energy_gwh=schemes.energy_gwh - places.biomass_loss_gwh[at],
    ), tried


@dataclass(frozen=True)
class _Waterways:
    """By pair of dam and powerhouse. The cost and the losses have a row for each size of plant."""

    dams: Ints
    ends: Ints
    fall_m: Floats
    length_m: Floats
    cost: Floats
    loss_m: Floats
    """At design flow."""
    canal_loss_m: Floats
    """The part of that which is lost at any flow."""
    has_canal: bool


def _by_tunnel(places: Places, lookups: Lookups, dams: Ints, ends: Ints) -> _Waterways:
    fall_m = np.where(dams == ends, 0.0, places.bed_m[dams] - places.rivers.level_m[ends])
    route_m = ROUTE_OVER_CHORD * _chord_m(places, dams, ends)
    tunnel_m = np.maximum(route_m - fall_m / HILLSIDE_SLOPE, 0)
    penstock_m = np.hypot(route_m - tunnel_m, fall_m)
    flows_m3s = np.outer(lookups.flow_multiples, places.flow_m3s[dams])
    tunnel = tunnel_m * np.array(
        [lookup(design_m3s, tunnel_m) for lookup, design_m3s in zip(lookups.tunnel, flows_m3s, strict=True)]
    )
    cost, loss_m = (tunnel + penstock_m * _per_metre(lookups.penstock, flows_m3s)).swapaxes(0, 1)
    return _Waterways(dams, ends, fall_m, tunnel_m + penstock_m, cost, loss_m, np.zeros_like(loss_m), False)


def _by_canal(places: Places, lookups: Lookups, dams: Ints, ends: Ints, longest_m: float) -> _Waterways:
    """Only the pairs that a canal can join."""
    canal_m, plan_m = places.canals_m(dams, ends)
    has_canal = (dams != ends) & (canal_m + plan_m <= longest_m)
    dams, ends, canal_m = dams[has_canal], ends[has_canal], canal_m[has_canal]
    fall_m = places.bed_m[dams] - places.rivers.level_m[ends]
    penstock_m = np.hypot(plan_m[has_canal], fall_m)
    flows_m3s = np.outer(lookups.flow_multiples, places.flow_m3s[dams])
    canal = canal_m * _per_metre(lookups.canal, flows_m3s)
    cost, loss_m = (canal + penstock_m * _per_metre(lookups.penstock, flows_m3s)).swapaxes(0, 1)
    return _Waterways(dams, ends, fall_m, canal_m + penstock_m, cost, loss_m, canal[:, 1], True)


def _per_metre(conduits: tuple[Lookup, ...], flows_m3s: Floats) -> Floats:
    """By size of plant; then cost and loss; then pair."""
    return np.array([lookup(design_m3s) for lookup, design_m3s in zip(conduits, flows_m3s, strict=True)])


def road_and_line_cost(places: Places, lookups: Lookups, ends: Ints, installed_mw: Floats) -> Floats:
    [road] = lookups.road(installed_mw, places.road_km[ends])
    [line] = lookups.line(installed_mw, places.line_km[ends])
    return road + line


def _with_best_plant(
    places: Places, lookups: Lookups, bounds: Bounds, ways: _Waterways, height: int
) -> pd.DataFrame:
    pairs = np.flatnonzero(places.takes_dam[ways.dams, height])
    options = _with_each_plant(places, lookups, bounds, ways, pairs, height)
    best = next(options)
    for option in options:
        is_better = option["npv"] > best["npv"]
        best = {key: np.where(is_better, values, best[key]) for key, values in option.items()}
    layout = {"dam": ways.dams[pairs], "powerhouse": ways.ends[pairs], "has_canal": ways.has_canal}
    return pd.DataFrame({**layout, "height": height, **best})


def _with_each_plant(
    places: Places, lookups: Lookups, bounds: Bounds, ways: _Waterways, pairs: Ints, height: int
) -> Iterator[dict[str, Floats]]:
    """The figures of some pairs at one height. What cannot be built has an NPV of -inf.

    E = (P / m) y (1 - evaporation / inflow) (mean head / rated head) T, for a plant of P MW that takes m
    times the mean flow, the lookups' share y of that flow's energy, and a year of T hours.
    """
    dams, ends, height_m = ways.dams[pairs], ways.ends[pairs], places.heights_m[height]
    mean_m3s, gross_m, is_at_foot = places.flow_m3s[dams], height_m + ways.fall_m[pairs], dams == ends
    step_m = places.rivers.level_m[dams] - places.bed_m[dams]
    is_head_known = is_at_foot | (step_m <= MOST_HEAD_IN_DOUBT * gross_m)
    inflow_mcm = mean_m3s * MCM_PER_M3S_HOUR * HOURS_PER_YEAR
    years_stored = places.storage_mcm[dams, height] / inflow_mcm
    left_share = np.clip(1 - lookups.evaporation_m * places.area_km2[dams, height] / inflow_mcm, 0, 1)
    at_dam = (
        lookups.dam(height_m, places.dam_width_m[:, height])[0]
        + lookups.flood_works(height_m, places.flow_m3s)[0]
        + places.land_cost[:, height]
    )[dams]
    for size, multiple in enumerate(lookups.flow_multiples):
        design_m3s, loss_m, conduits = multiple * mean_m3s, ways.loss_m[size, pairs], ways.cost[size, pairs]
        net_m = np.maximum(gross_m - loss_m, 1.0)
        installed_mw, plant_cost = lookups.plant(design_m3s, net_m)
        yield_share, friction_share = lookups.diverted[size](years_stored, height_m / gross_m)
        yield_share[is_at_foot] = lookups.at_foot[size](years_stored[is_at_foot])[0]
        conduits[is_at_foot] = (
            PENSTOCK_OVER_HEIGHT * height_m * lookups.penstock[size](design_m3s[is_at_foot])[0]
        )
        canal_loss_m = ways.canal_loss_m[size, pairs]
        mean_head_m = gross_m - canal_loss_m - friction_share * (loss_m - canal_loss_m)
        mean_mw = installed_mw / multiple * yield_share * left_share * mean_head_m / net_m
        energy_gwh = mean_mw * HOURS_PER_YEAR / MWH_PER_GWH

        cost = at_dam + conduits + plant_cost + road_and_line_cost(places, lookups, ends, installed_mw)
        per_sales, per_energy, per_capital, per_upkeep = lookups.worth(installed_mw, height_m)
        pv_costs = per_capital * cost + per_upkeep * lookups.upkeep(installed_mw, cost)[0]
        pv_sales = per_sales * energy_gwh
        can_be_built = (
            (loss_m <= MOST_HEAD_LOST * gross_m) & (years_stored <= MOST_YEARS_STORED) & (energy_gwh > 0)
        )
        can_be_built &= is_head_known & (
            (bounds.least_mw <= installed_mw) & (installed_mw <= bounds.most_mw) & (cost <= bounds.most_cost)
        )
        yield {
            "flow_multiple": np.full(len(pairs), multiple),
            "gross_head_m": gross_m,
            "waterway_km": ways.length_m[pairs] / 1000,
            "installed_mw": installed_mw,
            "energy_gwh": energy_gwh,
            "cost": cost,
            "pv_costs": pv_costs,
            "pv_energy_gwh": per_energy * energy_gwh,
            "bc_ratio": pv_sales / pv_costs,
            "npv": np.where(can_be_built, pv_sales - pv_costs, -np.inf),
        }

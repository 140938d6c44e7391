"""Load blocks: how the water that a time step turbines is shared among the hours of its days.

Every day of a step is alike, and turbines the step's mean flow q. Block b lasts h[b] hours and has the flow
x[b]. The pond holds back what the turbines do not take:

    maximise the sum of price[b] x[b] h[b]
    least flow <= x[b] <= design flow
    pond[b] = pond[b-1] + (q - x[b]) h[b], round the clock, with 0 <= pond[b] <= pondage

That is a flow through a network with prices on its outlets alone, so the best answer is to give the dearest
block all that it can take, then the next, and so on. optimisation/peaking.py states the same in Pyomo.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import jit
from ..reservoir import balance
from ..reservoir.segments import LEVEL, LEVEL_SLOPE, segment_of
from ..units import MCM_PER_M3S_HOUR
from .operation import Operation
from .scheme import Scheme

HOURS_PER_DAY = 24.0


@dataclass(frozen=True)
class LoadBlocks:
    """The parts of a day, in the order of the clock, and their prices."""

    hours: tuple[float, ...]
    prices: tuple[tuple[float, ...], ...]
    """By month from January, and by block. Only their ratios matter to how the water is shared."""

    @classmethod
    def peak_first(cls, peak_hours: float) -> "LoadBlocks":
        """A peak that takes all that it can, and the rest of the day."""
        return cls((peak_hours, HOURS_PER_DAY - peak_hours), ((1.0, 0.0),) * 12)

    @cached_property
    def time_shares(self) -> Floats:
        return np.asarray(np.array(self.hours) / HOURS_PER_DAY)

    @cached_property
    def price_table(self) -> Floats:
        return np.array(self.prices, dtype=np.float64)

    @cached_property
    def premiums(self) -> Floats:
        """Each price, less its month's mean over time."""
        return self.price_table - (self.price_table @ self.time_shares)[:, None]

    @cached_property
    def dearest_first(self) -> Ints:
        return np.argsort(-self.price_table, axis=1, kind="stable")

    def dearest_hours(self) -> tuple[Floats, Floats]:
        """Shares of the day, and the share of the year's worth that each day's dearest hours then hold."""
        shares, hours = np.linspace(0, 1, 49), self.time_shares[self.dearest_first]
        worth = (np.take_along_axis(self.price_table, self.dearest_first, axis=1) * hours).clip(min=0)
        held = sum(
            np.interp(shares, [0, *month.cumsum()], [0, *sold.cumsum()])
            for month, sold in zip(hours, worth, strict=True)
        )
        return shares, np.asarray(held / (worth.sum() or 1.0))


@dataclass(frozen=True)
class Dispatch:
    """What each block has of each time step's turbine flow and energy."""

    turbine_mcm: Floats
    energy_gwh: Floats


def pondage_mcm(scheme: Scheme, run: Operation) -> Floats:
    """The storage that each step may fill and empty within a day: all that lies between its rule's limits."""
    between_limits_mcm = run.rule_table[balance.TOP] - run.rule_table[balance.LOWEST]
    return np.asarray(np.clip(between_limits_mcm, 0, scheme.plant.pondage_mcm(scheme.reservoir.active_mcm)))


def fill_dearest_blocks(
    scheme: Scheme, blocks: LoadBlocks, run: Operation, mean_storage_mcm: Floats | None = None
) -> Dispatch:
    """The sharing at the top of this file. Steps that do not follow each other give `mean_storage_mcm`.

    The least flow is what spill and the environmental flow leave of the minimum release. Each block's energy
    is at its own load, so it bears the efficiency, friction and tailwater of that flow.
    """
    steps, most_mcm = run.steps, run.steps.hours * MCM_PER_M3S_HOUR * scheme.plant.design_flow_m3s
    least_mcm = np.clip(steps.minimum_release_mcm - run.environmental_mcm - run.spill_mcm, 0, run.turbine_mcm)
    hour_mcm, hours = MCM_PER_M3S_HOUR * scheme.plant.design_flow_m3s, np.array(blocks.hours, dtype=float)
    mean_loads = run.turbine_mcm / most_mcm
    loads = _loads(
        mean_loads, least_mcm / most_mcm, pondage_mcm(scheme, run) / hour_mcm,
        hours, blocks.dearest_first, steps.month,
    )  # fmt: skip
    other_m3s = (run.mandatory_release_mcm + run.spill_mcm) / (steps.hours * MCM_PER_M3S_HOUR)
    storage_mcm = run.mean_storage_mcm if mean_storage_mcm is None else mean_storage_mcm
    energy_shares = _energy_shares(
        scheme.tables.curve, scheme.tables.turbines, scheme.tables.tailwater, loads, mean_loads,
        hours, hour_mcm, other_m3s, storage_mcm, run.rule_table[balance.TOP],
        run.steps.table[balance.BACKWATER],
    )  # fmt: skip
    return Dispatch(loads * np.outer(most_mcm, blocks.time_shares), energy_shares * run.energy_gwh[:, None])


def dispatch(scheme: Scheme, blocks: LoadBlocks, run: Operation) -> Dispatch:
    """The dearest blocks filled first, but a steady flow wherever that would cost more than it earns."""
    filled = fill_dearest_blocks(scheme, blocks, run)
    pays = (gain_over_steady_flow(blocks, run, filled) > 0)[:, None]
    return Dispatch(
        np.where(pays, filled.turbine_mcm, np.outer(run.turbine_mcm, blocks.time_shares)),
        np.where(pays, filled.energy_gwh, np.outer(run.energy_gwh, blocks.time_shares)),
    )


def gain_over_steady_flow(blocks: LoadBlocks, run: Operation, shared: Dispatch) -> Floats:
    """For each step: G = sum of p[b] E[b] - E x the mean of p over time. It is never taken at a loss."""
    month = run.steps.month
    earned = np.einsum("tb,tb->t", blocks.price_table[month], shared.energy_gwh)
    steady = (blocks.price_table @ blocks.time_shares)[month] * run.energy_gwh
    return np.asarray(np.maximum(earned - steady, 0))


@jit()
def _most_turbined(is_chosen: Floats, hours: Floats, mean: float, most: float, pond: float) -> float:
    """The most of a day's water that the chosen blocks can pass, in hours of the design flow.

    A first day, from a full pond if water is left over and else from an empty one, ends as every day does.
    """
    chosen_hours = 0.0
    for block in range(len(hours)):
        chosen_hours += is_chosen[block] * hours[block]
    stored = pond if mean * HOURS_PER_DAY >= most * chosen_hours else 0.0
    turbined = 0.0
    for _ in range(2):
        turbined = 0.0
        for block in range(len(hours)):
            stored += mean * hours[block]
            taken = min(is_chosen[block] * most * hours[block], stored)
            stored = min(stored - taken, pond)
            turbined += taken
    return turbined


@jit(error_model="numpy")
def _loads(
    mean_loads: Floats, least_loads: Floats, pond_hours: Floats, hours: Floats, order: Ints, month: Ints
) -> Floats:
    """Each block's flow as a share of the design flow: what it adds to the most that dearer blocks pass."""
    loads, is_chosen = np.empty((len(month), len(hours))), np.zeros(len(hours))
    for t in range(len(month)):
        least = least_loads[t]
        mean, most = mean_loads[t] - least, max(1.0, mean_loads[t]) - least
        # No pattern of flows needs more than q (1 - q / Q) x 24 h, as in plant/pondage.py.
        pond_suffices = pond_hours[t] * most >= mean * (most - mean) * HOURS_PER_DAY
        is_chosen[:] = 0.0
        dearer = 0.0
        for block in order[month[t]]:
            is_chosen[block] = 1.0
            if pond_suffices:
                turbined = min(dearer + most * hours[block], mean * HOURS_PER_DAY)
            else:
                turbined = _most_turbined(is_chosen, hours, mean, most, pond_hours[t])
            loads[t, block] = least + max(turbined - dearer, 0.0) / hours[block]
            dearer = turbined
    return loads


@jit(error_model="numpy")
def _energy_shares(
    curve: Floats, turbines: Floats, tailwater: Floats, loads: Floats, mean_loads: Floats,
    hours: Floats, hour_mcm: float, other_m3s: Floats, storage_mcm: Floats, top_mcm: Floats,
    backwater_m: Floats,
) -> Floats:  # fmt: skip
    """Each block's energy, over that of the whole step at a steady flow.

    A pond that swings by W each day stands on average W / 2 below its top, or lower, which costs head.
    """
    shares, segment = np.zeros(loads.shape), 0
    for t in range(len(loads)):
        rate, base_m = balance.operating_point(
            turbines, tailwater, mean_loads[t], other_m3s[t], backwater_m[t]
        )
        segment = segment_of(curve, storage_mcm[t], segment)
        level_m = curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * storage_mcm[t]
        steady = mean_loads[t] * HOURS_PER_DAY * rate * (level_m - base_m)
        if steady <= 0:
            continue
        stored = lowest = highest = 0.0
        for block in range(len(hours)):
            stored += (mean_loads[t] - loads[t, block]) * hours[block] * hour_mcm
            lowest, highest = min(lowest, stored), max(highest, stored)
        mean_mcm = min(storage_mcm[t], max(top_mcm[t], storage_mcm[t]) - (highest - lowest) / 2)
        segment = segment_of(curve, mean_mcm, segment)
        level_m = curve[LEVEL, segment] + curve[LEVEL_SLOPE, segment] * mean_mcm
        for block in range(len(hours)):
            if loads[t, block] > 0:
                load = loads[t, block]
                rate, base_m = balance.operating_point(
                    turbines, tailwater, load, other_m3s[t], backwater_m[t]
                )
                shares[t, block] = loads[t, block] * hours[block] * rate * max(level_m - base_m, 0) / steady
    return shares

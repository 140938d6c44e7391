"""The linear programme's parameters: the exact physics, made linear about a simulated path."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..operation.load_blocks import LoadBlocks, fill_dearest_blocks, gain_over_steady_flow, pondage_mcm
from ..operation.operation import Operation
from ..operation.scheme import Scheme
from ..plant.plant import SHARES
from ..plant.pondage import PONDAGE_HOURS
from ..reservoir import balance
from ..reservoir.segments import AREA_SLOPE, FROM_MCM, LEVEL, LEVEL_SLOPE
from ..units import MCM_PER_M3S_HOUR
from .problem import Parameters

HOLD_BONUS = 2e-6
"""Worth of a month's storage, against that of the same water turbined."""
ABOVE_LEAST_FLOW = 1.01
"""Keeps a weir clear of the flow at which its turbines stop."""
LOSS_SLOPE_RANGE = (-1, 2)
"""Beyond a net slope of 2, more water at a month's start would leave less at its end."""


@dataclass(frozen=True)
class _PowerLines:
    """Two straight lines that stand for power against flow. They meet at the turbines' best point."""

    best_share: float
    """Of the design flow."""
    rate: Floats
    extra_rate: Floats
    gwh_per_mcm_m: float
    """At the best point."""
    highest_rate: float
    """At full supply level."""


def linearise(scheme: Scheme, path: Operation, prices: Floats, start_mcm: float | None = None) -> Parameters:
    """Parameters with which `path` is exactly feasible, holding its firm deliveries and its releases.

    The record is cyclic unless `start_mcm` is given. For a scheme below others, `path` is a run on all the
    water that reaches it.
    """
    steps, storage_mcm, turbine_mcm = scheme.steps, path.storage_mcm, path.turbine_mcm
    opening_mcm = np.roll(storage_mcm, 1) if start_mcm is None else path.opening_mcm
    mean_mcm = (opening_mcm + storage_mcm) / 2
    segments = _segments_at(scheme.tables.curve, path.mean_storage_mcm)
    evaporation_slope, seepage_slope, rain_slope = _loss_slopes(scheme, segments[AREA_SLOPE])
    evaporation_intercept_mcm = path.evaporation_mcm - evaporation_slope * mean_mcm
    seepage_intercept_mcm = path.seepage_mcm - seepage_slope * mean_mcm
    rain_intercept_mcm = path.rain_mcm - rain_slope * mean_mcm

    # Continuity on the path: its terms in the variables, and its constants. They differ by the closure.
    half_slope = (evaporation_slope + seepage_slope - rain_slope) / 2
    used_mcm = (1 + half_slope) * storage_mcm - (1 - half_slope) * opening_mcm + turbine_mcm + path.spill_mcm
    fixed_loss_mcm = evaporation_intercept_mcm + seepage_intercept_mcm - rain_intercept_mcm
    supplied_mcm = path.steps.inflow_mcm - (fixed_loss_mcm + (path.environmental_mcm + path.withdrawal_mcm))

    # Losses may have drawn the path below the minimum operating level. The turbines are off in those months,
    # and the reservoir may be as low again.
    lowest_mcm = scheme.lowest_mcm[steps.month]
    is_held = (storage_mcm < lowest_mcm) | (not scheme.stores)
    most_mcm = np.where(is_held, turbine_mcm, scheme.most_draft_mcm)

    lines = _power_lines(scheme, _level_m(scheme, path.mean_storage_mcm))
    efficient_mcm = np.minimum(most_mcm, lines.best_share * scheme.most_draft_mcm)
    head_gain = lines.gwh_per_mcm_m * turbine_mcm * segments[LEVEL_SLOPE]
    from_flow_gwh = _flow_energy_gwh(turbine_mcm, efficient_mcm, lines.rate, lines.extra_rate)
    return Parameters(
        calendar_month=steps.month + 1,
        hours=steps.hours,
        is_wet=steps.is_wet,
        full_mcm=scheme.reservoir.full_mcm,
        start_mcm=start_mcm,
        lowest_mcm=np.minimum(lowest_mcm, storage_mcm),
        highest_mcm=np.maximum(scheme.top_mcm[steps.month], storage_mcm),
        inflow_mcm=steps.inflow_mcm,
        environmental_flow_mcm=path.environmental_mcm,
        withdrawal_mcm=path.withdrawal_mcm,
        closure_mcm=used_mcm - supplied_mcm,
        evaporation_intercept_mcm=evaporation_intercept_mcm,
        evaporation_slope=evaporation_slope,
        seepage_intercept_mcm=seepage_intercept_mcm,
        seepage_slope=seepage_slope,
        rain_intercept_mcm=rain_intercept_mcm,
        rain_slope=rain_slope,
        efficient_mcm=efficient_mcm,
        extra_mcm=most_mcm - efficient_mcm,
        rate=lines.rate,
        extra_rate=lines.extra_rate,
        head_gain=head_gain,
        energy_offset=path.energy_gwh - from_flow_gwh - head_gain * mean_mcm,
        firm_gwh=path.firm_gwh,
        price=prices,
        hold_bonus=np.full(len(steps), HOLD_BONUS * max(lines.highest_rate, 0)),
        minimum_release_mcm=path.minimum_release_mcm if steps.has_minimum_release else None,
    )


def linearise_in_cascade(
    scheme: Scheme, path: Operation, prices: Floats, below: tuple[Scheme, Operation] | None, is_fed: bool
) -> Parameters:
    """As `linearise`, for a plant with a pool `below` it, or that `is_fed` by plants above."""
    parameters = linearise(scheme, path, prices)
    lines = _power_lines(scheme, _level_m(scheme, path.mean_storage_mcm) - backwater_rise_m(scheme, path))
    efficient_mcm, extra_mcm = parameters.efficient_mcm, parameters.extra_mcm
    least_mcm = None
    if is_fed and not scheme.stores:
        # A weir cannot choose its flow, but those above it can. It runs in the months in which it ran.
        most_mcm = np.where(path.turbine_mcm > 0, scheme.most_draft_mcm, 0)
        least_mcm = np.minimum(ABOVE_LEAST_FLOW * scheme.tables.lowest_share * most_mcm, path.turbine_mcm)
        efficient_mcm = np.minimum(most_mcm, lines.best_share * scheme.most_draft_mcm)
        extra_mcm = most_mcm - efficient_mcm
    sloped = replace(
        parameters,
        efficient_mcm=efficient_mcm,
        extra_mcm=extra_mcm,
        least_turbine_mcm=least_mcm,
        rate=lines.rate,
        extra_rate=lines.extra_rate,
        energy_offset=np.zeros(len(path.steps)),
    )
    offset_gwh = path.energy_gwh - linear_energy_gwh(sloped, path.storage_mcm, path.turbine_mcm)
    if below is None:
        return replace(sloped, energy_offset=offset_gwh)
    opening_mcm = np.roll(below[1].storage_mcm, 1)
    m_per_mcm = _segments_at(below[0].reservoir.segments(None), opening_mcm)[LEVEL_SLOPE]
    loss = np.where(backwater_rise_m(scheme, path) > 0, lines.gwh_per_mcm_m * path.turbine_mcm * m_per_mcm, 0)
    return replace(sloped, backwater_loss=loss, energy_offset=offset_gwh + loss * opening_mcm)


def backwater_rise_m(scheme: Scheme, path: Operation) -> Floats:
    """How far the pool below stands above the tailwater that the plant's own outflow gives."""
    outflow_m3s = path.outflow_mcm / (path.steps.hours * MCM_PER_M3S_HOUR)
    own_m = np.interp(outflow_m3s, *scheme.tables.tailwater)
    return np.asarray(np.maximum(path.steps.table[balance.BACKWATER] - own_m, 0))


def with_load_blocks(
    parameters: Parameters, scheme: Scheme, path: Operation, blocks: LoadBlocks | None
) -> Parameters:
    """Add the load blocks of a cyclic record, with a gain that is exact on `path`. A weir has none."""
    pond_mcm, steps = pondage_mcm(scheme, path), scheme.steps
    if blocks is None or not pond_mcm.any():
        return parameters
    filled, premium = fill_dearest_blocks(scheme, blocks, path), blocks.premiums[steps.month]
    gain = gain_over_steady_flow(blocks, path, filled)
    gain_share = np.divide(gain, path.energy_gwh, out=np.zeros(len(steps)), where=path.energy_gwh > 0)
    head_gain = gain_share * parameters.head_gain
    from_timing = parameters.rate * (premium * filled.turbine_mcm).sum(axis=1)
    mean_mcm = (np.roll(path.storage_mcm, 1) + path.storage_mcm) / 2
    ample_mcm = PONDAGE_HOURS * scheme.plant.design_flow_m3s * MCM_PER_M3S_HOUR
    return replace(
        parameters,
        block_share=np.tile(blocks.time_shares, (len(steps), 1)),
        block_premium=premium,
        pondage_mcm=np.minimum(pond_mcm, ample_mcm) * steps.days if pond_mcm.min() < ample_mcm else None,
        peaking_head_gain=head_gain,
        peaking_offset=gain - from_timing - head_gain * mean_mcm,
    )


def left_open(scheme: Scheme, path: Operation) -> Parameters:
    """Parameters for the MILP, which take from `path` the slopes and nothing that it decided."""
    steps = scheme.steps
    parameters = linearise(scheme, path, np.ones(len(steps)))
    is_stopped = parameters.efficient_mcm + parameters.extra_mcm == 0
    return replace(
        parameters,
        environmental_flow_mcm=steps.environmental_mcm,
        withdrawal_mcm=steps.withdrawal_mcm,
        lowest_mcm=np.zeros(len(steps)),
        highest_mcm=scheme.top_mcm[steps.month],
        efficient_mcm=np.where(is_stopped, scheme.most_draft_mcm, parameters.efficient_mcm),
    )


def linear_energy_gwh(parameters: Parameters, storage_mcm: Floats, turbine_mcm: Floats) -> Floats:
    """The energy that the linear model gives a cyclic schedule, with the best point's flow used first."""
    mean_mcm = (storage_mcm + np.roll(storage_mcm, 1)) / 2
    from_flow_gwh = _flow_energy_gwh(
        turbine_mcm, parameters.efficient_mcm, parameters.rate, parameters.extra_rate
    )
    return from_flow_gwh + parameters.head_gain * mean_mcm + parameters.energy_offset


def _flow_energy_gwh(turbine_mcm: Floats, efficient_mcm: Floats, rate: Floats, extra_rate: Floats) -> Floats:
    up_to_best_mcm = np.minimum(turbine_mcm, efficient_mcm)
    energy_gwh: Floats = rate * up_to_best_mcm + extra_rate * (turbine_mcm - up_to_best_mcm)
    return energy_gwh


def _level_m(scheme: Scheme, storage_mcm: Floats) -> Floats:
    segments = _segments_at(scheme.tables.curve, storage_mcm)
    return np.asarray(segments[LEVEL] + segments[LEVEL_SLOPE] * storage_mcm)


def _segments_at(curve: Floats, storage_mcm: Floats) -> Floats:
    """The curve's segment for each storage. A full reservoir can only fall, so it takes the one below."""
    above = np.searchsorted(curve[FROM_MCM], storage_mcm * (1 - 1e-12))
    return np.take(curve, np.maximum(above - 1, 0), axis=1)


def _loss_slopes(scheme: Scheme, km2_per_mcm: Floats) -> tuple[Floats, Floats, Floats]:
    """d(loss)/dV = depth x dA/dV for evaporation, seepage and rain. Seepage adds its share of the storage."""
    steps = scheme.steps
    evaporation = steps.evaporation_m * km2_per_mcm
    seepage = steps.seepage_m * km2_per_mcm + steps.seepage_share
    rain = steps.rain_m * km2_per_mcm
    net = evaporation + seepage - rain
    allowed = np.clip(net, *LOSS_SLOPE_RANGE)
    scale = np.divide(allowed, net, out=np.ones(len(net)), where=allowed != net)
    return evaporation * scale, seepage * scale, rain * scale


def _power_lines(scheme: Scheme, level_m: Floats) -> _PowerLines:
    """The best point is where the curve of power against flow stands furthest above its chord.

    With a best point at the share s of the design flow, extra_rate = (full-load rate - s x rate) / (1 - s).
    """
    tables = scheme.tables
    gwh_per_mcm_m = tables.turbines[balance.RATE]
    tailwater_m = np.interp(tables.turbines[balance.RUNNING_M3S], tables.tailwater[0], tables.tailwater[1])
    zero_head_level_m = tables.turbines[balance.HEAD_LOSS] + tailwater_m
    full_supply_rates = gwh_per_mcm_m * (tables.curve[LEVEL, -1] - zero_head_level_m)
    above_chord = SHARES * (full_supply_rates - full_supply_rates[-1])

    def rate_at(point: int) -> Floats:
        return np.asarray(gwh_per_mcm_m[point] * np.maximum(level_m - zero_head_level_m[point], 0))

    best, extra_rate = -1, np.zeros(len(level_m))
    if above_chord.max() > 0:
        best = int(np.argmax(above_chord))
        extra_rate = (rate_at(-1) - SHARES[best] * rate_at(best)) / (1 - SHARES[best])
    return _PowerLines(
        best_share=float(SHARES[best]),
        rate=rate_at(best),
        extra_rate=extra_rate,
        gwh_per_mcm_m=float(gwh_per_mcm_m[best]),
        highest_rate=float(full_supply_rates.max()),
    )

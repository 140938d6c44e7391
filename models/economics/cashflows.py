"""The one engine of yearly cash flows: a compiled loop over draws and years.

The streams are those of Morimoto and Hope (2001), with the falling limb of their spending triangles
corrected, and with replacement, decommissioning, carbon and listed flows added.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from ..arrays import Floats, Ints
from .case import BENEFITS, STREAMS
from .discounting import compound
from .river import ALL, FIRST_TARIFF, SURPLUS_TARIFF
from .spending import spent_in

ROWS = (*STREAMS, "energy", "indexed_energy")
"""After the streams: GWh delivered, and GWh times the tariff's growth, which gives the break-even tariff."""
(
    POWER, GROWTH, CLEAN_POWER, CARBON_AVOIDED, OTHER_BENEFITS,
    CONSTRUCTION, LAND, RESETTLEMENT, OM, REPLACEMENT, DECOMMISSIONING, OTHER_COSTS,
    INUNDATION, TOURISM, ACCIDENTS, POOL_EMISSIONS, ENERGY, INDEXED_ENERGY,
) = range(len(ROWS))  # fmt: skip
SIGNS = np.array([1.0 if row in BENEFITS else -1.0 if row in STREAMS else 0.0 for row in ROWS])


class Rules(NamedTuple):
    """What all draws share."""

    profile: int
    skew: float
    flatness: float
    snapshot: bool
    accidents_as_printed: bool
    horizon_years: float
    discount_years: Ints
    growth_years: Ints
    river_gwh: Floats
    silting: Floats
    listed: Floats
    rows: Ints
    """The rows to report."""


class Ledger(NamedTuple):
    """What the engine fills in. Rows are those of `Rules.rows`."""

    present_values: Floats
    """By row and draw."""
    flow_sums: Floats
    """By row and year, summed over the draws."""
    flows: Floats
    """By draw, row and year, for as many of the first draws as it has room for."""
    discount_factors: Floats
    """By draw and year, for the same draws."""
    running_npv: Floats
    """By draw and year, for as many of the first draws as it has room for."""


@njit(cache=True, error_model="numpy", inline="always")
def _ramp(year: int, start: float, full: float, end: float, snapshot: bool) -> float:
    """The year's share of a flow that rises evenly from `start` to `full`, and stops at `end`."""
    if snapshot:
        if year >= end or year < start:
            return 0.0
        return 1.0 if year >= full else (year - start) / (full - start)
    share = max(min(year, end) - max(year - 1, full), 0.0)
    first, last = max(year - 1, start), min(year, full, end)
    if last > first:
        share += (last - first) * ((first + last) / 2 - start) / (full - start)
    return share


@njit(cache=True, error_model="numpy", inline="always")
def _shares_of_year(shares: Floats, start: float, build: float, end: float, snapshot: bool) -> None:
    """Each year's share of full output, of a full year's running, and of the valley's full loss."""
    for year in range(shares.shape[1]):
        if build + 1 <= year < end:
            shares[0, year] = shares[1, year] = shares[2, year] = 1.0
        else:
            shares[0, year] = _ramp(year, start, build, end, snapshot)
            shares[1, year] = _ramp(year, start, start, end, snapshot)
            shares[2, year] = _ramp(year, 0.0, build, end, snapshot)


@njit(cache=True, error_model="numpy", inline="always")
def _add_benefits(
    flows: Floats, d: Any, rules: Rules, kinds: Ints, output: Floats, prices: Floats, start: float
) -> None:
    gwh, silting = rules.river_gwh, rules.silting
    shortage, decay = d.shortage_share, math.exp(-d.shortage_decay)
    first_year = math.ceil(start) if rules.snapshot else math.floor(start) + 1
    age_at_year_0 = -start if rules.snapshot else -start - 0.5
    for year in range(flows.shape[1]):
        operating_year = max(year - first_year, 0)
        kind = kinds[min(operating_year, len(kinds) - 1)]
        unsilted = max(1 - d.silting_per_year * max(age_at_year_0 + year, 0.0), 0.0)
        scale = output[year] * d.energy_scale * unsilted * silting[min(operating_year, len(silting) - 1)]
        energy = scale * gwh[kind, ALL]
        sales = (
            d.tariff_per_gwh * gwh[kind, FIRST_TARIFF] + d.surplus_tariff_per_gwh * gwh[kind, SURPLUS_TARIFF]
        )
        flows[ENERGY, year] = energy
        flows[INDEXED_ENERGY, year] = energy * prices[year]
        flows[POWER, year] = scale * sales * prices[year] + output[year] * d.capacity_per_year
        flows[GROWTH, year] = shortage * energy * d.unserved_per_gwh
        # Energy that would have gone unserved displaces no other plant.
        flows[CLEAN_POWER, year] = (1 - shortage) * energy * d.damage_per_gwh
        flows[CARBON_AVOIDED, year] = (1 - shortage) * energy * d.carbon_per_gwh
        shortage *= decay


@njit(cache=True, error_model="numpy", inline="always")
def _add_costs(
    flows: Floats, d: Any, rules: Rules, shares: Floats, start: float, build: float, end: float
) -> None:
    years = flows.shape[1]
    accident_scale = 1 / build if rules.accidents_as_printed and build > 0 else 1.0
    for year in range(years):
        flows[OM, year] = shares[1, year] * d.om_per_year
        flows[POOL_EMISSIONS, year] = shares[1, year] * d.pool_emissions_per_year
        flows[ACCIDENTS, year] = shares[1, year] * d.operating_accidents_per_year * accident_scale
        flows[INUNDATION, year] = shares[2, year] * d.inundation_per_year
        flows[TOURISM, year] = shares[2, year] * d.tourism_per_year
    if rules.snapshot and start == math.floor(start) and start < years:
        flows[OM, int(start)] = 0.0  # The paper charges it only after the day of the start.

    shape = (rules.skew, rules.flatness)
    for year in range(min(math.ceil(build) + 1, years)):
        works = spent_in(year, build, rules.profile, d.construction_peak, *shape) * (1 + d.overrun)
        moving = spent_in(year, build, rules.profile, d.resettlement_peak, *shape) * (1 + d.overrun)
        danger = spent_in(year, build, rules.profile, d.accident_peak, *shape)
        flows[CONSTRUCTION, year] = works * d.construction
        flows[LAND, year] = moving * d.land
        flows[RESETTLEMENT, year] = moving * d.resettlement
        flows[ACCIDENTS, year] += danger * build * d.building_accidents_per_year * accident_scale

    last = min(end, rules.horizon_years)
    due = build + d.replacement_years
    while d.replacement != 0 and due < last - 1e-9:
        flows[REPLACEMENT, min(math.ceil(due), years - 1)] += d.replacement
        due += d.replacement_years
    flows[DECOMMISSIONING, min(math.ceil(last), years - 1)] = d.decommissioning

    for year in range(rules.listed.shape[1]):
        flows[OTHER_BENEFITS, year] = rules.listed[0, year] * d.benefit_factor
        flows[CONSTRUCTION, year] += rules.listed[1, year] * d.cost_factor * (1 + d.overrun)
        flows[OTHER_COSTS, year] = rules.listed[2, year] * d.cost_factor


@njit(cache=True, error_model="numpy", fastmath={"reassoc"})
def _discount_and_add(flows: Floats, row: int, factors: Floats, sums: Floats, place: int) -> float:
    value = 0.0
    for year in range(len(factors)):
        value += flows[row, year] * factors[year]
        sums[place, year] += flows[row, year]
    return value


@njit(cache=True, error_model="numpy")
def run_draws(
    drivers: Any, discount: Floats, growth: Floats, kinds: Ints, rules: Rules, first: int, ledger: Ledger
) -> None:
    """Enter a block of draws in the ledger, starting at draw `first`.

    `drivers` has a record of `Drivers` for each draw, and `discount` and `growth` a row of rates.
    """
    years, rows = ledger.flow_sums.shape[1], rules.rows
    flows, shares = np.zeros((len(SIGNS), years)), np.zeros((3, years))
    factors, prices = np.empty(years), np.empty(years)
    for i in range(len(drivers)):
        d, draw = drivers[i], first + i
        build = d.build_years * (1 + d.delay)
        start = d.first_power * build
        end = min(build + d.life_years, rules.horizon_years + (0.5 if rules.snapshot else 0.0))
        compound(discount[i], rules.discount_years, True, factors)
        compound(growth[i], rules.growth_years, False, prices)
        for row in (CONSTRUCTION, LAND, RESETTLEMENT, REPLACEMENT, DECOMMISSIONING):
            for year in range(years):
                flows[row, year] = 0.0
        _shares_of_year(shares, start, build, end, rules.snapshot)
        _add_benefits(flows, d, rules, kinds[min(i, len(kinds) - 1)], shares[0], prices, start)
        _add_costs(flows, d, rules, shares, start, build, end)

        for k in range(len(rows)):
            ledger.present_values[k, draw] = _discount_and_add(flows, rows[k], factors, ledger.flow_sums, k)
        if draw < len(ledger.flows):
            for year in range(years):
                ledger.discount_factors[draw, year] = factors[year]
                for k in range(len(rows)):
                    ledger.flows[draw, k, year] = flows[rows[k], year]
        if draw < len(ledger.running_npv):
            npv = 0.0
            for year in range(years):
                net = 0.0
                for row in rows:
                    net += SIGNS[row] * flows[row, year]
                npv += net * factors[year]
                ledger.running_npv[draw, year] = npv

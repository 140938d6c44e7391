"""The one engine of yearly cash flows, vectorised over draws.

The streams are those of Morimoto and Hope (2001), with the falling limb of their spending triangles
corrected, and with replacement, decommissioning, carbon and listed flows added. Every flow is a pattern, by
year and draw, times an amount, by draw.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from types import SimpleNamespace

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import inner_kernel, kernel
from ..impacts.emissions import YOUNG_YEARS
from ..uncertainty.amounts import Formula, evaluate
from .case import BENEFITS, DRIVERS, STREAMS, Case
from .discounting import Rates, compound
from .first_filling import while_filling
from .listed import LISTED_STREAMS
from .social import growth_benefit_per_gwh, shortage_left
from .spending import PROFILES, spending_shares
from .yearly_energy import ALL, FIRST_TARIFF, SURPLUS_TARIFF

TILE = 1024
"""Draws taken at a time: few enough for their patterns to stay in the processor's cache."""
ENERGY_ROWS = ("energy", "indexed_energy")
"""GWh delivered, and GWh times the tariff's growth, which gives the break-even tariff."""
SERVICE_ROWS = ("in_service", "mw_in_service")
"""The share of each year for which the plant is in service, and that times its capacity."""

Flow = tuple[str, Floats, Floats]
"""A row of the ledger, a pattern and an amount. A pattern may stop before the last year."""


@dataclass(frozen=True)
class Ledger:
    """What the engine adds to. It starts at zero."""

    rows: tuple[str, ...]
    present_values: Floats
    """By row and draw."""
    flow_sums: Floats
    """By row and year, summed over the draws."""
    flows: Floats
    """By row, year and draw, for as many of the first draws as it has room for."""
    discount_factors: Floats
    """By year and draw, for the same draws."""
    discounted_net: Floats
    """By year and draw, for as many of the first draws as it has room for."""


@dataclass(frozen=True)
class _Dates:
    """By draw, in years from the decision."""

    start: Floats
    """First power."""
    built: Floats
    end: Floats


def _ramp(years: int, start: Floats, full: Floats, end: Floats, snapshot: bool) -> Floats:
    """Each year's share of a flow that rises evenly from `start` to `full`, and stops at `end`."""
    shares = np.empty((years, len(end)))
    fill = _ramp_at_year_end if snapshot else _ramp_over_year
    fill(shares, start, full, end)
    return shares


@inner_kernel()
def _steady_years(full: Floats, end: Floats) -> tuple[float, float]:
    """From when, and until when, every draw has its whole flow."""
    last_full, first_end = 0.0, math.inf
    for i in range(len(end)):
        last_full, first_end = max(last_full, full[i]), min(first_end, end[i])
    return last_full + 1, first_end


@kernel()
def _ramp_at_year_end(shares: Floats, start: Floats, full: Floats, end: Floats) -> None:
    all_full, first_end = _steady_years(full, end)
    for year in range(len(shares)):
        if all_full <= year < first_end:
            for i in range(len(end)):
                shares[year, i] = 1.0
        else:
            for i in range(len(end)):
                share = 1.0 if year >= full[i] else (year - start[i]) / (full[i] - start[i])
                shares[year, i] = share if (year >= start[i]) & (year < end[i]) else 0.0


@kernel()
def _ramp_over_year(shares: Floats, start: Floats, full: Floats, end: Floats) -> None:
    all_full, first_end = _steady_years(full, end)
    for year in range(len(shares)):
        opens, closes = year - 1.0, float(year)
        if all_full <= year < first_end:
            for i in range(len(end)):
                shares[year, i] = 1.0
        else:
            for i in range(len(end)):
                stops = min(closes, end[i])
                first, last = max(opens, start[i]), min(stops, full[i])
                rising = (last - first) * ((first + last) / 2 - start[i]) / (full[i] - start[i])
                level = max(stops - max(opens, full[i]), 0.0)
                shares[year, i] = level + (rising if last > first else 0.0)


@kernel()
def _take_off_silt(left: Floats, output: Floats, start: Floats, per_year: Floats, lag: float) -> None:
    """What is `left` after a steady loss to sediment: Q max(1 - a (t - start), 0) (Morimoto and Hope 2001).

    The time t is `lag` years before each year's end.
    """
    for year in range(len(output)):
        for i in range(len(start)):
            left[year, i] = output[year, i] * max(1 - per_year[i] * max(year - lag - start[i], 0.0), 0.0)


@kernel()
def _scale_by_yearly_energy(
    output: Floats, first_year: Ints, kinds: Ints, gwh: Floats, silting: Floats
) -> None:
    """Multiply output, in place, by the energy of each draw's own run of wet and dry years."""
    for year in range(len(output)):
        for i in range(len(first_year)):
            age = max(year - first_year[i], 0)
            year_gwh = gwh[kinds[min(age, len(kinds) - 1), i]]
            output[year, i] = output[year, i] * year_gwh * silting[min(age, len(silting) - 1)]


@kernel(fastmath={"reassoc"})
def _book(pattern: Floats, amount: Floats, factors: Floats, present_values: Floats, sums: Floats) -> None:
    """Add a flow to each draw's present value and to each year's sum. `factors` may have one column."""
    for year in range(len(pattern)):
        total, common = 0.0, factors[year, 0]
        for i in range(len(amount)):
            flow = pattern[year, i] * amount[i]
            present_values[i] += flow * (common if factors.shape[1] == 1 else factors[year, i])
            total += flow
        sums[year] += total


def _benefits(
    case: Case, drivers: SimpleNamespace, dates: _Dates, output: Floats, prices: Floats, kinds: Ints
) -> Iterator[Flow]:
    """Power, clean power, carbon and growth. `prices` is the tariff over that of year 0, by year and draw."""
    snapshot, yearly_gwh = case.conventions.snapshot, case.yearly_energy.gwh
    generating = selling = output
    if case.filling is not None:
        generating = while_filling(output, dates.start, dates.end, case.filling.energy, snapshot)
        selling = generating
        if not np.array_equal(case.filling.sales, case.filling.energy):
            selling = while_filling(output, dates.start, dates.end, case.filling.sales, snapshot)
    first_year = (np.ceil(dates.start) if snapshot else np.floor(dates.start) + 1).astype(np.int64)

    def gwh(column: int) -> tuple[Floats, Floats]:
        """One column of the yearly energy, as a pattern and an amount."""
        share = generating if column == ALL else selling
        left = np.empty(share.shape)
        _take_off_silt(left, share, dates.start, drivers.silting_per_year, 0.0 if snapshot else 0.5)
        if len(yearly_gwh) == 1 and len(case.silting) == 1:
            return left, drivers.energy_scale * (yearly_gwh[0, column] * case.silting[0])
        silting = case.silting
        if column != ALL and case.silted_sales is not None:
            silting = case.silted_sales
        column_gwh = yearly_gwh[:, column].copy()
        _scale_by_yearly_energy(left, first_year, kinds, column_gwh, np.array(silting, dtype=float))
        return left, drivers.energy_scale

    energy, scale = gwh(ALL)
    indexed = energy * prices
    yield "energy", energy, scale
    yield "indexed_energy", indexed, scale
    if np.array_equal(yearly_gwh[:, FIRST_TARIFF], yearly_gwh[:, ALL]):
        yield "power", indexed, scale * drivers.tariff_per_gwh
    else:
        tariffs = {FIRST_TARIFF: drivers.tariff_per_gwh, SURPLUS_TARIFF: drivers.surplus_tariff_per_gwh}
        for column, tariff in tariffs.items():
            sold, sold_scale = gwh(column)
            yield "power", sold * prices, sold_scale * tariff
    held = generating
    if case.silted_capacity is not None:
        held = generating.copy()
        _scale_by_yearly_energy(held, first_year, kinds, np.ones(len(yearly_gwh)), case.silted_capacity)
    yield "power", held, drivers.capacity_per_year

    displacing = {
        "clean_power": scale * drivers.damage_per_gwh,
        "carbon_avoided": scale * drivers.carbon_per_gwh,
    }
    for row, amount in displacing.items():
        yield row, energy, amount
    if drivers.shortage_share.any():
        unserved = shortage_left(drivers.shortage_decay, len(energy))
        unserved *= energy
        yield (
            "growth",
            unserved,
            scale * growth_benefit_per_gwh(drivers.shortage_share, drivers.unserved_per_gwh),
        )
        for row, amount in displacing.items():  # Energy that would have gone unserved displaces no plant.
            yield row, unserved, -drivers.shortage_share * amount


def _costs(case: Case, drivers: SimpleNamespace, dates: _Dates, output: Floats) -> Iterator[Flow]:
    """Capital as it is spent, then the yearly costs, renewals and decommissioning."""
    conventions, years = case.conventions, len(output)
    year = np.arange(years)[:, None]

    def spent(peak: Floats) -> Floats:
        until = min(math.ceil(dates.built.max()) + 1, years)
        return spending_shares(
            until, dates.built, PROFILES[conventions.profile], peak, conventions.skew, conventions.flatness
        )

    works = spent(drivers.construction_peak)
    resettling = spent(drivers.resettlement_peak) if "triangle" in conventions.profile else works
    yield "construction", works, drivers.construction * (1 + drivers.overrun)
    yield "land", resettling, drivers.land * (1 + drivers.overrun)
    yield "resettlement", resettling, drivers.resettlement * (1 + drivers.overrun)

    ramps = bool((dates.start < dates.built).any())
    operating = _ramp(years, dates.start, dates.start, dates.end, conventions.snapshot) if ramps else output
    yield "om", operating, drivers.om_per_year
    # The paper charges O&M only after the day of the start.
    if conventions.snapshot and (dates.start % 1 == 0).any():
        yield "om", operating * (year == dates.start), -drivers.om_per_year
    yield "in_service", operating, np.ones_like(dates.end)
    yield "mw_in_service", operating, drivers.installed_mw
    yield "pool_emissions", operating, drivers.pool_emissions_per_year
    if drivers.young_pool_emissions_per_year.any():
        aged = np.minimum(dates.start + YOUNG_YEARS, dates.end)
        young = _ramp(years, dates.start, dates.start, aged, conventions.snapshot)
        yield "pool_emissions", young, drivers.young_pool_emissions_per_year
    if "accidents" in case.valued:
        scale = 1 / np.where(dates.built > 0, dates.built, 1) if conventions.accidents_as_printed else 1.0
        yield (
            "accidents",
            spent(drivers.accident_peak),
            drivers.building_accidents_per_year * dates.built * scale,
        )
        yield "accidents", operating, drivers.operating_accidents_per_year * scale
    if "inundation" in case.valued or "tourism" in case.valued:
        flooded = _ramp(years, np.zeros_like(dates.built), dates.built, dates.end, conventions.snapshot)
        yield "inundation", flooded, drivers.inundation_per_year
        yield "tourism", flooded, drivers.tourism_per_year

    last_day = np.minimum(dates.end, conventions.horizon_years or math.inf)
    if "replacement" in case.valued:
        age = np.maximum(np.minimum(year, last_day - 1e-9) - dates.built, 0)
        yield "replacement", np.diff(age // drivers.replacement_years, axis=0, prepend=0), drivers.replacement
    if "decommissioning" in case.valued:
        yield "decommissioning", (year == np.ceil(last_day)).astype(float), drivers.decommissioning


def _listed(case: Case, drivers: SimpleNamespace) -> Iterator[Flow]:
    factors = drivers.benefit_factor, drivers.cost_factor * (1 + drivers.overrun), drivers.cost_factor
    for row, flows, factor in zip(LISTED_STREAMS, case.listed, factors, strict=True):
        if len(flows):
            yield row, np.outer(flows, np.ones(len(factor))), factor


def _distinct(by_draw: Floats, rates: Rates) -> Floats:
    """One column stands for all the draws of rates that are certain."""
    return by_draw if any(isinstance(rate, Formula) for rate in rates.rates) else by_draw[:, :1]


def _dates(case: Case, drivers: SimpleNamespace) -> _Dates:
    built = drivers.build_years * (1 + drivers.delay)
    horizon = case.conventions.horizon_years or math.inf
    if case.conventions.snapshot:
        horizon += 0.5  # A snapshot on the horizon's last day still finds the plant in operation.
    return _Dates(drivers.first_power * built, built, np.minimum(built + drivers.life_years, horizon))


def _enter_tile(case: Case, ledger: Ledger, drivers: SimpleNamespace, kinds: Ints, first: int) -> None:
    years = ledger.flow_sums.shape[1]
    draws = slice(first, first + len(drivers.delay))
    dates = _dates(case, drivers)
    discount_steps = 1 / (1 + _distinct(drivers.discount, case.discount))
    factors = compound(discount_steps, np.array(case.discount.first_years), years)
    price_steps = 1 + _distinct(drivers.growth, case.tariff_growth)
    prices = compound(price_steps, np.array(case.tariff_growth.first_years), years)
    output = _ramp(years, dates.start, dates.built, dates.end, case.conventions.snapshot)

    stored, net = ledger.flows[:, :, draws], ledger.discounted_net[:, draws]
    flow_draws, fan_draws = stored.shape[2], net.shape[1]
    flows = chain(
        _benefits(case, drivers, dates, output, prices, kinds),
        _costs(case, drivers, dates, output),
        _listed(case, drivers),
    )
    for row, pattern, amount in flows:
        if row not in ledger.rows or not np.count_nonzero(amount):
            continue
        place, until = ledger.rows.index(row), len(pattern)
        _book(pattern, amount, factors, ledger.present_values[place, draws], ledger.flow_sums[place])
        if flow_draws:
            stored[place, :until] += pattern[:, :flow_draws] * amount[:flow_draws]
        if fan_draws and row in STREAMS:
            sign = 1 if row in BENEFITS else -1
            net[:until] += pattern[:, :fan_draws] * (sign * amount[:fan_draws])
    if fan_draws:
        net *= factors[:, :fan_draws]
    if flow_draws:
        ledger.discount_factors[:, draws] = factors[:, :flow_draws]


def enter(case: Case, ledger: Ledger, values: Mapping[str, Floats], kinds: Ints, first: int) -> None:
    """Add some draws to the ledger, from draw `first` on.

    `values` has the draws of each uncertain input, and `kinds` the years from `YearlyEnergy.draw`.
    """
    amounts = [*(getattr(case.drivers, name) for name in DRIVERS), *case.discount.rates]
    first_growth_row, count = len(amounts), kinds.shape[1]
    amounts += case.tariff_growth.rates
    by_draw = np.empty((len(amounts), count))
    for row, amount in enumerate(amounts):
        by_draw[row] = evaluate(amount, values)
    for start in range(0, count, TILE):
        tile = by_draw[:, start : start + TILE]
        drivers = SimpleNamespace(**dict(zip(DRIVERS, tile, strict=False)))
        drivers.discount, drivers.growth = tile[len(DRIVERS) : first_growth_row], tile[first_growth_row:]
        _enter_tile(case, ledger, drivers, kinds[:, start : start + TILE].copy(), first + start)

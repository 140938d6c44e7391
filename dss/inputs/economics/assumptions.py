"""A study's prices and costs, read once and then used for every design."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from pydantic import BaseModel

from ....models.arrays import Floats
from ....models.economics.discounting import Rates, ramsey
from ....models.economics.revenue import PowerPrices, TimeOfDay, delivered_share, weighted_tariff_per_kwh
from ....models.errors import InputError
from ....models.uncertainty.amounts import Amount, central, evaluate, inputs_of
from ....models.uncertainty.sampling import Sampling, stratified
from ...notes import Notes
from ...readers.money import is_currency
from ...readers.prices import HOURLY_PRICES
from ...study.costs import CostsSection
from ...study.economics import EconomicsSection
from ...study.uncertain import Spread
from .amounts import read_amounts, read_correlations
from .price_basis import RECORDED_WITH_THE_BILL, default_cost_keys, price_basis, refuse_double_costs
from .tables import read_cash_flows, read_cost_table, read_portfolio, read_spending
from .time_of_day import read_price_file, refuse_cheap_peak

SHORTEST_SAMPLED_YEARS = 4
LOWEST_DISCOUNT_RATE = -0.1
CURRENCY_CODE = re.compile(r"\b[A-Z]{3}\b")


@dataclass(frozen=True)
class EconomicAssumptions:
    section: EconomicsSection
    costs: CostsSection
    amounts: dict[str, Amount]
    """Every number and distribution of the two sections, by dotted key."""
    currency: str | None
    price_year: int | None
    usd_2010_rate: float | None
    """Turns default costs into the study's currency. None where the study does not say how."""
    sampling: Sampling
    cost_table: dict[str, Floats] | None = None
    cash_flows: Floats | None = None
    spending: pd.DataFrame | None = None
    portfolio: pd.DataFrame | None = None
    hourly_per_kwh: Floats | None = None
    """The price file's means, by month from January and hour of the day."""

    @property
    def bc_threshold(self) -> float:
        return self.section.bc_threshold

    @property
    def scale(self) -> float:
        """Plain currency units in the unit of the study's sums."""
        return self.section.money_scale

    @property
    def life(self) -> Amount:
        horizon = self.section.horizon_years
        if horizon and "life_years" not in self.section.model_fields_set:
            return horizon + 1.0
        return self.amounts["economics.life_years"]

    @property
    def life_years(self) -> int:
        """The expected years of operation."""
        left = (self.section.horizon_years or np.inf) - central(self.amounts["economics.construction.years"])
        return max(round(min(central(self.life), left)), 1)

    @cached_property
    def discount(self) -> Rates:
        if self.section.ramsey is None:
            return self.rates("economics.discount_rate")
        keys = self.under("economics.ramsey")
        return ramsey(keys["time_preference"], keys["elasticity"], self.rates("economics.ramsey.growth"))

    @property
    def discount_rate(self) -> float:
        """The mean rate of the first years, for the formulas that know only one rate."""
        return central(self.discount.rates[0])

    @cached_property
    def tariff(self) -> PowerPrices | None:
        """What customers pay, whether or not power is valued by it."""
        section, sectors = self.section, self.section.sectors
        surplus = self.amounts.get("economics.surplus_tariff_per_kwh")
        if self.hourly_per_kwh is not None:
            mean = self.amounts.get("economics.tariff_per_kwh", float(self.hourly_per_kwh.mean()))
            return PowerPrices(mean, time_of_day=TimeOfDay.of_hours(self.hourly_per_kwh))
        if section.peak_tariff_per_kwh is not None and section.peak_hours:
            off_peak, peak = self._given_tariff("tariff_per_kwh"), self._given_tariff("peak_tariff_per_kwh")
            return replace(off_peak, time_of_day=TimeOfDay.of_peak(off_peak, peak, section.peak_hours))
        if section.tariff_per_kwh is not None:
            return self._given_tariff("tariff_per_kwh", surplus)
        if not sectors:
            return None
        consumptions = [sector.consumption for sector in sectors.values()]
        tariffs = [self.amounts[f"economics.sectors.{name}.tariff_per_kwh"] for name in sectors]
        return PowerPrices(weighted_tariff_per_kwh(consumptions, tariffs), surplus_per_kwh=surplus)

    def _given_tariff(self, key: str, surplus: Amount | None = None) -> PowerPrices:
        given = getattr(self.section, key)
        if isinstance(given, tuple):
            return PowerPrices.by_month(given, surplus)
        return PowerPrices(self.amounts[f"economics.{key}"], surplus_per_kwh=surplus)

    @property
    def delivered_share(self) -> Amount:
        share = delivered_share(self.amounts["economics.line_loss"], self.amounts["economics.own_use"])
        if central(share) <= 0:
            raise InputError("economics.line_loss and economics.own_use leave no energy to sell. Lower them.")
        return share

    @cached_property
    def default_cost_keys(self) -> set[str]:
        """The keys of [costs] for which a design is priced by a default curve."""
        return default_cost_keys(self.costs, self.cost_table or {})

    def under(self, table: str) -> dict[str, Amount]:
        """The amounts that one table of the study gives or defaults, by key."""
        return dict(self._tables.get(table, {}))

    @cached_property
    def _tables(self) -> dict[str, dict[str, Amount]]:
        tables: dict[str, dict[str, Amount]] = {}
        for key, amount in self.amounts.items():
            for dot in (place for place, letter in enumerate(key) if letter == "."):
                tables.setdefault(key[:dot], {})[key[dot + 1 :]] = amount
        return tables

    def rates(self, key: str) -> Rates:
        later = {int(year): rate for year, rate in self.under(f"{key}_from_year").items()}
        years = sorted(later)
        return Rates((self.amounts[key], *(later[year] for year in years)), (1, *years))


def needs_capacity(installed_mw: Amount | None, key: str) -> Amount:
    if installed_mw is None:
        raise InputError(f"{key} needs the plant's capacity. Give economics.plant.installed_mw.")
    return installed_mw


def read_economics(section: EconomicsSection, costs: CostsSection, notes: Notes) -> EconomicAssumptions:
    amounts = read_amounts({"economics": section, "costs": costs}, notes)
    correlations = read_correlations(section.correlations, amounts, section.overrun is not None)
    scale = section.money_scale
    read = Notes()
    cost_table = read_cost_table(costs.table, read) if costs.table else None
    cash_flows = read_cash_flows(section.cash_flows, scale, read) if section.cash_flows else None
    spending = read_spending(section.outturn.file, scale, read) if section.outturn else None
    portfolio = read_portfolio(section.portfolio, scale, read) if section.portfolio else None
    hourly = read_price_file(section, read) if section.price_file else None
    notes.extend(read)
    refuse_double_costs(costs, cost_table or {})

    money = price_basis(section, costs, cost_table or {}, _currency(section, read), notes)

    economics = EconomicAssumptions(
        section=section,
        costs=costs,
        amounts=amounts,
        currency=money.currency,
        price_year=money.price_year,
        usd_2010_rate=money.usd_2010_rate,
        sampling=Sampling(section.draws, section.seed, correlations),
        cost_table=cost_table,
        cash_flows=cash_flows,
        spending=spending,
        portfolio=portfolio,
        hourly_per_kwh=hourly,
    )
    refuse_cheap_peak(economics.tariff)
    _refuse_impossible_times(economics)
    _record(economics, notes)
    return economics


def _least(amount: Amount) -> float:
    return float(np.min(evaluate(amount, stratified(inputs_of([amount]), ()))))


def _refuse_impossible_times(economics: EconomicAssumptions) -> None:
    section, build_years = economics.section, economics.amounts["economics.construction.years"]
    if (section.horizon_years or np.inf) <= central(build_years) and not section.cash_flows:
        raise InputError("economics.horizon_years ends before the plant is built. Lengthen it.")
    if section.construction.profile == "sampled-triangle" and _least(build_years) < SHORTEST_SAMPLED_YEARS:
        raise InputError(
            f"economics.construction.profile: a triangle sampled once a year misses much of the cost of a "
            f'build under {SHORTEST_SAMPLED_YEARS} years. Use "triangle".'
        )
    is_given = "years" in section.construction.model_fields_set
    if is_given and section.construction.early_filling_years > central(build_years):
        raise InputError(
            "economics.construction.early_filling_years starts the filling before building starts. Make it "
            "less than economics.construction.years."
        )
    if min(map(_least, economics.discount.rates)) < LOWEST_DISCOUNT_RATE:
        raise InputError(
            f"The discount rate falls below {LOWEST_DISCOUNT_RATE:.0%} a year. Check economics.ramsey and "
            "economics.discount_rate_from_year."
        )


def _currency(section: EconomicsSection, read: Notes) -> str | None:
    """The study's currency, or else the one that its tables' headers name. Two are refused."""
    currency = section.currency
    for reading in read.readings:
        heading = reading.column
        if reading.role == HOURLY_PRICES:
            # Prices that are scaled to the study's own tariff give only a shape, which has no currency.
            heading = reading.unit if section.tariff_per_kwh is None else None
        for code in CURRENCY_CODE.findall(heading or ""):
            if not is_currency(code.lower()):
                continue
            currency = currency or code
            if CURRENCY_CODE.fullmatch(currency.upper()) and currency.upper() != code:
                raise InputError(
                    f"{reading.file} has a column in {code}, and the rest of the study is in {currency}. "
                    "Convert one of them: Headpond applies no exchange rate to your figures."
                )
    return currency


def _use(prefix: str, section: BaseModel, unused: set[str], notes: Notes) -> None:
    """Record a table's keys and those of the tables in it, less the defaults that shape nothing."""
    for name, value in section:
        key = f"{prefix}.{name}"
        if isinstance(value, BaseModel) and not isinstance(value, Spread):
            _use(key, value, unused, notes)
        elif name in section.model_fields_set or not (key in unused or value in ({}, (), False)):
            notes.use(prefix, section, name)


def _record(economics: EconomicAssumptions, notes: Notes) -> None:
    section, costs = economics.section, economics.costs
    unused = {"costs.factor", "economics.cash_flows.benefit_factor", "economics.cash_flows.cost_factor"}
    # These are recorded by the designs that use them.
    unused |= {*RECORDED_WITH_THE_BILL, "economics.construction.first_filling"}
    building = {f"economics.construction.{name}" for name, _ in section.construction}
    if section.construction.profile != "s-curve":
        unused |= {"economics.construction.skew", "economics.construction.flatness"}
    if "triangle" not in section.construction.profile:
        unused |= {key for key in (*building, "economics.accidents.peak") if key.endswith("peak")}
    for name in sorted(section.construction.model_fields_set):
        if f"economics.construction.{name}" in unused:
            profile = section.construction.profile
            notes.warn(f"economics.construction.{name} has no effect on the {profile} profile.")
    if section.cash_flows and not (section.plant or section.has_tariff):
        unused |= {*building, "economics.life_years", "economics.timing", "costs.dam_type"}
    if section.ramsey:
        unused.add("economics.discount_rate")
    if section.horizon_years:
        unused.add("economics.life_years")
    if costs.table or costs.construction is not None or section.portfolio:
        unused.add("costs.dam_type")
    if costs.replacement is None and costs.replacement_share is None:
        unused.add("costs.replacement_years")
    _use("economics", section, unused, notes)
    _use("costs", costs, unused, notes)

    if section.sectors and section.tariff_per_kwh is not None:
        notes.warn("economics.tariff_per_kwh is given, so the tariffs of economics.sectors are not used.")
    elif section.sectors and economics.tariff:
        mean = central(economics.tariff.firm_per_kwh)
        notes.assume("economics.tariff_per_kwh", mean, "The sectors' tariffs, weighted by their consumption.")
    if section.thermal and section.has_tariff:
        notes.warn("Energy is valued as avoided thermal cost, so the tariff is not counted as a benefit.")
    if section.clean_power and section.carbon and section.carbon.price_per_t is not None:
        notes.warn(
            "Both economics.clean_power and economics.carbon value what thermal plants emit. Leave "
            "climate damage out of the first, or it is counted twice."
        )

"""Prices that vary within the day: a file of them reduced to load blocks, and the checks of a peak tariff."""

from calendar import month_name

import numpy as np

from ....models.arrays import Floats
from ....models.economics.revenue import PowerPrices
from ....models.errors import InputError
from ...figures import figure
from ...notes import Notes
from ...readers.prices import read_hourly_prices
from ...study.economics import EconomicsSection

TIMING_KEYS = ("peak_tariff_per_kwh", "price_file", "capacity_payment_per_kw_year")
SEASONS_APART = 2.0
FEWEST_YEARS_FOR_SEASONS = 3
"""Assumed: a dearest month over twice the cheapest, in fewer years than this, may be a trend or a crisis."""


def read_price_file(section: EconomicsSection, notes: Notes) -> Floats:
    """The mean price of a kWh, by month from January and hour of the day."""
    assert section.price_file is not None
    path = section.price_file
    prices = read_hourly_prices(path, notes)
    by_month_and_hour = prices.groupby(["month", "hour"])["per_kwh"].mean().unstack()
    means: Floats = by_month_and_hour.reindex(index=range(1, 13), columns=range(24)).to_numpy(dtype=float)
    for name, hours in zip(month_name[1:], means, strict=True):
        if np.isnan(hours).any():
            lacking = name if np.isnan(hours).all() else f"{np.isnan(hours).argmax():02}:00 in {name}"
            raise InputError(
                f"{path} has no price for {lacking}. Give every hour of a whole year, or use "
                "economics.peak_tariff_per_kwh."
            )
        if hours.mean() <= 0:
            raise InputError(f"{path}: the mean price of {name} is not above zero. Check the price column.")

    if section.tariff_per_kwh is None:
        about = "The mean of the price file. Its prices are taken to be those of the study's price year."
        notes.assume("economics.tariff_per_kwh", float(f"{means.mean():.4g}"), about)
    monthly = means.mean(axis=1)
    is_short = prices["day"].nunique() < 365 * FEWEST_YEARS_FOR_SEASONS
    if is_short and monthly.max() > SEASONS_APART * monthly.min():
        notes.warn(
            f"{path.name}: prices in {month_name[monthly.argmax() + 1]} are "
            f"{figure(monthly.max() / monthly.min(), digits=2)} times those in "
            f"{month_name[monthly.argmin() + 1]}, and are taken to be so every year. If that was a trend and "
            "not a season, give more years of prices, or a typical one.",
            bias="either",
        )
    if (means < 0).any():
        notes.warn(
            f"{path.name}: {int((means < 0).sum())} of the {means.size} load blocks have a mean price below "
            "zero. Water that the pond cannot hold back is turbined in them at a loss, and not spilled.",
            bias="pessimistic",
        )
    return means


def refuse_cheap_peak(tariff: PowerPrices | None) -> None:
    if tariff is None or tariff.time_of_day is None or tariff.time_of_day.peak_per_kwh is None:
        return
    for name, (peak, off_peak) in zip(
        month_name[1:], tariff.time_of_day.per_kwh(tariff.firm_per_kwh), strict=True
    ):
        if peak < off_peak * (1 - 1e-9):
            raise InputError(
                f"economics.peak_tariff_per_kwh is {peak:g} in {name}, below the off-peak tariff_per_kwh of "
                f"{off_peak:g}. Give the whole price of a peak kWh, not a premium."
            )


def refuse_timing_without_site(section: EconomicsSection) -> None:
    for key in TIMING_KEYS:
        if getattr(section, key) is not None:
            raise InputError(
                f"economics.{key} needs a simulated plant, and so a [site] and an [inflow]. Without them, "
                "give the mean price that a kWh earns as economics.tariff_per_kwh."
            )

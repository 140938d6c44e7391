"""What a plant earns in a year, in plain currency.

`PowerPrices` is the one source of prices. The cash flows draw on it, and its means give the yearly revenue.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..operation.load_blocks import HOURS_PER_DAY, LoadBlocks
from ..uncertainty.amounts import Amount, central, total
from ..units import KW_PER_MW, KWH_PER_GWH


@dataclass(frozen=True)
class EnergyPrices:
    """What a GWh leaving the plant earns in each month, January first, after the losses on the way.

    Where prices vary within the day, the first two are their means over time: what a steady flow earns.
    """

    firm_per_gwh: Floats
    surplus_per_gwh: Floats
    capacity_per_year: float = 0.0
    """Paid for the plant's capacity, whatever it makes."""
    block_per_gwh: Floats | None = None
    """By month and load block."""

    @property
    def surplus_varies_by_month(self) -> bool:
        return bool(np.ptp(self.surplus_per_gwh) > 1e-9 * self.surplus_per_gwh.mean())


@dataclass(frozen=True)
class TimeOfDay:
    """Prices by month and load block: p = tariff x `tariff_shape` + peak tariff x `peak_shape`."""

    hours: tuple[float, ...]
    tariff_shape: Floats
    peak_shape: Floats
    peak_per_kwh: Amount | None = None
    """The mean of the twelve months. None where the tariff's own shape says all."""

    @classmethod
    def of_peak(cls, off_peak: "PowerPrices", peak: "PowerPrices", peak_hours: float) -> "TimeOfDay":
        """Two blocks: the peak, and the rest of the day."""
        hours = peak_hours, HOURS_PER_DAY - peak_hours
        return cls(hours, np.outer(off_peak.shape, [0, 1]), np.outer(peak.shape, [1, 0]), peak.firm_per_kwh)

    @classmethod
    def of_hours(cls, prices: Floats) -> "TimeOfDay":
        """A block for each hour of the day, from prices by month and hour. The tariff is their mean."""
        return cls((1.0,) * prices.shape[1], prices / prices.mean(), np.zeros(prices.shape))

    @property
    def time_shares(self) -> Floats:
        return np.asarray(np.array(self.hours) / HOURS_PER_DAY)

    def per_kwh(self, tariff_per_kwh: Amount) -> Floats:
        """With both tariffs at their means."""
        peak_per_kwh = central(self.peak_per_kwh or 0.0)
        return central(tariff_per_kwh) * self.tariff_shape + peak_per_kwh * self.peak_shape


@dataclass(frozen=True)
class PowerPrices:
    """Today's prices of delivered energy and of capacity. They may be uncertain."""

    firm_per_kwh: Amount
    """The mean of the twelve months. Beside a peak tariff, it is the off-peak price."""
    monthly_shape: Floats | None = None
    """Each month's price over that mean, January first. None where the months are alike."""
    surplus_per_kwh: Amount | None = None
    """None where surplus energy sells as firm energy does."""
    capacity_per_year: Amount = 0.0
    time_of_day: TimeOfDay | None = None
    """Its prices hold for firm and surplus energy alike."""

    @classmethod
    def by_month(cls, firm_per_kwh: Sequence[float], surplus_per_kwh: Amount | None) -> "PowerPrices":
        mean = sum(firm_per_kwh) / 12
        shape = np.array(firm_per_kwh) / mean if mean else None
        return cls(mean, shape, surplus_per_kwh)

    @property
    def second_per_kwh(self) -> Amount:
        """The price of the energy that is not sold at the tariff: the peak's, or else the surplus's."""
        return (self.time_of_day.peak_per_kwh if self.time_of_day else self.surplus_per_kwh) or 0.0

    @property
    def shape(self) -> Floats:
        return np.ones(12) if self.monthly_shape is None else self.monthly_shape

    @property
    def mean_per_kwh(self) -> float:
        """The expected price of firm energy that comes evenly through the day and the year."""
        if self.time_of_day is None:
            return central(self.firm_per_kwh)
        return float((self.time_of_day.per_kwh(self.firm_per_kwh) @ self.time_of_day.time_shares).mean())

    @property
    def load_blocks(self) -> LoadBlocks | None:
        """With prices against their mean, rounded so that tariffs of one shape give the same blocks."""
        if self.time_of_day is None:
            return None
        relative = self.time_of_day.per_kwh(self.firm_per_kwh) / (self.mean_per_kwh or 1.0)
        return LoadBlocks(self.time_of_day.hours, tuple(map(tuple, np.round(relative, 9).tolist())))

    def expected(self, delivered: Amount) -> EnergyPrices:
        """With every input at its mean, where a share `delivered` of the plant's energy is sold."""
        kwh_sold_per_gwh = KWH_PER_GWH * central(delivered)
        if self.time_of_day is not None:
            block_per_gwh = self.time_of_day.per_kwh(self.firm_per_kwh) * kwh_sold_per_gwh
            mean_per_gwh = block_per_gwh @ self.time_of_day.time_shares
            return EnergyPrices(mean_per_gwh, mean_per_gwh, central(self.capacity_per_year), block_per_gwh)
        firm_per_gwh = central(self.firm_per_kwh) * self.shape * kwh_sold_per_gwh
        surplus_per_gwh = firm_per_gwh
        if self.surplus_per_kwh is not None:
            surplus_per_gwh = np.full(12, central(self.surplus_per_kwh) * kwh_sold_per_gwh)
        return EnergyPrices(firm_per_gwh, surplus_per_gwh, central(self.capacity_per_year))


def weighted_tariff_per_kwh(consumptions: Sequence[float], tariffs_per_kwh: Sequence[Amount]) -> Amount:
    """The mean price that customers pay: p = sum of w p / sum of w (Ramachandra et al. 2001, Table 9).

    The sectors' consumptions w may be in any one unit.
    """
    paid = total(weight * tariff for weight, tariff in zip(consumptions, tariffs_per_kwh, strict=True))
    return paid / sum(consumptions)


def delivered_share(line_loss: Amount, own_use: Amount) -> Amount:
    """The share of a plant's energy that is sold: 1 - line loss - own use (Yin and Liu)."""
    return 1 - line_loss - own_use


def capacity_payment_per_year(payment_per_kw_year: Amount, firm_capacity_mw: float) -> Amount:
    """C = c P, for a yearly payment c on each kW of the firm capacity P."""
    return payment_per_kw_year * (firm_capacity_mw * KW_PER_MW)


def peaking_gain_by_month(prices: EnergyPrices, shifted_gwh: Floats | None) -> Floats:
    """What the mean year's months earn beyond a steady flow: G = sum over the load blocks of p S.

    S is a block's energy less a steady flow's, in GWh by year, month and block.
    """
    if shifted_gwh is None or prices.block_per_gwh is None:
        return np.zeros(12)
    return np.asarray((shifted_gwh.mean(axis=0) * prices.block_per_gwh).sum(axis=1))


def yearly_revenue(
    prices: EnergyPrices, firm_gwh: Floats, surplus_gwh: Floats, shifted_gwh: Floats | None = None
) -> float:
    """Mean yearly revenue: R = C + sum over the months of (pf Ef + ps Es + G).

    The firm and surplus energies Ef and Es are in GWh, with a row for each year and a column for each month.
    C is the payment for capacity, and G the gain from peaking.
    """
    firm_sales = np.atleast_2d(firm_gwh).mean(axis=0) @ prices.firm_per_gwh
    surplus_sales = np.atleast_2d(surplus_gwh).mean(axis=0) @ prices.surplus_per_gwh
    peaking_gain = peaking_gain_by_month(prices, shifted_gwh).sum()
    return float(firm_sales + surplus_sales + peaking_gain) + prices.capacity_per_year


def energy_by_price(
    prices: PowerPrices | None, firm_gwh: Floats, surplus_gwh: Floats, shifted_gwh: Floats | None = None
) -> Floats:
    """Each year's row of a `YearlyEnergy`, from its energy by month. With no prices, all GWh are alike."""
    energy_gwh = firm_gwh + surplus_gwh
    if prices is not None and (day := prices.time_of_day) is not None:
        block_gwh = energy_gwh[:, :, None] * day.time_shares + (0.0 if shifted_gwh is None else shifted_gwh)
        sold_gwh = [(block_gwh * shape).sum(axis=(1, 2)) for shape in (day.tariff_shape, day.peak_shape)]
        return np.column_stack([energy_gwh.sum(axis=1), *sold_gwh])
    at_tariff_gwh = energy_gwh
    at_surplus_tariff_gwh = np.zeros_like(surplus_gwh)
    if prices is not None and prices.surplus_per_kwh is not None:
        at_tariff_gwh, at_surplus_tariff_gwh = firm_gwh, surplus_gwh
    if prices is not None and prices.monthly_shape is not None:
        at_tariff_gwh = at_tariff_gwh * prices.monthly_shape
    return np.column_stack([gwh.sum(axis=1) for gwh in (energy_gwh, at_tariff_gwh, at_surplus_tariff_gwh)])

"""Depreciation and the tax on profit. Every array is by draw and year, in money of the day."""

import numpy as np

from ..arrays import Floats


def straight_line_depreciation(spent: Floats, in_use_from: Floats, age: Floats, years: int) -> Floats:
    """Each sum K is written off at K / n for each year of use, over n `years`.

    `age` is the years of operation at each year's end, and `in_use_from` the age from which that year's
    spending is used. What is left when operation ends is written off then.
    """
    written_off = np.zeros_like(spent)
    has_ended = age >= age[:, -1:]
    for year in np.flatnonzero(spent.any(axis=0)):
        used_share = np.clip((age[:, year:] - in_use_from[:, year, None]) / years, 0, 1)
        used_share[has_ended[:, year:]] = 1.0
        written_off[:, year:] += spent[:, year, None] * used_share
    return np.diff(written_off, axis=1, prepend=0.0)


def taxable_profit(profit: Floats, carry_years: int | None = None) -> Floats:
    """Profit less the losses of earlier years, oldest first, and never below zero.

    A loss lapses if it is not used within the next `carry_years`. With None, it never does.
    """
    losses_so_far = np.maximum(-profit, 0).cumsum(axis=1)
    taxable = np.maximum(profit, 0)
    used_or_lapsed = np.zeros(len(profit))
    for year in range(profit.shape[1]):
        if carry_years is not None and year > carry_years:
            used_or_lapsed = np.maximum(used_or_lapsed, losses_so_far[:, year - carry_years - 1])
        relief = np.clip(losses_so_far[:, year] - used_or_lapsed, 0, taxable[:, year])
        taxable[:, year] -= relief
        used_or_lapsed = used_or_lapsed + relief
    return taxable

"""Prices of electricity by the hour, or finer."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ...models.arrays import Floats, Ints
from ..figures import plural
from ..notes import Notes
from .cells import words
from .clocks import clock_in, split_clock
from .dates import DateError, Days, looks_like_date, settle_order, to_days
from .grid import CellGrid
from .header import header_above_numbers, header_with_names, is_blank
from .money import currencies_in, money_scale
from .numbers import written
from .opening import open_table
from .options import Naming
from .table import InputColumn, InputTable

HOURLY_PRICES = "hourly prices"
KWH_IN = {"kwh": 1.0, "mwh": 1000.0}
SYMBOLS = {"€": "EUR", "£": "GBP", "₹": "INR"}
MOST_MISSING = 0.1
"""The share of the hours that may have no price before the warning is a serious one."""
_HOUR = re.compile(r"(\w+ )?(hours?|hr|he|time|hora|heure|stunde)( \w+)*")
_PRICE = re.compile(r"\b(prices?|tariffs?|lmp|mcp|preise?|precio|preco|prix|[km]wh)\b")
_SCALED = re.compile(r"\b(c|ct|cents?|p|pence|paise|paisa|ore|rappen|thousands?|millions?|000|1000)\b")
_UNTIL = re.compile(r"\s+[-–]\s+.*|(?<=^\d\d:\d\d)[-–]\d\d:\d\d$")  # noqa: RUF001


def read_hourly_prices(path: Path, notes: Notes) -> pd.DataFrame:
    """A row for each price: its `day`, `month` from 1, `hour` from 0 by the file's own clock, and `per_kwh`.

    The time is in the date's cell or in a column of its own. Prices may be negative, and the hour that summer
    time drops or repeats needs no repair.
    """
    table = open_table(path, None, Naming(), _find, "the hourly prices")
    date, hour, price = _columns(table)
    table.keep_data_rows(lambda row: looks_like_date(_start(row[date.index])), [price], "date")
    table.check_widths()
    days, hours = _days(table, date), _hours(table, date, hour)
    kwh_in_unit, unit = _unit(table, price)
    per_kwh = _prices(table, price) / kwh_in_unit
    prices = pd.DataFrame({"day": days, "hour": hours, "per_kwh": per_kwh}).dropna()
    _check_cover(table, prices)
    period = f"{days.min()} to {days.max()}"
    table.form.append(f"{plural(len(prices), 'price')}, {int((per_kwh < 0).sum()):,} of them below zero")
    table.record(notes, HOURLY_PRICES, price.heading, unit, period)
    return prices.assign(month=prices["day"].dt.month)


def _find(grid: CellGrid) -> InputTable:
    def is_price(cell: str) -> bool:
        return bool(_PRICE.search(words(cell)))

    header = header_above_numbers(grid)
    if header.names is None or not any(
        is_price(cell) for row in (header.names, *header.below) for cell in row.cells
    ):
        header = header_with_names(grid, is_price)
    table = InputTable(grid, header, Naming())
    _columns(table)
    return table


def _start(cell: str) -> str:
    """A period such as "01.01.2021 00:00 - 01.01.2021 01:00" is known by its start."""
    return _UNTIL.sub("", cell)


def _columns(table: InputTable) -> tuple[InputColumn, InputColumn | None, InputColumn]:
    """The columns of the date, of the hour if it has its own, and of the price."""
    example = 'Give a header such as "date, hour, price (EUR/MWh)".'
    dates = [each for each in table.columns if table.mostly(each, lambda cell: looks_like_date(_start(cell)))]
    if not dates:
        raise table.error(f"no column holds dates. {example}")
    others = [each for each in table.columns if each not in dates]
    priced = [each for each in others if _PRICE.search(words(each.heading)) and table.mostly(each, written)]
    if not priced:
        raise table.error(f"none of {table.labels(table.columns)} is a column of prices. {example}")
    if len(priced) > 1:
        raise table.error(f"{table.labels(priced)} could each be the price. Keep one.")
    hours = [each for each in others if each not in priced and _HOUR.fullmatch(words(each.name))]
    return dates[0], hours[0] if hours else None, priced[0]


def _days(table: InputTable, column: InputColumn) -> Days:
    cells = [split_clock(_start(row[column.index]))[0] for row in table.rows]
    distinct = list(dict.fromkeys(cells))
    try:
        parts, order = settle_order(distinct, None)
    except DateError as error:
        cell = distinct[error.index]
        fault = "could be read in two ways" if error.date_orders else "does not fit the other dates"
        raise table.error(
            f'"{cell}" {fault}. Write dates as 2021-01-31.', table.rows[cells.index(cell)]
        ) from None
    if order:
        table.form.append(f"dates as {order}")
    day_of = dict(zip(distinct, to_days(parts), strict=True))
    return np.array([day_of[cell] for cell in cells], dtype="datetime64[D]")


def _hours(table: InputTable, date: InputColumn, column: InputColumn | None) -> Ints:
    """The hour that each price starts in. A day counted from 1 to 24 is by the hours' ends."""
    hours, has_clocks = [], table.mostly(date, lambda cell: split_clock(_start(cell))[1])
    for row in table.rows:
        cell = _start(row[(column or date).index])
        clock = clock_in(cell) if column else split_clock(cell)[1]
        if column and cell.isdecimal() and int(cell) <= 25:
            hours.append(int(cell))
        elif clock:
            hours.append(clock.seconds // 3600)
        elif column is None and has_clocks:
            hours.append(0)  # A spreadsheet leaves midnight out.
        else:
            raise table.error(
                f'"{cell}" gives no hour of the day. Write the time after the date, as in 2021-01-31 18:00, '
                'or give a column "hour" from 0 to 23.',
                row,
            )
    found = np.array(hours)
    if found.min() >= 1 and found.max() >= 24:
        table.form.append("hours counted by their ends, from 1")
        found -= 1
    if late := int((found > 23).sum()):
        table.repairs.append(f"counted {plural(late, 'price')} beyond a day's 24th hour with its last.")
    return np.asarray(np.minimum(found, 23))


def _unit(table: InputTable, column: InputColumn) -> tuple[float, str]:
    """The kWh that one price pays for, and the unit's name."""
    heading = words(column.heading)
    energies = [word for word in heading.split() if word in KWH_IN]
    is_scaled = "¢" in column.heading or _SCALED.search(heading)
    if len(energies) != 1 or is_scaled or money_scale(column.heading)[0] != 1:
        raise table.error(
            f'the unit of "{column.heading}" is not plainly stated. Give prices in whole units of currency, '
            'and say in the header whether they are for a kWh or a MWh, as in "price (EUR/MWh)".'
        )
    codes = currencies_in(column.heading) | {code for sign, code in SYMBOLS.items() if sign in column.heading}
    energy = {"kwh": "kWh", "mwh": "MWh"}[energies[0]]
    return KWH_IN[energies[0]], f"{' '.join(sorted(codes))} per {energy}".strip()


def _prices(table: InputTable, column: InputColumn) -> Floats:
    cells = ["" if is_blank(cell := row[column.index]) else cell for row in table.rows]
    for cell, row in zip(cells, table.rows, strict=True):
        if cell and (not (number := written(cell)) or number.suffix):
            raise table.error(
                f'the price "{cell[:40]}" is not a plain number. Correct it, or leave it blank.', row
            )
    return table.numbers(cells, table.rows, None)


def _check_cover(table: InputTable, prices: pd.DataFrame) -> None:
    """Report the hours with no price, beyond the one a year that summer time drops."""
    if prices.empty:
        raise table.error("the column of prices is empty. Check that it is the right file.")
    days = (prices["day"].max() - prices["day"].min()).days + 1
    missing = 24 * days - len(prices.drop_duplicates(["day", "hour"]))
    if missing > prices["day"].dt.year.nunique():
        said = table.doubts if missing > MOST_MISSING * 24 * days else table.repairs
        said.append(f"{missing:,} of its {24 * days:,} hours have no price, and are left out of the means.")

"""Reads the tables of the economics: costs by height, cash flows, spending and portfolios."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ....models.arrays import Floats
from ....models.economics.listed import listed_flows
from ....models.errors import InputError
from ...notes import Notes
from ...readers.options import Naming
from ...readers.tables import read_table
from ...study.streams import CashFlowsSection

COST_COLUMNS = ("civil", "equipment", "land", "resettlement", "other")
LONGEST_YEARS = 500
CALENDAR_FROM = 1000
"""A first year beyond this is a date, not a count."""


def _refuse(path: Path, rows: pd.Series, fault: str, cure: str) -> None:
    if rows.any():
        raise InputError(f"{path}, row {rows.idxmax()}: {fault}. {cure}")


def _require(path: Path, table: pd.DataFrame, columns: Sequence[str], *, positive: bool = False) -> None:
    if table.empty:
        raise InputError(f"{path} has no rows of figures. Add them under its header.")
    for name in columns:
        _refuse(path, ~np.isfinite(table[name]), f"{name} is blank", "Give it a number.")
        if positive:
            _refuse(path, table[name] <= 0, f"{name} is not above 0", "Correct it.")
        _refuse(path, table[name] < 0, f"{name} is negative", "Give it as a positive number.")


def _in_order(path: Path, table: pd.DataFrame, column: str) -> pd.DataFrame:
    _refuse(path, table[column].duplicated(), f"this {column} is listed twice", "Keep one row for each.")
    return table.sort_values(column)


def read_cost_table(path: Path, notes: Notes) -> dict[str, Floats]:
    """The columns of a table of costs by height, lowest dam first."""
    optional = (*COST_COLUMNS[1:], "installed_mw")
    table = read_table(path, notes, role="costs", required=["height_m", "civil"], optional=optional)
    _require(path, table, list(table))
    if "installed_mw" in table:
        _refuse(path, table["installed_mw"] == 0, "has an installed_mw of 0", "Give the plant's capacity.")
    table = _in_order(path, table, "height_m")
    return {name: table[name].to_numpy(dtype=float) for name in table}


def read_cash_flows(section: CashFlowsSection, scale: float, notes: Notes) -> Floats:
    """Benefits, construction costs and other costs from year 0. What precedes any benefit is construction."""
    path = section.file
    table = _read_sums(
        path,
        notes,
        scale,
        ["benefit", "cost"],
        role="cash flows",
        required=["year", "benefit", "cost"],
        sheet=section.sheet,
        decimal=section.decimal,
        naming=Naming({key: f"economics.cash_flows.{key}" for key in ("sheet", "decimal")}, flags=True),
    )
    _require(path, table, ["year"])
    _refuse(path, table["year"] % 1 != 0, "the year is not a whole number", "Give one row for each year.")
    table = _in_order(path, table, "year")
    for name in ("benefit", "cost"):
        if table[name].isna().all():
            raise InputError(f"{path}: the column {name} is empty. Fill it in, with 0 where there is none.")
        if blanks := int(table[name].isna().sum()):
            notes.warn(f"{path.name}: {name} is blank in {blanks} of {len(table)} years, and taken as 0.")
    benefits, costs = table[["benefit", "cost"]].fillna(0.0).to_numpy(dtype=float).T
    if costs.sum() < 0:
        raise InputError(f"{path}: the costs add up to less than zero. Give costs as positive numbers.")
    if (costs < 0).any():
        row = table.index[np.argmax(costs < 0)]
        notes.warn(f"{path.name}, row {row}: the cost is negative, so it is counted as money received.")

    first = int(table["year"].iloc[0])
    start = first if first > CALENDAR_FROM else 0
    _refuse(
        path, table["year"] - start > LONGEST_YEARS, f"the year is over {LONGEST_YEARS} on", "Correct it."
    )
    years = table["year"].to_numpy().astype(int) - start
    notes.assume("economics.cash_flows.year_0", start, "The year that is not discounted.")
    if missing := int(years[-1] - years[0] + 1 - len(years)):
        notes.warn(
            f"{path.name} has no row for {missing} of the years from {first} to {years[-1] + start}. They "
            "are taken to have no benefit and no cost, not to repeat the row before.",
            serious=True,
        )
    return listed_flows(years, benefits, costs)


def read_spending(path: Path, scale: float, notes: Notes) -> pd.DataFrame:
    indices = ["foreign_index", "local_index", "exchange_rate"]
    table = _read_sums(path, notes, scale, ["spent"], role="outturn", required=["year", "spent", *indices])
    _require(path, table, ["year", "spent"])
    _require(path, table, indices, positive=True)
    return _in_order(path, table, "year")


def read_portfolio(path: Path, scale: float, notes: Notes) -> pd.DataFrame:
    needed = ["installed_mw", "estimated_cost", "actual_cost"]
    optional = ["planned_years", "actual_years", "energy_gwh", "pv_benefit"]
    table = _read_sums(
        path,
        notes,
        scale,
        ["estimated_cost", "actual_cost", "pv_benefit"],
        role="portfolio",
        required=["name", *needed],
        optional=["region", *optional],
        text=["name", "region"],
    )
    _require(path, table, needed, positive=True)
    _require(path, table, [name for name in optional if name in table])
    timed = [name for name in ("planned_years", "actual_years") if name in table]
    if len(timed) == 1 or ("energy_gwh" in table and not timed):
        raise InputError(f"{path} needs both planned_years and actual_years. Add the missing column.")
    _require(path, table, timed, positive=True)
    for name in timed:
        _refuse(path, table[name] > 100, f"{name} is over 100", "Give a length of time in years.")
    if "energy_gwh" in table and "pv_benefit" in table:
        raise InputError(f"{path} gives benefits twice. Keep either energy_gwh or pv_benefit.")
    return table


def _read_sums(path: Path, notes: Notes, scale: float, sums: Sequence[str], **options: Any) -> pd.DataFrame:
    """A table whose sums are in the study's unit, unless their headers name another."""
    table = read_table(path, notes, **options)
    for name in table.attrs["multiplied"]:
        # The reader has turned a column such as "cost (million USD)" into plain currency.
        if name in sums:
            table[name] /= scale
    return table

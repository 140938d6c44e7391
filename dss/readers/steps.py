"""A record on its own time step: daily, ten-daily or monthly."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...models.arrays import Floats, Ints
from .dates import Days
from .dating import Entries
from .table import InputTable

Step = Literal["daily", "ten-daily", "monthly"]


@dataclass(frozen=True)
class Steps:
    """Every step of whole months, in order."""

    step: Step
    starts: Days
    days: Ints
    values: Floats
    """NaN where the file has none."""
    rows: Ints
    """The row of the file that each value came from."""

    @property
    def months(self) -> Days:
        return self.starts.astype("datetime64[M]")

    def name(self, index: int) -> str:
        return str(self.months[index] if self.step == "monthly" else self.starts[index])

    def by_month(self, amounts: Floats) -> pd.Series:
        """Sums, which are NaN unless the whole month is known."""
        months, firsts = np.unique(self.months, return_index=True)
        index = pd.period_range(str(months[0]), periods=len(months), freq="M")
        return pd.Series(np.add.reduceat(amounts, firsts), index)


def on_steps(table: InputTable, entries: Entries, values: Floats, step: Step) -> Steps:
    first, last = entries.days.min().astype("datetime64[M]"), entries.days.max().astype("datetime64[M]")
    months = np.arange(first, last + np.timedelta64(1, "M")).astype("datetime64[D]")
    end = (last + np.timedelta64(1, "M")).astype("datetime64[D]")
    if step == "daily":
        starts = np.arange(months[0], end)
    else:
        offsets = np.array([0, 10, 20] if step == "ten-daily" else [0], "timedelta64[D]")
        starts = (months[:, None] + offsets).ravel()
    days = np.diff(starts, append=end).astype(np.int64)
    steps = Steps(step, starts, days, np.full(len(starts), np.nan), np.zeros(len(starts), np.int64))
    repeats = []
    slots = np.searchsorted(starts, entries.days, side="right") - 1
    for index in np.flatnonzero(~np.isnan(values)):
        slot, row = slots[index], entries.rows[index]
        if np.isnan(steps.values[slot]):
            steps.values[slot], steps.rows[slot] = values[index], row.number
        elif steps.values[slot] == values[index]:
            repeats.append(row.number)
        else:
            raise table.error(
                f"{steps.name(slot)} has two values: {steps.values[slot]:.10g} in row {steps.rows[slot]} and "
                f"{values[index]:.10g} in row {row.number}. Keep one value for each "
                f"{'day, such as its mean' if step == 'daily' else 'date'}."
            )
    table.note_repeats(list(dict.fromkeys(repeats)))
    return steps


def find_step(table: InputTable, entries: Entries) -> Step:
    dates = np.unique(entries.days)
    if len(dates) < 2:
        raise table.error(f"there is only one date, {dates[0]}. A record needs whole years.")
    usual = float(np.percentile(np.diff(dates).astype(float), 25, method="lower"))
    day_of_month = (dates - dates.astype("datetime64[M]")).astype(np.int64) + 1
    if usual == 1:
        return "daily"
    if 8 <= usual <= 11 and len(np.unique(np.minimum(day_of_month, 28))) <= 3:
        return "ten-daily"
    if 28 <= usual <= 31:
        return "monthly"
    raise table.error(
        f"the dates are about {usual:.0f} days apart. A record must be daily, monthly, or ten-daily with "
        "three values to each month. Readings within a day need their times."
    )

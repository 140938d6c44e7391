"""Records whose dates carry a time: readings within the day, and local midnights written in UTC."""

from dataclasses import replace

import numpy as np

from ...models.arrays import Floats, Ints
from ..figures import first_few, plural
from .clocks import DAY_S
from .dating import Entries
from .table import InputTable

_HOUR_S = 3600
EARLIEST_MIDNIGHT_S = 13 * _HOUR_S
"""In UTC. New Zealand's is earlier still, but cannot be told from noon in Europe."""
SHARED_TIMES = 0.01
"""The share of readings that may share their time with another, as in the hour when clocks go back."""


def is_sub_daily(entries: Entries) -> bool:
    if entries.seconds is None:
        return False
    return len(np.unique(_stamps(entries, entries.seconds))) > 1.05 * len(np.unique(entries.days))


def _stamps(entries: Entries, seconds: Ints) -> Ints:
    """In order of day, then of time, with 24:00 still in its own day."""
    return entries.days.astype(np.int64) * (DAY_S + 1) + seconds


def on_local_days(table: InputTable, entries: Entries) -> Entries:
    """East of Greenwich, the midnight that begins a day or a month is the evening before in UTC."""
    if entries.seconds is None:
        return entries
    seconds, next_days = entries.seconds, entries.days + np.timedelta64(1, "D")
    could_be_midnight = (seconds % 900 == 0) & (seconds >= 10 * _HOUR_S) & (seconds < DAY_S)
    evening = could_be_midnight & (seconds >= EARLIEST_MIDNIGHT_S)
    first = int(np.argmax(could_be_midnight))
    stamp = f"{entries.days[first]} {seconds[first] // _HOUR_S:02}:{seconds[first] % _HOUR_S // 60:02}"
    if entries.is_utc and evening.any() and (evening | (seconds == 0)).all():
        table.repairs.append(
            f"took {stamp} UTC as local midnight on {next_days[first]}, and the rest likewise."
        )
        return replace(entries, days=np.where(evening, next_days, entries.days))
    ends_month = next_days.astype("datetime64[M]") != entries.days.astype("datetime64[M]")
    is_plain_noon = not entries.is_utc and (seconds == 12 * _HOUR_S).all()
    if (ends_month & could_be_midnight).mean() > 0.5 and not is_plain_noon:
        table.doubts.append(
            f"took {stamp} to stand for {entries.days[first].astype('datetime64[M]')}. If it is local "
            "midnight written in UTC, every month is one early: write the dates as year and month."
        )
    return entries


def by_day(table: InputTable, entries: Entries, values: Floats, *, are_rates: bool) -> tuple[Entries, Floats]:
    """One value for each day: the mean of rates over time, or the sum of amounts."""
    assert entries.seconds is not None
    kept = _distinct_readings(table, entries, _stamps(entries, entries.seconds), values)
    seconds, values = entries.seconds[kept], values[kept]
    days, firsts, counts = np.unique(entries.days[kept], return_index=True, return_counts=True)
    lasts = firsts + counts - 1
    # The day is taken as a circle, so that evenly spaced readings weigh the same wherever they start.
    after_s = np.diff(seconds, append=0)
    after_s[lasts] = seconds[firsts] + DAY_S - seconds[lasts]
    before_s = np.roll(after_s, 1)
    before_s[firsts] = after_s[lasts]
    if are_rates:
        daily = np.add.reduceat(values * (before_s + after_s), firsts) / (2 * DAY_S)
        usual = int(np.median(counts))
        table.repairs.append(f"averaged {plural(len(values), 'reading')} over time into daily means.")
        if len(thin := days[counts < usual / 2]):
            table.repairs.append(
                f"the means of {plural(len(thin), 'day')} rest on under half of the usual {usual} readings "
                f"({first_few(thin.tolist(), 4)})."
            )
    else:
        step_s = max(int(np.median(after_s)), 1)
        if np.mean(after_s == step_s) < 0.9:
            raise table.error(
                "the readings are amounts at uneven times, so a gap cannot be told from a dry spell. "
                f"Give daily totals, or if they are rates, say so with {table.naming('unit')}."
            )
        daily = np.where(counts >= DAY_S // step_s, np.add.reduceat(values, firsts), np.nan)
        table.repairs.append(
            f"added up {plural(len(values), 'reading')}, one every {step_s / 60:g} minutes, into daily "
            "totals. A day that lacks any is a gap."
        )
    rows = [entries.rows[index] for index in kept[firsts]]
    return Entries([""] * len(days), rows, days), daily


def _distinct_readings(table: InputTable, entries: Entries, stamps: Ints, values: Floats) -> Ints:
    """The entries that have a value, in order of time, without exact repeats."""
    known = np.flatnonzero(np.isfinite(values))
    order = known[np.argsort(stamps[known], kind="stable")]
    same_time = np.diff(stamps[order], prepend=stamps.min() - 1) == 0
    repeats = same_time & (np.diff(values[order], prepend=np.nan) == 0)
    table.note_repeats([entries.rows[index].number for index in order[repeats]])
    clashes = np.flatnonzero(same_time & ~repeats)
    if len(clashes):
        one, other = (entries.rows[order[clashes[0] + offset]].number for offset in (-1, 0))
        which = f"{plural(len(clashes), 'reading')} at the time of another (first in rows {one} and {other})"
        if len(clashes) > SHARED_TIMES * len(order):
            raise table.error(f"found {which}. Keep one value for each time.")
        table.repairs.append(f"used {which}.")
    return np.asarray(order[~repeats])

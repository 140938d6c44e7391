"""What is done about gaps and negative flows. Each repair is reported."""

import re

import numpy as np

from ...models.arrays import Bools, Floats
from ..figures import first_few, plural
from .grid import Row
from .options import Treatment
from .steps import Steps
from .table import InputTable

INTERPOLATED_DAYS = 11
"""Flow changes smoothly enough to bridge a gap as long as one ten-day period. Rain does not."""

FILLED_DAYS = 31
"""A longer gap could hide the drought that sets firm power, so it is never filled."""

FEW_NEGATIVES = 0.05
"""As a share of the values, and of the volume."""

MOST_NEGATIVES = 0.8
"""A code for no value is at least this share of the negative values."""

MUCH_FILLED = 0.1


def without_negative_code(table: InputTable, values: Floats, rows: list[Row]) -> Floats:
    """Noise in a water balance does not repeat itself, so one negative number that does marks gaps."""
    numbers, counts = np.unique(values[values < 0], return_counts=True)
    if not len(numbers) or counts.max() < 2:
        return values
    code, count = numbers[counts.argmax()], int(counts.max())
    lengths = [run.stop - run.start for run in runs(values == code)]
    where = row_numbers(rows, values == code, 5)
    comes_as_gaps_do = count <= max(3, FEW_NEGATIVES * len(values)) or np.mean(lengths) >= 2
    if count >= MOST_NEGATIVES * counts.sum() and comes_as_gaps_do:
        table.repairs.append(
            f"took {code:.10g} as a code for no value, since it comes {count:,} times (row {where})."
        )
        return np.where(values == code, np.nan, values)
    if max(lengths) >= 3:
        raise table.error(
            f"{code:.10g} comes {count:,} times (row {where}), like a code for no value, but other values "
            f"are negative too. Leave the gaps blank, or set {table.naming('negatives')}."
        )
    return values


def without_nines(table: InputTable, values: Floats, rows: list[Row]) -> Floats:
    """Where losses may be negative, only a lowest value such as -999 or -9999.9 marks gaps."""
    lowest = float(np.nanmin(values, initial=0))
    is_code = values == lowest
    if not re.fullmatch(r"-9{3,}(\.9+)?" if is_code.sum() == 1 else r"-9{2,}(\.9+)?", f"{lowest:.10g}"):
        return values
    where = row_numbers(rows, is_code, 5)
    table.repairs.append(f"took {lowest:.10g} as a code for no value, and not as a loss (row {where}).")
    return np.where(is_code, np.nan, values)


def check_negatives(table: InputTable, amounts: Floats, lowest: float, which: str) -> None:
    """Refuse negative flows that are too many or too large to be noise."""
    negative, positive = amounts[amounts < 0], amounts[amounts > 0]
    few = len(negative) <= max(3, FEW_NEGATIVES * np.isfinite(amounts).sum())
    small = -negative.sum() <= FEW_NEGATIVES * positive.sum() and -negative.min() <= positive.max(initial=0)
    if not (few and small):
        raise table.error(
            f"found {which}, down to {lowest:.10g}: too many or too large to be noise in a "
            f'water balance. Correct them, or set {table.naming("negatives")} to "missing" (they mark '
            'gaps), "zero", or "carry" (zero, with the deficit taken from the flows that follow).'
        )


def treat_negative_readings(
    table: InputTable, values: Floats, rows: list[Row], treatment: Treatment | None
) -> Floats:
    """Within a day, before a mean can hide them."""
    negative = np.flatnonzero(values < 0)
    if not len(negative):
        return values
    which = f"{plural(len(negative), 'negative reading')} (row {row_numbers(rows, values < 0)})"
    if treatment is None:
        check_negatives(table, values, float(np.nanmin(values)), which)
    if treatment in ("missing", "zero"):
        table.repairs.append(f"took {which} as {treatment}.")
        return np.where(values < 0, 0 if treatment == "zero" else np.nan, values)
    table.repairs.append(f"counted {which} against the other readings of the day.")
    return values


def treat_negatives(table: InputTable, steps: Steps, mcm: Floats, treatment: Treatment | None) -> Floats:
    negative = np.flatnonzero(mcm < 0)
    if not len(negative):
        return mcm
    deficit_mcm = -mcm[negative].sum()
    rows = first_few(list(dict.fromkeys(steps.rows[negative].tolist())))
    which = f"{plural(len(negative), 'negative flow')} (row {rows})"
    if treatment is None:
        check_negatives(table, mcm, float(np.nanmin(steps.values)), which)
    if treatment == "losses":
        table.form.append(f"{plural(len(negative), 'negative flow')} kept as losses")
        return mcm
    if treatment == "missing":
        table.repairs.append(f"took {which} as missing.")
        return np.where(mcm < 0, np.nan, mcm)
    if treatment == "zero":
        table.repairs.append(f"set {which} to zero, which adds {deficit_mcm:.4g} Mm3 to the record.")
        return np.maximum(mcm, 0)
    carried, unmet_mcm = mcm.copy(), 0.0
    for index in np.flatnonzero(np.isfinite(mcm)):
        carried[index] = max(mcm[index] - unmet_mcm, 0.0)
        unmet_mcm = max(unmet_mcm - mcm[index], 0.0)
    outcome = f"{unmet_mcm:.4g} Mm3 of it remained at the end" if unmet_mcm else "the total is unchanged"
    table.repairs.append(
        f"set {which} to zero and took the deficit of {deficit_mcm:.4g} Mm3 from the flows that follow; "
        f"{outcome}."
    )
    return carried


def fill_gaps(table: InputTable, steps: Steps, amounts: Floats, *, smooth: bool) -> Floats:
    """Fill short gaps between the first and last values. Only a `smooth` quantity is interpolated."""
    known = np.isfinite(amounts)
    if not known.any():
        return amounts
    rates = amounts / steps.days
    middles = np.cumsum(steps.days) - steps.days / 2
    line = np.interp(middles, middles[known], rates[known])
    month = steps.months.astype(np.int64) % 12
    with np.errstate(invalid="ignore"):
        known_days = np.bincount(month[known], steps.days[known], 12)
        means = np.bincount(month[known], amounts[known], 12) / known_days
    filled = amounts.copy()
    methods: dict[str, list[slice]] = {}
    for gap in runs(~known):
        days = steps.days[gap].sum()
        if gap.start == 0 or gap.stop == len(known) or days > FILLED_DAYS:
            continue
        if smooth and days <= INTERPOLATED_DAYS:
            method, rate = "by linear interpolation", line[gap]
        else:
            method, rate = "with the record's mean for that calendar month", means[month[gap]]
        if np.isfinite(rate).all():
            filled[gap] = rate * steps.days[gap]
            methods.setdefault(method, []).append(gap)
    noun = {"daily": "day", "ten-daily": "ten-day period", "monthly": "month"}[steps.step]
    for method, gaps in methods.items():
        count = plural(sum(gap.stop - gap.start for gap in gaps), f"missing {noun}")
        spans = [span(steps.name(gap.start), steps.name(gap.stop - 1)) for gap in gaps]
        table.repairs.append(f"filled {count} {method} ({first_few(spans)}).")
    share = 1 - known.sum() / np.isfinite(filled).sum()
    if share > MUCH_FILLED:
        table.doubts.append(
            f"{share:.0%} of the record was missing and has been filled. If blanks or absent dates mean "
            "zero, write 0."
        )
    return filled


def row_numbers(rows: list[Row], flags: Bools, most: int = 8) -> str:
    """The first few rows of the values that are flagged. A row of a cross table is named once."""
    return first_few(list(dict.fromkeys(rows[index].number for index in np.flatnonzero(flags))), most)


def runs(flags: Bools) -> list[slice]:
    """The stretches where `flags` is true."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def span(first: object, last: object) -> str:
    return str(first) if first == last else f"{first} to {last}"

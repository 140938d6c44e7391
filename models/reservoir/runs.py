"""Runs of the water balance over many time steps, compiled."""

from ..arrays import Floats
from .balance import DRAFT, END, ENERGY, INFLOW, REASON, SchemeTables, step
from .segments import compiled

STALE = -1.0
"""In place of a step's reason: its rule has changed since it was run."""

PackedTables = tuple[Floats, Floats, Floats, float, float, float, float]
"""`SchemeTables` as a plain tuple, which Numba takes from Python in a quarter of the time."""


@compiled
def run_steps(
    tables: PackedTables, steps: Floats, rule_table: Floats, out: Floats, start: float, first: int, last: int
) -> float:
    """Run steps `first` to `last` - 1 from storage `start` into `out`, and return the final storage.

    Once the run meets a path already in `out`, its steps are the same and are skipped, but for those whose
    reason is marked as STALE.
    """
    scheme = SchemeTables(*tables)
    segment = scheme.curve.shape[1] - 1
    met_path = False
    for t in range(max(first, 0), last):
        if met_path and out[REASON, t] != STALE:
            start = out[END, t]
            continue
        results, segment = step(scheme, steps, rule_table, t, start, steps[INFLOW, t], segment)
        start = results[END]
        met_path = out[END, t] == start
        for row in range(len(results)):
            out[row, t] = results[row]
    return start


@compiled
def run_records(
    tables: PackedTables, steps: Floats, rule_table: Floats,
    inflows: Floats, drafts: Floats, energies: Floats, opening: float,
) -> None:  # fmt: skip
    """Run each row of `inflows` from the storage `opening`, and keep its drafts and energies."""
    scheme = SchemeTables(*tables)
    segment = scheme.curve.shape[1] - 1
    for record in range(len(inflows)):
        start = opening
        for t in range(inflows.shape[1]):
            results, segment = step(scheme, steps, rule_table, t, start, inflows[record, t], segment)
            start = results[END]
            drafts[record, t] = results[DRAFT]
            energies[record, t] = results[ENERGY]


@compiled
def separate_steps(
    tables: PackedTables, steps: Floats, rule_table: Floats, out: Floats, starts: Floats
) -> None:
    """Run each step on its own, from its own storage."""
    for t in range(len(starts)):
        run_steps(tables, steps, rule_table, out, starts[t], t, t + 1)

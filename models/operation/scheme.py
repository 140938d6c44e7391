"""A reservoir, a waterway and a plant on a river, ready to be run."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..bisection import bisect
from ..cores import cores
from ..plant.plant import SHARES, Plant
from ..plant.waterway import Waterway
from ..reservoir import balance, runs
from ..reservoir.floors import safe_floors
from ..reservoir.steps import TimeSteps
from ..reservoir.storage import Reservoir
from ..units import MCM_PER_M3S_HOUR
from .operation import Operation


@dataclass(frozen=True)
class Scheme:
    steps: TimeSteps
    reservoir: Reservoir
    plant: Plant

    @property
    def waterway(self) -> Waterway:
        """It comes with the plant, whose rated head and design flow hold for no other."""
        return self.plant.equipment.waterway

    @cached_property
    def stores(self) -> bool:
        return self.plant.stores(self.reservoir.active_mcm)

    @cached_property
    def tables(self) -> balance.SchemeTables:
        turbines, tailwater = self.plant.table(self.reservoir.active_mcm), self.waterway.tailwater_table
        # The running flow matters only where it moves the tailwater.
        read = turbines if len(self.waterway.tailwater) > 1 else turbines[: balance.RUNNING_M3S]
        changes = np.flatnonzero((read != read[:, :1]).any(axis=0))
        return balance.SchemeTables(
            curve=self.reservoir.segments(self.plant.equipment.head_m),
            turbines=turbines,
            tailwater=tailwater,
            dead_mcm=float(self.reservoir.dead_mcm),
            design_flow_m3s=float(self.plant.design_flow_m3s),
            lowest_share=0.0 if self.stores else float(self.plant.lowest_flow_share),
            steady_share=float(SHARES[changes[0] - 1]) if len(changes) else 1.0,
        )

    @cached_property
    def packed_tables(self) -> runs.PackedTables:
        return (*self.tables,)

    @cached_property
    def top_mcm(self) -> Floats:
        """By calendar month."""
        return self.reservoir.top_by_month_mcm

    @cached_property
    def lowest_mcm(self) -> Floats:
        """By calendar month. A weir is held full."""
        return self.reservoir.lowest_by_month_mcm if self.stores else self.top_mcm

    @property
    def most_draft_mcm(self) -> Floats:
        return self.plant.design_flow_m3s * MCM_PER_M3S_HOUR * self.steps.hours

    @cached_property
    def _standard_rule_table(self) -> Floats:
        table = np.zeros((balance.FIRM_MW + 1, 12))
        table[balance.GUIDE] = table[balance.TOP] = self.top_mcm
        table[balance.LOWEST] = self.lowest_mcm
        table[balance.SURPLUS_SHARE] = table[balance.HEDGE_SHARE] = 1
        return np.take(table, self.steps.month, axis=1)

    def rule_table(self, target_mw: Floats) -> Floats:
        """The standard rule's table for twelve targets. Other rules change rows of it."""
        rule_table = self._standard_rule_table.copy()
        rule_table[balance.TARGET_MW] = rule_table[balance.FIRM_MW] = target_mw[self.steps.month]
        return rule_table

    def on(self, steps: TimeSteps) -> "Scheme":
        """The same reservoir, waterway and plant on other time steps."""
        moved = replace(self, steps=steps)
        # These do not depend on the time steps, and are slow to work out for each of many records.
        for name in ("stores", "tables", "packed_tables", "top_mcm", "lowest_mcm"):
            vars(moved)[name] = getattr(self, name)
        return moved

    def new_results(self) -> Floats:
        results = np.empty((balance.REASON + 1, len(self.steps)))
        results[balance.END] = np.nan
        return results

    def run(self, rule_table: Floats, start_mcm: float | None = None) -> Operation:
        """Follow `rule_table`, from `start_mcm` or else from the storage that the run ends with."""
        return self._run_into(self.new_results(), rule_table, start_mcm)

    def run_with_curve(self, done: Operation, curve_mcm: Floats) -> Operation:
        """As `run`, by the rule of `done` with another rule curve. Only what that changes is run again."""
        rule_table, out = done.rule_table.copy(), done.results.copy()
        rule_table[balance.GUIDE] = curve_mcm[self.steps.month]
        out[balance.REASON][rule_table[balance.GUIDE] != done.rule_table[balance.GUIDE]] = runs.STALE
        return self._run_into(out, rule_table, None)

    def run_for_shortfalls(
        self, rule_table: Floats, harder: Operation | None, start_mcm: float | None = None
    ) -> Operation:
        """A run that is right only in where and how far it falls short. It is quicker than `run`.

        `harder` is such a run by targets no lower and a rule curve no higher, so it never has more water.
        Between two times that it was full, this run is skipped unless that one fell short.
        """
        # Hedging, or spill that raises the tailwater, can make more water give less power.
        if harder is None or len(self.waterway.tailwater) > 1 or rule_table[balance.HEDGE_BELOW].any():
            return self.run(rule_table, start_mcm)
        out = harder.results.copy()
        is_full = out[balance.END] >= rule_table[balance.TOP]
        spell = np.cumsum(is_full) - is_full
        is_run_again = np.zeros(spell[-1] + 1, dtype=bool)
        is_run_again[spell[harder.misses_target]] = True
        # The last spell sets the storage that the first begins with.
        is_run_again[-1] = True
        out[balance.REASON][is_run_again[spell]] = runs.STALE
        return self._run_into(out, rule_table, start_mcm)

    def shortfall_test(
        self, accepts: Callable[[Operation], bool], start_mcm: float | None = None
    ) -> Callable[[Floats], bool]:
        """For a bisection: whether `accepts` takes the shortfalls of a rule table's run.

        Each table must be no harder than the last one refused, whose run spares it most of its steps.
        """
        last_refused: Operation | None = None

        def passes(rule_table: Floats) -> bool:
            nonlocal last_refused
            run = self.run_for_shortfalls(rule_table, last_refused, start_mcm)
            if accepts(run):
                return True
            last_refused = run
            return False

        return passes

    def _run_into(self, out: Floats, rule_table: Floats, start_mcm: float | None) -> Operation:
        count = len(self.steps)

        def one_pass(start: float) -> float:
            return runs.run_steps(self.packed_tables, self.steps.table, rule_table, out, start, 0, count)

        return self._finish(one_pass, rule_table, out, start_mcm)

    def run_records(self, rule_table: Floats, inflows_mcm: Floats, start_mcm: float) -> tuple[Floats, Floats]:
        """The drafts and energies of one rule table on each row of inflows, on every core."""
        inflows_mcm = np.ascontiguousarray(inflows_mcm)
        drafts, energies = np.empty((2, *inflows_mcm.shape))
        tables, steps, start = self.packed_tables, self.steps.table, float(start_mcm)
        parts = cores()

        def run_part(part: int) -> None:
            rows = slice(part * len(drafts) // parts, (part + 1) * len(drafts) // parts)
            runs.run_records(
                tables, steps, rule_table, inflows_mcm[rows], drafts[rows], energies[rows], start
            )

        with ThreadPoolExecutor(parts) as threads:
            others = threads.map(run_part, range(1, parts))
            run_part(0)
            list(others)
        return drafts, energies

    def run_stepwise(
        self, rule_table: Floats, decide: Callable[[int, float], None], start_mcm: float | None = None
    ) -> Operation:
        """As `run`, where `decide(step, opening storage)` rewrites each step's rule just before it."""
        out = self.new_results()

        def one_pass(storage: float) -> float:
            for t in range(len(self.steps)):
                decide(t, storage)
                storage = runs.run_steps(
                    self.packed_tables, self.steps.table, rule_table, out, storage, t, t + 1
                )
            return storage

        return self._finish(one_pass, rule_table, out, start_mcm)

    def safe_floors_mcm(self, done: Operation) -> Floats:
        """The least storage at each step's end from which every delivery of `done` can be made, for ever.

        The last floor must cover the first month's needs. It is raised until it does, up to `done`'s own.
        """
        floors, out, opening = np.full(len(self.steps), np.nan), self.new_results(), 0.0
        for attempt in range(5):
            floors[-1] = opening if attempt < 4 else done.storage_mcm[-1]
            opening = safe_floors(
                self.packed_tables, self.steps.table, done.rule_table, done.results, out, floors
            )
            if opening <= floors[-1]:
                break
        return floors

    def _finish(
        self, one_pass: Callable[[float], float], rule_table: Floats, out: Floats, start_mcm: float | None
    ) -> Operation:
        if start_mcm is None:
            start_mcm = cyclic_start(one_pass, float(rule_table[balance.TOP, -1]))
        else:
            one_pass(float(start_mcm))
        return Operation(self.steps, start_mcm, rule_table, out)


def cyclic_start(one_pass: Callable[[float], float], full_mcm: float) -> float:
    """The storage at which a run ends where it began, reached from a full pool. The last pass starts there.

    A pool that fills or empties once forgets its start, and two passes do. One that never does may sink by
    a little on each pass, so the steps are doubled and then bisected. Where a rule's jumps leave no exact
    answer, the run ends above its start: no water is borrowed.
    """
    tolerance_mcm = 1e-10 * full_mcm
    high = start = full_mcm
    gain = one_pass(start) - start
    stride = 0.5
    while gain < -tolerance_mcm:
        high = start
        start = max(start + gain * max(stride, 1), 0.0)
        gain = one_pass(start) - start
        stride *= 2
    if gain <= tolerance_mcm:
        return start
    last_start = start

    def borrows_nothing(trial: float) -> bool:
        nonlocal last_start, gain
        last_start, gain = trial, one_pass(trial) - trial
        return gain >= -tolerance_mcm

    def closes() -> bool:
        return abs(gain) <= tolerance_mcm

    start, _ = bisect(borrows_nothing, start, high, absolute=tolerance_mcm, is_found=closes)
    if last_start != start:
        one_pass(start)
    return start

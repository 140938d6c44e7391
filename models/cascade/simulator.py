"""A system of schemes, ready to be run as one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..operation.daily import daily_rule_table
from ..operation.links import Links
from ..operation.operation import SHORT_BY, Operation
from ..operation.scheme import Scheme
from ..operation.system import System
from ..reservoir import balance, network
from ..reservoir.network import NetworkArrays, Stages
from ..reservoir.segments import FROM_MCM
from ..reservoir.steps import TimeSteps
from ..units import MWH_PER_GWH

PLAIN_PASSES = 4
"""Passes that open with the last one's final storages, before the openings are lowered in longer strides."""


@dataclass(frozen=True)
class JointOperation:
    """What each plant did. A plant's steps hold all the water that reached it, and its backwater."""

    plants: Mapping[str, Operation]
    total: Operation
    """Their sum, judged against the cascade's target. Its steps give only the calendar."""

    def from_above_mcm(self, links: Links, name: str) -> Floats:
        return from_above_mcm(self.plants, links, name, len(self.total.steps))


def from_above_mcm(plants: Mapping[str, Operation], links: Links, name: str, steps: int) -> Floats:
    """What the plants above send to this one in each step."""
    by_river = [
        plants[upper].spill_mcm + plants[upper].environmental_mcm for upper in links.upstream_of(name)
    ]
    turbined = [plants[upper].turbine_mcm for upper in links.discharging_into(name)]
    return np.asarray(np.sum([np.zeros(steps), *by_river, *turbined], axis=0))


def joined(plants: Mapping[str, Operation], target_mw: Floats) -> JointOperation:
    """Several plants' runs with a common target for each step, of which each has the share that it made."""
    first = next(iter(plants.values()))
    results, rule_table = np.sum([run.results for run in plants.values()], axis=0), first.rule_table.copy()
    rule_table[balance.FIRM_MW] = target_mw
    results[balance.REASON] = balance.TARGET
    total = Operation(first.steps, sum(run.start_mcm for run in plants.values()), rule_table, results)
    shared = {}
    for name, run in plants.items():
        rule_table, evenly = run.rule_table.copy(), np.full(len(run.steps), 1 / len(plants))
        share = np.divide(run.energy_gwh, total.energy_gwh, out=evenly, where=total.energy_gwh > 0)
        rule_table[balance.FIRM_MW] = share * target_mw
        shared[name] = replace(run, rule_table=rule_table)
    return JointOperation(shared, total)


class Simulator:
    """Runs a system again and again in the same arrays. `operation` copies the last run out of them."""

    def __init__(self, system: System, days: Mapping[str, TimeSteps] | None = None) -> None:
        """With `days`, each plant's local inflows on shorter steps, it runs on those."""
        self.system, self.names = system, system.links.from_the_top
        self.schemes = [system.schemes[name] for name in self.names]
        rule_tables = [scheme.rule_table(np.zeros(12)) for scheme in self.schemes]
        if days:
            rule_tables = [
                daily_rule_table(scheme, table, days[name])
                for name, scheme, table in zip(self.names, self.schemes, rule_tables, strict=True)
            ]
            self.schemes = [system.schemes[name].on(days[name]) for name in self.names]
        self.steps, self.is_daily = self.schemes[0].steps, bool(days)
        self.river = _network(system, self.names, self.schemes, np.array(rule_tables))
        self.target_mw, self.target_gwh, self.energy_gwh, self.stage = np.zeros((4, len(self.steps)))
        self.start_mcm = np.zeros(len(self.names))

    @cached_property
    def useful_spill_m3s(self) -> Floats:
        """For each plant, the largest design flow on the river below, if that is more than its own."""
        own_m3s = np.array([scheme.plant.design_flow_m3s for scheme in self.schemes])
        below_m3s = np.zeros(len(own_m3s))
        for row in reversed(range(len(own_m3s))):
            if (lower := self.river.links[row, network.RIVER]) != network.NOWHERE:
                below_m3s[row] = max(own_m3s[lower], below_m3s[lower])
        is_diverted = self.river.links[:, network.RIVER] != self.river.links[:, network.TAILRACE]
        useful_m3s = below_m3s + np.where(is_diverted, own_m3s, 0)
        return np.where(useful_m3s > own_m3s, useful_m3s, 0.0)

    def run(self, stages: Stages, target_mw: Floats, start_mcm: Floats | None = None) -> None:
        """Meet a target for each step, from `start_mcm` or else from storages that the run ends with."""
        self.target_mw, self.target_gwh = target_mw, target_mw * self.steps.hours / MWH_PER_GWH
        self.river.out[:, balance.END] = np.nan
        if start_mcm is not None:
            self.start_mcm = start_mcm
            self.advance(stages, start_mcm, 0, len(self.steps))
            return
        # As `cyclic_start`: where pools never refill, the run may end above its start, but never below.
        full_mcm = self.river.tops[:, -1]
        self.start_mcm, passes = full_mcm.copy(), 0
        while True:
            lost_mcm = self.start_mcm - self.advance(stages, self.start_mcm, 0, len(self.steps))
            passes += 1
            if np.all(lost_mcm <= 1e-9 * full_mcm):
                return
            if passes >= PLAIN_PASSES:
                lost_mcm = np.maximum(lost_mcm, 0) * 2.0 ** (passes - PLAIN_PASSES)
            self.start_mcm = np.maximum(self.start_mcm - lost_mcm, 0)

    def advance(self, stages: Stages, start_mcm: Floats, first: int, last: int) -> Floats:
        """Run some steps toward the last run's targets, and return the storages after them."""
        self.river.state[:, network.START] = start_mcm
        network.run_network(self.river, stages, self.target_gwh, self.energy_gwh, self.stage, first, last)
        return self.river.state[:, network.START].copy()

    @property
    def shortfall_gwh(self) -> Floats:
        """Of the last run, in each step. Rounding is none."""
        is_short = self.energy_gwh < self.target_gwh * (1 - SHORT_BY / 10)
        return np.where(is_short, self.target_gwh - self.energy_gwh, 0.0)

    @property
    def unreleased_mcm(self) -> float:
        """What the last run lacked of the withdrawals, environmental flows and minimum releases."""
        out, steps = self.river.out, self.river.steps
        mandatory_mcm = (
            steps[:, balance.MANDATORY] + steps[:, balance.MANDATORY_SHARE] * steps[:, balance.INFLOW]
        )
        below_least_mcm = steps[:, balance.MINIMUM] - out[:, balance.DRAFT] - out[:, balance.SPILL]
        return float((mandatory_mcm - out[:, balance.RELEASED]).sum() + np.maximum(below_least_mcm, 0).sum())

    def operation(self, target_mw: Floats | None = None) -> JointOperation:
        """The last run, judged against its own targets unless others are given."""
        river, plants = self.river, {}
        for row, (name, scheme) in enumerate(zip(self.names, self.schemes, strict=True)):
            inflow_mcm, backwater_m = river.steps[row, [balance.INFLOW, balance.BACKWATER]]
            steps = replace(scheme.steps, inflow_mcm=inflow_mcm, backwater_m=backwater_m)
            results = river.out[row].copy()
            # A plant's own step knows no target, and calls all water above its curve surplus.
            reasons = results[balance.REASON]
            reasons[(reasons == balance.SURPLUS) & (self.stage > 0)] = balance.TARGET
            reasons[(reasons == balance.TARGET) & (self.shortfall_gwh > 0)] = balance.EMPTY
            plants[name] = Operation(steps, float(self.start_mcm[row]), river.rule_tables[row], results)
        return joined(plants, self.target_mw if target_mw is None else target_mw)


def _network(
    system: System, names: tuple[str, ...], schemes: list[Scheme], rule_tables: Floats
) -> NetworkArrays:
    links, tables = system.links, [scheme.tables for scheme in schemes]
    rows = {None: network.NOWHERE} | {name: row for row, name in enumerate(names)}
    goes_to = [
        (rows[links.downstream.get(name)], rows[links.tailrace_of(name)], rows[system.pool_below(name)])
        for name in names
    ]
    steps = np.array([scheme.steps.table for scheme in schemes])
    return NetworkArrays(
        curves=_padded((table.curve for table in tables), FROM_MCM),
        turbines=np.array([table.turbines for table in tables]),
        ratings=_padded((table.tailwater for table in tables), 0),
        levels=np.array([table.tailwater[:, :1] for table in tables]),
        figures=np.array([table[3:] for table in tables]),
        links=np.column_stack([goes_to, [table.tailwater.shape[1] > 1 for table in tables]]).astype(np.int64),
        pool_curves=_padded((scheme.reservoir.segments(None) for scheme in schemes), FROM_MCM),
        local=steps[:, balance.INFLOW].copy(),
        environmental=np.array([scheme.steps.fixed_environmental_mcm for scheme in schemes]),
        tops=rule_tables[:, balance.TOP].copy(),
        steps=steps,
        rule_tables=rule_tables,
        out=np.array([scheme.new_results() for scheme in schemes]),
        state=np.zeros((len(names), network.EARLIER_END + 1)),
        segments=np.zeros(len(names), dtype=np.int64),
    )


def _padded(tables: Iterable[Floats], rising_row: int) -> Floats:
    """Tables of one width. Each repeats its last column, with a `rising_row` that is never reached."""
    tables = list(tables)
    padded = np.empty((len(tables), len(tables[0]), max(table.shape[1] for table in tables)))
    for wide, table in zip(padded, tables, strict=True):
        width = table.shape[1]
        wide[:, :width], wide[:, width:] = table, table[:, -1:]
        wide[rising_row, width:] = 1e30 * np.arange(1, padded.shape[2] - width + 1)
    return padded

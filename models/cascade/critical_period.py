"""The drought that limits a cascade's firm power."""

import numpy as np

from ..arrays import Floats, Ints
from ..reservoir import balance
from .fitting import Duty, FirmPowerSearch
from .rule import JointRule
from .simulator import Simulator

A_LITTLE_MORE = 1.001
NEARLY_FULLEST = 0.995


def stored_energy_gwh(simulator: Simulator, storage_mcm: Floats) -> Floats:
    """What the active storages, by plant and step, would make in every plant below at full head.

    E = sum over reservoirs of (V - lowest V) x the GWh per Mm3 of its own plant and of those below it
    """
    links = simulator.system.links
    gwh_per_mcm: dict[str | None, float] = {None: 0.0}
    for name, scheme in reversed(list(zip(simulator.names, simulator.schemes, strict=True))):
        own = scheme.tables.turbines[balance.RATE, -1] * scheme.plant.rated_head_m
        gwh_per_mcm[name] = own + gwh_per_mcm[links.tailrace_of(name)]
    lowest_mcm = np.array([[scheme.reservoir.lowest_mcm] for scheme in simulator.schemes])
    active_mcm = np.maximum(storage_mcm - lowest_mcm, 0)
    return np.asarray(np.array([gwh_per_mcm[name] for name in simulator.names]) @ active_mcm)


def critical_months(simulator: Simulator, duty: Duty, rule: JointRule) -> Ints:
    """From the last time that the pools were full, to the month that a little more firm power would fail.

    The record is a cycle, so they may run past its end into its start. There are none where the turbines, and
    not the water, set the limit.
    """
    search, count = FirmPowerSearch(simulator, duty, rule.nearer_full(1)), len(simulator.steps)
    p2_mw = search.largest_mw(duty.most_p2_mw)
    if not p2_mw or A_LITTLE_MORE * p2_mw > duty.most_p2_mw:
        return np.arange(0)
    search.simulate(A_LITTLE_MORE * p2_mw)
    would_fail = simulator.shortfall_gwh > 0
    search.simulate(p2_mw)
    fails = simulator.shortfall_gwh > 0
    has_failed = fails if duty.reliability.monthly else np.repeat(fails.reshape(-1, 12).any(axis=1), 12)
    # With a limit on shortfall, a month that already fails may be the one that decides.
    ends = np.flatnonzero(would_fail & ~has_failed)
    end = int(ends[0]) if len(ends) else int(np.argmax(simulator.shortfall_gwh))
    stored_gwh = stored_energy_gwh(simulator, simulator.river.out[:, balance.END])
    # Flood limits lower the fullest storage of some months.
    fullest_gwh = stored_energy_gwh(simulator, simulator.river.tops)
    share = np.divide(stored_gwh, fullest_gwh, out=np.ones(count), where=fullest_gwh > 0)
    months_before = (end - 1 - np.arange(count)) % count
    length = 1 + int(np.argmax(share[months_before] >= NEARLY_FULLEST * share.max()))
    return np.asarray((end - np.arange(length)[::-1]) % count)

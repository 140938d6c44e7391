"""The best set of schemes that share no reach.

Rivers form a tree, so one pass downstream finds it. The best value above a point is the greater of its
branches' sum and, for each scheme that ends there, that scheme's value with the best of the rivers that it
leaves free. This is exact while values add up, so what a reservoir does for the plants below is not counted.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import jit
from .rivers import Rivers


@dataclass(frozen=True)
class Placements:
    """Where schemes stand. Each takes the reaches that its pool touches or its waterway bypasses."""

    rivers: Rivers
    dam: Ints
    powerhouse: Ints
    level_m: Floats
    """Of the pool."""

    def reaches(self, scheme: int) -> list[int]:
        dam, powerhouse = int(self.dam[scheme]), int(self.powerhouse[scheme])
        return self.rivers.drowned(dam, self.level_m[scheme]) + self.rivers.bypassed(dam, powerhouse)

    @cached_property
    def _index(self) -> tuple[Ints, Ints, Ints, Ints, Floats]:
        """The schemes by powerhouse and then dam, with where each powerhouse starts; and their pools."""
        order = np.lexsort((self.dam, self.powerhouse))
        starts = np.searchsorted(self.powerhouse[order], np.arange(len(self.rivers) + 1))
        pools, pool_of = np.unique(self.dam + 1j * self.level_m, return_inverse=True)
        pool_starts = np.searchsorted(pools.real, np.arange(len(self.rivers) + 1))
        return order, starts, pool_of, pool_starts, np.ascontiguousarray(pools.imag)

    def best_set(self, values: Floats) -> Ints:
        """The schemes whose values have the greatest sum. None has a value of zero or less."""
        rivers, values = self.rivers, np.asarray(values, np.float64)
        down, level_m = np.asarray(rivers.down, np.int64), np.asarray(rivers.level_m, np.float64)
        (starts, feeders), dams = rivers.feeders, self.dam.astype(np.int64)
        at_foot, by_reach = _best_endings(down, level_m, starts, feeders, dams, values, *self._index)

        def feeders_of(node: int) -> list[int]:
            return list(feeders[starts[node] : starts[node + 1]].tolist())

        chosen = []
        # Only a node whose own reach is free is open to a scheme that ends by that reach.
        pending = [(int(outlet), False) for outlet in np.flatnonzero(down < 0)]
        while pending:
            node, has_reach = pending.pop()
            scheme = by_reach[node] if has_reach and by_reach[node] >= 0 else at_foot[node]
            if scheme < 0:
                pending += [(feeder, True) for feeder in feeders_of(node)]
                continue
            chosen.append(scheme)
            dam, path = (
                int(self.dam[scheme]),
                rivers.bypassed(int(self.dam[scheme]), int(self.powerhouse[scheme])),
            )
            pending += [
                (side, True) for on_path in path[1:] for side in feeders_of(on_path) if side not in path
            ]
            pool = rivers.drowned(dam, self.level_m[scheme])
            pending += [(reach, False) for reach in pool if level_m[reach] >= self.level_m[scheme]]
        return np.array(sorted(chosen), np.int64)


@jit(nogil=True)
def _best_endings(
    down: Ints, level_m: Floats, starts: Ints, feeders: Ints, dam: Ints, values: Floats,
    order: Ints, scheme_starts: Ints, pool_of: Ints, pool_starts: Ints, pool_level_m: Floats,
) -> tuple[Ints, Ints]:  # fmt: skip
    """For each node, the best dam with its powerhouse there, and the best scheme whose last reach is its own.

    -1 where it is better to have none.
    """
    count = len(down)
    above, with_reach, branches = np.zeros(count), np.zeros(count), np.zeros(count)
    beyond_pool, stack = np.zeros(len(pool_level_m)), np.empty(count, np.int64)
    at_foot, by_reach = np.full(count, -1), np.full(count, -1)
    for node in range(count):
        for pool in range(pool_starts[node], pool_starts[node + 1]):
            stack[0], size = node, 1
            while size:
                size -= 1
                wet = stack[size]
                for feeder in feeders[starts[wet] : starts[wet + 1]]:
                    if level_m[feeder] < pool_level_m[pool]:
                        stack[size] = feeder
                        size += 1
                    else:
                        beyond_pool[pool] += above[feeder]

        best_dam, walked_from, last, beside = 0.0, -1, -1, 0.0
        for scheme in order[scheme_starts[node] : scheme_starts[node + 1]]:
            if values[scheme] <= 0:
                continue
            total = values[scheme] + beyond_pool[pool_of[scheme]]
            if dam[scheme] == node:
                if total > best_dam:
                    best_dam, at_foot[node] = total, scheme
                continue
            if dam[scheme] != walked_from:
                walked_from, last, beside = dam[scheme], dam[scheme], 0.0
                while down[last] != node:
                    beside += branches[down[last]] - with_reach[last]
                    last = down[last]
            if total + beside > with_reach[last]:
                with_reach[last], by_reach[last] = total + beside, scheme

        for feeder in feeders[starts[node] : starts[node + 1]]:
            branches[node] += with_reach[feeder]
        if best_dam <= branches[node]:
            at_foot[node] = -1
        above[node] = with_reach[node] = max(best_dam, branches[node])
    return at_foot, by_reach

"""A river network as a tree of nodes. Reach i runs from node i to the next one downstream."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Rivers:
    """The arrays are by node. Every node comes before all that lie downstream of it."""

    down: Ints
    """The next node downstream, or -1 at an outlet."""
    length_m: Floats
    """Of the reach below the node."""
    level_m: Floats
    """With the DEM's hollows filled, so it never rises downstream."""

    def __len__(self) -> int:
        return len(self.down)

    @cached_property
    def feeders(self) -> tuple[Ints, Ints]:
        """`starts` and `nodes`: those that flow into node i are `nodes[starts[i] : starts[i + 1]]`."""
        nodes = np.argsort(self.down, kind="stable")
        return np.searchsorted(self.down[nodes], np.arange(len(self) + 1)), nodes

    def accumulated(self, amounts: Floats) -> Floats:
        """Each node's own amount, with those of all upstream."""
        sums = amounts.tolist()
        for node, below in enumerate(self.down.tolist()):
            if below >= 0:
                sums[below] += sums[node]
        return np.array(sums)

    def least_above(self, values: Floats, *, by_distance: bool = False) -> Floats:
        """The least of each node's own value and those upstream, which may grow by the metres between."""
        least, added = values.tolist(), (self.length_m * by_distance).tolist()
        for node, below in enumerate(self.down.tolist()):
            if below >= 0:
                least[below] = min(least[below], least[node] + added[node])
        return np.array(least)

    def lowest_above_m(self, is_marked: Bools) -> Floats:
        """For each node, the level at which a pool there would touch a marked reach."""
        lowest_m, level_m = [np.inf] * len(self), self.level_m.tolist()
        for node, below in enumerate(self.down.tolist()):
            if below >= 0:
                lowest_m[below] = min(lowest_m[below], level_m[below] if is_marked[node] else lowest_m[node])
        return np.array(lowest_m)

    def drowned(self, dam: int, level_m: float) -> list[int]:
        """The reaches that a pool touches."""
        starts, feeders = self.feeders
        reaches = feeders[starts[dam] : starts[dam + 1]].tolist()
        for reach in reaches:
            if self.level_m[reach] < level_m:
                reaches += feeders[starts[reach] : starts[reach + 1]].tolist()
        return list(reaches)

    def bypassed(self, dam: int, powerhouse: int) -> list[int]:
        reaches = [dam]
        while reaches[-1] != powerhouse:
            reaches.append(int(self.down[reaches[-1]]))
        return reaches[:-1]

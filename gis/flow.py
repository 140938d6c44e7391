"""D8 flow directions over a grid of heights, and what follows from them. Cells are known by their flat index.

The results, and the names in `FlowDirections`, are those of pyflwdir, to which the tests hold them. That
library takes six times as long to compile on a first run, and loads much of SciPy on every run.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..models.arrays import Bools, Floats, Heights, Ints
from ..models.compiling import inner_kernel, kernel
from .masks import outermost

_INDEX_BITS = 31


@dataclass(frozen=True)
class FlowDirections:
    shape: tuple[int, int]
    idxs_ds: NDArray[np.int32]
    """The cell that each drains to: itself at an outlet, and -1 where there is no ground."""

    @cached_property
    def idxs_pit(self) -> Ints:
        """The outlets."""
        return np.flatnonzero(self.idxs_ds == np.arange(self.idxs_ds.size, dtype=np.int32))

    @cached_property
    def idxs_seq(self) -> NDArray[np.int32]:
        """The cells with ground, each before all that drain to it."""
        order = np.empty(np.count_nonzero(self.idxs_ds >= 0), np.int32)
        first_feeder, next_feeder = np.full((2, self.idxs_ds.size), -1, np.int32)
        _order_depth_first(self.idxs_ds, first_feeder, next_feeder, order)
        return order

    def accuflux(self, amounts: Floats, direction: Literal["up", "down"] = "up") -> Floats:
        """Flow accumulation: each cell's amount plus all those upstream of it, or else all downstream."""
        sums = np.array(amounts, np.float64, order="C")
        add = _add_upstream if direction == "up" else _add_downstream
        add(sums.reshape(self.idxs_ds.size), self.idxs_ds, self.idxs_seq)
        return sums

    def upstream_area(self) -> Floats:
        """In cells."""
        return self.accuflux(np.ones(self.shape))

    def basins(self, idxs: Ints) -> NDArray[np.int32]:
        """For each cell, which of the cells `idxs` its water meets first, counting from 1. Else 0."""
        numbers = np.zeros(self.idxs_ds.size, np.int32)
        numbers[idxs] = 1 + np.arange(len(idxs))
        _number_upstream(numbers, self.idxs_ds, self.idxs_seq)
        return numbers.reshape(self.shape)


def fill_and_route(ground_m: Heights) -> tuple[Heights, FlowDirections]:
    """The ground with its hollows filled (Wang and Liu 2006), and its D8 flow directions.

    Water leaves by the grid's edge, and into NaN.
    """
    rows, columns = ground_m.shape
    # Adding zero makes a copy, and turns -0.0 into 0.0, so that equal heights have equal bits.
    filled_m = np.ravel(ground_m).astype(np.float32, copy=False) + np.float32(0)
    is_open = ~np.isnan(filled_m)
    on_edge = outermost(is_open.reshape(rows, columns)).ravel()
    downstream = np.full(filled_m.size, -1, np.int32)
    heap = np.empty(filled_m.size, np.int64)
    _priority_flood(filled_m, filled_m.view(np.int32), is_open, on_edge, columns, heap, downstream)
    return filled_m.reshape(rows, columns), FlowDirections((rows, columns), downstream)


@kernel()
def _priority_flood(
    level_m: Heights,
    level_bits: NDArray[np.int32],
    is_open: Bools,
    on_edge: Bools,
    columns: int,
    heap: Ints,
    downstream: NDArray[np.int32],
) -> None:
    """Grow inward from the edge, always from the lowest cell reached, which its open neighbours drain to.

    Those below it are raised to its level. A cell on the edge that nothing has claimed by then is an outlet.
    """
    rows, waiting = len(level_m) // columns, np.int64(0)
    for cell in range(len(level_m)):
        if on_edge[cell]:
            _push(heap, waiting, level_bits[cell], on_edge[cell], cell)
            waiting += 1
    while waiting:
        cell = _pop(heap, waiting)
        waiting -= 1
        row, column = cell // columns, cell % columns
        for near_row in range(row - (row > 0), row + 1 + (row < rows - 1)):
            for near_column in range(column - (column > 0), column + 1 + (column < columns - 1)):
                near = near_row * columns + near_column
                if is_open[near]:
                    is_open[near], downstream[near] = False, cell
                    depth_m = level_m[cell] - level_m[near]
                    if depth_m > 0:
                        level_m[near] += depth_m
                    if not on_edge[near]:
                        _push(heap, waiting, level_bits[near], on_edge[near], near)
                        waiting += 1


@inner_kernel()
def _push(heap: Ints, size: np.int64, level_bits: int, on_edge: bool, cell: int) -> None:
    """Add a cell to a binary heap, as one integer that sorts by level, then edge last, then index."""
    # The bits of floats sort as the floats do, once those of the negative ones are reversed.
    rank = level_bits if level_bits >= 0 else level_bits ^ 0x7FFFFFFF
    key = (2 * rank + on_edge) * 2**_INDEX_BITS + cell
    place = size
    while place and heap[(place - 1) >> 1] > key:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place] = key


@inner_kernel()
def _pop(heap: Ints, size: np.int64) -> int:
    """Take the first cell off a binary heap."""
    first, last = heap[0], heap[size - 1]
    place, child = 0, 1
    while child < size - 1:
        child += heap[child + 1] < heap[child]
        if heap[child] >= last:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = last
    cell: int = first & (2**_INDEX_BITS - 1)
    return cell


@kernel()
def _order_depth_first(
    downstream: NDArray[np.int32],
    first_feeder: NDArray[np.int32],
    next_feeder: NDArray[np.int32],
    order: NDArray[np.int32],
) -> None:
    """List the cells that drain to each. Then walk up from each outlet, a whole branch at a time."""
    for cell in range(len(downstream) - 1, -1, -1):
        below = downstream[cell]
        if below >= 0 and below != cell:
            next_feeder[cell], first_feeder[below] = first_feeder[below], cell
    count = 0
    for outlet in range(len(downstream) - 1, -1, -1):
        cell = outlet if downstream[outlet] == outlet else -1
        while cell >= 0:
            order[count] = cell
            count += 1
            following = first_feeder[cell]
            while following < 0 and cell != outlet:
                following, cell = next_feeder[cell], downstream[cell]
            cell = following


@kernel()
def _add_upstream(sums: Floats, downstream: NDArray[np.int32], order: NDArray[np.int32]) -> None:
    for n in range(len(order) - 1, -1, -1):
        cell = order[n]
        if downstream[cell] != cell:
            sums[downstream[cell]] += sums[cell]


@kernel()
def _add_downstream(sums: Floats, downstream: NDArray[np.int32], order: NDArray[np.int32]) -> None:
    for cell in order:
        if downstream[cell] != cell:
            sums[cell] += sums[downstream[cell]]


@kernel()
def _number_upstream(
    numbers: NDArray[np.int32], downstream: NDArray[np.int32], order: NDArray[np.int32]
) -> None:
    for cell in order:
        if not numbers[cell]:
            numbers[cell] = numbers[downstream[cell]]

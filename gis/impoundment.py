"""The pool of a dam at every node and height of a network, in one pass downstream.

Each cell of the filled DEM is counted at the first river cell below it, by its metre of height
above that cell. Going downstream, each river cell's counts are added to the next one's, shifted by the fall.
Running sums of the counts then give the area, and running sums of those the volume.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..models.arrays import Floats, Heights, Ints
from ..models.compiling import kernel
from .network import Network


@dataclass(frozen=True)
class Impoundments:
    """Results have a row for each node and a column for each height, above the node's last whole metre."""

    network: Network
    heights_m: Ints

    @cached_property
    def _metre(self) -> Ints:
        """Where there is no ground, it is too high for any pool or wall."""
        filled_m = self.network.drainage.filled_m.ravel()
        return np.asarray(np.floor(np.nan_to_num(filled_m, nan=1e6)).astype(np.int32))

    @cached_property
    def cell_km2(self) -> Heights:
        grid = self.network.drainage.grid
        return np.repeat(grid.row_areas_m2(grid.shape[1] / 2) / 1e6, grid.shape[1]).astype(np.float32)

    def _passed_down(self, counts: Heights) -> Floats:
        """The nodes' counts by metre, from each river cell's own."""
        network = self.network
        _pass_down(counts, network.cell_down, self._metre[network.cells])
        return np.asarray(counts[network.nodes], np.float64)

    def _counts(self, amounts: Heights) -> Floats:
        network = self.network
        counts = np.zeros((len(network.cells), self.heights_m.max()), np.float32)
        _count_cells(counts, network.owner, self._metre, network.cells, amounts.astype(np.float32).ravel())
        return self._passed_down(counts)

    def flooded(self, amounts: Heights) -> Floats:
        """The sum under each pool of an amount that is given by block."""
        return np.asarray(self._counts(amounts).cumsum(axis=1)[:, self.heights_m - 1])

    def areas_and_volumes(self) -> tuple[Floats, Floats]:
        """In km2 and Mm3."""
        area_km2 = self._counts(self.cell_km2).cumsum(axis=1)
        volume_mcm = area_km2.cumsum(axis=1)[:, self.heights_m - 1]
        above_metre_m = np.nan_to_num(self.network.drainage.filled_m.ravel() - self._metre)
        if above_metre_m.any():
            volume_mcm -= self.flooded(self.cell_km2 * above_metre_m)
        return area_km2[:, self.heights_m - 1], volume_mcm

    def divide_wall_m3(self) -> Floats:
        """The sum of L h^2 along a wall on the basin's divide, saddles and all, in steps of the grid."""
        network, grid = self.network, self.network.drainage.grid
        counts = np.zeros((len(network.cells), self.heights_m.max()), np.float32)
        across_m, down_m = grid.cell_sides_m
        for stride, length_m in ((1, down_m), (grid.shape[1], across_m)):
            _count_edges(
                counts,
                network.owner,
                self._metre,
                network.cells,
                network.cell_down,
                stride,
                grid.shape[1],
                length_m,
            )
        depths_m = np.maximum(self.heights_m - np.arange(counts.shape[1])[:, None], 0)
        return np.asarray(np.maximum(self._passed_down(counts) @ depths_m**2, 0))


@kernel()
def _count_cells(counts: Heights, owner: Ints, metre: Ints, cells: Ints, amounts: Heights) -> None:
    for block in range(len(owner)):
        if owner[block] >= 0 and amounts[block] != 0:
            rise = metre[block] - metre[cells[owner[block]]]
            if rise < counts.shape[1]:
                counts[owner[block], rise] += amounts[block]


@kernel()
def _pass_down(counts: Heights, down: Ints, metre: Ints) -> None:
    for cell in range(len(down)):
        if down[cell] >= 0:
            fall = metre[cell] - metre[down[cell]]
            for rise in range(counts.shape[1] - fall):
                counts[down[cell], rise + fall] += counts[cell, rise]


@kernel()
def _count_edges(
    counts: Heights,
    owner: Ints,
    metre: Ints,
    cells: Ints,
    down: Ints,
    stride: int,
    width: int,
    length_m: float,
) -> None:
    """An edge between two blocks is wall for the river cells of both, until their paths meet."""
    for block in range(len(owner) - stride):
        one, other = owner[block], owner[block + stride]
        if one == other or (stride == 1 and (block + 1) % width == 0):
            continue
        top = max(metre[block], metre[block + stride])
        for cell in (one, other):
            if cell >= 0 and top - metre[cells[cell]] < counts.shape[1]:
                counts[cell, top - metre[cells[cell]]] += length_m
        while min(one, other) >= 0 and top - metre[cells[max(one, other)]] < counts.shape[1]:
            if one == other:
                counts[one, top - metre[cells[one]]] -= 2 * length_m
                break
            one, other = np.int32(down[min(one, other)]), max(one, other)

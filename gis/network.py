"""The rivers of a whole DEM, as cells and as a tree of nodes along them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyproj

from ..models.arrays import Bools, Floats, Ints
from ..models.basin.rivers import Rivers
from ..models.compiling import kernel
from .drainage import Drainage

NODE_SPACING_M = 500.0
BELOW_CONFLUENCE_CELLS = 2
"""A dam right at a confluence might hold back only one of its rivers."""


@dataclass(frozen=True)
class Network:
    """River cells and nodes each come before all that lie downstream of them."""

    drainage: Drainage
    cells: Ints
    """The blocks of the drainage that are river."""
    cell_down: Ints
    """Into `cells`, or -1 at an outlet."""
    nodes: Ints
    """Into `cells`: every source, confluence and outlet, and places between."""
    reach_of_cell: Ints
    """The reach that each river cell begins a step of."""
    rivers: Rivers
    xyz_m: Floats
    """Of each node, from the earth's centre."""
    bed_m: Floats
    """Of each node: the lowest ground that its water has passed."""

    @property
    def blocks(self) -> Ints:
        """Of the nodes."""
        return np.asarray(self.cells[self.nodes])

    @cached_property
    def owner(self) -> Ints:
        """For each block, the first river cell that its water meets, or -1."""
        return np.asarray(self.drainage.flow.basins(self.cells).ravel() - 1)

    def lowest_drained(self, blocks: Ints) -> Ints:
        """For each node, the lowest of some blocks whose water passes it; or -1."""
        blocks = blocks[self.owner[blocks] >= 0]
        blocks = blocks[np.argsort(self.drainage.filled_m.flat[blocks], kind="stable")]
        cells = self.owner[blocks]
        reaches = self.reach_of_cell[cells]
        first_nodes = np.where(self.nodes[reaches] == cells, reaches, self.rivers.down[reaches])
        ranks = np.full(len(self.nodes), float(len(blocks)))
        np.minimum.at(ranks, first_nodes, np.arange(len(blocks)))
        return np.asarray(np.append(blocks, -1)[self.rivers.least_above(ranks).astype(np.int64)])

    def lon_lat(self, nodes: Ints) -> Floats:
        return self.drainage.grid.lon_lat(self.grid_px(self.blocks[nodes]))

    def grid_px(self, blocks: Ints) -> Floats:
        """The middles of blocks, in the pixels of the drainage's own grid."""
        return self.drainage.grid.box.middles(blocks)


def earth_centred_m(lon_lat: Floats) -> Floats:
    """Points between which a straight line is as long as on the ground, to 1 m in 100 km."""
    to_xyz = pyproj.Transformer.from_crs(4979, 4978, always_xy=True)
    return np.column_stack(to_xyz.transform(lon_lat[:, 0], lon_lat[:, 1], np.zeros(len(lon_lat))))


def network_of(drainage: Drainage, is_river: Bools) -> Network:
    """`is_river` is by block, and holds all the way down from wherever it starts."""
    upstream_first = drainage.flow.idxs_seq[::-1]
    cells = upstream_first[is_river[upstream_first]].astype(np.int64)
    number = np.full(is_river.size, -1, np.int32)
    number[cells] = np.arange(len(cells))
    cell_down = np.where(drainage.downstream[cells] == cells, -1, number[drainage.downstream[cells]]).astype(
        np.int64
    )
    xyz_m = earth_centred_m(drainage.grid.lon_lat(drainage.grid.box.middles(cells)))
    step_m = np.where(cell_down < 0, 0.0, np.linalg.norm(xyz_m - xyz_m[cell_down], axis=1))
    ground_m = drainage.ground_m.ravel()[cells].astype(np.float64)
    is_node, bed_m = _nodes_and_beds(cell_down, step_m, ground_m)

    nodes = np.flatnonzero(is_node)
    reach_of_cell = np.where(is_node, is_node.cumsum() - 1, -1)
    down = np.full(len(nodes), -1)
    _pass_reaches_down(reach_of_cell, down, cell_down, is_node)
    level_m = drainage.filled_m.ravel()[cells[nodes]].astype(np.float64)
    rivers = Rivers(down, np.bincount(reach_of_cell, step_m, len(nodes)).astype(float), level_m)
    return Network(drainage, cells, cell_down, nodes, reach_of_cell, rivers, xyz_m[nodes], bed_m[nodes])


def _nodes_and_beds(down: Ints, step_m: Floats, ground_m: Floats) -> tuple[Bools, Floats]:
    feeders = np.bincount(down[down >= 0], minlength=len(down))
    is_node, bed_m = (feeders != 1) | (down < 0), ground_m.copy()
    since_node_m, since_confluence = np.zeros(len(down)), np.full(len(down), len(down))
    _space_nodes(is_node, bed_m, since_node_m, since_confluence, down, step_m, feeders)
    return is_node, bed_m


@kernel()
def _space_nodes(
    is_node: Bools,
    bed_m: Floats,
    since_node_m: Floats,
    since_confluence: Ints,
    down: Ints,
    step_m: Floats,
    feeders: Ints,
) -> None:
    """Going downstream, add the nodes between confluences, and carry the lowest bed along."""
    for cell in range(len(down)):
        if feeders[cell] > 1:
            since_confluence[cell] = 0
        if since_node_m[cell] >= NODE_SPACING_M or since_confluence[cell] == BELOW_CONFLUENCE_CELLS:
            is_node[cell] = True
        below = down[cell]
        if below >= 0:
            since_node_m[below] = step_m[cell] + (0.0 if is_node[cell] else since_node_m[cell])
            since_confluence[below] = since_confluence[cell] + 1
            bed_m[below] = min(bed_m[below], bed_m[cell])


@kernel()
def _pass_reaches_down(reach_of_cell: Ints, node_down: Ints, down: Ints, is_node: Bools) -> None:
    for cell in range(len(down)):
        below = down[cell]
        if below >= 0 and is_node[below]:
            node_down[reach_of_cell[cell]] = reach_of_cell[below]
        elif below >= 0:
            reach_of_cell[below] = reach_of_cell[cell]

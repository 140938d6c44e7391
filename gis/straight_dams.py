"""The least straight dam at many places on a network at once."""

from dataclasses import dataclass

import numpy as np

from ..models.arrays import Floats, Ints
from .axis import sample
from .drainage import REACH_CELLS
from .network import Network

SKEWS_DEG = (0, -15, 15, -30, 30)
LONGEST_BANK_M = 1500.0
PLACES_AT_ONCE = 1000


@dataclass(frozen=True)
class StraightDams:
    """By node and height."""

    section_m3: Floats
    """The sum of L h^2 along the crest. Infinite where no line closes the valley."""
    ends_px: Floats
    """The two ends of the crest, on the drainage's grid."""


def straight_dams(network: Network, nodes: Ints, crest_levels_m: Floats) -> StraightDams:
    """`crest_levels_m` has a row for every node of the network. Only those in `nodes` are measured."""
    section_m3 = np.full(crest_levels_m.shape, np.inf)
    ends_px = np.zeros((*crest_levels_m.shape, 2, 2))
    grid = network.drainage.grid
    frame = grid.frame(grid.middle_px)
    step_m = frame.cell_m / 2
    distance_m = (np.arange(max(LONGEST_BANK_M / step_m, 10)) + 0.5) * step_m
    flow_m = _flow_px(network) @ frame.metres_per_px.T
    for start in range(0, len(nodes), PLACES_AT_ONCE):
        some = nodes[start : start + PLACES_AT_ONCE]
        bearings = np.arctan2(*flow_m[some].T)[:, None] + np.radians(90 + np.array(SKEWS_DEG))
        rays_m = np.stack([np.sin(bearings), np.cos(bearings)], axis=-1)[:, :, None] * np.array([[-1], [1]])
        rays_px = rays_m @ np.linalg.inv(frame.metres_per_px).T
        middle_px = network.grid_px(network.blocks[some])
        # By place, line, bank and distance.
        ground_m = sample(
            network.drainage.ground_m,
            middle_px[:, None, None, None] + rays_px[..., None, :] * distance_m[:, None],
        )
        highest_m = np.maximum.accumulate(ground_m, axis=-1)
        for height in range(crest_levels_m.shape[1]):
            crest_m = crest_levels_m[some, height, None, None, None]
            is_dam = highest_m < crest_m
            by_line_m3 = step_m * np.square(np.where(is_dam, crest_m - ground_m, 0)).sum(axis=(2, 3))
            by_line_m3[~(highest_m >= crest_m).any(axis=-1).all(axis=-1)] = np.inf
            best = np.arange(len(some)), by_line_m3.argmin(axis=1)
            section_m3[some, height] = by_line_m3[best]
            banks_m = (is_dam[best].sum(axis=-1) + 2) * step_m
            ends_px[some, height] = middle_px[:, None] + rays_px[best] * banks_m[..., None]
    return StraightDams(section_m3, ends_px)


def _flow_px(network: Network) -> Floats:
    """The way that the river runs at each node."""
    down, cells = network.cell_down, np.arange(len(network.cells))
    below, above = np.where(down < 0, cells, down), cells.copy()
    # Of a cell's feeders, the largest is written last.
    feeders = cells[down >= 0]
    feeders = feeders[network.drainage.upstream_km2[network.cells[feeders]].argsort(kind="stable")]
    above[down[feeders]] = feeders
    source = mouth = network.nodes
    for _ in range(REACH_CELLS):
        source, mouth = above[source], below[mouth]
    return np.asarray(network.grid_px(network.cells[mouth]) - network.grid_px(network.cells[source]))

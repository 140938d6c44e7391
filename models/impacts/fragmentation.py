"""How far dams cut a river network into pieces."""

import numpy as np

from ..arrays import Floats, Ints


def connectivity_index(down: Ints, length_m: Floats, dams: Ints) -> float:
    """The dendritic connectivity index for resident fish, with impassable dams (Cote et al. 2009).

    DCI = 100 sum of l^2 / L^2, for pieces of length l in a river of length L. Separate rivers add their L^2,
    so that it is 100 with no dam. Reach i runs from node i to `down[i]`, which comes later or is -1.
    """

    def squares(cuts: set[int]) -> float:
        piece, below = list(range(len(down))), down.tolist()
        for node in reversed(range(len(down))):
            if below[node] >= 0 and node not in cuts:
                piece[node] = piece[below[node]]
        flows = down >= 0
        return float(np.square(np.bincount(np.array(piece)[down[flows]], length_m[flows])).sum())

    return 100 * squares(set(dams.tolist())) / squares(set())

import numpy as np
import pytest

from headpond.models.impacts.fragmentation import connectivity_index


@pytest.mark.parametrize(
    ("down", "length_m", "dams", "expected"),
    [
        # Pieces of 0.5, 0.3 and 0.2 in a line: 100 (0.25 + 0.09 + 0.04).
        ([1, 2, 3, -1], [200, 300, 500, 0], [1, 2], 38),
        ([1, 2, 3, -1], [200, 300, 500, 0], [], 100),
        # A fork, with a dam on one branch: 100 (0.1^2 + 0.9^2).
        ([1, 3, 3, 4, -1], [100, 200, 300, 400, 0], [1], 82),
        # Two rivers, of which one is halved: 100 (1 + 1 + 4) / (4 + 4).
        ([1, 2, -1, 4, -1], [1, 1, 0, 2, 0], [1], 75),
    ],
)
def test_worked_connectivity_indices(down, length_m, dams, expected):
    index = connectivity_index(np.array(down), np.array(length_m, float), np.array(dams, int))
    assert index == pytest.approx(expected)

import numpy as np
import pytest

from headpond.models.basin.lookup import Lookup


def test_a_power_law_is_exact_between_the_points_and_held_beyond_them():
    lookup = Lookup.of(lambda x, y: [3 * x**0.7 / y, x * y], [1, 10, 100], [2, 5, 9, 50])
    x, y = np.array([1, 3.3, 100, 1e4]), np.array([50, 7, 2.5, 0.1])
    first, second = lookup(x, y)
    assert first == pytest.approx([3 / 50, 3 * 3.3**0.7 / 7, 3 * 100**0.7 / 2.5, 3 * 100**0.7 / 2])
    assert second == pytest.approx([50, 23.1, 250, 200])


def test_one_variable_one_point_and_no_points():
    assert Lookup.of(lambda x: [x**2], [1, 4])([2, 3])[0] == pytest.approx([4, 9])
    assert Lookup.of(lambda x, y: [x * y], [7], [1, 4])(7, [2, 3])[0] == pytest.approx([14, 21])
    assert Lookup.of(lambda x: [x, x], [1, 4])([])[1].shape == (0,)

import pytest

from headpond.models.errors import InputError
from headpond.models.operation.system import System


@pytest.fixture
def schemes(build):
    return dict.fromkeys("abcd", build([1.0] * 12, 10, 1))


def test_only_the_schemes_straight_above_are_upstream(schemes):
    system = System(schemes, {"a": "c", "b": "c", "c": "d"})
    assert [system.links.upstream_of(name) for name in "acd"] == [[], ["a", "b"], ["c"]]


@pytest.mark.parametrize(
    ("downstream", "message"),
    [({"a": "e"}, "a flows into e"), ({"a": "a"}, "a to a"), ({"a": "b", "b": "c", "c": "b"}, "b to c to b")],
)
def test_a_river_that_cannot_be_is_refused(schemes, downstream, message):
    with pytest.raises(InputError, match=message):
        System(schemes, downstream)


def test_records_of_other_lengths_are_refused(schemes, build):
    with pytest.raises(InputError, match="a and long"):
        System(schemes | {"long": build([1.0] * 24, 10, 1)})

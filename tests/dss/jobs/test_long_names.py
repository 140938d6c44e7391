"""A name that is too long for the system is bad input."""

import pytest

from headpond.dss import appraise, flows, run
from headpond.models.errors import InputError


@pytest.mark.parametrize("job", [run, flows, appraise])
def test_it_is_refused_in_plain_words(job):
    with pytest.raises(InputError, match=r"x{300}"):
        job("x" * 300)

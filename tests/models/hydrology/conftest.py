import numpy as np
import pytest

from headpond.models.hydrology.record import Record


@pytest.fixture(scope="session")
def record_of():
    """A record of these monthly volumes, from January 2001."""

    def make(inflow_mcm, wet_months=(1, 2, 3)):
        inflow_mcm = np.asarray(inflow_mcm, dtype=float).ravel()
        return Record(np.datetime64("2001-01") + np.arange(len(inflow_mcm)), inflow_mcm, wet_months)

    return make

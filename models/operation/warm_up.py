"""Load the compiled water balance before it is needed, or on a first run compile it."""

import numpy as np

from ..plant.plant import Equipment, plant_for_flow
from ..reservoir.curve import Curve
from ..reservoir.steps import TimeSteps
from ..reservoir.storage import Reservoir
from .filling import fill_from_empty
from .rules import Rule
from .scheme import Scheme


def load_water_balance() -> None:
    """Numba loads a function at its first call, so this runs a made-up pond for a year."""
    ones, zeros, rise = np.ones(12), np.zeros(12), np.array([0.0, 1.0])
    steps = TimeSteps(ones, ones, np.arange(12), ones > 0, *[zeros] * 7)
    plant = plant_for_flow(Equipment(head_m=1.0, efficiency=1.0), level_m=1.0, design_flow_m3s=1.0)
    scheme = Scheme(steps, Reservoir(Curve(rise, rise, rise), level_m=1.0), plant)
    run = Rule(zeros).run(scheme)
    scheme.safe_floors_mcm(run)
    fill_from_empty(scheme, run)
    scheme.run_records(run.rule_table, np.ones((1, 12)), run.start_mcm)

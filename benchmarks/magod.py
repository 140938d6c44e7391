"""The Magod examples, opened for the reservoir benchmarks."""

from dataclasses import replace

from timing import example, headpond, warmed

from headpond.dss import load_study
from headpond.dss.examples import EXAMPLES
from headpond.dss.inputs.hydro import hydro_inputs
from headpond.dss.inputs.read import read_inputs
from headpond.dss.notes import Notes
from headpond.models.designs.hydro import HydroInputs


def hydro_of(name: str, **overrides: object) -> HydroInputs:
    study = load_study(EXAMPLES / name, {key.replace("__", "."): v for key, v in overrides.items()})
    return hydro_inputs(study, read_inputs(study), Notes())


def magod_runs(count):
    """A yardstick for a job that has no peer: one whole `headpond run magod`, counted `count` times."""
    study = example("magod")

    def side():
        turn = headpond("run", study)
        return replace(turn, seconds=count * turn.seconds)

    return warmed(side)

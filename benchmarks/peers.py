"""A peer that cannot share our environment gets one of its own. pywr, for one, needs pandas below 3."""

import os
import subprocess
import venv
from pathlib import Path

import numpy as np
from rows import Answers
from timing import HERE, Turn


def peer_python(name: str) -> Path:
    folder = HERE / f".venv-{name}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "-q", "-r", HERE / f"{name}-requirements.txt"]
    subprocess.run(install, check=True, capture_output=True)
    return python


def pywr_turn(python, script, case):
    """A script of pywr's on a case file. It times only `model.run`, and its flows are the answer."""
    subprocess.run([python, "-W", "ignore", HERE / script, case, "result.npz"], check=True)
    flows = dict(np.load("result.npz"))
    return Turn(float(flows.pop("seconds")), answer=flows)


def worst_month(ours, theirs):
    """The largest difference in any month, over the mean month."""
    return float(np.abs(ours - theirs).max() / theirs.mean())


def pywr_answers(worst_fixed_head_month, drafts_mcm, their_drafts_mcm):
    """With a fixed head every month must agree. With one that varies, only the whole turbine flow can."""
    difference = abs(drafts_mcm.sum() / their_drafts_mcm.sum() - 1)
    return Answers(
        worst_fixed_head_month < 1e-3 and difference < 0.01,
        f"Turbine flow within {difference:.3%}; at a fixed head, each month to {worst_fixed_head_month:.0e}",
    )

import gc
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers
from typer.testing import CliRunner

from headpond.dss import progress
from headpond.dss.cli import app

SHARED = Path(__file__).parents[2] / "shared" / "data"

# As in the command: the libraries make a million objects, and collecting among them is slow.
gc.set_threshold(200_000, 20, 20)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever modules are loaded, so the order of tests would matter.
providers._get_local_constants = providers.Constants


def pytest_collection_modifyitems(items):
    if not SHARED.is_dir():
        for item in items:
            if "realdata" in item.keywords:
                item.add_marker(pytest.mark.skip(reason="the real data in ../shared/data is not here"))


@pytest.fixture(scope="session")
def shared():
    return SHARED


@pytest.fixture(autouse=True)
def no_progress_lines(monkeypatch):
    """Whether a step is slow enough to be printed depends on the machine."""
    monkeypatch.setattr(progress, "LINE_EVERY_S", 3600)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run `headpond ARGS...` in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *args: CliRunner().invoke(app, [str(arg) for arg in args], catch_exceptions=False)


@pytest.fixture
def cli_json(cli):
    """Run a command with --json and return its document."""

    def call(*args):
        done = cli(*args, "--json")
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout)

    return call


SMALL_STUDY = """
name = "Test valley"
[site]
curve = "curve.csv"
land_use = "land.csv"
classes.forest = { biomass_t_per_ha = 10, value_per_ha = 1000 }
[inflow]
file = "inflow.csv"
unit = "mcm"
[synthetic]
records = 0
[plant]
head_m = 100
efficiency = 0.9
[design]
heights_m = [20, 30, 40]
ratios = [1, 3]
installed_mw = [60]
wet_months = [6, 7, 8, 9]
[economics]
draws = 200
"""


@pytest.fixture(scope="session")
def write_small_study():
    """Write a synthetic study of twelve years, about 1,000 Mm3 each, with all its land under forest."""

    def write(folder):
        rng = np.random.default_rng(1)
        shape = np.tile([240, 330, 200, 100, 55, 25, 8, 3, 2, 3, 8, 30], 12)
        flows = shape * np.repeat(rng.lognormal(0, 0.2, 12), 12) * rng.lognormal(0, 0.2, 144)
        months = np.datetime64("2001-06") + np.arange(144)
        rows = "".join(f"{month},{flow:.4f}\n" for month, flow in zip(months, flows, strict=True))
        (folder / "inflow.csv").write_text(f"month,flow\n{rows}")
        (folder / "curve.csv").write_text("level_m,area_km2\n100,0\n120,10\n130,20\n140,40\n160,300\n")
        (folder / "land.csv").write_text("level_m,forest\n100,0\n120,10\n130,20\n140,40\n160,300\n")
        (folder / "costs.csv").write_text("height_m,civil\n10,40000000\n60,240000000\n")
        (folder / "study.toml").write_text(SMALL_STUDY)
        return folder / "study.toml"

    return write


@pytest.fixture
def small_study(write_small_study, tmp_path):
    return write_small_study(tmp_path)

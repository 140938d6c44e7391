import json
from pathlib import Path

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from headpond.dss.cli import app

SHARED = Path(__file__).parents[2] / "shared" / "data"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    if not SHARED.is_dir():
        for item in items:
            if "realdata" in item.keywords:
                item.add_marker(pytest.mark.skip(reason="the real data in ../shared/data is not here"))


@pytest.fixture(scope="session")
def shared():
    return SHARED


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

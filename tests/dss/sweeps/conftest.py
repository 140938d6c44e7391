import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from pandas.testing import assert_frame_equal

from headpond.dss.jobs.sweep import sweep

TINY = Path(__file__).parents[1] / "store" / "tiny"


@pytest.fixture
def tiny(tmp_path):
    return shutil.copytree(TINY, tmp_path / "tiny")


@pytest.fixture(scope="session")
def grid():
    """Twelve scenarios on three rivers, and what one job makes of them."""
    vary = {"climate.mean_factor": [0.6, 0.8, 1.0], "economics.tariff_per_kwh": [0.05, 0.1, 0.2, 0.4]}
    result = sweep(TINY, vary, jobs=1)

    def check(other):
        assert_frame_equal(other.scenarios, result.scenarios, check_exact=True)
        assert_frame_equal(other.robustness, result.robustness, check_exact=True)
        assert_frame_equal(other.design_table(), result.design_table(), check_exact=True)

    options = [text for key, values in vary.items() for text in ("--vary", f"{key}={str(values)[1:-1]}")]
    return SimpleNamespace(vary=vary, options=options, result=result, check=check, size=12)


@pytest.fixture
def calls(monkeypatch):
    """Count the calls of a module's function, and run `then` with the count after each."""

    def watch(module, name, then=lambda count: None):
        original, seen = getattr(module, name), []

        def counted(*args, **keywords):
            found = original(*args, **keywords)
            seen.append(args)
            then(len(seen))
            return found

        monkeypatch.setattr(module, name, counted)
        return seen

    return watch

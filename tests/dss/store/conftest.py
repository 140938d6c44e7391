import shutil
from pathlib import Path

import pytest


@pytest.fixture
def tiny(tmp_path):
    """A synthetic study of two dams and six years."""
    return shutil.copytree(Path(__file__).parent / "tiny", tmp_path / "tiny")

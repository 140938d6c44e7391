"""A peer that cannot share our environment gets one of its own. pywr, for one, needs pandas below 3."""

import os
import subprocess
import venv
from pathlib import Path

HERE = Path(__file__).parent


def peer_python(name: str) -> Path:
    folder = HERE / f".venv-{name}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "-q", "-r", HERE / f"{name}-requirements.txt"]
    subprocess.run(install, check=True, capture_output=True)
    return python

"""Example studies and reference tables."""

from pathlib import Path

FOLDER = Path(__file__).parent

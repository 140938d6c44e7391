"""Record the map files that a site was read from."""

from pathlib import Path

from ....gis.sources import files_behind
from ...notes import Notes, Reading, file_sha256


def note_map(path: Path, role: str, notes: Notes, column: str | None = None) -> None:
    notes.read(Reading(role, str(path), file_sha256(path), column))
    for reading in parts_of(path, role):
        notes.read(reading)


def parts_of(path: Path, role: str) -> list[Reading]:
    """The other files that a map is read from, such as a VRT's tiles, so that a change to one shows."""
    return [
        Reading(f"part of {role}", str(part), file_sha256(part), form=f"read with {path.name}")
        for part in files_behind(path)[1:]
    ]

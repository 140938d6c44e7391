"""A study's inputs as the store keeps them, so that it can be run again with no files."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from ...models.errors import InputError
from ..notes import Notes
from ..study.base import paths_in
from ..study.cascade import Cascade
from .blobs import Blobs
from .forms import Fetch, pack, unpack

if TYPE_CHECKING:
    from ..inputs.economics.assumptions import EconomicAssumptions
    from ..inputs.read import Inputs
    from ..study.study import Study

ECONOMICS_SECTIONS = ("economics", "costs")


@dataclass(frozen=True)
class StoredInputs:
    """The hashes of blobs. A study of economics alone has no site and no river; a cascade has only plants."""

    site: str | None = None
    river: str | None = None
    notes: str | None = None
    """What came up in the reading, with the hash of each file."""
    files: dict[str, str] = field(default_factory=dict, hash=False)
    """The tables of costs and cash flows, whole, by study key: how they are read depends on other keys."""
    plants: tuple[tuple[str, "StoredInputs"], ...] = ()
    """Each plant's name and inputs."""

    def to_document(self) -> dict[str, Any]:
        """Only a cascade has the key `plants`, so an earlier release reads every other run."""
        own = {"site": self.site, "river": self.river, "notes": self.notes, "files": self.files}
        plants = {name: inputs.to_document() for name, inputs in self.plants}
        return own | ({"plants": plants} if plants else {})

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "StoredInputs":
        own = {**document}
        plants = {**own.pop("plants", {})}
        return cls(**own, plants=tuple((name, cls.from_document(each)) for name, each in plants.items()))

    @property
    def all_files(self) -> dict[str, str]:
        """With those of the plants, whose keys start with plants.NAME."""
        return self.files | {
            f"plants.{name}.{key}": sha256 for name, own in self.plants for key, sha256 in own.files.items()
        }


def economics_paths(study: "Study") -> dict[str, Path]:
    return {key: path for name in ECONOMICS_SECTIONS for key, path in paths_in(name, getattr(study, name))}


def pack_inputs(
    study: "Study", inputs: "Inputs | None", notes: Notes, restored: Mapping[str, bytes], blobs: Blobs
) -> StoredInputs:
    """A table of money comes from `restored` or its file, unless that has changed since it was read."""
    files = {}
    for key, path in economics_paths(study).items():
        data = restored.get(key) or (path.read_bytes() if path.is_file() else b"")
        if hashlib.sha256(data).hexdigest() in {reading.sha256 for reading in notes.readings}:
            files[key] = blobs.add(data)
    if inputs is None:
        return StoredInputs(files=files)
    parts = (replace(inputs.site, layers=None), inputs.river, inputs.notes)
    site, river, reading_notes = (pack(part, blobs) for part in parts)
    return StoredInputs(site, river, reading_notes, files)


def pack_cascade(
    cascade: Cascade, inputs: "Mapping[str, Inputs]", restored: Mapping[str, bytes], blobs: Blobs
) -> StoredInputs:
    plants = []
    for name, own in inputs.items():
        tables = {key.removeprefix(f"plants.{name}."): data for key, data in restored.items()}
        plants.append((name, pack_inputs(cascade.plants[name], own, own.notes, tables, blobs)))
    return StoredInputs(plants=tuple(plants))


def restore_cascade(cascade: Cascade, stored: StoredInputs, fetch: Fetch) -> "dict[str, Inputs]":
    from ..inputs.cascade.plant_notes import errors_of

    inputs = {}
    for name, own in stored.plants:
        with errors_of(name):
            inputs[name] = restore_inputs(cascade.plants[name], own, fetch)
    return inputs


def restore_inputs(study: "Study", stored: StoredInputs, fetch: Fetch) -> "Inputs":
    from ..inputs.read import Inputs

    assert stored.site and stored.river and stored.notes  # noqa: PT018
    notes = unpack(stored.notes, fetch)
    economics = restore_economics(study, stored, fetch, notes)
    return Inputs(unpack(stored.site, fetch), unpack(stored.river, fetch), economics, notes)


def restore_economics(
    study: "Study", stored: StoredInputs, fetch: Fetch, notes: Notes
) -> "EconomicAssumptions":
    """Read the kept tables from a temporary folder. Notes and errors name the files that they came from."""
    from ..inputs.economics.assumptions import read_economics
    from ..study.load import study_from_keys

    originals = economics_paths(study)
    if not originals:
        return read_economics(study.economics, study.costs, notes)
    with TemporaryDirectory() as folder:
        copies = {}
        for key, path in originals.items():
            if key not in stored.files:
                raise InputError(
                    f"{path} changed while it was in use, so it was not kept. Run the study again."
                )
            # A Windows path splits at either slash, and the study may come from either system.
            copies[key] = Path(folder, key, PureWindowsPath(path).name)
            copies[key].parent.mkdir()
            copies[key].write_bytes(fetch(stored.files[key]))

        def renamed(value: Any) -> Any:
            if isinstance(value, str):
                for key, copy in copies.items():
                    value = value.replace(str(copy), str(originals[key]))
            return value

        tables = {name: keys for name, keys in study.to_dict().items() if name in ECONOMICS_SECTIONS}
        moved, found = study_from_keys(tables, study.path, copies), Notes()
        try:
            economics = read_economics(moved.economics, moved.costs, found)
        except InputError as error:
            raise InputError(renamed(str(error))) from None
    notes.extend(
        Notes(
            [renamed(warning) for warning in found.warnings],
            [renamed(warning) for warning in found.serious_warnings],
            {key: replace(item, value=renamed(item.value)) for key, item in found.assumptions.items()},
            [replace(reading, file=renamed(reading.file)) for reading in found.readings],
            {renamed(warning): bias for warning, bias in found.biases.items()},
        )
    )
    return replace(economics, section=study.economics, costs=study.costs)

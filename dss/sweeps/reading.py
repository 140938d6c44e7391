"""Read each distinct site, river and table of a sweep once, and put them in the store."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ...models.errors import InputError
from ..inputs.cascade.plant_notes import errors_of
from ..inputs.cascade.read import (
    Catchment,
    catchment_of,
    excluded_above,
    links_of,
    plant_tables,
    read_river_below,
)
from ..inputs.read import site_and_inflow
from ..inputs.site.read import read_site
from ..notes import Notes
from ..readers.text import read_bytes
from ..store.blobs import Blobs
from ..store.forms import pack
from ..store.inputs import StoredInputs, economics_paths
from ..store.runs import RunStore
from ..store.scenarios import write_blobs
from ..store.schema import StoreError
from ..study.cascade import Cascade
from ..study.study import Study
from .fingerprint import fingerprint


@dataclass(frozen=True)
class _Part:
    sha256: str
    notes: Notes
    catchment: Catchment = (None, None)


class ScenarioReader:
    """Files are read afresh by every sweep, and known by what they held. So an edit is never missed."""

    def __init__(self, store: RunStore) -> None:
        self._store = store
        self._parts: dict[str, _Part | str] = {}
        self._notes: dict[tuple[str, str], str] = {}
        self._files: dict[Path, str] = {}

    def read(self, study: Study) -> StoredInputs:
        if isinstance(study, Cascade):
            return self._cascade(study)
        if study.site is None and study.inflow is None:
            return StoredInputs(files=self._tables(study))
        return self._dam(study, [])[0]

    def _cascade(self, cascade: Cascade) -> StoredInputs:
        inputs, catchments = {}, dict[str, Catchment]()
        for name in links_of(cascade).from_the_top:
            above = [catchments[upper] for upper in excluded_above(cascade, name)]
            with errors_of(name):
                plant_tables(name, cascade.plants[name])
                inputs[name], catchments[name] = self._dam(cascade.plants[name], above)
        return StoredInputs(plants=tuple(inputs.items()))

    def _tables(self, study: Study) -> dict[str, str]:
        return {key: self._file(path) for key, path in economics_paths(study).items()}

    def _dam(self, study: Study, above: list[Catchment]) -> tuple[StoredInputs, Catchment]:
        """`above` are the catchments that its record leaves out."""
        files = self._tables(study)
        section, inflow = site_and_inflow(study)
        heights_m = None if section.curve else study.design.heights_m

        def site_part(notes: Notes) -> _Part:
            site = read_site(section, notes, heights_m, tall_dams=True)
            return _Part(self._put(replace(site, layers=None)), notes, catchment_of(site))

        site_key = fingerprint(section, heights_m)
        site = self._once(site_key, site_part)

        def river_part(notes: Notes) -> _Part:
            return _Part(self._put(read_river_below(inflow, site.catchment, above, notes)), notes)

        river_key = fingerprint(inflow, site.catchment, above)
        river = self._once(river_key, river_part)
        if (site_key, river_key) not in self._notes:
            both = Notes()
            both.extend(site.notes)
            both.extend(river.notes)
            self._notes[site_key, river_key] = self._put(both)
        inputs = StoredInputs(site.sha256, river.sha256, self._notes[site_key, river_key], files)
        return inputs, site.catchment

    def _once(self, key: str, read: Callable[[Notes], _Part]) -> _Part:
        if key not in self._parts:
            try:
                self._parts[key] = read(Notes())
            except StoreError:
                raise
            except InputError as error:
                self._parts[key] = str(error)
        part = self._parts[key]
        if isinstance(part, str):
            raise InputError(part)
        return part

    def _put(self, value: object) -> str:
        blobs = Blobs()
        sha256 = pack(value, blobs)
        write_blobs(self._store, blobs)
        return sha256

    def _file(self, path: Path) -> str:
        if path not in self._files:
            blobs = Blobs()
            self._files[path] = blobs.add(read_bytes(path))
            write_blobs(self._store, blobs)
        return self._files[path]

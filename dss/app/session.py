"""What the app holds while it runs, and one page's view of one study."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar
from urllib.parse import quote

from ...models.errors import InputError
from ..jobs.store import Store
from ..present.files import texts_in
from ..readers.questions import without_flags
from ..store.runs import StoredRun
from ..study.base import beside, paths_in
from ..study.inflow import RecordFileSection
from ..study.keys import faults_of, look_up, study_keys
from ..study.load import name_of
from ..study.site import DEM_KEYS, TABLE_KEYS
from ..study.study import Study
from ..sweeps.fingerprint import fingerprint
from .background import BackgroundJob
from .folder import STORE, AppFolder
from .study_file import Changes, Keys, StudyFile, changed

Answer = TypeVar("Answer")

MOST_REMEMBERED = 8
OF_THE_OLD_FILE = {
    "inflow.file": [
        *(f"inflow.{key}" for key in RecordFileSection.model_fields),
        *(f"inflow.{key}" for key in ("rainfall", "runoff_coefficient", "regression", "scale", "synthetic")),
        *(f"inflow.{key}" for key in ("first", "last", "gauge_catchment_km2", "transfer_exponent")),
    ],
    "site.dem": [
        f"site.{key}" for key in ("curve", *TABLE_KEYS, "crs", "z_unit", "contour_field", "land_use")
    ],
    "site.curve": [f"site.{key}" for key in ("dem", "powerhouse", *TABLE_KEYS, *DEM_KEYS)],
}
"""What a study said of one file is no guide to the next: a unit that stayed would misread it in silence."""


@dataclass
class Workspace:
    folder: AppFolder
    jobs: dict[Path, BackgroundJob] = field(default_factory=dict)
    """The latest, by study."""
    views: dict[tuple[Path, str], Any] = field(default_factory=dict)
    """Where each study's map and slider were left, which is no part of the study."""
    _answers: dict[str, Any] = field(default_factory=dict)
    _lock: RLock = field(default_factory=RLock)

    def remember(self, read: Callable[[Study], Answer], study: Study) -> Answer:
        """`read(study)`, which is done again only if the study or one of its files has changed."""
        stamps = [StudyFile(path).stamp() for _, path in paths_in("", study)]
        key = fingerprint(read.__qualname__, study.to_dict(), stamps)
        with self._lock:
            answer: Answer = self._answers.pop(key) if key in self._answers else read(study)
            self._answers[key] = answer
            if len(self._answers) > MOST_REMEMBERED:
                del self._answers[next(iter(self._answers))]
        return answer


class OpenStudy:
    """A study as one page last saw it."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self.workspace, self.folder = workspace, workspace.folder
        self.path = self.folder.study_path(name)
        self.file = StudyFile(self.path)
        self.stamp, self.keys = self.file.stamp(), self.file.keys()
        self.listeners: list[Callable[[], object]] = []
        """Called when the keys have changed, from this page or any other."""
        self.refused: set[str] = set()
        """Keys whose fields on this page hold text that was not saved."""

    @property
    def title(self) -> str:
        return str(self.keys.get("name", name_of(self.path)))

    @property
    def is_cascade(self) -> bool:
        return "plants" in self.keys

    @property
    def is_search(self) -> bool:
        return "sites" in self.keys and "site" not in self.keys

    def __getitem__(self, key: str) -> Any:
        return look_up(self.keys, key)

    def address(self, page: str, **query: object) -> str:
        return address_of(self.folder, self.path, page, **query)

    def catch_up(self) -> None:
        if (stamp := self.file.stamp()) != self.stamp:
            # A file that cannot be read is reported once, and not at every glance.
            self.stamp = stamp
            self.keys = self.file.keys()
            for listener in list(self.listeners):
                listener()

    def save(self, changes: Changes) -> list[str]:
        """Refuse a value that the schema does, and save the rest. Returns the other keys that had to go."""
        gone = [
            old
            for key, value in changes.items()
            if value is not None
            and self[key] != value
            and (self[key] is not None or key != "inflow.file" or self["inflow.rainfall"])
            for old in OF_THE_OLD_FILE.get(key, ())
            if self[old] is not None and old not in changes
        ]
        changes = {**dict.fromkeys(gone), **changes}
        faults = faults_of(changed(self.keys, changes), self.path.parent)
        for key, value in changes.items():
            at_fault = [text for at, text in faults.items() if f"{at}.".startswith(f"{key}.")]
            if at_fault and value is not None:
                raise InputError(" ".join(at_fault))
            for text in texts_in(value) if key in study_keys() and study_keys()[key].is_file else ():
                self.folder.check_readable(beside(self.path.parent, text))
        try:
            self.file.change(changes, self.keys)
        finally:
            self.catch_up()
        return gone

    def study(self, *tables: str, changes: Changes | None = None) -> Study:
        """The study, or only some of its tables, since the others may not be ready."""
        keys: Keys = {name: self.keys[name] for name in tables if name in self.keys} if tables else self.keys
        return self.folder.study(changed(keys, changes or {}), self.path)

    def plain(self, message: object) -> str:
        """A message for a reader who sees no command line, and knows where their folder is."""
        text = str(message).replace(f"{self.path}: ", "")
        return without_flags(re.sub(re.escape(str(self.path.parent)) + r"[/\\]", "", text))

    @property
    def job(self) -> BackgroundJob | None:
        return self.workspace.jobs.get(self.path)

    def start(self, kind: str, study: Study, options: Mapping[str, float] | None = None) -> BackgroundJob:
        if self.job and self.job.is_running:
            raise InputError("This study is already being run. Wait for that, or cancel it.")
        if self.refused:
            raise InputError(
                f"What you typed for {', '.join(sorted(self.refused))} was not saved. Correct it, or clear "
                "it."
            )
        job = self.workspace.jobs[self.path] = BackgroundJob(self.folder, study, kind, options or {})
        return job

    @property
    def store(self) -> Store | None:
        path = self.folder.inside(self.path.parent / STORE)
        return Store(path) if path.exists() else None

    def latest(self, *kinds: str) -> StoredRun | None:
        """Studies in one folder share a store, so its runs are told apart by their commands."""
        if self.store is None:
            return None
        others = {study.name for study in self.path.parent.glob("*.toml")} - {self.path.name}
        for run in self.store.runs()[::-1].itertuples():
            named = {Path(word.strip("'\"")).name for word in str(run.command).split()}
            if run.finished and run.kind in kinds and not named & others:
                return self.store.load(int(run.id))
        return None


def address_of(folder: AppFolder, study: Path, page: str, **query: object) -> str:
    pairs = {"study": folder.name_of(study), **query}
    return f"/{page}?" + "&".join(f"{name}={quote(str(value))}" for name, value in pairs.items())

"""What the app holds while it runs, and one page's view of one study."""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar
from urllib.parse import quote

from ...models.errors import InputError
from ..jobs.store import Store
from ..paths import is_file, stamp_of
from ..present.files import texts_in
from ..present.shell import IS_WINDOWS
from ..readers.questions import without_flags
from ..store.runs import StoredRun
from ..study.base import beside, paths_in
from ..study.keys import faults_of, look_up, study_keys
from ..study.load import FOLDER_FILES, name_of
from ..study.study import Study
from ..sweeps.fingerprint import fingerprint
from .background import BackgroundJob
from .folder import STORE, AppFolder, read_with
from .replacing import stale_keys
from .study_file import Changes, Keys, StudyFile, changed

Answer = TypeVar("Answer")

MOST_REMEMBERED = 8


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
        stamps = [stamp_of(file) for _, path in paths_in("", study) for file in read_with(path)]
        key = fingerprint(read.__qualname__, study.to_dict(), stamps)
        with self._lock:
            answer: Answer = self._answers.pop(key) if key in self._answers else read(study)
            self._answers[key] = answer
            if len(self._answers) > MOST_REMEMBERED:
                del self._answers[next(iter(self._answers))]
        return answer

    def stop_jobs(self) -> None:
        for job in self.jobs.values():
            job.cancel()
        for job in self.jobs.values():
            job.wait()


class OpenStudy:
    """A study as one page last saw it."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        self.workspace, self.folder = workspace, workspace.folder
        self.path = self.folder.study_path(name)
        self.file = StudyFile(self.path)
        self.stamp, self.keys = stamp_of(self.path), self.file.keys()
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

    def _keys_now(self) -> Keys:
        """The file may have become a link to one outside, since the page was opened."""
        self.folder.study_path(self.folder.name_of(self.path))
        return self.file.keys()

    def catch_up(self) -> None:
        if (stamp := stamp_of(self.path)) != self.stamp:
            # A file that cannot be read is reported once, and not at every glance.
            self.stamp = stamp
            self.keys = self._keys_now()
            for listener in list(self.listeners):
                listener()

    def save(self, changes: Changes) -> list[str]:
        """Refuse a value that the schema does, and save the rest. Returns the other keys that had to go."""
        gone = stale_keys(self._keys_now(), changes)
        changes = {**dict.fromkeys(gone), **changes}
        faults = faults_of(changed(self.keys, changes), self.path.parent)
        for key, value in changes.items():
            at_fault = [text for at, text in faults.items() if f"{at}.".startswith(f"{key}.")]
            if at_fault and value is not None:
                raise InputError(" ".join(at_fault))
            self._check_files(key, value)
        try:
            self.file.change(changes, self.keys)
        finally:
            self.catch_up()
        return gone

    def _check_files(self, key: str, value: object) -> None:
        """A file that was saved in the study would be allowed at the next start."""
        described = study_keys().get(key)
        for text in () if described and described.is_text else texts_in(value):
            path = beside(self.path.parent, text)
            if (described and described.is_file) or is_file(path):
                self.folder.check_readable(path)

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
        # This raises if the file can no longer be read, and the page still holds its earlier keys.
        self._keys_now()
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
        for run in self.store.runs()[::-1].itertuples():
            if run.finished and run.kind in kinds and self._is_own(run.command, run.name):
                return self.store.load(int(run.id))
        return None

    def _is_own(self, command: object, name: str) -> bool:
        """By the study that its command names; or, for a run from Python or elsewhere, by its name."""
        try:
            words = shlex.split(command, posix=not IS_WINDOWS) if isinstance(command, str) else []
        except ValueError:
            words = []
        for word in words[2:]:
            path = beside(self.path.parent, word.strip('"'))
            for file in (path, *(path / each for each in FOLDER_FILES)):
                if file.suffix == ".toml" and is_file(file):
                    return file.parent.resolve() / file.name == self.path
        studies = [Path(word.strip('"')).name for word in words if word.strip('"').endswith(".toml")]
        return name == self.title and studies in ([], [self.path.name])


def address_of(folder: AppFolder, study: Path, page: str, **query: object) -> str:
    pairs = {"study": folder.name_of(study), **query}
    return f"/{page}?" + "&".join(f"{name}={quote(str(value))}" for name, value in pairs.items())

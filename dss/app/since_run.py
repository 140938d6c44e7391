"""Whether a stored run still describes its study."""

from functools import lru_cache
from pathlib import Path

from ...models.errors import InputError
from ..design.one_design import narrowed
from ..notes import file_sha256
from ..paths import stamp_of
from ..store.runs import StoredRun
from ..study.load import study_from_keys
from .session import OpenStudy


def has_changed(study: OpenStudy, run: StoredRun) -> bool:
    try:
        return _keys_differ(study, run) or _files_differ(study, run)
    except (InputError, OSError):
        return True


def _keys_differ(study: OpenStudy, run: StoredRun) -> bool:
    now = study.study()
    if run.kind == "compare":
        # A comparison keeps its study narrowed to one design, so both are narrowed alike.
        then = study_from_keys(run.document["study"], study.path)
        return narrowed(now, 1, 1, 1).to_dict() != narrowed(then, 1, 1, 1).to_dict()
    return bool(now.to_dict() != run.document["study"])


def _files_differ(study: OpenStudy, run: StoredRun) -> bool:
    for reading in run.document["inputs"]:
        path = Path(reading["file"])
        study.folder.check_readable(path)
        if _sha256_as_of(path, stamp_of(path)) != reading["sha256"]:
            return True
    return False


@lru_cache(maxsize=256)
def _sha256_as_of(path: Path, _stamp: object) -> str:
    return file_sha256(path)

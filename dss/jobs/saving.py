"""Saving a result: a row in the run store, and its files.

The store and the report are imported only when a result is saved, since most scripts never do.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ...models.errors import InputError
from ..results.result import Document, Result
from ..study.load import study_from_keys

if TYPE_CHECKING:
    from ..store.runs import RunStore

AnyResult = TypeVar("AnyResult", bound=Result)


class SaveError(InputError):
    """A result, or its files, could not be saved. `result` holds it, to use or to save elsewhere."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


def savable(result: AnyResult, tables: Mapping[str, bytes] | None = None) -> AnyResult:
    """The result, able to `save` itself.

    `tables` are input tables that came from a store, by study key, since their files may be gone.
    """
    return replace(result, _save=partial(_save_run, tables or {}))


def savable_sweep(result: AnyResult, source: "RunStore", run_id: int) -> AnyResult:
    """The same for a sweep, whose scenarios are already in `source` as run `run_id`."""
    return replace(result, _save=partial(_save_sweep, source, run_id))


def check_can_save(folder: Path, store: Path) -> None:
    """Raise InputError for whatever would stop a result from being saved, as things stand."""
    from ..present.replace import check_folder
    from ..store.schema import check_store

    check_folder(folder)
    check_store(store)


def _save_run(tables: Mapping[str, bytes], result: Result, folder: Path, path: str | Path | None) -> int:
    from ..store.runs import add_run

    return _save(result, folder, path, lambda store, document: add_run(store, result, document, tables))


def _save_sweep(
    source: "RunStore", run_id: int, result: Result, folder: Path, path: str | Path | None
) -> int:
    from ..store.scenarios import copy_sweep, finish_sweep

    def add(store: "RunStore", document: Document) -> int:
        number = run_id
        if not store.path.samefile(source.path):
            study = study_from_keys(result.study or {}, Path("study.toml"))
            number = copy_sweep(source, run_id, store, study)
        finish_sweep(store, number, document, result.csv_files)
        return number

    return _save(result, folder, path, add)


def _save(
    result: Result, folder: Path, path: str | Path | None, add: Callable[["RunStore", Document], int]
) -> int:
    """`add` puts the result in the store. That comes first, since the files can be made again from it."""
    from ..present.files import write_files
    from ..present.shell import command_line
    from ..store.runs import STORE_NAME, RunStore, create_store

    store, document = RunStore(path or folder / STORE_NAME), result.to_dict()
    try:
        create_store(store)
        run_id = add(store, document)
    except InputError as error:
        raise SaveError(f"The result was not saved. {error}", result) from None
    try:
        write_files(document, getattr(result, "layers", None), folder, result.csv_files)
    except InputError as error:
        again = command_line(["headpond", "report", run_id, "--store", store.path, "--out", folder])
        raise SaveError(
            f"{error} The result is safe, as run {run_id} in {store.path}. To write its files without "
            f"computing it again: {again}",
            result,
        ) from None
    return run_id

"""The run store: every saved result, with what it takes to report it or to run it again."""

import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ...gis.basin_map import BasinMap
from ...gis.layers import MapLayers
from ..paths import in_home
from ..results.cascade import CascadeResult
from ..results.result import Document, Result
from ..study.cascade import Cascade
from ..study.load import study_from_keys
from .blobs import Blobs, json_text, read_blob
from .forms import pack, unpack
from .inputs import StoredInputs, pack_cascade, pack_inputs
from .schema import StoreError, decoding, transaction
from .versions import versions

if TYPE_CHECKING:
    from ..study.study import Study

STORE_NAME = "runs.sqlite"
STORE_SUFFIXES = (".sqlite", ".sqlite3", ".db")
LISTED = ("id", "kind", "name", "saved", "finished", "scenarios", "scenarios_done", "command")


@dataclass(frozen=True)
class StoredRun:
    id: int
    kind: str
    name: str
    saved: str
    """In UTC."""
    seed: int | None
    versions: dict[str, str]
    study: Document | None = field(repr=False)
    """With every default filled in."""
    document: Document = field(repr=False)
    """As in results.json."""
    layers: MapLayers | BasinMap | None = field(repr=False)
    csv_files: dict[str, str] = field(repr=False)
    inputs: StoredInputs = field(repr=False)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def study_columns(study: "Study | None") -> dict[str, str | None]:
    """The study with every default filled in, and the code that ran it. A seed may pass 64 bits."""
    return {
        "saved": now(),
        "study": json_text(study.model_dump(mode="json", exclude_none=True, by_alias=True))
        if study
        else None,
        "seed": str(study.economics.seed) if study else None,
        "versions": json_text(versions()),
    }


def insert(connection: sqlite3.Connection, table: str, row: dict[str, Any], clause: str = "") -> int:
    names, marks = ", ".join(row), ", ".join("?" * len(row))
    # A file name that is not valid UTF-8 reaches Python with surrogates, which SQLite refuses.
    values = [v.encode(errors="replace").decode() if isinstance(v, str) else v for v in row.values()]
    cursor = connection.execute(f"INSERT INTO {table} ({names}) VALUES ({marks}) {clause}", values)
    return cursor.lastrowid or 0


class RunStore:
    """Reads a SQLite file of runs. `path` is the file, or the folder that holds runs.sqlite."""

    def __init__(self, path: str | Path) -> None:
        path = in_home(path)
        is_file = path.is_file() or (path.suffix in STORE_SUFFIXES and not path.is_dir())
        self.path = path if is_file else path / STORE_NAME

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self.path)!r})"

    def runs(self) -> pd.DataFrame:
        """A row for each run, oldest first. Only a sweep can be unfinished."""
        with transaction(self.path) as connection:
            rows = connection.execute(
                "SELECT id, kind, name, runs.saved, document IS NOT NULL, nullif(count(scenario), 0), "
                "CASE WHEN count(scenario) THEN count(status) END, command FROM runs "
                "LEFT JOIN sweep_scenarios ON run = id LEFT JOIN scenarios USING (key) "
                "GROUP BY id ORDER BY id"
            ).fetchall()
        table = pd.DataFrame(map(tuple, rows), columns=LISTED)
        return table.astype({"finished": bool, "scenarios": "Int64", "scenarios_done": "Int64"})

    def load(self, run_id: int | None = None) -> StoredRun:
        """A finished run: by default the one saved last."""
        with transaction(self.path) as connection:
            row = self._row(connection, run_id)
            if row["document"] is None:
                again = (
                    f"Run this again to finish it: {row['command']}" if row["command"] else "Run it again."
                )
                raise StoreError(f"Run {run_id} in {self.path} is a sweep that has not finished. {again}")
            fetch = partial(read_blob, connection)
            with decoding(f"run {row['id']}"):
                return StoredRun(
                    **{name: row[name] for name in ("id", "kind", "name", "saved")},
                    seed=None if row["seed"] is None else int(row["seed"]),
                    versions=json.loads(row["versions"]),
                    study=json.loads(row["study"] or "null"),
                    document=json.loads(fetch(row["document"])),
                    layers=unpack(row["layers"], fetch) if row["layers"] else None,
                    csv_files=json.loads(row["csv_files"]),
                    inputs=StoredInputs.from_document(json.loads(row["inputs"])),
                )

    def _row(self, connection: sqlite3.Connection, run_id: int | None) -> sqlite3.Row:
        if run_id is None:
            row = connection.execute(
                "SELECT * FROM runs WHERE document IS NOT NULL ORDER BY saved DESC, id DESC"
            ).fetchone()
        else:
            row = connection.execute("SELECT * FROM runs WHERE id = ?", (str(run_id),)).fetchone()
        if row is None:
            wanted = "finished run" if run_id is None else f"run {run_id}"
            raise StoreError(f"{self.path} holds no {wanted}. `headpond runs` lists what it holds.")
        assert isinstance(row, sqlite3.Row)
        return row


def create_store(store: RunStore) -> None:
    """Make the store if there is none, and refuse one that cannot be written to."""
    try:
        store.path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(
            f"The folder {store.path.parent} cannot be made ({error.strerror}). Choose another with --out."
        ) from None
    with transaction(store.path, write=True):
        pass


def fetch_blob(store: RunStore, sha256: str) -> bytes:
    with transaction(store.path) as connection:
        return read_blob(connection, sha256)


def add_run(store: RunStore, result: Result, document: Document, tables: Mapping[str, bytes]) -> int:
    """Returns the run's number. `tables` are input tables by study key, to use in place of their files."""
    blobs, layers = Blobs(), getattr(result, "layers", None)
    study = None if result.study is None else study_from_keys(result.study, Path("study.toml"))
    stored = StoredInputs()
    if isinstance(study, Cascade) and isinstance(result, CascadeResult):
        stored = pack_cascade(study, result.plant_inputs, tables, blobs)
    elif study:
        stored = pack_inputs(study, result.inputs_read, result.notes, tables, blobs)
    row = {
        "kind": result.kind,
        "name": result.name,
        "command": result.command,
        **study_columns(study),
        "inputs": json_text(stored.to_document()),
        "csv_files": json_text(result.csv_files),
        "document": blobs.add_json(document),
        "layers": pack(layers, blobs) if layers else None,
    }
    with transaction(store.path, write=True) as connection:
        blobs.write(connection)
        return insert(connection, "runs", row)

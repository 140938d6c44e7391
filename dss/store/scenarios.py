"""A sweep's rows in the store. Each scenario is written the moment that it is done."""

import json
import logging
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import pandas as pd

from ..figures import plural
from ..results.result import Document
from .blobs import Blobs, json_text, read_blob
from .forms import unpack
from .inputs import StoredInputs
from .runs import RunStore, create_store, insert, now, study_columns
from .schema import DamagedEntryError, decoding, transaction

if TYPE_CHECKING:
    from ..study.study import Study

PAGE = 50
"""Scenarios read at a time, so that memory stays flat and other writers are not kept waiting."""
ONLY_TO_COMPARE = ("asked", "scores", "sizes")
"""What a design's row holds to be compared across scenarios, and no table shows."""

Item = TypeVar("Item")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ScenarioOutcome:
    """What one scenario came to, in JSON's types."""

    status: Literal["ok", "infeasible", "failed"]
    reason: str | None = None
    retry: bool = False
    """The failure may not happen again, so it does not count as done."""
    best: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    number: int
    varied: dict[str, Any]
    key: str
    """Equal for scenarios that must give the same outcome."""


def write_blobs(store: RunStore, blobs: Blobs) -> None:
    create_store(store)
    with transaction(store.path, write=True) as connection:
        blobs.write(connection)


def begin_sweep(
    store: RunStore, sweep_key: str, study: "Study", plan: Document, scenarios: Iterable[Scenario]
) -> int:
    """The run's number. The same sweep, run again, keeps the number that it had."""
    create_store(store)
    row = {
        "kind": "sweep",
        "name": study.name,
        "command": plan["command"],
        **study_columns(study),
        "inputs": "{}",
        "csv_files": "{}",
        "sweep_key": sweep_key,
        "plan": json_text(plan),
    }
    with transaction(store.path, write=True) as connection:
        if known := connection.execute("SELECT id FROM runs WHERE sweep_key = ?", (sweep_key,)).fetchone():
            return int(known["id"])
        run_id = insert(connection, "runs", row)
        connection.executemany(
            "INSERT INTO sweep_scenarios VALUES (?, ?, ?, ?)",
            ((run_id, s.number, json_text(s.varied), s.key) for s in scenarios),
        )
        return run_id


def done_keys(store: RunStore, run_id: int) -> set[str]:
    """Of the scenarios that need not be computed. One that is damaged is marked to be tried again."""
    with transaction(store.path) as connection:
        query = "SELECT key FROM sweep_scenarios JOIN scenarios USING (key) WHERE run = ? AND NOT retry"
        keys = list({row["key"] for row in connection.execute(query, (run_id,))})
    damaged = [key for key in _read_each(store, keys, _key_if_damaged) if key]
    if damaged:
        log.warning(
            "Note: %s holds %s, to be computed again.", store.path, plural(len(damaged), "damaged scenario")
        )
        with transaction(store.path, write=True) as connection:
            connection.executemany("UPDATE scenarios SET retry = 1 WHERE key = ?", zip(damaged))
    return set(keys) - set(damaged)


def _put(connection: sqlite3.Connection, row: dict[str, Any]) -> None:
    """Of two sweeps that finish the same scenario, the first keeps its place."""
    connection.execute("DELETE FROM scenarios WHERE key = ? AND retry", (row["key"],))
    insert(connection, "scenarios", row, "ON CONFLICT DO NOTHING")


def record(store: RunStore, key: str, study: "Study", inputs: StoredInputs, outcome: ScenarioOutcome) -> None:
    row = {
        "key": key,
        "status": outcome.status,
        "reason": outcome.reason,
        "retry": outcome.retry,
        **study_columns(study),
        "inputs": json_text(inputs.to_document()),
        "best": json_text(outcome.best),
        "details": zlib.compress(json_text(outcome.details).encode()),
    }
    with transaction(store.path, write=True) as connection:
        _put(connection, row)


def _read_each(
    store: RunStore, keys: Sequence[str], read: Callable[[sqlite3.Connection, str], Item]
) -> Iterator[Item]:
    for start in range(0, len(keys), PAGE):
        with transaction(store.path) as connection:
            page = [read(connection, key) for key in keys[start : start + PAGE]]
        yield from page


@dataclass(frozen=True)
class _StoredScenario:
    row: dict[str, Any]
    outcome: ScenarioOutcome
    inputs: StoredInputs


def _scenario(connection: sqlite3.Connection, key: str) -> _StoredScenario:
    with decoding(f"the sweep's scenario {key[:12]}"):
        row = dict(connection.execute("SELECT * FROM scenarios WHERE key = ?", (key,)).fetchone() or {})
        best, details = json.loads(row["best"]), json.loads(zlib.decompress(row["details"]))
        outcome = ScenarioOutcome(row["status"], row["reason"], bool(row["retry"]), best, details)
        return _StoredScenario(row, outcome, StoredInputs.from_document(json.loads(row["inputs"])))


def _key_if_damaged(connection: sqlite3.Connection, key: str) -> str | None:
    try:
        _scenario(connection, key)
    except DamagedEntryError:
        return key
    return None


def outcomes(store: RunStore, keys: Sequence[str]) -> Iterator[ScenarioOutcome]:
    return (scenario.outcome for scenario in _read_each(store, keys, _scenario))


def stored_inputs(store: RunStore, keys: Sequence[str]) -> Iterator[StoredInputs]:
    return (scenario.inputs for scenario in _read_each(store, keys, _scenario))


def stored_plan(store: RunStore, run_id: int) -> tuple[Document, list[Scenario]]:
    with transaction(store.path) as connection, decoding(f"the plan of run {run_id}"):
        plan = connection.execute("SELECT plan FROM runs WHERE id = ?", (run_id,)).fetchone()["plan"]
        rows = connection.execute("SELECT * FROM sweep_scenarios WHERE run = ? ORDER BY scenario", (run_id,))
        return json.loads(plan), [Scenario(r["scenario"], json.loads(r["varied"]), r["key"]) for r in rows]


def blobs_of(store: RunStore, inputs: StoredInputs) -> Blobs:
    """Everything that it takes to restore these inputs."""
    blobs = Blobs()
    with transaction(store.path) as connection:

        def fetch(sha256: str) -> bytes:
            blobs[sha256] = read_blob(connection, sha256)
            return blobs[sha256]

        for own in (inputs, *dict(inputs.plants).values()):
            for part in filter(None, (own.site, own.river, own.notes)):
                unpack(part, fetch)
        for sha256 in inputs.all_files.values():
            fetch(sha256)
    return blobs


def finish_sweep(store: RunStore, run_id: int, document: Document, csv_files: dict[str, str]) -> None:
    blobs = Blobs()
    with transaction(store.path, write=True) as connection:
        [old] = connection.execute("SELECT document FROM runs WHERE id = ?", (run_id,)).fetchone()
        connection.execute(
            "UPDATE runs SET document = ?, csv_files = ?, saved = ? WHERE id = ?",
            (blobs.add_json(document), json_text(csv_files), now(), run_id),
        )
        blobs.write(connection)
        connection.execute(
            "DELETE FROM blobs WHERE sha256 = ? AND NOT EXISTS (SELECT 1 FROM runs WHERE document = sha256)",
            (old,),
        )


def copy_sweep(source: RunStore, run_id: int, target: RunStore, study: "Study") -> int:
    """Put a sweep, with its scenarios and their inputs, in another store. Returns its number there."""
    plan, scenarios = stored_plan(source, run_id)
    with transaction(source.path) as connection:
        [sweep_key] = connection.execute("SELECT sweep_key FROM runs WHERE id = ?", (run_id,)).fetchone()
    keys, last = [scenario.key for scenario in scenarios], None
    for inputs in stored_inputs(source, keys):
        if inputs != last:
            write_blobs(target, blobs_of(source, last := inputs))
    for start in range(0, len(keys), PAGE):
        page = list(_read_each(source, keys[start : start + PAGE], _scenario))
        with transaction(target.path, write=True) as connection:
            for scenario in page:
                _put(connection, scenario.row)
    return begin_sweep(target, sweep_key, study, plan, scenarios)


def design_table(store: RunStore, run_id: int) -> pd.DataFrame:
    """Every design of every scenario of a sweep, after the scenario's number."""
    scenarios = stored_plan(store, run_id)[1]
    tables = [
        pd.DataFrame([{"scenario": scenario.number, **design} for design in designs])
        for scenario, outcome in zip(scenarios, outcomes(store, [s.key for s in scenarios]), strict=True)
        if (designs := outcome.details.get("designs"))
    ]
    if not tables:
        return pd.DataFrame(columns=["scenario"])
    tables = [table.drop(columns=list(ONLY_TO_COMPARE), errors="ignore") for table in tables]
    filled, columns = [table.dropna(axis=1, how="all") for table in tables], tables[0].columns
    return pd.concat(filled, ignore_index=True).reindex(columns=columns)

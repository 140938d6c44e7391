"""The tables of a run store, and the opening of one. docs/run-store.md describes each column."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...models.errors import InputError

SCHEMA_VERSION = 1
APPLICATION_ID = int.from_bytes(b"HPND")
WAIT_S = 120
"""How long to wait for another process's write. Each takes milliseconds."""

MIGRATIONS = (
    (
        "CREATE TABLE blobs (sha256 TEXT PRIMARY KEY, data BLOB NOT NULL)",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, saved TEXT NOT NULL, command TEXT,
            study TEXT, seed TEXT, versions TEXT NOT NULL, inputs TEXT NOT NULL, csv_files TEXT NOT NULL,
            document TEXT, layers TEXT, sweep_key TEXT UNIQUE, plan TEXT
        )""",
        """CREATE TABLE scenarios (
            key TEXT PRIMARY KEY, status TEXT NOT NULL, reason TEXT, retry INTEGER NOT NULL,
            saved TEXT NOT NULL, study TEXT NOT NULL, seed TEXT, versions TEXT NOT NULL, inputs TEXT NOT NULL,
            best TEXT NOT NULL, details BLOB NOT NULL
        )""",
        """CREATE TABLE sweep_scenarios (
            run INTEGER NOT NULL, scenario INTEGER NOT NULL, varied TEXT NOT NULL, key TEXT NOT NULL,
            PRIMARY KEY (run, scenario)
        )""",
    ),
)
"""For each version, the statements that make it from the one before. A released entry never changes."""


class StoreError(InputError):
    """The store cannot be read or written."""


def _version(connection: sqlite3.Connection, path: Path) -> int:
    """Read in one statement, since another process may be making the tables."""
    owner, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if version > SCHEMA_VERSION and owner == APPLICATION_ID:
        raise StoreError(
            f"{path} was written by a newer Headpond: its schema version is {version}, and this one knows "
            f"{SCHEMA_VERSION}. It has not been changed. Upgrade Headpond, or use another folder."
        )
    if owner != APPLICATION_ID and (owner or version or tables):
        raise StoreError(f"{path} is not a Headpond run store. Move it away, or use another folder.")
    return int(version)


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for statements in MIGRATIONS[_version(connection, path) :]:
            for statement in statements:
                connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def _explain(path: Path, error: sqlite3.Error) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        cure = (
            "The disk may be full. What was saved before is safe: free some space and run the command again."
        )
    elif code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
        cure = "It is damaged, or is not a run store. Move it away, or use another folder."
    elif code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        cure = "Close the program that holds it, and run the command again."
    else:
        cure = "Check that you may write to it and to its folder, or use another folder."
    return f"The run store {path} cannot be used ({error}). {cure}"


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All of it happens or none. SQLite's default journal keeps the store one file, which can be copied."""
    if not write and not path.is_file():
        raise StoreError(
            f"There is no run store {path}. Name the folder that was given as --out, with --store."
        )
    try:
        with closing(sqlite3.connect(path, timeout=WAIT_S, isolation_level=None)) as connection:
            connection.row_factory = sqlite3.Row
            if _version(connection, path) < SCHEMA_VERSION:
                _migrate(connection, path)
            with connection:
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield connection
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except sqlite3.Error as error:
        raise StoreError(_explain(path, error)) from None

"""The tables of a run store, and the opening of one. docs/run-store.md describes each column."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...models.errors import InputError
from ..progress import GLANCE_S, Wait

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


class DamagedEntryError(Exception):
    """Names a part of the store that is not as it was written. `transaction` tells the user."""


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _when_free(connection: sqlite3.Connection, path: Path, statement: str) -> sqlite3.Cursor:
    """Execute a statement that takes a lock. SQLite's own wait is silent, and deaf to Ctrl-C."""
    wait = Wait(f"another program to unlock the run store {path}", WAIT_S)
    while True:
        try:
            return connection.execute(statement)
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_BUSY or not wait.goes_on():
                raise


def _begin(connection: sqlite3.Connection, path: Path, *, write: bool) -> int:
    """Begin a transaction, take its lock and return the schema version. Only COMMIT can wait after this."""
    _when_free(connection, path, "BEGIN IMMEDIATE" if write else "BEGIN")
    query = (
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    )
    owner, version, tables = _when_free(connection, path, query).fetchone()
    if version > SCHEMA_VERSION and owner == APPLICATION_ID:
        raise StoreError(
            f"{path} was written by a newer Headpond: its schema version is {version}, and this one knows "
            f"{SCHEMA_VERSION}. It has not been changed. Upgrade Headpond, or use another folder."
        )
    if owner != APPLICATION_ID and (owner or version or tables):
        raise StoreError(f"{path} is not a Headpond run store. Move it away, or use another folder.")
    return int(version)


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    # The version is read again, since another process may have made the tables meanwhile.
    for statements in MIGRATIONS[_begin(connection, path, write=True) :]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
    _when_free(connection, path, "COMMIT")


def _explain(path: Path, error: sqlite3.Error) -> str:
    code = _code(error)
    if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
        cure = (
            "The disk may be full. What was saved before is safe: free some space and run the command again."
        )
    elif code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        cure = "Close the program that holds it, and run the command again."
    elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        cure = "Check that you may write to it and to its folder, or use another folder."
    else:
        cure = "It is damaged, or is not a run store. Move it away, or use another folder."
    return f"The run store {path} cannot be used ({error}). {cure}"


@contextmanager
def decoding(entry: str) -> Iterator[None]:
    """Turn stored text or bytes that are no longer what was written into an error that names the entry."""
    try:
        yield
    except (zlib.error, ValueError, TypeError, KeyError):
        raise DamagedEntryError(entry) from None


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All of it happens or none. SQLite's default journal keeps the store one file, which can be copied."""
    if not write and not path.is_file():
        raise StoreError(
            f"There is no run store {path}. Name the folder that was given as --out, with --store."
        )
    try:
        # Closing the connection rolls back whatever was not committed.
        with closing(sqlite3.connect(path, timeout=GLANCE_S, isolation_level=None)) as connection:
            connection.row_factory = sqlite3.Row
            # A large write would otherwise wait for readers in mid-statement.
            connection.execute("PRAGMA cache_spill = OFF")
            if _begin(connection, path, write=write) < SCHEMA_VERSION:
                connection.rollback()
                _migrate(connection, path)
                _begin(connection, path, write=write)
            yield connection
            if connection.in_transaction:
                _when_free(connection, path, "COMMIT")
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except sqlite3.Error as error:
        raise StoreError(_explain(path, error)) from None
    except DamagedEntryError as error:
        raise StoreError(
            f"The run store {path} is damaged: {error} is missing or cannot be read. Go back to a copy of "
            "the store, or compute that result again from its study."
        ) from None


def check_store(path: Path) -> None:
    """Refuse a store that cannot take another run, by rehearsing a write. It adds nothing."""
    if not path.exists():
        return
    with transaction(path, write=True) as connection:
        connection.execute("SELECT max(id) FROM runs")
        connection.execute("INSERT INTO blobs VALUES ('rehearsal', x'')")
        connection.rollback()

"""Contents kept once each, under their SHA-256."""

import hashlib
import json
import sqlite3
import zlib
from typing import Any

from .schema import DamagedEntryError, decoding


def json_text(value: Any) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


class Blobs(dict[str, bytes]):
    """Contents on their way to a store, or to a worker."""

    def add(self, data: bytes) -> str:
        sha256 = hashlib.sha256(data).hexdigest()
        self[sha256] = data
        return sha256

    def add_json(self, value: Any) -> str:
        return self.add(json_text(value).encode())

    def write(self, connection: sqlite3.Connection) -> None:
        """Add those that the store lacks, and mend any that is damaged there."""
        for sha256, data in self.items():
            try:
                read_blob(connection, sha256)
            except DamagedEntryError:
                connection.execute("REPLACE INTO blobs VALUES (?, ?)", (sha256, zlib.compress(data, 3)))


def read_blob(connection: sqlite3.Connection, sha256: str) -> bytes:
    entry = f"its entry {sha256[:12]}"
    row = connection.execute("SELECT CAST(data AS BLOB) FROM blobs WHERE sha256 = ?", (sha256,)).fetchone()
    with decoding(entry):
        data = zlib.decompress(row[0] if row else b"")
    if hashlib.sha256(data).hexdigest() != sha256:
        raise DamagedEntryError(entry)
    return data

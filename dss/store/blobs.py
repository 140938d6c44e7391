"""Contents kept once each, under their SHA-256."""

import hashlib
import json
import sqlite3
import zlib
from typing import Any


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
        for sha256, data in self.items():
            if not connection.execute("SELECT 1 FROM blobs WHERE sha256 = ?", (sha256,)).fetchone():
                connection.execute("INSERT INTO blobs VALUES (?, ?)", (sha256, zlib.compress(data, 3)))


def read_blob(connection: sqlite3.Connection, sha256: str) -> bytes:
    row = connection.execute("SELECT data FROM blobs WHERE sha256 = ?", (sha256,)).fetchone()
    try:
        return zlib.decompress(row[0] if row else b"")
    except zlib.error:
        raise sqlite3.DatabaseError(f"its entry {sha256[:12]} is missing or damaged") from None

"""A hash of what a value holds, whichever objects hold it."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass

import numpy as np
from pydantic import BaseModel


def _parts(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, BaseModel):
        yield from _parts(dict(value))
    elif is_dataclass(value):
        yield from _parts({f.name: getattr(value, f.name) for f in fields(value)})
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()))
    elif isinstance(value, list | tuple):
        yield b"["
        for item in value:
            yield from _parts(item)
        yield b"]"
    else:
        yield f"{value!a},".encode()


def fingerprint(*values: object) -> str:
    return hashlib.sha256(b"".join(_parts(values))).hexdigest()

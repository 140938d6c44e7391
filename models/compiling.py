"""Compiling the hot loops with Numba, and caching the compiled code in the user's cache folder.

Numba's own cache will not do. It writes beside the source, where its files outlive an uninstall. It misses a
change to a function or a constant of another file. And it raises where it cannot write, or finds a damaged
file. Here the cache only ever saves time: whatever goes wrong with it, the function is compiled afresh.
"""

import hashlib
import pickle
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

from .source import source_sha256

Function = TypeVar("Function", bound=Callable[..., object])

MOST_VERSIONS = 8
"""How many versions of Headpond keep their compiled code. The longest unused go first."""
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SOURCES = (Path(__file__).parent.with_name("gis"), Path(__file__).parent)


def jit(**options: Any) -> Callable[[Function], Function]:
    """Numba's `njit` with these options, and with the compiled code cached. For models/ and gis/."""

    def decorate(function: Function) -> Function:
        dispatcher = numba.njit(function, **options)
        # NUMBA_DISABLE_JIT leaves a plain function, and a closure's code depends on more than its source.
        if hasattr(dispatcher, "py_func") and not function.__closure__:
            folder = _open_folder()
            if folder is not None:
                dispatcher._cache = _FunctionCache(function, folder)
        return cast(Function, dispatcher)

    return decorate


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`jit` for a loop that allocates nothing: its caller gives it every array. It compiles sooner.

    Reference counting is off, and a division by zero gives what it does in NumPy.
    """
    return jit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, **options)


def inner_kernel(**options: Any) -> Callable[[Function], Function]:
    """A `kernel` that only compiled code may call. It has no entry for Python, and a call would crash."""
    return kernel(no_cpython_wrapper=True, **options)


@dataclass(frozen=True)
class _VersionFolder:
    """Where the compiled code of one version of the source goes."""

    path: Path
    source_sha256: str


@cache
def _open_folder() -> _VersionFolder | None:
    """None where the user has no cache folder. One that is read-only is still read."""
    try:
        root = _cache_root()
        source = source_sha256(_SOURCES)
        name = f"headpond-{version('headpond')}-{source}"
    except (OSError, RuntimeError, ImportError):
        return None
    compiler = f"{sys.implementation.cache_tag} {numba.__version__} {np.__version__}"
    path = root / f"{name}-{_short_hash(compiler)}"
    with suppress(OSError):
        path.mkdir(parents=True, exist_ok=True)
        path.touch()
        _remove_old_versions(root)
    return _VersionFolder(path, source)


def _cache_root() -> Path:
    chosen = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    if chosen:
        return Path(chosen, "headpond", "compiled").absolute()
    folder = platformdirs.user_cache_path("headpond", appauthor=False)
    if not folder.is_absolute():
        raise RuntimeError("the user has no home folder")
    return folder / "compiled"


def _remove_old_versions(root: Path) -> None:
    latest_first = sorted(root.glob("headpond-*"), key=lambda path: path.stat().st_mtime, reverse=True)
    for path in latest_first[MOST_VERSIONS:]:
        shutil.rmtree(path, ignore_errors=True)


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class _FunctionCache(NullCache):
    """One file for each signature of a function, led by its checksum.

    There is no index, so two processes that compile at once cannot mix up each other's entries.
    """

    def __init__(self, function: Any, folder: _VersionFolder) -> None:
        self._function = function
        self._folder = folder

    @property
    def cache_path(self) -> str:
        return str(self._folder.path)

    def _path(self, signature: Any, codegen: Any) -> Path:
        function = self._function
        processor = codegen.magic_tuple()
        key = repr((function.__module__, function.__code__.co_firstlineno, signature, processor))
        return self._folder.path / f"{function.__name__}-{_short_hash(key)}.bin"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            # Numba's own cache loads the whole compiler here, which takes half a second and is not needed.
            rtsys.initialize(target_context)
            content = self._path(sig, target_context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            # Damaged machine code would crash the process, or worse, run.
            if hashlib.sha256(payload).digest() == checksum:
                saved_signature, parts = pickle.loads(payload)
                if saved_signature == sig:
                    return CompileResult._rebuild(target_context, *parts)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(Exception):
            holds_addresses = cres.lifted or cres.library.has_dynamic_globals
            edited_since_import = source_sha256(_SOURCES) != self._folder.source_sha256
            if not holds_addresses and not edited_since_import:
                payload = dumps((sig, cres._reduce()))
                _write_whole(self._path(sig, cres.codegen), hashlib.sha256(payload).digest() + payload)


def _write_whole(path: Path, content: bytes) -> None:
    """Another process sees all of the file or none of it."""
    partial = path.with_name(f"{uuid4().hex}.tmp")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

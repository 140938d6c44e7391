"""A study file that is edited key by key. Its comments, its other keys and others' changes stay."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any
from uuid import uuid4

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ...models.errors import InputError
from ..figures import as_typed
from ..readers.text import read_text
from ..study.keys import look_up
from ..study.load import parse_keys

Keys = dict[str, Any]
Changes = Mapping[str, object]
"""By dotted key. None removes one."""

_TEXT_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|\'{3}[\s\S]*?\'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#.*)''')


def changed(keys: Keys, changes: Changes) -> Keys:
    copy = tomllib.loads(tomlkit.dumps(keys))
    for key, value in changes.items():
        _set(copy, key.split("."), value)
    return copy


def _set(table: MutableMapping[str, Any], names: list[str], value: object) -> None:
    """A table that loses its last key goes too, since an empty one is seldom valid."""
    name, *inner = names
    if not inner:
        if value is not None:
            table[name] = value
        elif name in table:
            del table[name]
    elif name in table:
        if not isinstance(table[name], MutableMapping):
            raise InputError(f"{name} is a value in the study, and not a table. Remove it first.")
        had_keys = bool(table[name])
        _set(table[name], inner, value)
        if had_keys and name in table and not table[name]:
            del table[name]
    elif value is not None:
        for each in reversed(inner):
            value = {each: value}
        table[name] = value


class StudyFile:
    def __init__(self, path: Path) -> None:
        self.path = path

    def stamp(self) -> tuple[int, int, int] | None:
        """It changes whenever the file does. None where there is no file yet."""
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size, status.st_ino

    def _text(self) -> str:
        return read_text(self.path) if self.path.exists() and self.path.stat().st_size else ""

    def keys(self) -> Keys:
        return parse_keys(self.path, self._text())

    def change(self, changes: Changes, seen: Keys) -> None:
        """Make the changes to the file as it now is, unless one of those keys is no longer as `seen`."""
        stamp, text = self.stamp(), self._text()
        now = parse_keys(self.path, text)
        for key, value in changes.items():
            if look_up(now, key) not in (look_up(seen, key), value):
                raise InputError(
                    f"{key} was changed to {as_typed(look_up(now, key))} outside this page, so yours was not "
                    "saved. Set it again if you mean to replace that."
                )
        expected = changed(now, changes)
        if expected != now:
            self._write(self._edited(text, changes, expected), stamp)

    def _edited(self, text: str, changes: Changes, expected: Keys) -> str:
        try:
            document = tomlkit.parse(text)
            for key, value in changes.items():
                _set(document, key.split("."), value)
            edited = _with_comments_of(text, tomlkit.dumps(document))
            if tomllib.loads(edited) == expected:
                return edited
        except (TOMLKitError, tomllib.TOMLDecodeError):
            pass
        raise InputError(
            f"{', '.join(changes)} cannot be saved without disturbing the rest of {self.path.name}. Set it "
            "in a text editor."
        )

    def _write(self, text: str, stamp: tuple[int, int, int] | None) -> None:
        """Whole or not at all, so that a crash leaves a good file."""
        draft = self.path.with_name(f".{self.path.name}.{uuid4().hex}")
        try:
            uses_crlf = stamp is not None and b"\r\n" in self.path.read_bytes()
            with draft.open("w", encoding="utf-8", newline="\r\n" if uses_crlf else "\n") as file:
                file.write(text.replace("\r\n", "\n"))
                file.flush()
                os.fsync(file.fileno())
            if stamp is not None:
                draft.chmod(self.path.stat().st_mode)
            if self.stamp() != stamp:
                raise InputError(f"{self.path.name} was being changed outside this page. Try again.")
            draft.replace(self.path)
        except OSError as error:
            raise InputError(f"{self.path} cannot be saved: {error.strerror}.") from None
        finally:
            draft.unlink(missing_ok=True)


def _comments(text: str) -> list[str]:
    """Each from its # to the end of its line. A # between quotes starts none."""
    return [found[1].rstrip() for found in _TEXT_OR_COMMENT.finditer(text) if found[1]]


def _with_comments_of(before: str, after: str) -> str:
    """A comment on a key or a table that was removed or replaced moves to the end of the file."""
    lost = list((Counter(_comments(before)) - Counter(_comments(after))).elements())
    return (
        "\n".join([after.rstrip("\n"), "", "# Comments on keys that were removed or replaced:", *lost, ""])
        if lost
        else after
    )

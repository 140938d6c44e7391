"""A study file that is edited key by key. Its comments, its other keys and others' changes stay."""

import codecs
import copy
import os
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Mapping, MutableMapping
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any
from uuid import uuid4

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ...models.errors import InputError
from ..figures import as_typed
from ..paths import stamp_of
from ..readers.text import decode, read_bytes, read_text
from ..study.keys import look_up
from ..study.load import parse_keys, unpasted

Keys = dict[str, Any]
Changes = Mapping[str, object]
"""By dotted key. None removes one."""

_MARKED = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_TEXT_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|\'{3}[\s\S]*?\'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(#.*)''')


def changed(keys: Keys, changes: Changes) -> Keys:
    keys = copy.deepcopy(keys)
    for key, value in changes.items():
        _set(keys, key.split("."), value, _as_read)
    return keys


def _as_read(value: object) -> object:
    """As it would come back from a file."""
    if isinstance(value, Mapping):
        return {name: _as_read(item) for name, item in value.items() if item is not None}
    return [_as_read(item) for item in value] if isinstance(value, list | tuple) else value


def inline(value: object) -> Any:
    """As TOML on one line."""
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({name: inline(item) for name, item in value.items()})
        return table
    if isinstance(value, list | tuple):
        array = tomlkit.array()
        array.extend(map(inline, value))
        return array
    return tomlkit.item(value)


def _set(
    table: MutableMapping[str, Any], names: list[str], value: object, form: Callable[[object], object]
) -> None:
    """A table that loses its last key goes too, since an empty one is seldom valid."""
    name, *inner = names
    if not inner:
        if value is not None:
            table[name] = form(value)
        elif name in table:
            del table[name]
    elif name in table:
        if not isinstance(table[name], MutableMapping):
            raise InputError(f"{name} is a value in the study, and not a table. Remove it first.")
        had_keys = bool(table[name])
        _set(table[name], inner, value, form)
        if had_keys and name in table and not table[name]:
            del table[name]
    elif value is not None:
        for each in reversed(inner):
            value = {each: value}
        table[name] = form(value)


class StudyFile:
    def __init__(self, path: Path) -> None:
        self.path = path

    def _bytes(self) -> bytes:
        return read_bytes(self.path) if stamp_of(self.path) else b""

    def _text(self) -> str:
        return read_text(self.path) if self._bytes() else ""

    def keys(self) -> Keys:
        return parse_keys(self.path, self._text())

    def change(self, changes: Changes, seen: Keys) -> None:
        """Make the changes to the file as it now is, unless one of those keys is no longer as `seen`."""
        raw, text = self._bytes(), self._text()
        now = parse_keys(self.path, text)
        changes = {key: _as_read(value) for key, value in changes.items()}
        for key, value in changes.items():
            if (theirs := look_up(now, key)) not in (look_up(seen, key), value):
                what = "removed" if theirs is None else f"changed to {as_typed(theirs)}"
                raise InputError(
                    f"{key} was {what} outside this page, so yours was not saved. Set it again if you mean "
                    "to replace that."
                )
        if changed(now, changes) != now:
            text = text if _keys_in(text) == now else unpasted(text)
            for key, value in changes.items():
                text = self._edited(text, key, value)
            self._write(self._encoded(text, raw), raw)

    def _edited(self, text: str, key: str, value: object) -> str:
        expected = changed(tomllib.loads(text), {key: value})
        # Among dotted keys, a new table with a header of its own would take in the keys that follow it.
        for form in (_as_read, inline):
            with suppress(TOMLKitError, ValueError):
                document = tomlkit.parse(text)
                _set(document, key.split("."), value, form)
                edited = _with_comments_of(text, _above_next_heading(text, tomlkit.dumps(document)))
                if _keys_in(edited) == expected:
                    return edited
        raise InputError(
            f"{key} cannot be saved without disturbing the rest of {self.path.name}. Set it in a text editor."
        )

    def _encoded(self, text: str, before: bytes) -> bytes:
        """With the line ends and the encoding that the file had, if that can hold the text; else in UTF-8.

        A code page is only ever guessed, so another encoding could spoil the letters of a comment.
        """
        mark, encoding = next((each for each in _MARKED if before.startswith(each[0])), (b"", ""))
        encoding = encoding or decode(before, self.path)[1]
        lines = text.replace("\n", "\r\n") if "\r\n".encode(encoding) in before else text
        with suppress(UnicodeError, InputError):
            if decode(raw := mark + lines.encode(encoding), self.path)[0] == text:
                return raw
        return lines.encode(errors="replace")

    def _write(self, raw: bytes, before: bytes) -> None:
        """Whole or not at all, so that a crash leaves a good file. A link stays a link."""
        target = Path(os.path.realpath(self.path))
        draft = target.with_name(f".headpond-draft-{uuid4().hex}")
        try:
            mode = target.stat().st_mode if stamp_of(self.path) else None
            # Replacing a file asks only for leave to write in its folder.
            if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
                raise InputError(f"{self.path.name} is read-only. Allow writing to it, or work on a copy.")
            with draft.open("xb") as file:
                file.write(raw)
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:
                draft.chmod(mode)
            if self._bytes() != before:
                raise InputError(f"{self.path.name} was being changed outside this page. Try again.")
            draft.replace(target)
        except OSError as error:
            raise InputError(f"{self.path} cannot be saved: {error.strerror}.") from None
        finally:
            with suppress(OSError):
                draft.unlink()


def _keys_in(text: str) -> Keys | None:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return None


def _comments(text: str) -> dict[int, str]:
    """By line, each from its # to the end. A # between quotes starts none."""
    found = (each for each in _TEXT_OR_COMMENT.finditer(text) if each[1])
    return {text.count("\n", 0, each.start()): each[1].rstrip() for each in found}


def _above_next_heading(before: str, after: str) -> str:
    """tomlkit adds a key at the very end of its table, below the comment that heads the next one."""
    old, new = before.split("\n"), after.split("\n")
    start = next((number for number, line in enumerate(old) if new[number : number + 1] != [line]), len(old))
    end = start + len(new) - len(old)
    if end <= start or new[end:] != old[start:] or not "".join(old[start:]).lstrip().startswith("["):
        return after
    top = start
    while top and old[top - 1].lstrip().startswith("#"):
        top -= 1
    if top == start or not top:
        return after
    while top and not old[top - 1].strip():
        top -= 1
    added = "\n".join(new[start:end]).rstrip("\n")
    return "\n".join([*old[:top], added, *old[top:]])


def _with_comments_of(before: str, after: str) -> str:
    """A line that took a comment with it stays in its place, as a comment."""
    comments = _comments(before)
    lost = Counter(comments.values()) - Counter(_comments(after).values())
    old, new, lines = before.split("\n"), after.split("\n"), []
    for kind, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        for number in range(start, end) if kind != "equal" else ():
            if number in comments and lost[comments[number]] > 0:
                lost[comments[number]] -= 1
                is_comment = old[number].lstrip().startswith("#")
                lines.append(old[number] if is_comment else f"# {old[number].strip()}")
        lines += new[new_start:new_end]
    return "\n".join([*lines, *lost.elements()])

"""The choices that a reader's refusal offers, for an interface that can offer them too."""

import re
from dataclasses import dataclass

_TABLES = "inflow|sites?|climate|reservoir|sediment|flood|plant|waterway|design|operation|costs|economics"
_KEY = re.compile(rf"\b((?:{_TABLES})(?:\.[a-z][a-z0-9_]*)+)\b(?!\.\w)")
# A name may hold quotes and commas of its own.
_NAMES = re.compile(r'[Cc]hoose from "(.*)"(?: and [\d,]+ more)? with', re.S)
_UNITS = re.compile(r"Give it \((.+?), \.\.\.\) with|Give one such as (.+?) with")


@dataclass(frozen=True)
class Question:
    keys: list[str]
    """The key that it asks for, or else all that it names. A file's name may pass for one."""
    choices: dict[str, list[str]]
    """Columns, sheets, stations or usual units, by the key that takes them."""


def _keys_in(text: str) -> list[str]:
    return list(dict.fromkeys(_KEY.findall(re.sub(r'"[^"]*"', "", text))))


def question_in(message: str) -> Question:
    names, units, choices = _NAMES.search(message), _UNITS.search(message), {}
    if (offer := names or units) and (keys := _keys_in(message[offer.end() :])):
        choices[keys[0]] = names[1].split('", "') if names else (offer[1] or offer[2]).split(", ")
    return Question(list(choices) or _keys_in(message), choices)


def without_flags(message: str) -> str:
    """For a reader who has no command line."""
    message = re.sub(r"--[a-z0-9-]+ \(([\w.]+)(?: in a study)?\)", r"\1", message)
    message = re.sub(r" \(--[a-z0-9-]+\)", "", message)
    message = re.sub(r"(?:, or c|\. C)hoose another(?: folder)? with --out", "", message)
    return re.sub(r"--[a-z0-9-]+, or ([\w.]+) in the study", r"\1", message)

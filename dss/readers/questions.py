"""The choices that a reader's refusal offers, for an interface that can offer them too."""

import re
from dataclasses import dataclass

_KEY = re.compile(
    r"\b((?:inflow|site|sites|design|economics|costs|plant|reservoir)(?:\.[a-z][a-z0-9_]*)+)\b(?!\.\w)"
)
_NAMES = re.compile(r'[Cc]hoose from ((?:"[^"]*"(?:, | and )?)+)')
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
    offer, choices = _NAMES.search(message) or _UNITS.search(message), {}
    if offer and (keys := _keys_in(message[offer.end() :])):
        listed = next(filter(None, offer.groups()))
        choices[keys[0]] = re.findall(r'"([^"]*)"', listed) or listed.split(", ")
    return Question(list(choices) or _keys_in(message), choices)


def without_flags(message: str) -> str:
    """For a reader who has no command line."""
    message = re.sub(r"--[a-z0-9-]+ \(([\w.]+)(?: in a study)?\)", r"\1", message)
    return re.sub(r"--[a-z0-9-]+, or ([\w.]+) in the study", r"\1", message)

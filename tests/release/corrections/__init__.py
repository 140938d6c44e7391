"""The corrections since the release, one module for each subject. docs/upgrading.md lists the same ones.

`restoring_keys(keys)` gives the study keys that bring back the release's figures for a study with these keys.
The cases run with them, so what they restore is held to the records as tightly as all else.

`CORRECTED` lists what no key restores, as (case, key, why the release's figure was wrong). A case and a key
are shell patterns. A key is the path that a failure prints, without its row numbers.
"""

from copy import deepcopy

from . import costs, decision, economics, plant, rules, terrain

SUBJECTS = (costs, decision, economics, plant, rules, terrain)
CORRECTED = [row for subject in SUBJECTS for row in subject.CORRECTED]


def as_released(keys):
    """A study's keys, with each restoring key that it does not set itself."""
    restored = deepcopy(keys)
    for subject in SUBJECTS:
        for dotted, value in subject.restoring_keys(keys).items():
            *tables, name = dotted.split(".")
            table = restored
            for part in tables:
                table = table.setdefault(part, {})
            table.setdefault(name, value)
    return restored

"""The choices that settle what a file leaves open. Light enough for the study schema to import."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]
"""Needed only where the whole column fits more than one order."""

DecimalMark = Literal[".", ","]
"""Needed only where every number could be read either way, as 1,234 can."""

Point = tuple[float, float]
"""Longitude and latitude, in degrees."""

Negatives = Literal["carry", "zero", "missing"]
"""Negative flows are set to zero and taken from the flows that follow, only set to zero, or treated as gaps.

With none chosen, a few are carried and many are refused.
"""
Treatment = Negatives | Literal["losses"]
"""The local inflows of a cascade may be negative in earnest, and are then kept."""


@dataclass(frozen=True)
class Naming:
    """What a user calls each option of a reader, so that a message can name the cure."""

    keys: Mapping[str, str] = field(default_factory=dict)
    """The study's key for each option that can be set, or "" for one that is only a flag."""
    flags: bool = False
    """Whether the command line has the options too."""

    def __call__(self, option: str) -> str:
        if option not in self.keys:
            return ""
        flag = f"--{option.replace('_', '-')}" if self.flags else ""
        key = f"{self.keys[option]} in the study" if self.keys[option] else ""
        return ", or ".join(filter(None, (flag, key)))

"""Schemes on one river. One dam is the simplest case."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..errors import InputError
from .links import Links
from .scheme import Scheme

ONLY_DAM = "dam"
"""The name of the scheme in a system of one."""


@dataclass(frozen=True)
class System:
    """A tree of schemes. Each one's inflow is local: it leaves out what the schemes above it let through."""

    schemes: Mapping[str, Scheme]
    downstream: Mapping[str, str] = field(default_factory=dict)
    returns_to: Mapping[str, str | None] = field(default_factory=dict)
    """Both as in `Links`."""
    backwaters: frozenset[str] = frozenset()
    """The schemes whose tailwater is never below the pool that they discharge into."""

    def __post_init__(self) -> None:
        first, *others = self.links.names
        for name in others:
            if not np.array_equal(self.schemes[name].steps.month, self.schemes[first].steps.month):
                raise InputError(f"The records of {first} and {name} must cover the same months.")

    @classmethod
    def of_one(cls, scheme: Scheme) -> "System":
        return cls({ONLY_DAM: scheme})

    @cached_property
    def links(self) -> Links:
        return Links(tuple(self.schemes), self.downstream, self.returns_to)

    def pool_below(self, name: str) -> str | None:
        """The scheme whose pool may raise this one's tailwater."""
        return self.links.tailrace_of(name) if name in self.backwaters else None

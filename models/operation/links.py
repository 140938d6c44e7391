"""Where the water of each plant on a river goes next."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from ..errors import InputError


@dataclass(frozen=True)
class Links:
    """Water reaches the next plant in the time step in which it leaves."""

    names: tuple[str, ...]
    downstream: Mapping[str, str] = field(default_factory=dict)
    """The next plant on each one's river. The last has none."""
    returns_to: Mapping[str, str | None] = field(default_factory=dict)
    """Where a waterway takes the turbines' water past that plant: the one that gets it, if any does."""

    def __post_init__(self) -> None:
        for upper, lower in (*self.downstream.items(), *self.returns_to.items()):
            if upper not in self.names or (lower is not None and lower not in self.names):
                raise InputError(f"{upper} flows into {lower}, but the plants are: {', '.join(self.names)}.")
        _ = self.from_the_top

    @cached_property
    def from_the_top(self) -> tuple[str, ...]:
        """Each plant comes after all that send it water."""
        senders: dict[str, list[str]] = {name: [] for name in self.names}
        for upper, lower in (*self.downstream.items(), *self.returns_to.items()):
            if lower is not None:
                senders[lower].append(upper)
        try:
            return tuple(TopologicalSorter(senders).static_order())
        except CycleError as error:
            raise InputError(
                f"The river runs in a loop: {' to '.join(error.args[1])}. Give the last plant no downstream."
            ) from None

    def tailrace_of(self, name: str) -> str | None:
        """The plant that gets this one's turbine flow."""
        return self.returns_to.get(name, self.downstream.get(name))

    def upstream_of(self, name: str) -> list[str]:
        """The plants whose river runs straight to this one."""
        return [upper for upper, lower in self.downstream.items() if lower == name]

    def discharging_into(self, name: str) -> list[str]:
        """The plants whose turbine flow comes straight to this one."""
        return [upper for upper in self.names if self.tailrace_of(upper) == name]

    def below(self, name: str) -> list[str]:
        """Every plant that any of this one's water passes, from the top."""
        reached = {name}
        for upper in self.from_the_top:
            if upper in reached:
                reached |= {lower for lower in (self.downstream.get(upper), self.tailrace_of(upper)) if lower}
        return [lower for lower in self.from_the_top if lower in reached and lower != name]

    def among(self, kept: Collection[str]) -> "Links":
        """The river with only these plants on it."""

        def first_kept(name: str | None) -> str | None:
            while name is not None and name not in kept:
                name = self.downstream.get(name)
            return name

        names = tuple(name for name in self.names if name in kept)
        downstream = {name: lower for name in names if (lower := first_kept(self.downstream.get(name)))}
        tailraces = {name: first_kept(self.tailrace_of(name)) for name in names}
        return Links(
            names, downstream, {name: to for name, to in tailraces.items() if to != downstream.get(name)}
        )

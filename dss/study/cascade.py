"""A cascade file: several plants on one river."""

import copy
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, PrivateAttr

from .study import Study


def _name_or_false(value: object) -> object:
    if value is not False and not isinstance(value, str):
        raise ValueError("give a plant's name in quotes, or false if no plant gets the turbines' water")
    return value


_ON_FIRST_USE = ConfigDict(defer_build=True)
"""A study of one dam does not wait for these schemas to be built."""


class CascadePlant(Study):
    """One plant. It takes the tables of a study, in place or from the file that `study` names."""

    model_config = _ON_FIRST_USE

    downstream: str | None = Field(None, description="The next plant on the river. The last has none.")
    returns_to: Annotated[str | Literal[False] | None, BeforeValidator(_name_or_false)] = Field(
        None,
        description="Where a waterway takes the turbines' water past that plant: the plant that gets it, or "
        "false if none does. Spill and the environmental flow still go downstream.",
    )
    proposed: bool = Field(
        False, description="Its height and capacity are to be chosen, and whether to build it at all."
    )
    backwater: bool = Field(
        True,
        description="The reservoir below may raise its tailwater. Set it false where the two plants' levels "
        "are not on one datum.",
    )


class Cascade(Study):
    """A cascade file. Its other tables hold what the plants share."""

    model_config = _ON_FIRST_USE

    inflows: Literal["natural", "local"] = Field(
        description='"natural" if each record is the whole river at that dam, as it would be with no dams. '
        '"local" if it is only what joins below the plants above, where a negative flow is a loss.'
    )
    plants: dict[str, CascadePlant] = Field(description="The plants, by names of your choice.")

    _keys: dict[str, Any] = PrivateAttr(default_factory=dict)
    _overruled: dict[str, list[str]] = PrivateAttr(default_factory=dict)

    @property
    def overruled(self) -> dict[str, list[str]]:
        """Keys of the whole cascade, each with the plants that give it another value."""
        return self._overruled

    def to_dict(self) -> dict[str, Any]:
        """The keys that were set, with absolute paths, and with each plant's study written in its place."""
        return copy.deepcopy(self._keys)

"""What the varied keys mean in a cascade, where a key is shared or is one plant's."""

from collections.abc import Iterable
from typing import Any

from ...models.errors import InputError
from ..inputs.cascade.plant_notes import named
from ..notes import Notes
from ..study.cascade import Cascade
from ..study.cascade_keys import LIMITS_ON_ALL, NOT_SHARED, OF_THE_CASCADE
from ..study.keys import look_up
from ..study.study import Study

SIZE_KEYS = ("design.heights_m", "design.installed_mw")


def has_proposals(study: Study) -> bool:
    return isinstance(study, Cascade) and any(plant.proposed for plant in study.plants.values())


def check_keys(cascade: Cascade, varied: Iterable[str]) -> None:
    for key in varied:
        match key.split("."):
            case ["plants", name, *_] if name not in cascade.plants:
                raise InputError(f"{key} cannot be varied: the plants are {', '.join(cascade.plants)}.")
            case ["plants", name, "study"]:
                raise InputError(
                    f"{key} cannot be varied, because a plant's study is read once, with the cascade. Vary "
                    f"the keys in which the studies differ, such as plants.{name}.design.heights_m; a table "
                    "of scenarios changes several together."
                )


def _is_of_the_whole(key: str) -> bool:
    """The top of the file decides such a key, whatever a plant gives."""
    table, name, *_ = [*key.split("."), ""]
    if table in NOT_SHARED or (table == "design" and name in LIMITS_ON_ALL):
        return True
    names = OF_THE_CASCADE.get(table, ())
    return names is None or name in names or (bool(names) and not name)


def shared_value(cascade: Cascade, key: str) -> Any:
    """A key's value, with its default. One that is only the plants' default has none where they differ."""
    resolved = cascade.model_dump(mode="json", by_alias=True)
    if _is_of_the_whole(key):
        return look_up(resolved, key)
    if (given := look_up(cascade.to_dict(), key)) is not None:
        return given
    first, *others = (look_up(plant, key) for plant in resolved["plants"].values())
    return first if all(other == first for other in others) else None


def design_keys(cascade: Cascade, varied: Iterable[str]) -> list[str]:
    """Those that only choose which plans are tried. The size of an existing plant is a part of the future."""
    varied = list(varied)
    return [
        f"plants.{name}.{key}"
        for name, plant in cascade.plants.items()
        for key in SIZE_KEYS
        if plant.proposed and f"plants.{name}.proposed" not in varied
    ]


def warn_of_overridden(cascade: Cascade, varied: Iterable[str], notes: Notes) -> None:
    own_keys = cascade.to_dict()["plants"]
    for key in varied:
        if _is_of_the_whole(key):
            continue
        values = {name: look_up(own, key) for name, own in own_keys.items()}
        apart = [name for name, value in values.items() if value is not None and not isinstance(value, dict)]
        if len(apart) == len(own_keys):
            cure = "climate.mean_factor for the whole river, or " * (key == "inflow.scale")
            notes.warn(
                f"Varying {key} changes nothing, because every plant has its own. Vary {cure}one plant's, as "
                f"plants.{apart[0]}.{key}.",
                serious=True,
            )
        elif apart:
            notes.warn(f"Varying {key} does not reach {named(apart)}, where a plant's own value replaces it.")

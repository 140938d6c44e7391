"""Put a cascade file's shared tables, its plants' tables and their studies together.

A plant's own key replaces its study's, and either replaces a shared one. But some keys have only one value
in a cascade, and for those the top of the file decides.
"""

import copy
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from ...models.errors import InputError
from ..figures import as_typed
from .base import beside, paths_in
from .cascade import Cascade, CascadePlant
from .messages import explain
from .study import Study
from .uncertain import Spread

Keys = dict[str, Any]
AnyStudy = TypeVar("AnyStudy", bound=Study)

OF_THE_CASCADE = {
    "design": (
        "ratios", "ratio_range", "wet_months", "reliability", "reliability_basis", "min_dry_power_mw",
        "min_dry_energy_share", "objective", "must_pay", "energy_basis", "refine",
    ),
    "economics": (
        "currency", "price_year", "tariff_per_kwh", "peak_tariff_per_kwh", "peak_hours", "price_file",
        "capacity_payment_per_kw_year", "surplus_tariff_per_kwh", "tariff_growth", "tariff_growth_from_year",
        "discount_rate", "discount_rate_from_year", "timing", "bc_threshold", "draws", "seed",
    ),
    "operation": None,
    "climate": None,
    "demand": None,
}  # fmt: skip
"""By table. None is every key."""
LIMITS_ON_ALL = ("max_area_km2", "max_people", "max_cost")
"""In the shared [design], these limit the sum of the plants that are built, too."""
NOT_SHARED = ("name", "inflows", "plants")


def cascade_from_keys(keys: Keys, path: Path, load: Callable[[Path], Study]) -> Cascade:
    """`load` reads a study that a plant names."""
    _check_outline(keys, path)
    shared = {key: value for key, value in keys.items() if key not in NOT_SHARED}
    own = {name: _with_its_study(name, plant, path, load) for name, plant in keys["plants"].items()}
    agreed, overruled = _agreed(shared, own, path)
    plants = {
        name: _checked(CascadePlant, _merged(shared, own[name], agreed, {"name": name}), path, name)
        for name in own
    }
    limits = {key: value for key, value in _table(shared, "design").items() if key in LIMITS_ON_ALL}
    outline: Keys = {key: keys[key] for key in ("name", "inflows") if key in keys}
    cascade = _checked(Cascade, _merged(agreed, {"design": limits}, outline, {"plants": plants}), path)
    paths = {name: {key for key, _ in paths_in("", plant)} for name, plant in plants.items()}
    folder = path.absolute().parent
    cascade._keys = {
        **outline,
        **_with_full_paths(shared, set().union(*paths.values()), folder),
        "plants": {name: _with_full_paths(own[name], paths[name], folder) for name in plants},
    }
    cascade._overruled = overruled
    return cascade


def _check_outline(keys: Keys, path: Path) -> None:
    plants = keys["plants"]
    if not (isinstance(plants, dict) and plants and all(isinstance(each, dict) for each in plants.values())):
        raise InputError(f"{path}: give each plant a table of its own, such as [plants.upper].")
    if not all(name.strip() for name in plants):
        raise InputError(f"{path}: a plant has no name. Give it one, as in [plants.upper].")
    if "inflows" not in keys:
        raise InputError(
            f'{path}: say what the records hold, above the first table: inflows = "natural" if each is the '
            'whole river at its dam, or "local" if it is only what joins below the plants above.'
        )
    for key in ("study", *sorted(CascadePlant.model_fields.keys() - Study.model_fields.keys())):
        if key in keys:
            raise InputError(f"{path}: {key} is a key of one plant. Move it under [plants.NAME].")


def _with_its_study(name: str, plant: Keys, path: Path, load: Callable[[Path], Study]) -> Keys:
    if "study" not in plant:
        return plant
    if not isinstance(plant["study"], str | Path):
        raise InputError(f"{path}: plants.{name}.study must be a path in quotes.")
    try:
        study = load(beside(path.absolute().parent, plant["study"]))
    except InputError as error:
        raise InputError(f"{path}: the study of the plant {name} cannot be used. {error}") from None
    theirs = {key: value for key, value in study.to_dict().items() if key != "name"}
    return _merged(theirs, {key: value for key, value in plant.items() if key != "study"})


def _table(keys: Keys, name: str) -> Keys:
    table = keys.get(name)
    return table if isinstance(table, dict) else {}


def _agreed(shared: Keys, own: Mapping[str, Keys], path: Path) -> tuple[Keys, dict[str, list[str]]]:
    """The keys of the whole cascade; and those that overrule a plant's, with the plants."""
    agreed: Keys = {}
    overruled = {}
    for table, names in OF_THE_CASCADE.items():
        at_top, of_plants = _table(shared, table), {name: _table(keys, table) for name, keys in own.items()}
        for key in names or dict.fromkeys(key for keys in (at_top, *of_plants.values()) for key in keys):
            given = {name: keys[key] for name, keys in of_plants.items() if key in keys}
            if key not in at_top and not given:
                continue
            first = next(iter(given), "")
            value = agreed.setdefault(table, {})[key] = at_top[key] if key in at_top else given[first]
            others = [name for name, theirs in given.items() if theirs not in (value, [value])]
            if others and key not in at_top:
                raise InputError(
                    f"{path}: a cascade has one {table}.{key}, but {first} gives {as_typed(value)} and "
                    f"{others[0]} gives {as_typed(given[others[0]])}. Set it in [{table}] at the top of the "
                    "file."
                )
            if others:
                overruled[f"{table}.{key}"] = others
    return agreed, overruled


def _merged(*layers: Keys) -> Keys:
    """Later layers win, key by key. A number's distribution is replaced whole."""
    merged: Keys = {}
    for layer in layers:
        for key, value in layer.items():
            are_tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
            is_merged = are_tables and not ({*value, *merged[key]} & Spread.model_fields.keys())
            merged[key] = _merged(merged[key], value) if is_merged else copy.copy(value)
    return merged


def _checked(kind: type[AnyStudy], keys: Keys, path: Path, plant: str | None = None) -> AnyStudy:
    try:
        study = kind.model_validate(keys, context={"folder": path.absolute().parent})
    except ValidationError as error:
        raise InputError(explain(f"{path}, for the plant {plant}" if plant else path, error, kind)) from None
    study._path = path
    return study


def _with_full_paths(keys: Keys, path_keys: set[str], folder: Path, prefix: str = "") -> Keys:
    def full(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return _with_full_paths(value, path_keys, folder, f"{key}.")
        if isinstance(value, list | tuple):
            return [full(key, item) for item in value]
        return str(beside(folder, value)) if key in path_keys else value

    return {name: full(prefix + name, value) for name, value in keys.items()}

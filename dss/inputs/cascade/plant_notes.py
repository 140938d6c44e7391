"""Say which plant a note or an error is about."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from ....models.errors import InputError
from ...figures import listed, without_figures
from ...notes import Notes

MOST_NAMED = 4


@contextmanager
def errors_of(plant: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"For the plant {plant}: {error}") from None


def named(plants: list[str]) -> str:
    """As "upper, middle and lower", or with a count of the rest."""
    if len(plants) > MOST_NAMED:
        plants = [*plants[: MOST_NAMED - 1], f"{len(plants) - MOST_NAMED + 1} more"]
    return listed(plants)


def add_plant_notes(by_plant: Mapping[str, Notes], plant_count: int, notes: Notes) -> None:
    """What holds for every plant is said once. So are mild warnings that differ only in their figures."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for plant, theirs in by_plant.items():
        for text in theirs.warnings:
            kind = text if text in theirs.serious_warnings else without_figures(text)
            alike.setdefault(kind, []).append((plant, text))
        for reading in theirs.readings:
            notes.read(reading)
    for cases in alike.values():
        (plant, text), plants = cases[0], list(dict.fromkeys(plant for plant, _ in cases))
        lead = f"At {named(plants)}: " if len(plants) < plant_count else ""
        if len(plants) > 1 and any(other != text for _, other in cases):
            lead = f"At {plant}, and likewise at {named(plants[1:])}: "
        theirs = by_plant[plant]
        for each in [text] if len(plants) > 1 else [text for _, text in cases]:
            notes.warn(lead + each, serious=text in theirs.serious_warnings, bias=theirs.biases.get(text))
    for plant, theirs in by_plant.items():
        for key, assumption in theirs.assumptions.items():
            if len(by_plant) == plant_count and all(
                other.assumptions.get(key) == assumption for other in by_plant.values()
            ):
                notes.assumptions[key] = assumption
            else:
                own_key = f"plants.{plant}.{key}"
                notes.assumptions[own_key] = replace(assumption, key=own_key)

"""Which designs are tried: the study's grid, the points between, and the heights beyond."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ...models.errors import InputError
from ..notes import Notes
from ..progress import Say
from .candidates import Bench, Candidate
from .choice import choose
from .workshop import Design

FLOW_MULTIPLES = (1.0, 1.5, 2.0, 3.0)
LOADING = "Loading the reservoir model (the first run compiles it, which takes some seconds)"
MOST_DESIGNS = 5000
REFINING_ROUNDS = 3
AXES = ("height_m", "ratio", "installed_mw", "flow_multiple")


def grid(bench: Bench, notes: Notes) -> list[Design]:
    """Every height, ratio and capacity of the study."""
    section, operation = bench.study.design, bench.study.operation
    own = operation.rules.get(operation.rule)
    has_ratios = section.ratio_range is None and not (own and any(own.monthly_weights or ()))
    notes.use(
        "design", section, *(key for key in type(section).model_fields if key != "ratios" or has_ratios)
    )
    if section.heights_m is None:
        notes.assume("design.heights_m", list(bench.heights_m), "Heights that the site allows.", "default")
    plants: list[tuple[float | None, float | None]] = [(mw, None) for mw in section.installed_mw or ()]
    if not plants and bench.study.plant.load_factor:
        plants = [(None, None)]
    elif not plants:
        plants = [(None, multiple) for multiple in FLOW_MULTIPLES]
        notes.assume(
            "design.installed_mw", "searched", "Turbines for 1, 1.5, 2 and 3 times the mean flow.", "default"
        )
    ratios: Sequence[float | None] = section.ratios if has_ratios else [None]
    count = len(bench.heights_m) * len(ratios) * len(plants)
    if count > MOST_DESIGNS:
        raise InputError(
            f"{bench.study.path}: [design] asks for {count:,} designs, and the limit is {MOST_DESIGNS:,}. "
            "List fewer heights, ratios or capacities, and set refine = true to search between them."
        )
    return [
        Design(height, ratio, *plant) for height, ratio, plant in product(bench.heights_m, ratios, plants)
    ]


def assess(bench: Bench, designs: Sequence[Design], notes: Notes, say: Say) -> list[Candidate]:
    """Solve each design. One that has no firm power for the load factor to size it by is searched instead."""
    for design in designs:
        bench.dam(design.height_m)
    candidates = []
    for done, design in enumerate(designs, 1):
        found = [bench.candidate(design)]
        if (
            design.installed_mw is None
            and design.flow_multiple is None
            and not found[0].solved.target_mw.any()
        ):
            found = [bench.candidate(replace(design, flow_multiple=multiple)) for multiple in FLOW_MULTIPLES]
            notes.warn(
                "Some designs hold no firm power, so plant.load_factor cannot size their turbines. They are "
                "tried with turbines for 1 to 3 times the mean flow."
            )
        for candidate in found:
            _ = candidate.optimum
        candidates += found
        say(f"Solving designs: {done} of {len(designs)}")
    return candidates


def values_on(axis: str, candidates: Sequence[Candidate]) -> list[float]:
    return sorted({value for c in candidates if (value := getattr(c.design, axis)) is not None})


def _halfway(design: Design, tried: Sequence[Candidate]) -> Iterator[Design]:
    """Halfway to the nearest value tried on either side, along each axis."""
    for axis in AXES:
        here, values = getattr(design, axis), values_on(axis, tried)
        if here is not None:
            i = values.index(here)
            for other in values[max(i - 1, 0) : i] + values[i + 1 : i + 2]:
                yield replace(design, **{axis: float(f"{(here + other) / 2:.4g}")})


def refine(bench: Bench, candidates: Sequence[Candidate], notes: Notes, say: Say) -> list[Candidate]:
    """More designs within the grid, closing in on the highest score and on the recommended design."""
    tried = list(candidates)
    for _ in range(REFINING_ROUNDS):
        choice = choose(tried, bench.study.design.objective)
        if choice is None:
            break
        near = [design for c in (choice.leader, choice.best) for design in _halfway(c.design, tried)]
        tried = list(dict.fromkeys([*tried, *assess(bench, near, notes, say)]))
    return tried[len(candidates) :]


def trade_off_front(candidates: Sequence[Candidate]) -> set[Candidate]:
    """The feasible designs that no other beats on net energy, dry-season power, area and cost at once."""
    feasible = [c for c in candidates if not c.faults]
    merits = np.array(
        [
            (
                c.score("net_energy", c.basis),
                c.solved.least_dry_mw,
                -c.dam.footprint.area_km2,
                -(c.pricing(c.basis).cost or 0.0),
            )
            for c in feasible
        ]
    )
    return {
        candidate
        for candidate, own in zip(feasible, merits, strict=True)
        if not np.any((merits >= own).all(axis=1) & (merits > own).any(axis=1))
    }


def break_even_height_m(bench: Bench, design: Design) -> float | None:
    """The height above which the drowned biomass outweighs the hydro energy, if the site reaches one.

    Heights take the ratio and the sizing of `design`, and run by the standard rule.
    """

    def is_positive(height_m: float) -> bool:
        candidate = bench.candidate(replace(design, height_m=height_m))
        return (candidate.net_energy_gwh(candidate.solved.running("standard")) or 0.0) > 0

    low, high = design.height_m, bench.inputs.site.max_height_m
    if bench.dam(low).biomass_loss_gwh is None or not is_positive(low) or is_positive(high):
        return None
    for _ in range(math.ceil(math.log2(max((high - low) / 0.1, 1)))):
        middle = (low + high) / 2
        low, high = (middle, high) if is_positive(middle) else (low, middle)
    return round((low + high) / 2, 1)

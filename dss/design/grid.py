"""The designs that a study asks for."""

from collections.abc import Sequence
from itertools import product

from ...models.designs.sizing import Design
from ...models.errors import InputError
from ..inputs.basis import DesignBasis
from ..notes import Notes
from .evaluator import DesignEvaluator

SEARCH_KEYS = ("flow_multiples", "plant_must_pay", "least_step_hours")
MOST_DESIGNS = 5000


def design_grid(basis: DesignBasis, notes: Notes) -> list[Design]:
    """Every height, ratio, capacity and powerhouse of the study."""
    section = basis.study.design
    has_ratios = section.ratio_range is None and not basis.hydro.policy.own_weights
    unused = {*SEARCH_KEYS} if has_ratios else {"ratios", *SEARCH_KEYS}
    notes.use("design", section, *(key for key in type(section).model_fields if key not in unused))
    if basis.hydro.policy.own_weights and "ratios" in section.model_fields_set:
        notes.warn(
            f'The rule "{basis.hydro.policy.rule}" sets its own targets, so the ratio given is not used.'
        )
    if section.heights_m is None:
        notes.assume("design.heights_m", list(basis.heights_m), "Heights that the site allows.", "default")

    plants: list[dict[str, float]]
    if section.installed_mw:
        plants = [{"installed_mw": mw} for mw in section.installed_mw]
    elif basis.study.plant.load_factor:
        plants = [{}]
    else:
        plants = [{"flow_multiple": multiple} for multiple in section.flow_multiples]
        about = "Turbines for each of design.flow_multiples times the mean flow."
        notes.use("design", section, *SEARCH_KEYS)
        notes.assume("design.installed_mw", "searched", about, "default")
    ratios: Sequence[float | None] = section.ratios if has_ratios else [None]

    places = [place for place, layouts in enumerate(basis.hydro.layouts) if layouts.waterways] or [0]

    count = len(basis.heights_m) * len(ratios) * len(plants) * len(places)
    if count > MOST_DESIGNS:
        raise InputError(
            f"{basis.study.path}: [design] asks for {count:,} designs, and the limit is {MOST_DESIGNS:,}. "
            "List fewer heights, ratios or capacities, and set refine = true to search between them."
        )
    grid = product(basis.heights_m, ratios, plants, places)
    return [Design(height_m, ratio, **plant, powerhouse=place) for height_m, ratio, plant, place in grid]


def refuse_unanswerable(evaluator: DesignEvaluator, grid: Sequence[Design]) -> None:
    """Refuse an objective or a limit that the study gives no figures for, before any LP is solved."""
    section, path, objective = (
        evaluator.basis.study.design,
        evaluator.basis.study.path,
        evaluator.basis.objective,
    )
    one_a_height = {design.height_m: design for design in grid}.values()
    for design in one_a_height:
        evaluator.size(design)
    has_limits = section.max_cost or section.max_people is not None
    if not (objective.needs_tariff or objective.needs_costs or has_limits):
        return
    samples = [
        evaluator.merits(design, evaluator.cache.run_rule(design, "standard")) for design in one_a_height
    ]
    asked = f'design.objective = "{objective.key}"'
    if objective.needs_tariff and samples[0].revenue is None:
        raise InputError(f"{path}: {asked} needs a tariff. Set economics.tariff_per_kwh, or choose another.")
    if (objective.needs_costs or section.max_cost) and all(sample.cost is None for sample in samples):
        asked = asked if objective.needs_costs else "design.max_cost"
        why = samples[0].priced.why_no_cost or "Give them in [costs]."
        raise InputError(f"{path}: {asked} needs the designs' costs. {why}")
    if section.max_people is not None and samples[0].project.footprint.people is None:
        raise InputError(
            f"{path}: design.max_people needs to know who lives under the pool. Give [site] a population "
            "layer, or a people column in its land-use table."
        )

"""The plans of a cascade: which plants stand, at what size, and the system that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...models.cascade.fitting import Duty
from ...models.cascade.local_inflows import local_steps
from ...models.designs.cache import DesignCache
from ...models.designs.rules import short_steps
from ...models.designs.sizing import Design, SizedDesign
from ...models.errors import InputError
from ...models.operation.firm_power import seasonal_pattern
from ...models.operation.links import Links
from ...models.operation.system import System
from ...models.reservoir.steps import TimeSteps
from ..design.evaluation import Merits
from ..design.evaluator import DesignEvaluator
from ..design.grid import design_grid, refuse_unanswerable
from ..design.requirements import site_violations
from ..design.search import designs_at
from ..figures import figure
from ..inputs.cascade.basis import CascadeBasis
from ..inputs.cascade.plant_notes import errors_of
from ..notes import Notes
from ..study.cascade import CascadePlant

MOST_HEAD_DROWNED = 0.5
"""An existing pool that takes more than this share of the head above it cannot be on the same datum."""
LEVEL_ROUNDING_M = 0.01


@dataclass(frozen=True)
class CascadePlan:
    ratio: float
    built: tuple[tuple[str, Design], ...] = ()
    """The proposed plants that it builds, by name. Their designs have no ratio of their own."""

    @property
    def designs(self) -> dict[str, Design]:
        return dict(self.built)

    def with_plant(self, name: str, design: Design | None) -> "CascadePlan":
        """None leaves the plant unbuilt."""
        designs = sorted({**self.designs, name: design}.items())
        return replace(self, built=tuple((each, own) for each, own in designs if own is not None))


class Plants:
    """Each plant's designs, sized as `run` sizes them, by itself on the natural river."""

    def __init__(self, basis: CascadeBasis, plant_notes: Mapping[str, Notes]) -> None:
        self.basis, self.ratios = basis, basis.study.design.ratios
        self.evaluators = {
            name: DesignEvaluator(own, DesignCache(own.hydro)) for name, own in basis.plants.items()
        }
        self.options: dict[str, list[Design]] = {}
        for name in basis.plants:
            with errors_of(name):
                self.options[name] = self._options(name, plant_notes[name])

    def _options(self, name: str, notes: Notes) -> list[Design]:
        evaluator, plant = self.evaluators[name], self.basis.study.plants[name]
        grid = design_grid(evaluator.basis, notes)
        if not plant.proposed:
            refuse_choices(plant, grid)
        designs = [replace(design, ratio=None) for point in grid for design in designs_at(evaluator, point)]
        designs = list(dict.fromkeys(designs))
        if plant.proposed:
            refuse_unanswerable(evaluator, grid)
            return designs
        refuse_choices(plant, designs)
        design = replace(designs[0], ratio=self.ratios[0])
        if evaluator.size(design).scheme.plant.is_choked:
            raise InputError(
                "Friction and the tailwater take most of its head at full power. Check its "
                "capacity, its conduits and plant.tailwater_rating."
            )
        return designs

    def designs(self, plan: CascadePlan) -> dict[str, Design]:
        """Of every plant that stands, from the top."""
        standing = {name: self.options[name][0] for name in self.basis.existing} | plan.designs
        return {
            name: replace(standing[name], ratio=plan.ratio) for name in self.basis.plants if name in standing
        }

    def sized(self, plan: CascadePlan) -> dict[str, SizedDesign]:
        return {name: self.evaluators[name].size(design) for name, design in self.designs(plan).items()}

    def by_itself(self, name: str, design: Design, ratio: float) -> Merits:
        """With no other plant on the river, under the standard rule."""
        evaluator, design = self.evaluators[name], replace(design, ratio=ratio)
        return evaluator.merits(design, evaluator.cache.run_rule(design, "standard"))

    def site_faults(self, name: str, design: Design, ratio: float) -> list[str]:
        """Why a design cannot be built, whatever else is."""
        evaluator, merits = self.evaluators[name], self.by_itself(name, design, ratio)
        sized, dam = evaluator.size(replace(design, ratio=ratio)), evaluator.dam(design.height_m)
        return [violation.reason for violation in site_violations(evaluator.basis, sized, dam, merits)]

    def links(self, plan: CascadePlan) -> Links:
        return self.basis.links.among(self.designs(plan))

    def overlaps(self, plan: CascadePlan) -> list["Overlap"]:
        """Each pool that stands above the tailwater of a plant that sends it water."""
        sized, links, found = self.sized(plan), self.links(plan), []
        for upper, own in sized.items():
            if not self.basis.study.plants[upper].backwater:
                continue
            tailwater_m, bed_m = tailwater_level_m(own), own.scheme.reservoir.curve.bed_level_m
            # A waterway that passes a pool by leaves only the foot of its dam in reach of it.
            feet_m = {
                links.downstream.get(upper): max(bed_m, tailwater_m),
                links.tailrace_of(upper): tailwater_m,
            }
            for lower, foot_m in feet_m.items():
                if lower and (depth_m := sized[lower].scheme.reservoir.level_m - foot_m) > LEVEL_ROUNDING_M:
                    found.append(
                        Overlap(upper, lower, depth_m, depth_m / (own.scheme.reservoir.level_m - foot_m))
                    )
        return found

    def drownings(self, plan: CascadePlan) -> list["Overlap"]:
        """A proposed pool may not reach the plant above. Nor may a proposed plant stand deep in a pool."""
        return [
            each
            for each in self.overlaps(plan)
            if each.lower in plan.designs or (each.upper in plan.designs and each.is_implausible)
        ]

    def system(self, plan: CascadePlan) -> System:
        sized, links = self.sized(plan), self.links(plan)
        local = local_steps({name: own.scheme.steps for name, own in sized.items()}, links)
        apart = {each.upper for each in self.overlaps(plan) if each.is_implausible}
        backwaters = frozenset(
            name
            for name, own in sized.items()
            if self.basis.study.plants[name].backwater and own.scheme.plant.equipment.head_m is None
        )
        schemes = {name: own.scheme.on(local[name]) for name, own in sized.items()}
        return System(schemes, links.downstream, links.returns_to, backwaters - apart)

    def days(self, plan: CascadePlan) -> dict[str, TimeSteps] | None:
        """Each plant's local inflows on the record's shorter steps, where it has them."""
        natural = {}
        for name, design in self.designs(plan).items():
            if (days := short_steps(self.basis.plants[name].hydro.at(design.powerhouse))) is None:
                return None
            natural[name] = days
        return local_steps(natural, self.links(plan))

    def most_mw(self, plan: CascadePlan) -> dict[str, float]:
        """The highest target that each plant's turbines and load factor allow."""
        return {
            name: own.scheme.plant.most_firm_mw(self.basis.plants[name].hydro.load_factor)
            for name, own in self.sized(plan).items()
        }

    def duty(self, plan: CascadePlan) -> Duty:
        hydro = self.basis.shared.hydro
        pattern = seasonal_pattern(hydro.record.wet_months, plan.ratio)
        return Duty(pattern, hydro.reliability, sum(self.most_mw(plan).values()), hydro.goal)


@dataclass(frozen=True)
class Overlap:
    upper: str
    lower: str
    depth_m: float
    """Of the lower plant's full supply level above the upper one's tailwater."""
    head_share: float

    @property
    def is_implausible(self) -> bool:
        return self.head_share > MOST_HEAD_DROWNED

    @property
    def reason(self) -> str:
        depth = figure(self.depth_m)
        return f"the pool of {self.lower} would stand {depth} m above the tailwater of {self.upper}"


def refuse_choices(plant: CascadePlant, designs: list[Design]) -> None:
    """A plant that exists has one design."""
    if plant.design.heights_m is None:
        raise InputError(
            "It exists, so give the height of its full supply level above the curve's lowest level, as "
            "design.heights_m = [H]. Or set proposed = true, to have that chosen."
        )
    for axis, key in (
        ("height_m", "one of design.heights_m"),
        ("installed_mw", "one of design.installed_mw"),
        ("flow_multiple", "its capacity as design.installed_mw = [MW]"),
        ("powerhouse", "a point as site.powerhouse"),
    ):
        if len({getattr(design, axis) for design in designs}) > 1:
            raise InputError(f"It exists, so give {key}. Or set proposed = true, to have that chosen.")


def tailwater_level_m(sized: SizedDesign) -> float:
    """At no flow. A fixed head of less than the dam's height is taken to end at the dam's foot."""
    plant, bed_m = sized.scheme.plant, sized.scheme.reservoir.curve.bed_level_m
    level_m = plant.level_m - plant.gross_head_m
    return level_m if plant.equipment.head_m is None else min(level_m, bed_m)

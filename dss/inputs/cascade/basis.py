"""All that a cascade's plans have in common, in the models' terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ....models.errors import InputError
from ....models.operation.links import Links
from ...notes import Notes
from ...study.cascade import Cascade, CascadePlant
from ...study.operation import OperationSection
from ..basis import DesignBasis, design_basis
from ..record import wet_season
from .plant_notes import errors_of, named
from .read import CascadeInputs, links_of
from .rivers import natural_rivers, summed

JOINT_RULES = ("fitted", "standard")
MOST_HEAD_LOST_AS_BUILT = 0.6
"""At full flow the tailwater of a low dam on a great river can take half of its head."""


@dataclass(frozen=True)
class CascadeBasis:
    study: Cascade
    links: Links
    plants: Mapping[str, DesignBasis]
    """Each by itself, on the natural river. They are listed from the top."""

    @property
    def shared(self) -> DesignBasis:
        """Any plant's basis has the cascade's calendar, requirements and prices."""
        return next(iter(self.plants.values()))

    @property
    def proposed(self) -> list[str]:
        return [name for name in self.plants if self.study.plants[name].proposed]

    @property
    def existing(self) -> list[str]:
        return [name for name in self.plants if not self.study.plants[name].proposed]


def cascade_basis(
    cascade: Cascade, inputs: CascadeInputs, notes: Notes, plant_notes: Mapping[str, Notes]
) -> CascadeBasis:
    links = links_of(cascade)
    notes.assume("inflows", cascade.inflows, Cascade.model_fields["inflows"].description or "", "user")
    _check_keys(cascade, notes)
    rivers = {name: inputs[name].river for name in links.from_the_top}
    rivers = natural_rivers(rivers, links, cascade.inflows == "local", notes)
    mouths = [river for name, river in rivers.items() if name not in links.downstream]
    wet_months = wet_season(summed(mouths), cascade.design.wet_months, notes)
    plants = {}
    for name, river in rivers.items():
        with errors_of(name):
            study = _as_part(cascade.plants[name], wet_months)
            plants[name] = design_basis(study, replace(inputs[name], river=river), plant_notes[name])
        if not study.proposed:
            hydro = plants[name].hydro
            equipment = replace(hydro.equipment, most_head_lost=MOST_HEAD_LOST_AS_BUILT)
            plants[name] = replace(plants[name], hydro=replace(hydro, equipment=equipment))
    return CascadeBasis(cascade, links, plants)


def _as_part(plant: CascadePlant, wet_months: tuple[int, ...]) -> CascadePlant:
    """The plant's study, with the cascade's seasons and without a rule or synthetic records of its own."""
    own = plant.operation
    kept = {key: getattr(own, key) for key in ("max_shortfall", "time_step") if key in own.model_fields_set}
    rule = {"rule": own.rule} if own.rule in JOINT_RULES and "rule" in own.model_fields_set else {}
    return plant.model_copy(
        update={
            "design": plant.design.model_copy(update={"wet_months": wet_months}),
            "operation": OperationSection(**kept, **rule, fit_on="record"),
            "synthetic": plant.synthetic.model_copy(update={"records": 0}),
        }
    )


def warn_of_overruled(cascade: Cascade, notes: Notes) -> None:
    for key, plants in cascade.overruled.items():
        notes.warn(
            f"A cascade has one {key}, so that at the top of its file replaces that of {named(plants)}."
        )


def _check_keys(cascade: Cascade, notes: Notes) -> None:
    design, operation = cascade.design, cascade.operation
    warn_of_overruled(cascade, notes)
    if design.ratio_range:
        raise InputError(
            "A cascade cannot search design.ratio_range. List the ratios to try in design.ratios."
        )
    if operation.rule not in JOINT_RULES:
        notes.warn(
            f'operation.rule = "{operation.rule}" is for one dam, so the cascade has a fitted joint rule. '
            'Its only other rule is "standard", which keeps the pools as full as may be.'
        )
    if design.energy_basis == "optimum":
        notes.warn("A cascade's plans are chosen on its joint rule, whatever design.energy_basis says.")
    if design.refine:
        notes.warn("design.refine is not used in a cascade. List more heights or capacities for each plant.")

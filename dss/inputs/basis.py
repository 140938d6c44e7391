"""The design basis: all that a study's designs have in common, in the models' terms."""

from dataclasses import dataclass

from ...gis.site import Site
from ...models.designs.hydro import HydroInputs
from ...models.hydrology.design_flood import DesignFlood
from ...models.impacts.demand import Demand
from ...models.plant.layout import HIGHEST_CANAL_WEIR_M
from ..notes import Notes
from ..study.objectives import OBJECTIVES, Objective
from ..study.study import Study
from .demand import dry_power_floor_mw, read_demand
from .economics.assumptions import EconomicAssumptions
from .flood import design_flood
from .hydro import hydro_inputs
from .read import Inputs


@dataclass(frozen=True)
class DesignBasis:
    study: Study
    site: Site
    economics: EconomicAssumptions
    hydro: HydroInputs
    heights_m: tuple[float, ...]
    objective: Objective
    flood: DesignFlood | None
    demand: Demand | None
    min_dry_power_mw: float | None
    """The study's own figure, or else what the demand calls for."""

    @property
    def ranked_by(self) -> str:
        return self.objective.name(knows_land_use=self.site.land is not None)


def _default_heights_m(study: Study, site: Site) -> tuple[float, ...]:
    """A waterway may give all the head, so a weir is tried too."""
    if study.has_waterway and min(site.default_heights_m) > HIGHEST_CANAL_WEIR_M:
        return (HIGHEST_CANAL_WEIR_M, *site.default_heights_m)
    return site.default_heights_m


def design_basis(study: Study, inputs: Inputs, notes: Notes) -> DesignBasis:
    notes.extend(inputs.notes)
    hydro = hydro_inputs(study, inputs, notes)
    flood = design_flood(study.flood, hydro.record, notes)
    demand = read_demand(study.demand, notes)
    demanded_mw = dry_power_floor_mw(study.demand, demand, notes)
    given_mw = study.design.min_dry_power_mw
    return DesignBasis(
        study=study,
        site=inputs.site,
        economics=inputs.economics,
        hydro=hydro,
        heights_m=study.design.heights_m or _default_heights_m(study, inputs.site),
        objective=OBJECTIVES[study.design.objective],
        flood=flood,
        demand=demand,
        min_dry_power_mw=demanded_mw if given_mw is None else given_mw,
    )

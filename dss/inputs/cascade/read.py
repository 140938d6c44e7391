"""Read every file that a cascade's plants name. Nothing after this touches a file."""

from collections.abc import Mapping

from ....gis.site import Site
from ....models.errors import InputError
from ....models.operation.links import Links
from ...notes import Notes
from ...progress import Say, silent
from ...study.cascade import Cascade, CascadePlant
from ...study.inflow import InflowSection
from ...study.site import SiteSection
from ..economics.assumptions import read_economics
from ..inflow import River, read_river
from ..read import Inputs
from ..site.read import read_site
from .plant_notes import errors_of

CascadeInputs = Mapping[str, Inputs]
"""By plant. Each river is as its record gives it, whether natural or local."""
Catchment = tuple[float | None, bool | None]
"""Its area in km2, and whether that is all of it."""


def links_of(cascade: Cascade) -> Links:
    plants = cascade.plants
    return Links(
        tuple(plants),
        {name: plant.downstream for name, plant in plants.items() if plant.downstream is not None},
        {name: plant.returns_to or None for name, plant in plants.items() if plant.returns_to is not None},
    )


def plant_tables(name: str, plant: CascadePlant) -> tuple[SiteSection, InflowSection]:
    if plant.site is None or plant.inflow is None:
        table = "site" if plant.site is None else "inflow"
        raise InputError(f"It has no [plants.{name}.{table}]. Add that table, or name a study that has one.")
    return plant.site, plant.inflow


def read_cascade(cascade: Cascade, say: Say = silent) -> CascadeInputs:
    links, inputs = links_of(cascade), dict[str, Inputs]()
    for done, name in enumerate(links.from_the_top, 1):
        say(f"Reading the sites and the rivers: {done} of {len(links.names)}")
        plant, notes = cascade.plants[name], Notes()
        with errors_of(name):
            site_section, inflow = plant_tables(name, plant)
            site = read_site(site_section, notes, plant.design.heights_m, tall_dams=True)
            above = [catchment_of(inputs[upper].site) for upper in excluded_above(cascade, name)]
            river = read_river_below(inflow, catchment_of(site), above, notes)
            inputs[name] = Inputs(site, river, read_economics(plant.economics, plant.costs, notes), notes)
    return inputs


def catchment_of(site: Site) -> Catchment:
    return site.catchment_km2, site.catchment_complete


def excluded_above(cascade: Cascade, name: str) -> list[str]:
    """The plants whose water a plant's record leaves out."""
    return links_of(cascade).upstream_of(name) if cascade.inflows == "local" else []


def read_river_below(inflow: InflowSection, own: Catchment, above: list[Catchment], notes: Notes) -> River:
    """With dams `above`, it comes from the land between them and this one, and may be negative."""
    if not above:
        return read_river(inflow, notes, *own)
    areas_km2 = [area_km2 for area_km2, is_complete in (own, *above) if area_km2 and is_complete]
    between_km2 = areas_km2[0] - sum(areas_km2[1:]) if len(areas_km2) > len(above) else 0.0
    if between_km2 <= 0 and inflow.catchment_km2 is None and (inflow.rainfall or inflow.gauge_catchment_km2):
        raise InputError(
            "Its local inflow needs the area that drains to it below the plants above, which the sites do "
            'not give. Set inflow.catchment_km2 to that area, or use inflows = "natural".'
        )
    if inflow.negatives is None and inflow.file:
        inflow = inflow.model_copy(update={"negatives": "losses"})
    return read_river(inflow, notes, between_km2 if between_km2 > 0 else None)

"""Read every file that a study names. Nothing after this touches a file."""

from dataclasses import dataclass

from ...gis.site import Site
from ...models.errors import InputError
from ..notes import Notes
from ..study.inflow import InflowSection
from ..study.load import one_dam
from ..study.site import SiteSection
from ..study.study import Study
from .economics.assumptions import EconomicAssumptions, read_economics
from .inflow import River, read_river
from .site.read import read_site


@dataclass(frozen=True)
class Inputs:
    site: Site
    river: River
    economics: EconomicAssumptions
    notes: Notes
    """What came up in the reading."""


def site_and_inflow(study: Study) -> tuple[SiteSection, InflowSection]:
    """The two tables that designing a dam needs."""
    one_dam(study)
    if study.site is None or study.inflow is None:
        missing = "[site]" if study.site is None else "[inflow]"
        raise InputError(
            f"{study.path} has no {missing} table, and designing a dam needs both [site] and [inflow]. "
            "Add it; for a weir with no pool, a curve of two rows will do. For the economics alone, use "
            "`headpond appraise`."
        )
    return study.site, study.inflow


def read_inputs(study: Study) -> Inputs:
    site_section, inflow_section = site_and_inflow(study)
    notes = Notes()
    site = read_site(site_section, notes, study.design.heights_m, tall_dams=True)
    river = read_river(inflow_section, notes, site.catchment_km2, site.catchment_complete)
    return Inputs(site, river, read_economics(study.economics, study.costs, notes), notes)

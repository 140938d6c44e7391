"""A whole study."""

from pathlib import Path
from typing import Any

from pydantic import Field, PrivateAttr

from .base import Section
from .biomass import BiomassSection
from .climate import ClimateSection
from .costs import CostsSection
from .demand import DemandSection
from .design import DesignSection
from .economics import EconomicsSection
from .flood import FloodSection
from .inflow import InflowSection
from .operation import OperationSection
from .plant import PlantSection
from .reservoir import ReservoirSection
from .sediment import SedimentSection
from .site import SiteSection
from .sites import SitesSection
from .synthetic import SyntheticSection
from .waterway import WaterwaySection


class Study(Section):
    """A study file. Designing a dam needs only [site] and [inflow]; an appraisal alone needs neither."""

    name: str = Field(
        "Study", min_length=1, description="The title of the results. Default: the file's name."
    )
    site: SiteSection | None = None
    sites: SitesSection | None = None
    inflow: InflowSection | None = None
    climate: ClimateSection = Field(default_factory=ClimateSection)
    synthetic: SyntheticSection = Field(default_factory=SyntheticSection)
    reservoir: ReservoirSection = Field(default_factory=ReservoirSection)
    sediment: SedimentSection = Field(default_factory=SedimentSection)
    flood: FloodSection = Field(default_factory=FloodSection)
    plant: PlantSection = Field(default_factory=PlantSection)
    waterway: WaterwaySection = Field(default_factory=WaterwaySection)
    design: DesignSection = Field(default_factory=DesignSection)
    operation: OperationSection = Field(default_factory=OperationSection)
    biomass: BiomassSection = Field(default_factory=BiomassSection)
    demand: DemandSection = Field(default_factory=DemandSection)
    costs: CostsSection = Field(default_factory=CostsSection)
    economics: EconomicsSection = Field(default_factory=EconomicsSection)

    _path: Path = PrivateAttr(Path("study.toml"))

    @property
    def path(self) -> Path:
        """The file that the study was loaded from."""
        return self._path

    @property
    def has_waterway(self) -> bool:
        """Whether it lays one out, by lengths or by the powerhouse's place."""
        return self.waterway.has_lengths or (self.site is not None and self.site.powerhouse is not None)

    def to_dict(self) -> dict[str, Any]:
        """The keys that were set, with absolute paths."""
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True, by_alias=True)

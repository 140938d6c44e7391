"""The [sites] table: the search of a basin."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import NonNegative, Positive, PositiveShare, Section, StudyPath
from .site import ClassSection, HeightUnit, Legend, Point, TerrainFiles, place_fault

RunoffDepth = Annotated[Positive, Field(le=15_000)]


class FlowPointSection(Section):
    """[[sites.gauges]] or [[sites.inflows]]: a river's flow at one place."""

    point: Point = Field(description="[longitude, latitude], on the river.")
    mean_m3s: Positive | None = Field(None, description="The mean flow.")
    file: StudyPath | None = Field(None, description="A flow record, in place of mean_m3s.")
    unit: str | None = Field(None, description="The record's unit, where its header has none.")
    catchment_km2: Positive | None = Field(
        None,
        description="The area that drains to the point. Default, for a gauge: the DEM's, if it is whole.",
    )

    @model_validator(mode="after")
    def _one_flow(self) -> Self:
        if (self.mean_m3s is None) == (self.file is None):
            raise ValueError("give either mean_m3s or file, and not both")
        if fault := place_fault(*self.point):
            raise ValueError(f"the point {fault}")
        return self


class SitesSection(Section):
    """What `headpond sites` searches. Give the water as one of runoff_mm, runoff, rainfall or gauges."""

    dem: TerrainFiles | None = Field(None, description="Terrain, as for `site.dem`.")
    crs: str | None = Field(None, description="The DEM's CRS, where its own is missing or wrong.")
    z_unit: HeightUnit | None = Field(
        None, title="Unit of the heights", description="Unit of the DEM's heights, as for `site.z_unit`."
    )

    runoff_mm: RunoffDepth | None = Field(None, description="Mean annual runoff, as a depth in mm.")
    runoff: StudyPath | None = Field(
        None, title="Map of runoff", description="A raster of runoff, mm a year."
    )
    rainfall: StudyPath | None = Field(
        None, title="Map of rainfall", description="A raster of rainfall, mm a year."
    )
    runoff_coefficient: PositiveShare | None = Field(
        None, description="The share of `rainfall` that runs off."
    )
    gauges: tuple[FlowPointSection, ...] = Field(
        (),
        examples=["[{ point = [86.6, 27.4], mean_m3s = 40 }]"],
        description="Stream gauges, whose flows are transposed by catchment area.",
    )
    inflows: tuple[FlowPointSection, ...] = Field(
        (),
        examples=["[{ point = [86.7, 27.99], mean_m3s = 25 }]"],
        description="Rivers that enter at the DEM's edge.",
    )
    skip_incomplete: bool = Field(
        False,
        title="Skip catchments that run off the DEM",
        description="Choose no scheme whose catchment runs off the DEM. Otherwise they draw a warning.",
    )

    least_catchment_km2: Positive = Field(
        10.0, description="The catchment area of the smallest stream that is searched, km2."
    )
    heights_m: Annotated[
        tuple[Annotated[int, Field(ge=2, le=300)], ...], Field(min_length=1, max_length=30)
    ] = Field((10, 20, 40, 60, 80, 100, 130, 160), description="The heights of dam to try, in whole metres.")
    longest_waterway_km: Annotated[NonNegative, Field(le=40)] = Field(
        15.0,
        description="The longest waterway to try, km. 0 searches only for dams with the powerhouse at their "
        "foot.",
    )
    least_mw: NonNegative = Field(0.0, title="Smallest plant", description="The smallest plant wanted.")
    most_mw: Positive | None = Field(None, title="Largest plant", description="The largest plant wanted.")

    protected: StudyPath | None = Field(
        None,
        title="Protected areas",
        description="Areas that no reservoir may enter, and whose rivers no scheme may use.",
    )
    keep_free: StudyPath | None = Field(
        None,
        title="Rivers to keep free",
        description="Lines along, or areas over, rivers to keep free-flowing.",
    )
    existing: StudyPath | None = Field(
        None,
        title="Existing plants",
        description="Existing plants: points, or lines from the intake to the tailrace along the river.",
    )
    use_lakes: bool = Field(
        False,
        description="Let schemes raise, drown or bypass the lakes that the DEM shows. Otherwise each is "
        "taken for an existing reservoir, and left alone.",
    )
    people: StudyPath | None = Field(None, description="Points, polygons, or a raster of people per cell.")
    people_field: str | None = Field(None, description="The attribute that holds a feature's population.")
    roads: StudyPath | None = Field(
        None, description="Roads. Each scheme pays for an access road to the nearest."
    )
    grid: StudyPath | None = Field(
        None,
        title="Power lines",
        description="Transmission lines or substations. Each scheme pays for a line to the nearest.",
    )
    landcover: StudyPath | None = Field(None, description="Land cover, as for `site.landcover`.")
    landcover_field: str | None = Field(None, description="The attribute that holds each polygon's class.")
    legend: Legend | None = Field(None, union_mode="left_to_right", description="As for `site.legend`.")
    classes: dict[str, ClassSection] = Field({}, description="As for `site.classes`.")

    objective: Literal["npv", "net_energy"] = Field(
        "npv", description="What the chosen set of schemes maximises: NPV or net energy."
    )
    budget: Positive | None = Field(None, description="The most that the whole set may cost to build.")
    energy_target_gwh: Positive | None = Field(
        None,
        description="The least that the set must make in a year, with schemes that do not pay if need be.",
    )
    max_area_km2: NonNegative | None = Field(
        None, title="Most land flooded", description="The most land that the whole set may flood."
    )
    max_people: NonNegative | None = Field(
        None, title="Most people displaced", description="The most people that the whole set may displace."
    )

    surveys: Annotated[int, Field(ge=0, le=1000)] = Field(
        10, title="Sites to survey", description="How many leading sites are surveyed."
    )
    runs: Annotated[int, Field(ge=0, le=1000)] = Field(
        0, title="Sites to run in full", description="How many leading sites get a full run."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.dem is None:
            raise ValueError("give dem, the terrain to search")
        sources = [key for key in ("runoff_mm", "runoff", "rainfall", "gauges") if getattr(self, key)]
        if len(sources) != 1:
            raise ValueError(
                "give the water as one of runoff_mm (--runoff-mm), runoff, rainfall and gauges"
                + (f", not {' and '.join(sources)}" if sources else "")
            )
        if (self.rainfall is None) != (self.runoff_coefficient is None):
            raise ValueError("rainfall and runoff_coefficient go together: give both, or neither")
        if self.most_mw is not None and self.most_mw <= self.least_mw:
            raise ValueError("most_mw must be above least_mw")
        if self.people is None and (self.people_field or self.max_people is not None):
            raise ValueError("people_field and max_people need people, a map of who lives where")
        if self.landcover is None and (self.legend or self.landcover_field or self.classes):
            raise ValueError(
                "legend, landcover_field and classes describe a landcover: give one, or remove them"
            )
        return self

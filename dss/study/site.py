"""[site]: the valley, as a level-area table or as terrain and a dam point, and what lies in it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..readers.options import DecimalMark
from .base import NonNegative, Number, Positive, Section, StudyPath

Point = tuple[Number, Number]
HeightUnit = Literal["m", "ft", "us-ft"]

_TABLE_KEYS = (*("sheet", "level_unit", "area_unit", "volume_unit", "area_column", "volume_column"),)
_DEM_KEYS = (
    *("dam", "axis", "snap_m", "crs", "z_unit", "contour_field", "contour_cell_m"),
    *("landcover", "landcover_field", "legend", "layers"),
)


class ClassSection(Section):
    """[site.classes.NAME]: what one land-use class yields and is worth."""

    biomass_t_per_ha: NonNegative | None = Field(
        None,
        description="Yearly biomass yield, t/ha. Default: the legend's, else by the class's name after "
        "Ramachandra et al. (2001): forest 6.5, orchard 3.75, cropland 2.1, and 0 for water, bare or built "
        "land.",
    )
    value_per_ha: NonNegative | None = Field(
        None, description="Price of a hectare, in the study's currency. Default: the legend's, else unknown."
    )


class LayerSection(Section):
    """[site.layers.NAME]: something to count under the pool."""

    file: StudyPath = Field(
        description="Points (counted), lines (km), polygons (km2), or a raster of people per cell. Any CRS."
    )
    layer: str | None = Field(None, description="The layer to read, where the file holds several.")
    people_field: str | None = Field(
        None,
        description="The attribute that holds each feature's population. It is spread evenly over a polygon.",
    )


def place_fault(lon: float, lat: float) -> str | None:
    """Why a pair of numbers is no longitude and latitude, and the cure."""
    if -180 <= lon <= 360 and -90 <= lat <= 90:
        return None
    if -180 <= lat <= 360 and -90 <= lon <= 90:
        return "is not a place. Longitude comes first: swap the two"
    return "is not a place: give longitude, then latitude, in degrees"


class SiteSection(Section):
    """The valley: give `curve`, or `dem` with `dam` or `axis`."""

    curve: StudyPath | None = Field(
        None, description="Table of level_m, area_km2 and optionally volume_mcm. Its lowest level is the bed."
    )
    sheet: str | None = Field(None, description="The curve's sheet, in a workbook.")
    level_unit: str | None = Field(None, description="Unit of the curve's levels, where its header has none.")
    area_unit: str | None = Field(None, description="Unit of the curve's areas, where its header has none.")
    volume_unit: str | None = Field(
        None, description="Unit of the curve's volumes, where its header has none."
    )
    area_column: str | None = Field(None, description="The curve's column of areas, where it has several.")
    volume_column: str | None = Field(
        None, description="The curve's column of volumes, where it has several."
    )
    decimal: DecimalMark | None = Field(
        None, description="Decimal mark of the site's tables, where it is in doubt."
    )

    dem: StudyPath | Annotated[tuple[StudyPath, ...], Field(min_length=1)] | None = Field(
        None,
        description="Terrain: a raster, a list or folder of tiles, or contour lines in a Shapefile or "
        "GeoPackage.",
    )
    dam: Point | None = Field(None, description="Longitude and latitude of a point on or near the river.")
    axis: Annotated[tuple[Point, ...], Field(min_length=2)] | StudyPath | None = Field(
        None,
        description="The dam's line, as [longitude, latitude] points or a file that holds one line. "
        "Default: the straight line through the dam point that needs the least dam.",
    )
    snap_m: NonNegative | None = Field(
        None,
        description="How far to look for the river from the dam point, m. Default: 200 m or three cells, "
        "if more.",
    )
    crs: str | None = Field(
        None, description='The DEM\'s CRS, such as "EPSG:32643", where its own is missing or wrong.'
    )
    z_unit: HeightUnit | None = Field(
        None, description="Unit of the DEM's heights. Default: the one the file states, else metres."
    )
    contour_field: str | None = Field(
        None,
        description="The attribute that holds each contour's height. Default: found by name, else the "
        "lines' Z.",
    )
    contour_cell_m: Positive | None = Field(
        None,
        description="Cell size of the grid made from contours, m. Default: a fifth of their mean spacing.",
    )
    vertical_error_m: Annotated[NonNegative, Field(le=100)] | None = Field(
        None,
        description="How far the pool's ground as a whole may lie above or below the surveyed ground, m.",
    )
    canopy_m: Annotated[NonNegative, Field(le=100)] | None = Field(
        None, description="Mean height of the vegetation that the survey may have taken for ground, m."
    )

    land_use: StudyPath | None = Field(
        None,
        description="Table of level_m or height_m, then km2 under water of each class, and optionally "
        "people.",
    )
    land_use_sheet: str | None = Field(None, description="The land-use table's sheet, in a workbook.")
    land_use_level_unit: str | None = Field(
        None, description="Unit of the land-use table's levels or heights, where its header has none."
    )
    land_use_area_unit: str | None = Field(
        None, description="Unit of the land-use table's areas, where its headers have none."
    )
    landcover: StudyPath | None = Field(
        None, description="Land cover for a DEM: a raster of codes, or polygons."
    )
    landcover_field: str | None = Field(
        None, description="The attribute that holds each polygon's class or code."
    )
    legend: Literal["worldcover", "nlcd"] | StudyPath | None = Field(
        None,
        union_mode="left_to_right",
        description="The built-in worldcover or nlcd, or a table of code, class and optionally "
        "biomass_t_per_ha and value_per_ha.",
    )
    classes: dict[str, ClassSection] = Field(
        {}, description="Yield and price of land, by the name of its class."
    )
    layers: dict[str, LayerSection] = Field(
        {},
        description="Villages, population, roads, protected areas and the like, each under a name of your "
        "own.",
    )

    @model_validator(mode="after")
    def _one_kind_of_site(self) -> Self:
        if (self.curve is None) == (self.dem is None):
            raise ValueError("give either curve (a level-area table) or dem (terrain), and not both")
        other, keys = ("dem", _DEM_KEYS) if self.curve else ("curve", _TABLE_KEYS)
        for key in keys:
            if getattr(self, key) not in (None, {}):
                raise ValueError(f"{key} goes with {other}, which this site does not have: remove it")
        if self.dem and self.dam is None and self.axis is None:
            raise ValueError("a dem needs dam = [longitude, latitude], a point on the river")
        if self.land_use and self.landcover:
            raise ValueError("give land_use (a table) or landcover (a map), not both")
        if (self.legend or self.landcover_field) and not self.landcover:
            raise ValueError("legend and landcover_field describe a landcover: give one, or remove them")
        for lon, lat in [
            *([self.dam] if self.dam else []),
            *(self.axis if isinstance(self.axis, tuple) else []),
        ]:
            if fault := place_fault(lon, lat):
                raise ValueError(f"[{lon:.10g}, {lat:.10g}] {fault}")
        return self

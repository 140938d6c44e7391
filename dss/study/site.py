"""[site]: the valley, as a level-area table or as terrain and a dam point, and what lies in it."""

import re
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from ..readers.options import DecimalMark
from ..readers.places import read_places
from .base import NonNegative, Number, Positive, PositiveShare, Section, StudyPath

Point = tuple[Number, Number]
MOST_ERROR_M = 100
GroundError = Annotated[NonNegative, Field(le=MOST_ERROR_M)]
HeightUnit = Literal["m", "ft", "us-ft"]
TerrainFiles = StudyPath | Annotated[tuple[StudyPath, ...], Field(min_length=1)]
Legend = Literal["worldcover", "nlcd"] | StudyPath

_STARTS_AS_POINTS = r"(?=.*[\s,;])\W*[NSEW]?\W*\d+\W"
TABLE_KEYS = (
    *("sheet", "level_unit", "area_unit", "volume_unit", "area_column", "volume_column"),
    *("crest_length_m", "crest_height_m"),
)
DEM_KEYS = (
    *("dam", "axis", "snap_m", "crs", "z_unit", "contour_field", "contour_cell_m"),
    *("landcover", "landcover_field", "legend", "layers", "point_crs", "canopy"),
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
    canopy_m: GroundError | None = Field(
        None,
        title="Canopy height",
        description="Height of its vegetation, m, which is taken off the DEM wherever `landcover` has the "
        "class. Default: the legend's, else none.",
    )


class LayerSection(Section):
    """[site.layers.NAME]: something to count under the reservoir."""

    file: StudyPath = Field(
        description="Points (counted), lines (km), polygons (km2), or a raster of people per cell. Any CRS."
    )
    layer: str | None = Field(None, description="The layer to read, where the file holds several.")
    people_field: str | None = Field(
        None,
        description="The attribute that holds each feature's population. It is spread evenly over a polygon.",
    )


def is_on_map(x: float, y: float) -> bool:
    """Whether two numbers are too large for degrees, and so are a map's x and y."""
    return max(abs(x), abs(y)) > 360


def names_a_file(text: str) -> bool:
    """Whether text ends as a file's name does, and no point."""
    return bool(re.search(r"\.[^\W\d]\w{2,}$", text))


def place_fault(lon: float, lat: float) -> str | None:
    """Why a pair of numbers is no place, and the cure."""
    if (-180 <= lon <= 360 and -90 <= lat <= 90) or is_on_map(lon, lat):
        return None
    if -180 <= lat <= 360 and -90 <= lon <= 90:
        return "is not a place. Longitude comes first: swap the two"
    return "is not a place: give longitude, then latitude, in degrees"


def _written(text: str) -> list[tuple[float, float]]:
    try:
        return read_places(text)
    except ValueError as error:
        raise ValueError(f"the text {error}: write a point as [longitude, latitude]") from None


class SiteSection(Section):
    """The valley: give `curve`, or `dem` with `dam` or `axis`."""

    curve: StudyPath | None = Field(
        None,
        title="Level-area table",
        description="The level-area-volume curve: a table of level_m, area_km2 and optionally volume_mcm. "
        "Its lowest level is the river bed.",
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
    crest_length_m: Positive | None = Field(
        None,
        description="Length of the dam's crest, m. With a curve, it gives the dam's volume and so its cost, "
        "for a parabolic valley.",
    )
    crest_height_m: Positive | None = Field(
        None, description="Height above the bed of that crest, m. Default: the top of the curve."
    )
    decimal: DecimalMark | None = Field(
        None, description="Decimal mark of the site's tables, where it is in doubt."
    )

    dem: TerrainFiles | None = Field(
        None,
        title="Terrain",
        description="The digital elevation model (DEM): a raster, or a list, folder or archive of tiles; or "
        "contour lines in a Shapefile, GeoPackage or DXF.",
    )
    dam: Point | StudyPath | None = Field(
        None,
        title="Dam point",
        description="A point on or near the river: [longitude, latitude], [x, y] on the map, text such as "
        '"19 33 34 N, 73 51 18 E", or a file that holds one pin.',
    )
    axis: Annotated[tuple[Point, ...], Field(min_length=2)] | StudyPath | None = Field(
        None,
        title="Dam's axis",
        description="The dam's line, as points written like `dam` or a file that holds one line. "
        "Default: the straight line through the dam point that holds the river back with the least dam.",
    )
    powerhouse: Literal["auto"] | Point | StudyPath | None = Field(
        None,
        union_mode="left_to_right",
        description="Where the water returns to a river, this one or another, written like `dam`. "
        '"auto" tries places up to 15 km downstream. Default: at the foot of the dam.',
    )
    point_crs: str | None = Field(
        None,
        title="CRS of the points",
        description='The CRS of the numbers in `dam`, `axis` and `powerhouse`, such as "EPSG:32643". '
        "Default: degrees of WGS 84, or the terrain's CRS for numbers above 360.",
    )
    snap_m: NonNegative | None = Field(
        None,
        title="Search radius for the river",
        description="How far to look for the river from the dam point, m. Default: 200 m or three cells, "
        "if more.",
    )
    crs: str | None = Field(
        None,
        title="CRS of the terrain",
        description='The DEM\'s CRS, such as "EPSG:32643", where its own is missing or wrong.',
    )
    z_unit: HeightUnit | None = Field(
        None,
        title="Unit of the heights",
        description="Unit of the DEM's heights. Default: the one the file states, else metres.",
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
    vertical_error_m: GroundError | None = Field(
        None,
        description="How far the reservoir's ground as a whole may lie above or below the surveyed ground, "
        "m. Default, for the range shown but not for the appraisal: 5 m, or 1 m for cells under "
        "4.5 m, or half the contours' interval.",
    )
    canopy_m: GroundError | None = Field(
        None,
        title="Canopy height",
        description="Mean height of the vegetation that the survey may have taken for ground, m. It widens "
        "the range of storage, and corrects nothing.",
    )
    canopy: StudyPath | None = Field(
        None,
        title="Map of canopy heights",
        description="A raster of canopy heights in metres, to be taken off the DEM. Any CRS.",
    )
    canopy_share: PositiveShare = Field(
        1.0,
        description="The share of the canopy's height, from `canopy` or the classes, that the DEM took for "
        "ground. Radar sees part of the way in.",
    )
    breach_embankments: bool = Field(
        True,
        description="Let the reservoir through embankments that cross its river, as their culverts would.",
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
        None, title="Land cover map", description="Land cover for a DEM: a raster of codes, or polygons."
    )
    landcover_field: str | None = Field(
        None, description="The attribute that holds each polygon's class or code."
    )
    legend: Legend | None = Field(
        None,
        union_mode="left_to_right",
        description="The built-in worldcover or nlcd, or a table of code, class and optionally "
        "biomass_t_per_ha, value_per_ha and canopy_m.",
    )
    classes: dict[str, ClassSection] = Field(
        {}, title="Land classes", description="Yield and price of land, by the name of its class."
    )
    layers: dict[str, LayerSection] = Field(
        {},
        title="Villages, roads and other layers",
        description="Villages, population, roads, protected areas and the like, each under a name of your "
        "own.",
    )

    @field_validator("dam", "powerhouse", mode="before")
    @classmethod
    def _written_point(cls, value: object) -> object:
        if not isinstance(value, str) or names_a_file(value) or value == "auto":
            return value
        places = _written(value)
        if len(places) != 1:
            raise ValueError(f"the text has {len(places)} points: give one")
        return places[0]

    @field_validator("axis", mode="before")
    @classmethod
    def _written_line(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            return [cls._written_point(point) for point in value]
        if isinstance(value, str) and not names_a_file(value) and re.match(_STARTS_AS_POINTS, value):
            return _written(value)
        return value

    @model_validator(mode="after")
    def _one_kind_of_site(self) -> Self:
        if (self.curve is None) == (self.dem is None):
            raise ValueError("give either curve (a level-area table) or dem (terrain), and not both")
        if self.curve and self.powerhouse:
            raise ValueError("powerhouse needs a dem: give the lengths in [waterway], and plant.tailwater_m")
        if self.crest_height_m and not self.crest_length_m:
            raise ValueError("crest_height_m says where crest_length_m was measured: give both")
        other, keys = ("dem", DEM_KEYS) if self.curve else ("curve", TABLE_KEYS)
        for key in keys:
            if getattr(self, key) not in (None, {}):
                raise ValueError(f"{key} goes with {other}, which this site does not have: remove it")
        if self.dem and self.dam is None and self.axis is None:
            raise ValueError("a dem needs dam = [longitude, latitude], a point on the river")
        if self.land_use and self.landcover:
            raise ValueError("give land_use (a table) or landcover (a map), not both")
        if (self.legend or self.landcover_field) and not self.landcover:
            raise ValueError("legend and landcover_field describe a landcover: give one, or remove them")
        self._check_canopy()
        points = [point for point in (self.dam, self.powerhouse) if isinstance(point, tuple)]
        points += self.axis if isinstance(self.axis, tuple) else []
        for lon, lat in points:
            if not self.point_crs and (fault := place_fault(lon, lat)):
                raise ValueError(f"[{lon:.10g}, {lat:.10g}] {fault}")
        return self

    def _check_canopy(self) -> None:
        by_class = any(values.canopy_m is not None for values in self.classes.values())
        if by_class and not self.landcover:
            raise ValueError("a class's canopy_m needs a landcover, to say where the class lies")
        if by_class + (self.canopy is not None) + (self.canopy_m is not None) > 1:
            raise ValueError("give the canopy once: as canopy (a raster), by class, or as canopy_m")

"""Terrain and a site that are read once, and then looked at again and again."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...gis.drainage import route
from ...gis.site import Site
from ...gis.web_map import MOST_PIXELS, DrawnRivers, drawn_rivers
from ..figures import figure
from ..inputs.inflow import catchment_warnings, read_river
from ..inputs.site.doubts import settle_unit, warn_of_values
from ..inputs.site.read import read_site
from ..inputs.site.terrain import open_terrain
from ..notes import Notes
from ..present.account.parts import KeyFigure
from ..present.page.overlays import Overlay, PoolPictures, shaded_terrain
from ..results.flows import FlowsResult
from ..results.survey import SurveyResult
from ..study.site import SiteSection
from ..study.study import Study
from .flows import flows_of
from .survey import survey_of

TERRAIN_KEYS = ("dem", "crs", "z_unit", "contour_field", "contour_cell_m")


@dataclass(frozen=True)
class TerrainView:
    picture: Overlay
    rivers: DrawnRivers
    range_m: tuple[float, float]
    cell_m: float
    is_coarse: bool
    """Whether the picture has fewer pixels than the terrain has cells."""
    notes: Notes


def view_terrain(section: SiteSection) -> TerrainView:
    notes = Notes()
    with open_terrain(section, notes) as terrain:
        dem, middle_px = terrain.dem, np.array(terrain.dem.grid.shape[::-1]) / 2
        cell_m = dem.grid.frame(middle_px).cell_m
        settle_unit(dem, middle_px, terrain.map_in_feet, section, notes)
        drainage = route(dem, dem.grid.box, cell_m)
        warn_of_values(dem, drainage, cell_m, notes)
    range_m = float(np.nanmin(drainage.ground_m)), float(np.nanmax(drainage.ground_m))
    is_coarse = drainage.step > 1 or max(drainage.grid.shape) > MOST_PIXELS
    picture = shaded_terrain(drainage.grid, drainage.ground_m, range_m)
    return TerrainView(picture, drawn_rivers(drainage), range_m, cell_m, is_coarse, notes)


@dataclass(frozen=True)
class SitePreview:
    study: Study
    site: Site
    notes: Notes

    @classmethod
    def of(cls, study: Study) -> "SitePreview":
        """As high as the terrain allows, or as the study asks if that is higher."""
        assert study.site is not None
        notes, asked_m = Notes(), max(study.design.heights_m or [0])
        site = read_site(study.site, notes)
        if asked_m > site.max_height_m and study.site.dem:
            site = read_site(study.site, notes := Notes(), [asked_m])
        return cls(study, site, notes)

    @cached_property
    def pictures(self) -> PoolPictures | None:
        """None for a site from a table."""
        return PoolPictures(self.site.layers) if self.site.layers else None

    def at(self, *heights_m: float) -> SurveyResult:
        """What `survey` gives for these heights."""
        notes = Notes()
        notes.extend(self.notes)
        return survey_of(self.study, replace(self.site, layers=None), list(heights_m), notes)

    def river(self, study: Study) -> FlowsResult:
        """The study's inflows as a run would take them at this site."""
        assert study.inflow is not None
        notes = Notes()
        river = read_river(study.inflow, notes, self.site.catchment_km2, self.site.catchment_complete)
        return flows_of(study, river, notes)

    def catchment_warnings(self, study: Study) -> list[str]:
        """Those of the river's warnings that depend on where the dam stands."""
        assert study.inflow is not None
        return catchment_warnings(study.inflow, self.site.catchment_km2, self.site.catchment_complete)

    def layout_figures(self, height_m: float) -> list[KeyFigure]:
        """The catchment, and the fall from full supply level to any powerhouse away from the dam."""
        site, figures = self.site, []
        if site.catchment_km2:
            area = f"{figure(site.catchment_km2)} km2"
            note = "" if site.catchment_complete else "and more beyond the terrain's edge"
            figures.append(KeyFigure("catchment_km2", "Catchment", area, note, site.catchment_km2))
        places = [each for each in site.powerhouses if each.alignments]
        if places:
            lowest_m = min(each.tailwater_m for each in places)
            fall_m = site.curve.bed_level_m + height_m - lowest_m
            note = f"to the powerhouse, at level {lowest_m:,.0f} m"
            if len(site.powerhouses) > 1:
                note = f"to the lowest of {len(site.powerhouses)} powerhouses that a run tries"
            figures.append(KeyFigure("fall_m", "Fall from full supply", f"{fall_m:,.0f} m", note, fall_m))
        return figures

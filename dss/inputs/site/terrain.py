"""Open a site's terrain, and record how it was read."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ....gis.dem import METRES_PER_UNIT, Dem, open_dem
from ....gis.sources import is_vector, terrain_files
from ....models.errors import InputError
from ....models.units import FOOT_M
from ...figures import plural
from ...notes import Notes, Reading, file_sha256
from ...study.site import SiteSection
from .files import parts_of


@dataclass(frozen=True)
class OpenTerrain:
    dem: Dem
    map_crs: Any
    """That of the user's file. A grid made from contours may have another."""
    contour_field: str | None = None
    contour_interval: float | None = None
    """In the unit of the heights."""

    @property
    def map_in_feet(self) -> bool:
        return bool(self.map_crs.is_projected and abs(self.map_crs.linear_units_factor[1] - FOOT_M) < 0.001)


@contextmanager
def open_terrain(section: SiteSection, notes: Notes) -> Iterator[OpenTerrain]:
    """Open the DEM, or grid the contours."""
    assert section.dem is not None
    files = terrain_files([section.dem] if isinstance(section.dem, Path) else section.dem)
    with ExitStack() as stack:
        if any(map(is_vector, files)):
            terrain = _from_contours(files, section, notes, stack)
        else:
            dem = stack.enter_context(open_dem(files, section.crs, section.z_unit))
            terrain = OpenTerrain(dem, dem.grid.crs)
        notes.use("site", section, "crs")
        # Hashing a large DEM takes as long as flooding it, and needs no attention meanwhile.
        # Nothing else may go to that thread: opening a raster changes the process's warning filters.
        hasher = stack.enter_context(ThreadPoolExecutor(1))
        hashes = hasher.map(file_sha256, files)
        yield terrain
        dem, column = terrain.dem, terrain.contour_field
        form = "contour lines" if column else f"{dem.grid.shape[1]} x {dem.grid.shape[0]} cells"
        for file, sha256 in zip(files, hashes, strict=True):
            for reading in (
                Reading("terrain", str(file), sha256, column, dem.z_unit or "m", form=form),
                *parts_of(file, "terrain"),
            ):
                notes.read(reading)


def _from_contours(files: list[Path], section: SiteSection, notes: Notes, stack: ExitStack) -> OpenTerrain:
    from ....gis.contours import grid_contours

    path = next(filter(is_vector, files))
    if len(files) > 1:
        raise InputError(f"{path} is one of several files. Merge contour lines into one file.")
    raster = Path(stack.enter_context(TemporaryDirectory()), path.name).with_suffix(".tif")
    grid = grid_contours(path, raster, section.contour_field, section.crs, section.contour_cell_m)
    z_unit = section.z_unit or ("ft" if grid.field.lower().endswith(("ft", "feet")) else None)
    dem = stack.enter_context(open_dem([raster], None, z_unit))
    dem.name = path.name
    notes.assume(
        "site.contour_cell_m",
        grid.cell_m,
        "Cell size of the grid made from the contours, m.",
        "user" if section.contour_cell_m else "inferred",
    )
    notes.warn(
        f"The ground is interpolated between contours {grid.interval * METRES_PER_UNIT[z_unit or 'm']:.3g} m "
        "apart. The river bed, which heights are measured from, may be out by about half of that."
    )
    if grid.left_out:
        not_taken = "was not taken for a contour" if grid.left_out == 1 else "were not taken for contours"
        notes.warn(
            f"{plural(grid.left_out, 'feature')} of {path.name} {not_taken}: labels, points, and lines that "
            "are not level or have no height."
        )
    return OpenTerrain(dem, grid.crs, grid.field, grid.interval)

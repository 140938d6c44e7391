"""What is known of a site at any dam height. Plain data: it is pickled, and it never touches a file."""

from dataclasses import dataclass, field

import numpy as np

from ..models.arrays import Floats
from ..models.errors import InputError
from ..models.reservoir.curve import Curve
from ..models.works.footprint import FloodedLand, Footprint, wall_in_parabolic_valley
from .alignment import Powerhouse
from .barrier import AXIS, Barrier
from .layers import MapLayers


@dataclass(frozen=True)
class Flooded:
    """How much of something lies below each level."""

    level_m: Floats
    amount: Floats
    whole: bool = False
    """It counts things, so it has no fractions."""

    def at(self, level_m: float) -> float:
        amount = float(np.interp(level_m, self.level_m, self.amount))
        return round(amount) if self.whole else amount


@dataclass(frozen=True)
class LandClass:
    name: str
    area_km2: Flooded
    biomass_t_per_ha: float
    value_per_ha: float | None


@dataclass(frozen=True)
class RiverBarrier:
    """Ground across the river that stands higher than the valley behind it."""

    place: str
    crest_level_m: float
    height_m: float
    behind_mcm: Flooded
    """The storage behind it, at the levels below its crest."""
    breached: bool
    """It was taken for an embankment with a culvert, so that storage is counted."""


@dataclass(frozen=True)
class Terrain:
    """What only a DEM tells."""

    lon: float
    lat: float
    axis_bearing_deg: float
    """From the left bank to the right, clockwise from north."""
    cell_m: float
    barrier: Barrier
    truncated_above_m: float
    """The level at which the pool meets the DEM's edge or a void. Infinite if it never does."""
    moved_m: float = 0.0
    lake_level_m: float | None = None
    lake_km2: float | None = None
    river_barriers: tuple[RiverBarrier, ...] = ()
    assumed_error_m: float | None = None
    """The vertical error that the range of storage rests on, where the study gives none."""

    def wing_length_m(self, crest_level_m: float) -> float:
        """How far the main dam goes on along the divide, beyond the ends of its axis."""
        main, _ = self.barrier.dams(crest_level_m)
        wings = [run for run in main if self.barrier.line[run[0]] != AXIS]
        return self.barrier.wall(wings, 0).crest_length_m


@dataclass(frozen=True)
class Site:
    """A valley with a dam site in it."""

    source: str
    """The name of the file that the curve came from."""
    curve: Curve
    """From a DEM it goes on above `max_height_m`, for freeboard and flood surcharge."""
    max_height_m: float
    default_heights_m: tuple[float, ...]
    catchment_km2: float | None = None
    catchment_complete: bool | None = None
    error_curves: tuple[Curve, Curve] | None = None
    """The least and the most storage under the stated vertical error and canopy."""
    land: tuple[LandClass, ...] | None = None
    land_known_to_m: float = np.inf
    """The last level of a land-use table. Above it the classes keep their shares."""
    people: Flooded | None = None
    features: dict[str, Flooded] = field(default_factory=dict)
    """The user's layers, by name and unit: roads_km, villages_count."""
    terrain: Terrain | None = None
    layers: MapLayers | None = field(default=None, repr=False)
    assumed_error_curves: tuple[Curve, Curve] | None = None
    """As `error_curves`, with an assumed vertical error. They are shown, but not appraised."""
    powerhouses: tuple[Powerhouse, ...] = ()
    """The places to try, the nearest first. Empty where the study names no place."""
    valley_width_m: tuple[float, float] | None = None
    """For a table: the valley's width, and the height above the bed at which it has that width."""

    @property
    def range_curves(self) -> tuple[Curve, Curve] | None:
        return self.assumed_error_curves or self.error_curves

    def footprint(self, height_m: float, freeboard_m: float) -> Footprint:
        """The pool, the land under it and the walls that hold it, for any height up to `max_height_m`."""
        level_m = self._level_m(height_m)
        walls = []
        if self.terrain:
            crest_m = level_m + freeboard_m
            if crest_m > self.curve.level_m[-1]:
                raise InputError(
                    f"A freeboard of {freeboard_m:g} m on a {height_m:g} m dam stands above the "
                    f"{self.curve.max_height_m:g} m surveyed in {self.source}. Give a smaller freeboard_m."
                )
            main, saddles = self.terrain.barrier.dams(crest_m)
            walls = [self.terrain.barrier.wall(runs, crest_m) for runs in (main, *saddles)]
        elif self.valley_width_m:
            walls = [wall_in_parabolic_valley(height_m + freeboard_m, *self.valley_width_m)]
        land = (
            FloodedLand(c.name, c.area_km2.at(level_m), c.biomass_t_per_ha, c.value_per_ha)
            for c in self.land or ()
        )
        return Footprint(
            height_m=height_m,
            level_m=level_m,
            freeboard_m=freeboard_m,
            area_km2=self.curve.area_at_level(level_m),
            storage_mcm=self.curve.volume_at_level(level_m),
            land=None if self.land is None else tuple(land),
            people=self.people.at(level_m) if self.people else None,
            dam=walls[0] if walls else None,
            saddles=tuple(walls[1:]),
            truncated=self.terrain is not None and level_m > self.terrain.truncated_above_m,
        )

    def room_for_spillway_m(self, height_m: float, gate_height_m: float = 0.0) -> float:
        """The length of the main dam at a spillway's sill, and at least one cell. A table sets no limit."""
        if self.terrain is None:
            return np.inf
        barrier, sill_m = self.terrain.barrier, self._level_m(height_m) - gate_height_m
        main, _ = barrier.dams(sill_m)
        return max(barrier.wall(main, sill_m).crest_length_m, self.terrain.cell_m)

    def _level_m(self, height_m: float) -> float:
        if not 0 < height_m <= self.max_height_m + 1e-6:
            cure = "List it among the heights to survey" if self.terrain else "Add higher rows to the table"
            cure += ", or choose a height in that range"
            if 0 < (as_height_m := height_m - self.curve.bed_level_m) <= self.max_height_m + 1e-6:
                cure = f"It looks like a level: if so, give the height, {round(as_height_m, 3):g} m"
            raise InputError(
                f"A height of {height_m:g} m is outside the 0 to {self.max_height_m:g} m that {self.source} "
                f"covers, above its bed at {self.curve.bed_level_m:g} m. {cure}."
            )
        return self.curve.bed_level_m + height_m

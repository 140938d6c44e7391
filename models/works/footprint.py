"""What a dam of one height takes: the land under its pool and the walls that hold it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..plant.waterway import Waterway


@dataclass(frozen=True)
class FloodedLand:
    """One land-use class under the pool."""

    name: str
    area_km2: float
    biomass_t_per_ha: float
    """Yearly yield."""
    value_per_ha: float | None
    """In the study's currency; None where nobody has given one."""


@dataclass(frozen=True)
class Wall:
    """A dam as strips along its crest: each strip's length, and its height from ground to crest."""

    length_m: Floats
    height_m: Floats

    @property
    def crest_length_m(self) -> float:
        return float(self.length_m.sum())

    @property
    def max_height_m(self) -> float:
        return float(self.height_m.max(initial=0.0))

    @cached_property
    def gravity_volume_m3(self) -> float:
        """V = sum of 0.4 L H^2 over the strips: a triangle of concrete whose base is 0.8 of its height."""
        return float(np.sum(self.length_m * 0.4 * self.height_m**2))

    @property
    def embankment_volume_m3(self) -> float:
        """V = sum of L H (10 + 3 H) over the strips: a crest 10 m wide, and both faces at 1 in 3."""
        return float(np.sum(self.length_m * self.height_m * (10 + 3 * self.height_m)))

    @property
    def with_foundations(self) -> "Wall":
        """Taken down to rock, at an assumed depth of 5% of the dam's height, and 2 m at least."""
        return Wall(self.length_m, self.height_m + max(0.05 * self.max_height_m, 2.0))


def wall_in_parabolic_valley(height_m: float, width_m: float, width_at_m: float) -> Wall:
    """A dam in a valley whose width is W sqrt(z / Z) at a height z, where it is W m at Z m."""
    across = np.linspace(-1, 1, 201)
    middles = (across[1:] + across[:-1]) / 2
    crest_m = width_m * np.sqrt(height_m / width_at_m)
    return Wall(np.full(len(middles), crest_m / len(middles)), height_m * (1 - middles**2))


@dataclass(frozen=True)
class Footprint:
    """One height at one site. What the site's data cannot tell is None, never zero."""

    height_m: float
    """Full supply level above the river bed."""
    level_m: float
    freeboard_m: float
    """Crest above full supply level."""
    area_km2: float
    storage_mcm: float
    land: tuple[FloodedLand, ...] | None = None
    people: float | None = None
    dam: Wall | None = None
    saddles: tuple[Wall, ...] = ()
    truncated: bool = False
    """The pool meets the DEM's edge or a void, so its area and storage are too small."""


@dataclass(frozen=True)
class Hydraulics:
    """What sizes the works that carry water."""

    design_flow_m3s: float
    gross_head_m: float
    units: int
    flood_m3s: float
    waterway: Waterway = field(default_factory=Waterway)
    is_laid_out: bool = False
    """The study gives a waterway of its own, beyond a penstock at the dam."""
    dam_unit_mw: float = 0.0


@dataclass(frozen=True)
class Dimensions:
    """What the works of one design are measured from."""

    footprint: Footprint
    installed_mw: float
    head_m: float
    """Rated head."""
    efficiency: float
    hydraulics: Hydraulics | None = None

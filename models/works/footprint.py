"""What a dam of one height takes: the land under its pool and the walls that hold it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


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

    @property
    def gravity_volume_m3(self) -> float:
        """V = sum of 0.4 L H^2 over the strips: a triangle of concrete whose base is 0.8 of its height."""
        return float(np.sum(self.length_m * 0.4 * self.height_m**2))

    @property
    def embankment_volume_m3(self) -> float:
        """V = sum of L H (10 + 3 H) over the strips: a crest 10 m wide, and both faces at 1 in 3."""
        return float(np.sum(self.length_m * self.height_m * (10 + 3 * self.height_m)))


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


@dataclass(frozen=True)
class Dimensions:
    """What the works of one design are measured from."""

    footprint: Footprint
    installed_mw: float
    head_m: float
    """Rated head."""
    efficiency: float
    hydraulics: Hydraulics | None = None
